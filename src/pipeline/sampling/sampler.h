/* The sampler: coordinates and their derivatives in, texels out. It knows no material. Every map, filter,
 * glass and shader goes through it. */
#ifndef PIPELINE_SAMPLING_SAMPLER_H
#define PIPELINE_SAMPLING_SAMPLER_H

#include "pipeline/sampling/bilinear.h"

/* Where a batch lies in a texture. The third coordinate is read only for a 3D one. */
typedef struct texture_lookup {
    const vfloat *coordinate[3];
    const vfloat *derivative[3][2]; /* the change of each for one pixel along x and along y */
    size_t vectors;
} texture_lookup;

/* The texels that a lookup needs. Finding them all before fetching any lets the fetches overlap, and textures
 * of one size can share the result. Set `sampler` to NULL for each new lookup. */
typedef struct texel_places {
    texel_square squares[BATCH_VECTORS][2]; /* in the finer level, and in the coarser */
    uint8_t levels[BATCH_VECTORS];          /* how many of those count */
    const texture_sampler *sampler;         /* for which they were found */
    int finest;                             /* the finest level in use */
    bool is_large;                          /* that level */
    level_request missing;                  /* after a lookup has failed */
} texel_places;

/* Fills at least those channels of `texels`. False if what it needs is not in memory. */
bool sample_texture(const texture_sampler *sampler, const texture_lookup *lookup, texel_channels channels,
                    texel_places *places, batch_floats texels[4]) PER_ISA(sample_texture);

#endif
