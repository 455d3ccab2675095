/* How one light arrives at the points of a batch. Both lighting models start here. */
#ifndef PIPELINE_INCIDENCE_H
#define PIPELINE_INCIDENCE_H

#include "image/image.h"
#include "pipeline/batch.h"

typedef struct incidence {
    column towards[3]; /* the unit vector to the light */
    column strength;   /* attenuation times the spot factor */
} incidence;

/* False if the light reaches none of the points. */
bool find_incidence(const batch *of, const eye_light *light, incidence *rays) PER_ISA(find_incidence);
/* Dims the rays by shadows and occlusion. */
void block_rays(const batch *of, const eye_light *light, incidence *rays) PER_ISA(block_rays);
/* Raises values of up to 1 to a power. A negative one gives 0, even to the power 0. */
void raise_column(column values, size_t count, power to) PER_ISA(raise_column);

INLINE v3 towards_viewer(const batch *of, size_t i, bool local) {
    if (!local)
        return (v3){v_splat(0), v_splat(0), v_splat(1)};
    const v3 position = batch_position(of, i);
    return v3_scale(position, -v_inverse_sqrt(v3_dot(position, position)));
}

#endif
