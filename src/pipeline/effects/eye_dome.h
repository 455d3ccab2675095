/* Eye-dome lighting; eye_dome.simd.c explains it. */
#ifndef PIPELINE_EFFECTS_EYE_DOME_H
#define PIPELINE_EFFECTS_EYE_DOME_H

#include "base/simd.h"
#include "pipeline/effects/surface_band.h"

/* A pixel looks at its neighbours on so many rings. */
enum { EYE_DOME_RINGS = 3 };

static inline int ring_radius(const render_pass *picture, int ring) {
    const int size = min_int(picture->view.width, picture->view.height);
    return max_int((size * (1 << ring) + 128) / 256, ring + 1);
}

/* A job for some rows of a surface_band, whose depth is NaN where nothing is drawn. */
void darken_rows(void *context, range rows, size_t worker) PER_ISA(darken_rows);

#endif
