/* Where a pixel lies in a texture, and which mip level suits it. By section 3.8.8 of OpenGL 2.1. */
#ifndef PIPELINE_SHADING_TEXTURE_FOOTPRINT_H
#define PIPELINE_SHADING_TEXTURE_FOOTPRINT_H

#include "pipeline/shading/bilinear.h"

/* A pixel in a texture's coordinates: its centre, and the steps to the next pixel along x and y. */
typedef struct pixel_footprint {
    v3 center, derivative[2];
} pixel_footprint;

INLINE pixel_footprint footprint_of(const shading_batch *batch, const texture_sampler *sampler, size_t i) {
    const batch_floats *value = &batch->value[sampler->coordinates];
    const batch_floats(*derivative)[2] = &batch->derivative[sampler->coordinates - SLOT_UV];
    const bool solid = sampler->coordinates == SLOT_SOLID;
    const vfloat zero = v_splat(0);
    pixel_footprint footprint = {.center = {value[0][i], value[1][i], solid ? value[2][i] : zero}};
    for (int axis = 0; axis < 2; axis++)
        footprint.derivative[axis] =
            (v3){derivative[0][axis][i], derivative[1][axis][i], solid ? derivative[2][axis][i] : zero};
    if (!sampler->transformed)
        return footprint;

    const transform *placement = &sampler->placement;
    return (pixel_footprint){v3_transform(placement, footprint.center),
                             {v3_transform_direction(placement, footprint.derivative[0]),
                              v3_transform_direction(placement, footprint.derivative[1])}};
}

/* The squared length of a step, in texels of the finest level. */
INLINE vfloat squared_texels(const texture_sampler *sampler, v3 step, bool flat) {
    const vfloat u = step.x * (float)sampler->width;
    const vfloat v = step.y * (float)sampler->height;
    const vfloat w = step.z * (float)sampler->depth;
    return flat ? u * u + v * v : u * u + v * v + w * w;
}

/* The level of detail, in steps of 1 / FULL_WEIGHT, is log2 of a pixel's size in texels, so half that of its
 * square. A float's bits, less those of 1, are its logarithm at the powers of two and a straight line between
 * them. Adding the parabola 0.3466 t (1 - t) of the fraction t brings that within 0.004 of a level. */
INLINE vint level_of_detail(const texture_sampler *sampler, vfloat size_squared) {
    enum { BITS = WEIGHT_BITS - 1, ONE = 1 << BITS };
    const vint line = ((vint)v_at_least(size_squared, 1) - (vint)v_splat(1)) >> (23 - BITS);
    const vint t = line & (ONE - 1);
    const vint parabola = vi_dot16(vi_dot16(t, ONE - t) >> BITS, vi_splat((int32_t)(0.3466 * ONE))) >> BITS;
    const int coarsest = sampler->minify == RASTRA_FILTER_TRILINEAR ? sampler->last_level : 0;
    return vi_min(line + parabola, vi_splat(coarsest * FULL_WEIGHT));
}

#endif
