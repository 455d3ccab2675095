/* UASTC, by the chapter "Universal ASTC" of the Khronos Data Format Specification. */
#include "base/memory.h"
#include "formats/image/bit_reader.h"
#include "formats/image/blocks.h"

enum { SOLID_MODE = 8, MODES = 19 };

/* Two bits for the subset of each texel, from the lowest. */
static const uint32_t halves[30] = {0x50505050, 0x40404040, 0x01010101, 0x54505040, 0x05151555, 0x55545450,
                                    0x00010515, 0x01051555, 0x50400000, 0x00000105, 0x55544000, 0x01155555,
                                    0x00000115, 0x00005555, 0x55555500, 0x00555555, 0x55551501, 0x40545555,
                                    0x00405054, 0x00004050, 0x15050100, 0x50545555, 0x15050501, 0x00404050,
                                    0x50545455, 0x14141414, 0x55000055, 0x11111111, 0x00550055, 0x05145041};
static const uint32_t other_halves[19] = {0x00005500, 0x10101010, 0x00010505, 0x50504000, 0x55005555,
                                          0x04040404, 0x55555040, 0x50505054, 0x05500005, 0x00005454,
                                          0x15150000, 0x05000005, 0x00005054, 0x55554000, 0x14555555,
                                          0x01050505, 0x01015555, 0x01051450, 0x00005455};
static const uint32_t thirds[11] = {0xa5a50000, 0xaa005555, 0xaa000055, 0x0000aa55, 0x25252525, 0x94949494,
                                    0x58585858, 0x56560202, 0x92929292, 0x55aa0055, 0xa05050a0};

typedef struct block_mode {
    uint8_t code, code_bits;
    uint8_t hint_bits; /* for those who transcode it */
    uint8_t subsets, planes;
    uint8_t channels; /* 2 are grey and alpha */
    uint8_t base;     /* an endpoint has a digit to this base, above its plain bits */
    uint8_t endpoint_bits, weight_bits;
} block_mode;

/* clang-format off */
static const block_mode modes[MODES] = {
    {0x01, 4, 15, 1, 1, 3, 3, 6, 4}, {0x35, 6, 15, 1, 1, 3, 1, 8, 2}, {0x1d, 5, 15, 2, 1, 3, 1, 4, 3},
    {0x03, 5, 15, 3, 1, 3, 3, 2, 2}, {0x13, 5, 15, 2, 1, 3, 5, 3, 2}, {0x0b, 5, 15, 1, 1, 3, 1, 8, 3},
    {0x1b, 5, 15, 1, 2, 3, 5, 5, 2}, {0x07, 5, 15, 2, 1, 3, 5, 3, 2}, {0x17, 5,  0, 1, 1, 4, 1, 8, 0},
    {0x0f, 5, 23, 2, 1, 4, 1, 4, 2}, {0x02, 3, 17, 1, 1, 4, 3, 4, 4}, {0x00, 2, 17, 1, 2, 4, 3, 4, 2},
    {0x06, 3, 17, 1, 1, 4, 3, 6, 3}, {0x1f, 5, 23, 1, 2, 4, 1, 8, 1}, {0x0d, 5, 23, 1, 1, 4, 1, 8, 2},
    {0x05, 7, 23, 1, 1, 2, 1, 8, 4}, {0x15, 6, 23, 2, 1, 2, 1, 8, 2}, {0x25, 6, 23, 1, 2, 2, 1, 8, 2},
    {0x09, 4, 15, 1, 1, 3, 1, 5, 5}};
/* clang-format on */

/* Repeats a value's bits until they fill the wider word. */
static uint32_t replicate(uint32_t value, unsigned bits, unsigned wider) {
    uint32_t repeated = value << (wider - bits);
    for (unsigned filled = bits; filled < wider; filled *= 2)
        repeated |= repeated >> filled;
    return repeated;
}

/* ASTC's rule. The lowest bit mirrors the value, the others go on top, and the digit takes small steps
 * between. */
static uint32_t unquantize(const block_mode *mode, uint32_t digit, uint32_t bits) {
    if (mode->base == 1)
        return replicate(bits, mode->endpoint_bits, 8);

    static const uint8_t steps[] = {[2] = 93, 26, 22, 6, 5};
    const uint32_t rest = bits >> 1;
    const uint32_t spread[] = {[2] = rest * 0x116,
                               rest << 7 | rest << 1 | rest >> 1,
                               rest << 6 | rest,
                               rest << 5 | rest >> 3,
                               rest << 4 | rest >> 4};
    const uint32_t mirror = bits & 1 ? 0x1ff : 0;
    const uint32_t value = (digit * steps[mode->endpoint_bits] + spread[mode->endpoint_bits]) ^ mirror;
    return (mirror & 0x80) | value >> 2;
}

/* The digits come first, five to the base 3 or three to the base 5 in each number. */
static void read_digits(bit_reader *from, const block_mode *mode, size_t count, uint32_t *digits) {
    static const uint8_t bits_for[6][6] = {[3] = {0, 2, 4, 5, 7, 8}, [5] = {0, 3, 5, 7}};
    const size_t each = mode->base == 3 ? 5 : 3;
    uint32_t number = 0;
    for (size_t i = 0; i < count; i++) {
        if (i % each == 0)
            number = take_bits(from, bits_for[mode->base][min_size(count - i, each)]);
        digits[i] = number % mode->base;
        number /= mode->base;
    }
}

/* By subset, channel and end. */
static void read_endpoints(bit_reader *from, const block_mode *mode, uint32_t ends[3][4][2]) {
    uint32_t values[3 * 3 * 2] = {0};
    const size_t count = 2 * (size_t)mode->subsets * mode->channels;
    read_digits(from, mode, count, values);
    for (size_t i = 0; i < count; i++)
        values[i] = unquantize(mode, values[i], take_bits(from, mode->endpoint_bits));

    for (size_t i = 0; i < 8 * (size_t)mode->subsets; i++) {
        const size_t subset = i / 8, channel = i / 2 % 4, end = i % 2;
        const size_t stored = mode->channels == 2 ? channel / 3 : channel;
        ends[subset][channel][end] =
            stored < mode->channels ? values[2 * (subset * mode->channels + stored) + end] : 255;
    }
}

/* False if there is no such pattern. */
static bool read_pattern(bit_reader *from, const block_mode *mode, uint32_t *pattern) {
    if (mode->subsets == 1)
        return true;

    const bool has_other = mode == &modes[7];
    const uint32_t number = take_bits(from, mode->subsets == 3 ? 4 : 5);
    if (number >= (mode->subsets == 3 ? COUNT_OF(thirds)
                   : has_other        ? COUNT_OF(other_halves)
                                      : COUNT_OF(halves)))
        return false;
    *pattern = (mode->subsets == 3 ? thirds : has_other ? other_halves : halves)[number];
    return true;
}

/* The first texel of each subset leaves out the top bit of its weights. */
static void interpolate_texels(bit_reader *from, const block_mode *mode, uint32_t pattern,
                               uint8_t texels[16][4]) {
    const uint32_t second_plane = mode->planes == 1 ? 4 : mode->channels == 2 ? 3 : take_bits(from, 2);
    uint32_t ends[3][4][2] = {0};
    read_endpoints(from, mode, ends);

    unsigned subsets_seen = 0;
    for (size_t i = 0; i < 16; i++) {
        const uint32_t subset = pattern >> 2 * i & 3;
        const unsigned bits = mode->weight_bits - (~subsets_seen >> subset & 1u);
        subsets_seen |= 1u << subset;

        uint32_t weights[2] = {0};
        for (size_t plane = 0; plane < mode->planes; plane++) {
            weights[plane] = replicate(take_bits(from, bits), mode->weight_bits, 6);
            weights[plane] += weights[plane] > 32;
        }
        for (size_t k = 0; k < 4; k++) {
            const uint32_t weight = weights[k == second_plane], *pair = ends[subset][k];
            texels[i][k] = (uint8_t)((257 * (pair[0] * (64 - weight) + pair[1] * weight) + 32) >> 14);
        }
    }
}

void decode_uastc(const uint8_t *block, uint8_t texels[16][4]) {
    bit_reader from = {block, 16, 0};
    const block_mode *mode = modes;
    while (mode < modes + MODES && peek_bits(&from, mode->code_bits) != mode->code)
        mode++;

    uint32_t pattern = 0;
    uint8_t color[4] = {255, 0, 255, 255}; /* of a faulty block */
    if (mode < modes + MODES)
        from.position = (uint64_t)mode->code_bits + mode->hint_bits;
    if (mode < modes + MODES && mode != &modes[SOLID_MODE] && read_pattern(&from, mode, &pattern)) {
        interpolate_texels(&from, mode, pattern, texels);
        return;
    }

    for (size_t k = 0; mode == &modes[SOLID_MODE] && k < 4; k++)
        color[k] = (uint8_t)take_bits(&from, 8);
    for (size_t i = 0; i < 16; i++)
        memcpy(texels[i], color, sizeof color);
}
