/* Texture sampling. A level that has not been decoded yet is asked for, and the tile is then drawn again. */
#ifndef PIPELINE_SHADING_TEXTURING_H
#define PIPELINE_SHADING_TEXTURING_H

#include "pipeline/shading/texture_footprint.h"

v4 sample_footprint(const shading_batch *batch, const texture_sampler *sampler,
                    const pixel_footprint *footprint) PER_ISA(sample_footprint);

/* Fills at least those channels of the batch's texels for one map. */
void sample_map(shading_batch *batch, map_kind kind, texel_channels channels) PER_ISA(sample_map);
/* All those that shading needs. */
void sample_maps(shading_batch *batch) PER_ISA(sample_maps);

#endif
