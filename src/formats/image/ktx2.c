/* KTX 2.0 files, in either form of Basis Universal, in BC blocks or in plain pixels. Only the first image is
 * read. */
#include "formats/image/blocks.h"
#include "formats/image/codecs.h"
#include "formats/image/etc1s.h"
#include "formats/io/zstd.h"
#include "image/image.h"

enum {
    FORMAT_AT = 12,
    WIDTH_AT = 20,
    HEIGHT_AT = 24,
    DEPTH_AT = 28,
    LAYERS_AT = 32,
    FACES_AT = 36,
    LEVELS_AT = 40,
    SCHEME_AT = 44,
    DESCRIPTOR_AT = 48,
    GLOBAL_DATA_AT = 64,
    FIRST_LEVEL_AT = 80,
    HEADER_SIZE = 104
};
enum { SCHEME_NONE, SCHEME_BASIS_LZ, SCHEME_ZSTD };
enum { COLOR_MODEL_AT = 12, MODEL_ETC1S = 163, MODEL_UASTC = 166 }; /* in the data format descriptor */

typedef struct texel_format {
    uint8_t first, last;   /* Vulkan's numbers for its forms */
    uint8_t size;          /* of a block or a pixel */
    block_decoder *decode; /* NULL for plain pixels */
} texel_format;

static const texel_format formats[] = {
    {9, 9, 1, NULL},           {15, 15, 1, NULL},          {23, 23, 3, NULL},
    {29, 29, 3, NULL},         {37, 37, 4, NULL},          {43, 43, 4, NULL},
    {131, 134, 8, decode_bc1}, {135, 136, 16, decode_bc2}, {137, 138, 16, decode_bc3},
    {139, 139, 8, decode_bc4}, {141, 141, 16, decode_bc5}, {145, 146, 16, decode_bc7}};

typedef struct ktx2_file {
    bool is_etc1s;
    uint32_t scheme;
    texel_format format;
    etc1s_data parts;
} ktx2_file;

bool is_ktx2(const input *in) {
    return !strncmp(in->at, "\xabKTX 20\xbb", 8);
}

static uint32_t word_at(const input *in, uint64_t at) {
    return at + 4 <= input_available(in) ? little_endian((const uint8_t *)in->at + at, 4) : 0;
}

/* By an offset and a size, of 64 bits each. */
static bool find_part(const input *in, size_t at, const uint8_t **start, size_t *size) {
    const uint64_t offset = word_at(in, at), length = word_at(in, at + 8);
    if (word_at(in, at + 4) || word_at(in, at + 12) || offset + length > input_available(in))
        return false;
    *start = (const uint8_t *)in->at + offset;
    *size = (size_t)length;
    return true;
}

static bool choose_format(const input *in, ktx2_file *file) {
    const uint32_t number = word_at(in, FORMAT_AT);
    const uint32_t model = word_at(in, (uint64_t)word_at(in, DESCRIPTOR_AT) + COLOR_MODEL_AT) & 0xff;
    file->scheme = word_at(in, SCHEME_AT);
    file->is_etc1s = model == MODEL_ETC1S && file->scheme == SCHEME_BASIS_LZ;
    if (model == MODEL_UASTC)
        file->format = (texel_format){.size = 16, .decode = decode_uastc};
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        if (number >= formats[i].first && number <= formats[i].last)
            file->format = formats[i];
    return file->is_etc1s ||
           (file->format.size && (file->scheme == SCHEME_NONE || file->scheme == SCHEME_ZSTD));
}

static bool open_ktx2(input *in, image_use use, image_header *header, ktx2_file *file) {
    *file = (ktx2_file){.parts.image_count = max_size(word_at(in, LEVELS_AT) & 0xff, 1)};
    if (input_available(in) < HEADER_SIZE ||
        !find_part(in, FIRST_LEVEL_AT, &file->parts.level, &file->parts.level_size) ||
        !find_part(in, GLOBAL_DATA_AT, &file->parts.global, &file->parts.global_size))
        return FAIL_INPUT(in, "the image is cut short");
    if (!choose_format(in, file) || word_at(in, DEPTH_AT) > 1 || word_at(in, LAYERS_AT) > 1 ||
        word_at(in, FACES_AT) > 1)
        return FAIL_AT(in->load->error, RASTRA_ERROR_UNSUPPORTED, in->name, 0,
                       "this kind of KTX2 image is not read; save one 2D image as ETC1S, UASTC, BC1 to BC5, "
                       "BC7 or 8-bit pixels");

    const uint32_t width = word_at(in, WIDTH_AT), height = (uint32_t)max_size(word_at(in, HEIGHT_AT), 1);
    if (!width)
        return FAIL_INPUT(in, "the image has no width");
    *header = (image_header){(int)width, (int)height, true};
    return within_side_limit(in, use, width, height);
}

bool read_ktx2_header(input *in, image_use use, image_header *header) {
    ktx2_file file;
    return open_ktx2(in, use, header, &file);
}

static void copy_pixels(const uint8_t *pixel, size_t size, rastra_image *image) {
    for (int y = 0; y < image->height; y++)
        for (int x = 0; x < image->width; x++, pixel += size)
            for (size_t k = 0; k < 4; k++)
                image_pixel(image, x, y)[k] = k < size ? pixel[k] : k == 3 ? 255 : pixel[0];
}

static bool decode_level(input *in, const ktx2_file *file, rastra_image *image) {
    const texel_format *format = &file->format;
    const size_t side = format->decode ? 4 : 1;
    const size_t size =
        divide_up((size_t)image->width, side) * divide_up((size_t)image->height, side) * format->size;
    uint8_t *unpacked = file->scheme == SCHEME_ZSTD ? NEW(uint8_t, size) : NULL;
    const bool ok = file->scheme == SCHEME_ZSTD
                        ? allocated(in->load, unpacked) &&
                              unpack_zstd(in, file->parts.level, file->parts.level_size, unpacked, size)
                        : size <= file->parts.level_size || FAIL_INPUT(in, "the image is cut short");

    const uint8_t *texels = unpacked ? unpacked : file->parts.level;
    if (ok && format->decode)
        decode_blocks(texels, format->size, format->decode, image);
    else if (ok)
        copy_pixels(texels, format->size, image);
    free(unpacked);
    return ok;
}

rastra_image *decode_ktx2(input *in, image_use use) {
    image_header header = {0};
    ktx2_file file;
    rastra_image *image = open_ktx2(in, use, &header, &file)
                              ? image_allocate(header.width, header.height, 0, in->load->error)
                              : NULL;
    if (image && (file.is_etc1s ? decode_etc1s(in, &file.parts, image) : decode_level(in, &file, image)))
        return image;
    rastra_image_free(image);
    return NULL;
}
