/* TIFF. Its size is read here, and the importer decodes it, since libtiff has a record of memory faults. */
#include "formats/image/codecs.h"
#include "formats/import/answer.h"
#include "formats/import/child.h"
#include "formats/import/protocol.h"
#include "image/image.h"

enum { CLASSIC = 42, BIG = 43 };
enum { TAG_WIDTH = 256, TAG_HEIGHT = 257, TAG_ORIENTATION = 274, TAG_SAMPLES_PER_PIXEL = 277 };
enum { TYPE_SHORT = 3, TYPE_LONG = 4 };

/* In the file's byte order. 0 past its end. */
static uint64_t number_at(const input *in, uint64_t at, size_t size) {
    uint64_t value = 0;
    for (size_t i = 0; at <= input_available(in) && size <= input_available(in) - at && i < size; i++)
        value = value << 8 | (uint8_t)in->at[at + (in->at[0] == 'M' ? i : size - 1 - i)];
    return value;
}

bool is_tiff(const input *in) {
    return (!strncmp(in->at, "II", 2) || !strncmp(in->at, "MM", 2)) &&
           (number_at(in, 2, 2) == CLASSIC || number_at(in, 2, 2) == BIG);
}

/* The first directory is a count, then entries of a tag, a type, a count and a value. BigTIFF has wider
 * words. */
static uint64_t value_of_tag(const input *in, uint64_t tag) {
    const size_t word = number_at(in, 2, 2) == BIG ? 8 : 4, count_size = word == 8 ? 8 : 2;
    const uint64_t directory = number_at(in, word, word);
    uint64_t at = directory + count_size;
    for (uint64_t left = number_at(in, directory, count_size); left && at < in->size;
         left--, at += 4 + 2 * word) {
        const uint64_t type = number_at(in, at + 2, 2);
        if (number_at(in, at, 2) == tag)
            return number_at(in, at + 4 + word, type == TYPE_SHORT ? 2 : type == TYPE_LONG ? 4 : word);
    }
    return 0;
}

/* How the stored rows lie in the picture. */
typedef struct orientation {
    bool is_transposed, mirrors_x, mirrors_y;
} orientation;

static orientation orientation_of(const input *in) {
    const uint64_t number = value_of_tag(in, TAG_ORIENTATION);
    if (number < 1 || number > 8)
        return (orientation){0};
    const uint64_t corner = (number - 1) % 4; /* of the first pixel, clockwise from the top left */
    return (orientation){number > 4, corner == 1 || corner == 2, corner >= 2};
}

static void place_pixels(const uint8_t *stored, orientation lying, rastra_image *image) {
    const int row_length = lying.is_transposed ? image->height : image->width;
    for (int y = 0; y < image->height; y++)
        for (int x = 0; x < image->width; x++) {
            const size_t across = (size_t)(lying.mirrors_x ? image->width - 1 - x : x);
            const size_t down = (size_t)(lying.mirrors_y ? image->height - 1 - y : y);
            const size_t at =
                lying.is_transposed ? across * (size_t)row_length + down : down * (size_t)row_length + across;
            memcpy(image_pixel(image, x, y), stored + 4 * at, 4);
        }
}

bool read_tiff_header(input *in, image_use use, image_header *header) {
    const bool is_transposed = orientation_of(in).is_transposed;
    const uint64_t width = value_of_tag(in, is_transposed ? TAG_HEIGHT : TAG_WIDTH);
    const uint64_t height = value_of_tag(in, is_transposed ? TAG_WIDTH : TAG_HEIGHT);
    const uint64_t samples = value_of_tag(in, TAG_SAMPLES_PER_PIXEL);
    if (!width || !height || width > INT32_MAX || height > INT32_MAX)
        return FAIL_INPUT(in, "the TIFF image is damaged or cut short");
    *header = (image_header){(int)width, (int)height, .may_have_alpha = samples == 2 || samples > 3};
    return within_side_limit(in, use, width, height);
}

rastra_image *decode_tiff(input *in, image_use use) {
    image_header header = {0};
    byte_list bytes = {0};
    rastra_image *image = NULL;
    uint64_t kind = MESSAGE_ERROR;
    span pixels = {0};
    if (read_tiff_header(in, use, &header) && run_importer(in, TIFF_REQUEST, &bytes) &&
        next_message(in, &(span){bytes.items, bytes.count}, &kind, &pixels) &&
        ((kind == MESSAGE_BYTES && pixels.size == 4 * (size_t)header.width * (size_t)header.height) ||
         fail_garbled(in)))
        image = image_allocate(header.width, header.height, 0, in->load->error);
    if (image)
        place_pixels(pixels.at, orientation_of(in), image);
    free(bytes.items);
    return image;
}
