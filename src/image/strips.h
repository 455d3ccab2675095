/* Moves a mip level between plain rows and the strips of its chain, which texture.h describes. */
#ifndef IMAGE_STRIPS_H
#define IMAGE_STRIPS_H

#include "image/texture.h"

/* Rows of texels from v = 0 upwards, which need not be aligned. The pitches are in bytes. */
typedef struct plain_rows {
    uint8_t *first;
    ptrdiff_t row_pitch, slice_pitch;
} plain_rows;

/* Borders included. */
uint64_t level_texels(const rastra_texture *texture, int level);
void store_level(const rastra_texture *texture, mip_chain *chain, int level, plain_rows from);
/* Of the chain's first level: either what the samples in its parts can reach, or all the rest. */
typedef enum level_share { SAMPLED_PARTS, OTHER_PARTS } level_share;
void store_share(const rastra_texture *texture, mip_chain *chain, level_share share, plain_rows from);
void load_level(const rastra_texture *texture, const mip_chain *chain, int level, plain_rows to);

#endif
