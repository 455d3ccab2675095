/* Makes a texture of an image file without decoding it, where that can wait. */
#include "formats/image/read.h"
#include "image/texture_source.h"
#include "platform/libc.h"

/* An image this small is decoded sooner than a pass could ask for it. */
enum { SMALL_IMAGE_PIXELS = 256 * 256 };

static uint32_t big_endian(const uint8_t *bytes, size_t size) {
    uint32_t value = 0;
    for (size_t i = 0; i < size; i++)
        value = value << 8 | bytes[i];
    return value;
}

/* A chunk is its length, its type, its data and a checksum. A tRNS chunk gives alpha to any colour type. */
static bool png_is_whole(const uint8_t *bytes, size_t size, bool *has_alpha) {
    for (size_t at = 8; at + 12 <= size; at += 12 + (size_t)big_endian(bytes + at, 4)) {
        *has_alpha |= !memcmp(bytes + at + 4, "tRNS", 4);
        if (!memcmp(bytes + at + 4, "IEND", 4))
            return true;
    }
    return false;
}

/* The segments before the first scan are skipped, since a thumbnail there has an end marker of its own. */
static bool jpeg_is_whole(const uint8_t *bytes, size_t size) {
    enum { START_OF_SCAN = 0xda };
    size_t at = 2;
    while (at + 4 <= size && bytes[at] == 0xff && bytes[at + 1] != START_OF_SCAN)
        at += 2 + big_endian(bytes + at + 2, 2);
    return at + 4 <= size &&
           (!memcmp(bytes + size - 2, "\xff\xd9", 2) || memmem(bytes + at, size - at, "\xff\xd9", 2));
}

/* A cut download is the usual damage, and it shows without decoding. */
static bool looks_whole(const input *in, image_header *header) {
    const uint8_t *bytes = (const uint8_t *)in->at;
    if (!strncmp(in->at, "\x89PNG", 4))
        return png_is_whole(bytes, input_available(in), &header->may_have_alpha);
    if (!strncmp(in->at, "\xff\xd8", 2))
        return jpeg_is_whole(bytes, input_available(in));
    return true;
}

static rastra_image *decode_source(const texture_source *source, rastra_error *error) {
    loader own = {.options.limits = {.texture_size = UINT64_MAX,
                                     .file_bytes = UINT64_MAX / 8,
                                     .import_seconds = source->import_seconds},
                  .error = error};
    input in = {.load = &own,
                .name = source->name,
                .file = -1,
                .size = source->size,
                .fetched = source->size,
                .at = source->bytes,
                .end = source->bytes + source->size};
    return read_image(&in, USE_AS_TEXTURE);
}

/* The source takes the input's window, which holds the whole file. */
static bool attach_file(rastra_texture *texture, input *in, const image_header *header,
                        const texture_terms *terms) {
    const texture_source source = {.name = memory_copy_text(in->name, strlen(in->name)),
                                   .bytes = in->window.items,
                                   .size = input_available(in),
                                   .decode = decode_source,
                                   .may_have_alpha = header->may_have_alpha,
                                   .required = terms->required,
                                   .import_seconds = in->load->options.limits.import_seconds,
                                   .budget = terms->budget};
    if (!allocated(in->load, source.name) || !texture_attach_source(texture, &source, in->load->error)) {
        free(source.name);
        return false;
    }
    in->window.items = NULL;
    return true;
}

rastra_texture *read_texture_on_demand(input *in, const texture_terms *terms) {
    image_header header;
    if (!read_image_header(in, USE_AS_TEXTURE, &header))
        return NULL;
    const bool suspect = !looks_whole(in, &header) || in->load->options.strict;
    const bool small = (int64_t)header.width * header.height <= SMALL_IMAGE_PIXELS;
    rastra_texture *texture = texture_allocate(header.width, header.height, 1, terms->srgb, in->load->error);
    if (!texture)
        return NULL;
    bool ok = attach_file(texture, in, &header, terms);
    const level_request at_once = whole_level(small ? 0 : texture->levels - 1);
    if (ok && (small || suspect))
        ok = texture_require(texture, &at_once, in->load->error) == TEXTURE_READY;
    if (ok)
        return texture;
    rastra_texture_free(texture);
    return NULL;
}
