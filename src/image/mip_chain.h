/* Builds mip levels. */
#ifndef IMAGE_MIP_CHAIN_H
#define IMAGE_MIP_CHAIN_H

#include "image/texture.h"

/* The texels of the levels from that one on, borders included. */
uint64_t mip_chain_texels(const rastra_texture *texture, int first_level);
/* From RGBA pixels, top row first. If the first level is not 0, they are used as scratch space. NULL if
 * memory ran out. */
mip_chain *mip_chain_build(const rastra_texture *texture, uint8_t *pixels, int first_level,
                           bool may_have_alpha);
/* For a chain that has level 0. False if memory ran out, and then nothing has changed. */
bool mip_chain_patch(const rastra_texture *texture, mip_chain *chain, int x, int y, int slice,
                     const rastra_image *patch);
/* With those that it replaced. */
void mip_chain_free(mip_chain *chain);

#endif
