/* Where a pixel lies in a texture, and which mip level suits it. By section 3.8.8 of OpenGL 2.1. */
#ifndef PIPELINE_SHADING_TEXTURE_FOOTPRINT_H
#define PIPELINE_SHADING_TEXTURE_FOOTPRINT_H

#include "pipeline/shading/batch.h"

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

/* The level of detail is log2 of a pixel's size in texels, so half that of its square. A float's exponent is
 * the whole part of its logarithm. A parabola gives the rest, to within 0.004 of a level. */
INLINE vfloat level_of_detail(const texture_sampler *sampler, vfloat size_squared) {
    const vint bits = (vint)v_clamp(size_squared, 1, 1e20f);
    const vfloat exponent = v_from_int((bits >> 23) - 127);
    const vfloat mantissa = v_from_int(bits & 0x7fffff) * 0x1p-23f;
    const vfloat logarithm = exponent + mantissa * (1.3466f - 0.3466f * mantissa);
    const int coarsest = sampler->minify == RASTRA_FILTER_TRILINEAR ? sampler->last_level : 0;
    return v_min(0.5f * logarithm, v_splat((float)coarsest));
}

#endif
