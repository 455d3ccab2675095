/* The kinds of BMP that stb_image lacks: those with run-length coding, and those with a gap before their
 * pixels. */
#include "formats/image/codecs.h"
#include "image/image.h"

enum {
    PIXELS_AT = 10,
    INFO_AT = 14,
    WIDTH_AT = 18,
    HEIGHT_AT = 22,
    BITS_AT = 28,
    CODING_AT = 30,
    SMALLEST_HEADER = 54
};
enum { CODING_RLE8 = 1, CODING_RLE4, CODING_MASKS };

static uint32_t number_at(const input *in, uint64_t at, size_t size) {
    return at + size <= input_available(in) ? little_endian((const uint8_t *)in->at + at, size) : 0;
}

/* With the masks that may follow the oldest form of it. */
static uint64_t end_of_header(const input *in) {
    const uint64_t end = (uint64_t)INFO_AT + number_at(in, INFO_AT, 4);
    return end + (end == SMALLEST_HEADER && number_at(in, CODING_AT, 4) == CODING_MASKS ? 12 : 0);
}

static bool has_runs(const input *in) {
    return number_at(in, CODING_AT, 4) == CODING_RLE8 || number_at(in, CODING_AT, 4) == CODING_RLE4;
}

bool is_unusual_bmp(const input *in) {
    const uint32_t start = number_at(in, PIXELS_AT, 4);
    if (strncmp(in->at, "BM", 2) != 0 || end_of_header(in) < SMALLEST_HEADER || start < end_of_header(in) ||
        start > input_available(in))
        return false;
    return has_runs(in) || (number_at(in, BITS_AT, 2) > 8 && start > end_of_header(in));
}

bool read_bmp_header(input *in, image_use use, image_header *header) {
    const int64_t width = (int32_t)number_at(in, WIDTH_AT, 4),
                  height = llabs((int32_t)number_at(in, HEIGHT_AT, 4));
    if (width < 1 || height < 1)
        return FAIL_INPUT(in, "the image has no pixels");
    *header = (image_header){(int)width, (int)height, .may_have_alpha = !has_runs(in)};
    return within_side_limit(in, use, (uint64_t)width, (uint64_t)height);
}

typedef struct run_reader {
    const input *in;
    rastra_image *image;
    uint64_t at, x, row; /* rows count from the bottom */
} run_reader;

static uint32_t next_byte(run_reader *from) {
    return number_at(from->in, from->at++, 1);
}

static void put_color(run_reader *to, uint32_t number) {
    const uint32_t color = number_at(to->in, end_of_header(to->in) + 4 * (uint64_t)number, 3);
    if (to->x < (uint64_t)to->image->width && to->row < (uint64_t)to->image->height)
        memcpy(image_pixel(to->image, (int)to->x, to->image->height - 1 - (int)to->row),
               (const uint8_t[]){(uint8_t)(color >> 16), (uint8_t)(color >> 8), (uint8_t)color, 255}, 4);
    to->x++;
}

/* So many pixels from one byte again and again, or else each from the bytes that follow. */
static void put_run(run_reader *from, uint32_t count, bool repeats) {
    const bool has_halves = number_at(from->in, CODING_AT, 4) == CODING_RLE4;
    const uint64_t start = from->at;
    uint32_t byte = 0;
    for (uint32_t i = 0; i < count; i++) {
        if (!i || (!repeats && !(has_halves && i % 2)))
            byte = next_byte(from);
        put_color(from, !has_halves ? byte : i % 2 ? byte & 15 : byte >> 4);
    }
    from->at += repeats ? 0 : (from->at - start) % 2;
}

/* What the runs skip has the first colour. */
static bool decode_runs(const input *in, rastra_image *image) {
    enum { END_OF_ROW, END_OF_IMAGE, SKIP };
    run_reader from = {in, image, number_at(in, PIXELS_AT, 4), 0, 0};
    for (int i = 0; i < image->width * image->height; i++)
        put_color(&(run_reader){in, image, 0, (uint64_t)(i % image->width), (uint64_t)(i / image->width)}, 0);

    while (from.row < (uint64_t)image->height && from.at + 2 <= input_available(in)) {
        const uint32_t count = next_byte(&from);
        const uint32_t code = count ? count : next_byte(&from);
        if (count || code > SKIP) {
            put_run(&from, code, count);
        } else if (code == END_OF_IMAGE) {
            return true;
        } else {
            from.x = code == SKIP ? from.x + next_byte(&from) : 0;
            from.row += code == SKIP ? next_byte(&from) : 1;
        }
    }
    return from.row >= (uint64_t)image->height || FAIL_INPUT(in, "the image is cut short");
}

static rastra_image *decode_without_gap(const input *in, image_use use) {
    const size_t header = (size_t)end_of_header(in), start = number_at(in, PIXELS_AT, 4);
    const size_t size = input_available(in) - (start - header);
    char *bytes = NEW_ZEROED(char, size + 1);
    if (!allocated(in->load, bytes))
        return NULL;
    memcpy(bytes, in->at, header);
    memcpy(bytes + header, in->at + start, size - header);
    for (size_t i = 0; i < 4; i++)
        bytes[PIXELS_AT + i] = (char)(header >> 8 * i);

    input closed_up = {.load = in->load, .name = in->name, .size = size, .at = bytes, .end = bytes + size};
    rastra_image *image = decode_with_stb(&closed_up, use);
    free(bytes);
    return image;
}

rastra_image *decode_bmp(input *in, image_use use) {
    if (!has_runs(in))
        return decode_without_gap(in, use);

    image_header header = {0};
    rastra_image *image = read_bmp_header(in, use, &header)
                              ? image_allocate(header.width, header.height, 0, in->load->error)
                              : NULL;
    if (image && decode_runs(in, image))
        return image;
    rastra_image_free(image);
    return NULL;
}
