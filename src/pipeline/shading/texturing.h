/* Texture sampling. */
#ifndef PIPELINE_SHADING_TEXTURING_H
#define PIPELINE_SHADING_TEXTURING_H

#include "pipeline/shading/batch.h"

/* A pixel in a texture's coordinates: its centre, and the steps to the next pixel along x and y. */
typedef struct pixel_footprint {
    v3 center, derivative[2];
} pixel_footprint;

pixel_footprint footprint_of(const shading_batch *batch, const texture_sampler *sampler, size_t i)
    PER_ISA(footprint_of);
v4 sample_footprint(const texture_sampler *sampler, const pixel_footprint *footprint)
    PER_ISA(sample_footprint);
/* Fills the batch's texels for one map. */
void sample_map(shading_batch *batch, map_kind kind) PER_ISA(sample_map);

#endif
