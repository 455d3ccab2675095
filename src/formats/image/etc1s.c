/* Each block of 4 x 4 texels names an entry in two codebooks: an endpoint, which gives four colours, and a
 * selector, which picks one of them for each texel. The appendices on BasisLZ in the KTX 2.0 specification
 * have the bitstream. */
#include "formats/image/etc1s.h"

#include "formats/image/huffman.h"
#include "image/image.h"

enum { GLOBAL_HEADER_SIZE = 20, IMAGE_ENTRY_SIZE = 20, MOST_ENTRIES = 1 << 16, MOST_HISTORY = 1 << 13 };
enum { PREDICTION_CODE, DELTA_CODE, SELECTOR_CODE, RUN_CODE, CODES };

typedef struct codebooks {
    size_t endpoint_count, selector_count, history_size;
    uint8_t colors[MOST_ENTRIES][4][3];
    uint32_t selectors[MOST_ENTRIES]; /* two bits for each texel */
    huffman_code codes[CODES];

    /* Of the slice in hand. */
    uint16_t history[MOST_HISTORY];
    uint16_t endpoints[2][MAX_IMAGE_SIZE / 4]; /* of the last two rows of blocks */
    uint8_t lower_predictions[MAX_IMAGE_SIZE / 8];
} codebooks;

/* Each is a step from the one before, in a code that depends on how bright that was. */
static bool read_endpoints(bit_reader from, codebooks *books) {
    static const int spreads[8][2] = {{2, 8},   {5, 17},  {9, 29},   {13, 42},
                                      {18, 60}, {24, 80}, {33, 106}, {47, 183}};
    for (size_t i = 0; i < CODES; i++)
        read_huffman_code(&from, &books->codes[i]);
    const bool is_grey = take_bits(&from, 1);

    uint32_t intensity = 0, base[3] = {16, 16, 16};
    for (size_t i = 0; i < books->endpoint_count; i++) {
        intensity = (intensity + take_symbol(&from, &books->codes[3])) % 8;
        const int *spread = spreads[intensity];
        const int steps[4] = {-spread[1], -spread[0], spread[0], spread[1]};
        for (size_t k = 0; k < 3; k++) {
            const huffman_code *code = &books->codes[(base[k] > 9) + (base[k] > 21)];
            base[k] = k && is_grey ? base[0] : (base[k] + take_symbol(&from, code)) % 32;
            for (size_t shade = 0; shade < 4; shade++)
                books->colors[i][shade][k] =
                    (uint8_t)clamp_int((int)(base[k] << 3 | base[k] >> 2) + steps[shade], 0, 255);
        }
    }
    return !has_overrun(&from);
}

static bool read_selectors(bit_reader from, codebooks *books) {
    const uint32_t reserved = take_bits(&from, 2);
    const bool is_raw = take_bits(&from, 1);
    if (!is_raw)
        read_huffman_code(&from, &books->codes[0]);

    for (size_t i = 0; i < books->selector_count; i++) {
        const bool is_change = i && !is_raw;
        books->selectors[i] = is_change ? books->selectors[i - 1] : 0;
        for (unsigned row = 0; row < 4; row++)
            books->selectors[i] ^=
                (is_change ? take_symbol(&from, &books->codes[0]) & 0xff : take_bits(&from, 8)) << 8 * row;
    }
    return !reserved && !has_overrun(&from);
}

static bool read_slice_codes(bit_reader from, codebooks *books) {
    for (size_t i = 0; i < CODES; i++)
        read_huffman_code(&from, &books->codes[i]);
    books->history_size = take_bits(&from, 13);
    return !has_overrun(&from);
}

typedef struct slice_reader {
    bit_reader from;
    codebooks *books;
    uint32_t predictions, last_predictions, endpoint;
    uint64_t prediction_repeats, selector_repeats;
    size_t next_in_history;
} slice_reader;

/* In pieces of so many bits, each followed by one that says whether there are more. */
static uint64_t take_long_number(bit_reader *from, unsigned bits) {
    uint64_t number = 0;
    for (unsigned shift = 0; shift < 32; shift += bits) {
        number |= (uint64_t)take_bits(from, bits) << shift;
        if (!take_bits(from, 1))
            break;
    }
    return number;
}

/* One symbol holds those of 2 x 2 blocks. */
static uint32_t take_prediction(slice_reader *s, size_t column, size_t row) {
    enum { REPEAT_SYMBOL = 256, FEWEST_REPEATS = 3 };
    if (column % 2)
        return s->predictions >> 2 & 3;
    if (row % 2)
        return (s->predictions = s->books->lower_predictions[column / 2]) & 3;

    if (!s->prediction_repeats) {
        const uint32_t symbol = take_symbol(&s->from, &s->books->codes[PREDICTION_CODE]);
        s->prediction_repeats = symbol == REPEAT_SYMBOL ? take_long_number(&s->from, 4) + FEWEST_REPEATS : 1;
        s->last_predictions = symbol == REPEAT_SYMBOL ? s->last_predictions : symbol;
    }
    s->prediction_repeats--;
    s->predictions = s->last_predictions;
    s->books->lower_predictions[column / 2] = (uint8_t)(s->predictions >> 4);
    return s->predictions & 3;
}

static uint32_t take_endpoint(slice_reader *s, size_t column, size_t row) {
    enum { AS_LEFT, AS_ABOVE, AS_ABOVE_LEFT, BY_STEP };
    const uint32_t prediction = take_prediction(s, column, row);
    const uint16_t *above = s->books->endpoints[!(row % 2)];
    if (prediction == BY_STEP)
        s->endpoint = (s->endpoint + take_symbol(&s->from, &s->books->codes[DELTA_CODE])) %
                      (uint32_t)s->books->endpoint_count;
    else if ((prediction != AS_ABOVE && !column) || (prediction != AS_LEFT && !row))
        give_up_on(&s->from);
    else if (prediction != AS_LEFT)
        s->endpoint = above[column - (prediction == AS_ABOVE_LEFT)];
    return s->books->endpoints[row % 2][column] = (uint16_t)s->endpoint;
}

/* A symbol is a selector, a place in the history of recent ones, or a run of the first in that history. */
static uint32_t take_selector(slice_reader *s) {
    enum { LONG_RUN = 63, SHORTEST_RUN = 3 };
    codebooks *books = s->books;
    const size_t size = books->history_size;
    const uint32_t symbol = s->selector_repeats ? 0 : take_symbol(&s->from, &books->codes[SELECTOR_CODE]);
    if (symbol == books->selector_count + size) {
        const uint32_t run = take_symbol(&s->from, &books->codes[RUN_CODE]);
        s->selector_repeats = SHORTEST_RUN + (run == LONG_RUN ? take_long_number(&s->from, 7) : run);
    }
    if (s->selector_repeats) {
        s->selector_repeats--;
        return books->history[0];
    }

    if (symbol < books->selector_count) {
        books->history[s->next_in_history] = (uint16_t)symbol;
        s->next_in_history = s->next_in_history + 1 < size ? s->next_in_history + 1 : size / 2;
        return symbol;
    }

    const size_t place = symbol - books->selector_count;
    if (place >= size) {
        give_up_on(&s->from);
        return 0;
    }
    const uint16_t found = books->history[place]; /* which moves halfway to the front */
    books->history[place] = books->history[place / 2];
    books->history[place / 2] = found;
    return found;
}

/* A slice of alpha holds that in its green. */
static bool decode_slice(bit_reader from, codebooks *books, bool is_alpha, rastra_image *image) {
    slice_reader s = {.from = from, .books = books, .next_in_history = books->history_size / 2};
    memset(books->history, 0, sizeof books->history);
    for (int top = 0; top < image->height && !has_overrun(&s.from); top += 4)
        for (int left = 0; left < image->width; left += 4) {
            const uint32_t endpoint = take_endpoint(&s, (size_t)left / 4, (size_t)top / 4);
            const uint32_t selector = books->selectors[take_selector(&s)];
            for (int i = 0; i < 16; i++) {
                if (left + i % 4 >= image->width || top + i / 4 >= image->height)
                    continue;
                const uint8_t *color = books->colors[endpoint][selector >> 2 * i & 3];
                uint8_t *pixel = image_pixel(image, left + i % 4, top + i / 4);
                if (!is_alpha)
                    memcpy(pixel, color, 3);
                pixel[3] = is_alpha ? color[1] : 255;
            }
        }
    return !has_overrun(&s.from);
}

/* Has overrun already, if the part does not lie in the whole. */
static bit_reader part_of(const uint8_t *whole, size_t whole_size, uint64_t start, uint64_t size) {
    return start + size <= whole_size ? (bit_reader){whole + start, (size_t)size, 0}
                                      : (bit_reader){.position = 1};
}

static bool decode_with(const etc1s_data *from, codebooks *books, rastra_image *image) {
    if (from->global_size < GLOBAL_HEADER_SIZE + IMAGE_ENTRY_SIZE)
        return false;
    books->endpoint_count = little_endian(from->global, 2);
    books->selector_count = little_endian(from->global + 2, 2);

    bit_reader parts[3];
    uint64_t start = GLOBAL_HEADER_SIZE + IMAGE_ENTRY_SIZE * from->image_count;
    for (size_t i = 0; i < 3; i++) {
        parts[i] =
            part_of(from->global, from->global_size, start, little_endian(from->global + 4 + 4 * i, 4));
        start += parts[i].size;
    }
    bool ok = books->endpoint_count && books->selector_count && read_endpoints(parts[0], books) &&
              read_selectors(parts[1], books) && read_slice_codes(parts[2], books);

    for (size_t slice = 0; ok && slice < 2; slice++) {
        const uint8_t *place = from->global + GLOBAL_HEADER_SIZE + 4 + 8 * slice;
        const uint32_t size = little_endian(place + 4, 4);
        if (size || !slice)
            ok = decode_slice(part_of(from->level, from->level_size, little_endian(place, 4), size), books,
                              slice, image);
    }
    return ok;
}

bool decode_etc1s(input *in, const etc1s_data *from, rastra_image *image) {
    codebooks *books = NEW_ZEROED(codebooks, 1);
    const bool ok =
        allocated(in->load, books) &&
        (decode_with(from, books, image) || FAIL_INPUT(in, "the ETC1S data of this KTX2 image is damaged"));
    free(books);
    return ok;
}
