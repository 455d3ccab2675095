/* DirectDraw Surface files, in blocks or in plain pixels. Only the top level is read. */
#include "formats/image/blocks.h"
#include "formats/image/codecs.h"
#include "image/image.h"

enum { HEADER_SIZE = 128, EXTENDED_HEADER_SIZE = 148 };
enum { HEIGHT_AT = 12, WIDTH_AT = 16, FLAGS_AT = 80, FOUR_CC_AT = 84, PIXEL_BITS_AT = 88, MASKS_AT = 92 };
enum { HAS_ALPHA = 1, ONLY_ALPHA = 2, HAS_FOUR_CC = 4, IS_LUMINANCE = 0x20000 };

typedef struct pixel_format {
    char four_ccs[13];
    uint8_t first_dxgi, last_dxgi; /* the numbers of its typeless, plain and sRGB forms */
    uint8_t size;                  /* of a block or a pixel */
    block_decoder *decode;         /* NULL for plain pixels, which have the masks of their channels */
    uint32_t masks[4];
} pixel_format;

static const pixel_format formats[] = {
    {"DXT1", 70, 72, 8, decode_bc1, {0}},
    {"DXT2DXT3", 73, 75, 16, decode_bc2, {0}},
    {"DXT4DXT5", 76, 78, 16, decode_bc3, {0}},
    {"ATI1BC4U", 79, 80, 8, decode_bc4, {0}},
    {"ATI2BC5U", 82, 83, 16, decode_bc5, {0}},
    {"", 97, 99, 16, decode_bc7, {0}},
    {"", 27, 29, 4, NULL, {0xff, 0xff00, 0xff0000, 0xff000000}},
    {"", 87, 87, 4, NULL, {0xff0000, 0xff00, 0xff, 0xff000000}},
    {"", 90, 91, 4, NULL, {0xff0000, 0xff00, 0xff, 0xff000000}},
    {"", 88, 88, 4, NULL, {0xff0000, 0xff00, 0xff, 0}},
    {"", 92, 93, 4, NULL, {0xff0000, 0xff00, 0xff, 0}},
    {"", 85, 85, 2, NULL, {0xf800, 0x7e0, 0x1f, 0}},
    {"", 60, 61, 1, NULL, {0xff, 0xff, 0xff, 0}},
};

static pixel_format format_of_masks(const uint8_t *file) {
    const uint32_t flags = little_endian(file + FLAGS_AT, 4), bits = little_endian(file + PIXEL_BITS_AT, 4);
    pixel_format made = {.size = (uint8_t)(bits % 8 == 0 && bits <= 32 ? bits / 8 : 0)};
    for (size_t i = 0; i < 3; i++)
        made.masks[i] = little_endian(file + MASKS_AT + (flags & IS_LUMINANCE ? 0 : 4 * i), 4);
    made.masks[3] = flags & (HAS_ALPHA | ONLY_ALPHA) ? little_endian(file + MASKS_AT + 12, 4) : 0;
    return made;
}

/* Its size is 0 if it is not read. */
static pixel_format format_of(const input *in, size_t start) {
    const uint8_t *file = (const uint8_t *)in->at;
    const uint32_t dxgi = start == EXTENDED_HEADER_SIZE ? little_endian(file + HEADER_SIZE, 4) : 0;
    for (const pixel_format *each = formats; each < formats + COUNT_OF(formats); each++) {
        if (dxgi >= each->first_dxgi && dxgi <= each->last_dxgi)
            return *each;
        for (const char *code = each->four_ccs; *code; code += 4)
            if (!memcmp(code, file + FOUR_CC_AT, 4))
                return *each;
    }
    return file[FLAGS_AT] & HAS_FOUR_CC ? (pixel_format){.size = 0} : format_of_masks(file);
}

static bool check_header(input *in, image_use use, image_header *header, size_t *start,
                         pixel_format *format) {
    const uint8_t *file = (const uint8_t *)in->at;
    *start =
        in->size > HEADER_SIZE && !memcmp(file + FOUR_CC_AT, "DX10", 4) ? EXTENDED_HEADER_SIZE : HEADER_SIZE;
    if (in->size <= *start)
        return FAIL_INPUT(in, "the image is cut short");
    const uint32_t width = little_endian(file + WIDTH_AT, 4), height = little_endian(file + HEIGHT_AT, 4);
    *format = format_of(in, *start);
    if (!format->size)
        return FAIL_AT(in->load->error, RASTRA_ERROR_UNSUPPORTED, in->name, 0,
                       "DDS with signed or floating-point values is not read; save it as BC1 to BC5, BC7 or "
                       "8-bit pixels");
    if (!within_size_limit(in, use, width, height))
        return false;
    const size_t side = format->decode ? 4 : 1;
    *header = (image_header){(int)width, (int)height, true};
    return *start + divide_up(width, side) * divide_up(height, side) * format->size <= in->size ||
           FAIL_INPUT(in, "the image is cut short");
}

bool is_dds(const input *in) {
    return !strncmp(in->at, "DDS ", 4);
}

bool read_dds_header(input *in, image_use use, image_header *header) {
    return check_header(in, use, header, &(size_t){0}, &(pixel_format){.size = 0});
}

static void decode_pixels(const uint8_t *pixel, const pixel_format *format, rastra_image *image) {
    for (int y = 0; y < image->height; y++)
        for (int x = 0; x < image->width; x++, pixel += format->size) {
            const uint32_t bits = little_endian(pixel, format->size);
            for (int i = 0; i < 4; i++) {
                const uint32_t mask = format->masks[i];
                image_pixel(image, x, y)[i] = mask ? to_byte((double)(bits & mask) / mask) : i == 3 ? 255 : 0;
            }
        }
}

rastra_image *decode_dds(input *in, image_use use) {
    image_header header = {0};
    pixel_format format = {.size = 0};
    size_t start = 0;
    rastra_image *image = check_header(in, use, &header, &start, &format)
                              ? image_allocate(header.width, header.height, 0, in->load->error)
                              : NULL;
    if (image && format.decode)
        decode_blocks((const uint8_t *)in->at + start, format.size, format.decode, image);
    else if (image)
        decode_pixels((const uint8_t *)in->at + start, &format, image);
    return image;
}
