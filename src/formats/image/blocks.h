/* Block compression. Each function decodes 4 x 4 texels to RGBA, row by row. */
#ifndef FORMATS_IMAGE_BLOCKS_H
#define FORMATS_IMAGE_BLOCKS_H

#include <rastra.h>

typedef void block_decoder(const uint8_t *block, uint8_t texels[16][4]);

/* blocks.c. A block of BC1 or BC4 has 8 bytes, and the others 16. */
block_decoder decode_bc1, decode_bc2, decode_bc3, decode_bc4, decode_bc5;
/* bc7.c */
block_decoder decode_bc7;
/* uastc.c */
block_decoder decode_uastc;

/* blocks.c: fills an image from blocks of that size, row by row. */
void decode_blocks(const uint8_t *block, size_t size, block_decoder *decode, rastra_image *image);

#endif
