/* DirectDraw Surface files with BC1 or BC3 blocks, also known as DXT1 and DXT5. Only the top level is read.
 */
#include "formats/image/codecs.h"
#include "image/image.h"

enum {
    HEADER_SIZE = 128,
    EXTENDED_HEADER_SIZE = 148,
    HEIGHT_AT = 12,
    WIDTH_AT = 16,
    FOUR_CC_AT = 84,
    BC1_SIZE = 8,
    BC3_SIZE = 16
};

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
static uint8_t alpha_of(const uint8_t *block, int texel) {
    const int a = block[0];
    const int b = block[1];
    const int code = (int)(little_endian(block + 2 + 3 * (size_t)(texel / 8), 3) >> 3 * (texel % 8) & 7);
    const int steps = a > b ? 7 : 5;
    if (code < 2)
        return block[code];
    return (uint8_t)(code > steps ? 255 * (code - 6)
                                  : ((steps + 1 - code) * a + (code - 1) * b + steps / 2) / steps);
}

static void decode_block(const uint8_t *block, size_t size, rastra_image *image, int left, int top) {
    const uint8_t *colors = block + size - BC1_SIZE;
    uint8_t palette[4][4];
    color_palette(colors, size == BC1_SIZE, palette);
    for (int y = 0; y < min_int(4, image->height - top); y++)
        for (int x = 0; x < min_int(4, image->width - left); x++) {
            uint8_t *pixel = image_pixel(image, left + x, top + y);
            memcpy(pixel, palette[colors[4 + y] >> 2 * x & 3], 4);
            if (size == BC3_SIZE)
                pixel[3] = alpha_of(block, 4 * y + x);
        }
}

/* 0 for any other format. The numbers are DXGI's. */
static size_t block_size(const uint8_t *file, bool extended) {
    const uint32_t number = extended ? little_endian(file + HEADER_SIZE, 4) : 0;
    if (!memcmp(file + FOUR_CC_AT, "DXT1", 4) || (number >= 70 && number <= 72))
        return BC1_SIZE;
    return !memcmp(file + FOUR_CC_AT, "DXT5", 4) || (number >= 76 && number <= 78) ? BC3_SIZE : 0;
}

static bool check_header(input *in, image_use use, size_t *start, size_t *size) {
    const uint8_t *file = (const uint8_t *)in->at;
    if (in->size < HEADER_SIZE + BC1_SIZE)
        return FAIL_INPUT(in, "the image is cut short");
    const uint32_t width = little_endian(file + WIDTH_AT, 4), height = little_endian(file + HEIGHT_AT, 4);
    *start = memcmp(file + FOUR_CC_AT, "DX10", 4) ? HEADER_SIZE : EXTENDED_HEADER_SIZE;
    *size = block_size(file, *start == EXTENDED_HEADER_SIZE);
    if (!*size)
        return FAIL_AT(in->load->error, RASTRA_ERROR_UNSUPPORTED, in->name, 0,
                       "only BC1 (DXT1) and BC3 (DXT5) can be read from DDS");
    return within_size_limit(in, use, width, height) &&
           (*start + divide_up(width, 4) * divide_up(height, 4) * *size <= in->size ||
            FAIL_INPUT(in, "the image is cut short"));
}

bool read_dds_header(input *in, image_use use, image_header *header) {
    const uint8_t *file = (const uint8_t *)in->at;
    size_t start = 0, size = 0;
    if (!check_header(in, use, &start, &size))
        return false;
    *header =
        (image_header){(int)little_endian(file + WIDTH_AT, 4), (int)little_endian(file + HEIGHT_AT, 4), true};
    return true;
}

rastra_image *decode_dds(input *in, image_use use) {
    const uint8_t *file = (const uint8_t *)in->at;
    size_t at = 0, size = 0;
    if (!check_header(in, use, &at, &size))
        return NULL;
    rastra_image *image = rastra_image_create((int)little_endian(file + WIDTH_AT, 4),
                                              (int)little_endian(file + HEIGHT_AT, 4), 0, in->load->error);
    for (int top = 0; image && top < image->height; top += 4)
        for (int left = 0; left < image->width; left += 4, at += size)
            decode_block(file + at, size, image, left, top);
    return image;
}
