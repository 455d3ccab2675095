/* Builds mip levels. */
#ifndef IMAGE_MIP_CHAIN_H
#define IMAGE_MIP_CHAIN_H

#include "image/texture.h"

/* The texels of the levels from that one on, borders included. */
uint64_t mip_chain_texels(const rastra_texture *texture, int first_level);
/* Every level, from RGBA pixels, top row first. NULL if memory ran out. */
mip_chain *mip_chain_build(const rastra_texture *texture, const uint8_t *pixels);
/* Only what is wanted, from pixels that are aligned and may be used as scratch space. */
mip_chain *mip_chain_build_in_place(const rastra_texture *texture, uint8_t *pixels,
                                    const level_request *wanted, bool may_have_alpha);
/* Fills in the parts that the first level lacks, from such pixels. Others may sample the chain meanwhile. */
void mip_chain_complete(const rastra_texture *texture, mip_chain *chain, uint8_t *pixels);
/* For a chain that has level 0. False if memory ran out, and then nothing has changed. */
bool mip_chain_patch(const rastra_texture *texture, mip_chain *chain, int x, int y, int slice,
                     const rastra_image *patch);
/* With those that it replaced. */
void mip_chain_free(mip_chain *chain);

#endif
