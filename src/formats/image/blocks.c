#include "formats/image/blocks.h"

#include "base/scalar.h"
#include "formats/io/input.h"
#include "image/image.h"

/* Two colours of 5, 6 and 5 bits, and two between them. In BC1 their order may make the last transparent. */
static void color_palette(const uint8_t *block, bool may_cut_out, uint8_t palette[4][4]) {
    const uint32_t ends[2] = {little_endian(block, 2), little_endian(block + 2, 2)};
    const bool three_colors = may_cut_out && ends[0] <= ends[1];
    for (int i = 0; i < 2; i++) {
        const uint32_t red = ends[i] >> 11, green = ends[i] >> 5 & 63, blue = ends[i] & 31;
        memcpy(palette[i],
               (const uint8_t[]){(uint8_t)(red << 3 | red >> 2), (uint8_t)(green << 2 | green >> 4),
                                 (uint8_t)(blue << 3 | blue >> 2), 255},
               4);
    }
    for (int channel = 0; channel < 4; channel++) {
        const int a = palette[0][channel], b = palette[1][channel];
        palette[2][channel] = (uint8_t)(three_colors ? (a + b + 1) / 2 : (2 * a + b + 1) / 3);
        palette[3][channel] = (uint8_t)(three_colors ? 0 : (a + 2 * b + 1) / 3);
    }
}

/* Two values and six between them, or four between them with 0 and 255. */
static uint8_t channel_of(const uint8_t *block, int texel) {
    const int a = block[0];
    const int b = block[1];
    const int code = (int)(little_endian(block + 2 + 3 * (size_t)(texel / 8), 3) >> 3 * (texel % 8) & 7);
    const int steps = a > b ? 7 : 5;
    if (code < 2)
        return block[code];
    return (uint8_t)(code > steps ? 255 * (code - 6)
                                  : ((steps + 1 - code) * a + (code - 1) * b + steps / 2) / steps);
}

static void decode_colors(const uint8_t *block, bool may_cut_out, uint8_t texels[16][4]) {
    uint8_t palette[4][4];
    color_palette(block, may_cut_out, palette);
    for (int i = 0; i < 16; i++)
        memcpy(texels[i], palette[block[4 + i / 4] >> 2 * (i % 4) & 3], 4);
}

void decode_bc1(const uint8_t *block, uint8_t texels[16][4]) {
    decode_colors(block, true, texels);
}

void decode_bc2(const uint8_t *block, uint8_t texels[16][4]) {
    decode_colors(block + 8, false, texels);
    for (int i = 0; i < 16; i++)
        texels[i][3] = (uint8_t)(17 * (block[i / 2] >> 4 * (i % 2) & 15));
}

void decode_bc3(const uint8_t *block, uint8_t texels[16][4]) {
    decode_colors(block + 8, false, texels);
    for (int i = 0; i < 16; i++)
        texels[i][3] = channel_of(block, i);
}

/* Its one channel is taken as grey. */
void decode_bc4(const uint8_t *block, uint8_t texels[16][4]) {
    for (int i = 0; i < 16; i++) {
        memset(texels[i], channel_of(block, i), 3);
        texels[i][3] = 255;
    }
}

/* Its two channels are the x and y of a normal, whose z follows from its length. */
void decode_bc5(const uint8_t *block, uint8_t texels[16][4]) {
    for (int i = 0; i < 16; i++) {
        texels[i][0] = channel_of(block, i);
        texels[i][1] = channel_of(block + 8, i);
        const double x = texels[i][0] / 127.5 - 1, y = texels[i][1] / 127.5 - 1;
        texels[i][2] = to_byte(0.5 + 0.5 * sqrt(max_double(1 - x * x - y * y, 0)));
        texels[i][3] = 255;
    }
}

void decode_blocks(const uint8_t *block, size_t size, block_decoder *decode, rastra_image *image) {
    for (int top = 0; top < image->height; top += 4)
        for (int left = 0; left < image->width; left += 4, block += size) {
            uint8_t texels[16][4];
            decode(block, texels);
            for (int y = 0; y < min_int(4, image->height - top); y++)
                memcpy(image_pixel(image, left, top + y), texels[4 * (size_t)y],
                       4 * (size_t)min_int(4, image->width - left));
        }
}
