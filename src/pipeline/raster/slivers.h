/* Long thin triangles, as CAD programs export them. */
#ifndef PIPELINE_RASTER_SLIVERS_H
#define PIPELINE_RASTER_SLIVERS_H

#include "pipeline/raster/triangle_vector.h"

/* In subpixels. A wider triangle has spans that are long enough to repay finding them. */
enum { SLIVER_LENGTH = 1 << 20, SLIVER_WIDTH = 12 * SUBPIXELS };

/* `length` is the longer side of the box. Twice the area is about that times the width, and must
 * fit 31 bits. */
INLINE vmask is_sliver(const triangle_vector *t, vint length) {
    vfloat error;
    const vfloat area = v_abs(rough_twice_areas(t, &error));
    return vi_less(length, vi_splat(SLIVER_LENGTH)) &
           v_less(area, v_min(v_from_int(length) * (float)SLIVER_WIDTH, v_splat(0x1p30f)));
}

typedef struct sliver_vector {
    triangle_vector corners;
    vmask clockwise;
    cell_range columns, rows;
    vfloat depth[3]; /* at the first corner, and its change along x and y */
    vint id;
} sliver_vector;

/* Draws those lanes, and returns the ones that passed the depth test somewhere. */
unsigned draw_slivers(tile_state *tile, const sliver_vector *slivers, unsigned lanes) PER_ISA(draw_slivers);

#endif
