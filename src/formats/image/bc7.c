/* BC7, or BPTC in the Khronos Data Format Specification, whose tables these are. A block's texels fall into
 * up to three subsets, and each texel lies between the two endpoints of its subset. */
#include "formats/image/blocks.h"

#include <stdbool.h>
#include <string.h>

/* But for the subsets, these are counts of bits. A p-bit is one more low bit for all channels
 * of an endpoint. */
typedef struct block_mode {
    uint8_t subsets, partition, rotation, index_selection, color, alpha, endpoint_p, shared_p, index[2];
} block_mode;

static const block_mode modes[8] = {{3, 4, 0, 0, 4, 0, 1, 0, {3, 0}}, {2, 6, 0, 0, 6, 0, 0, 1, {3, 0}},
                                    {3, 6, 0, 0, 5, 0, 0, 0, {2, 0}}, {2, 6, 0, 0, 7, 0, 1, 0, {2, 0}},
                                    {1, 0, 2, 1, 5, 6, 0, 0, {2, 3}}, {1, 0, 2, 0, 7, 8, 0, 0, {2, 2}},
                                    {1, 0, 0, 0, 7, 7, 1, 0, {4, 0}}, {2, 6, 0, 0, 5, 5, 1, 0, {2, 0}}};

/* The subset of each texel, from the low end: in one bit for two subsets, and in two bits for three. */
static const uint16_t partitions_in_two[64] = {
    0xcccc, 0x8888, 0xeeee, 0xecc8, 0xc880, 0xfeec, 0xfec8, 0xec80, 0xc800, 0xffec, 0xfe80, 0xe800, 0xffe8,
    0xff00, 0xfff0, 0xf000, 0xf710, 0x008e, 0x7100, 0x08ce, 0x008c, 0x7310, 0x3100, 0x8cce, 0x088c, 0x3110,
    0x6666, 0x366c, 0x17e8, 0x0ff0, 0x718e, 0x399c, 0xaaaa, 0xf0f0, 0x5a5a, 0x33cc, 0x3c3c, 0x55aa, 0x9696,
    0xa55a, 0x73ce, 0x13c8, 0x324c, 0x3bdc, 0x6996, 0xc33c, 0x9966, 0x0660, 0x0272, 0x04e4, 0x4e40, 0x2720,
    0xc936, 0x936c, 0x39c6, 0x639c, 0x9336, 0x9cc6, 0x817e, 0xe718, 0xccf0, 0x0fcc, 0x7744, 0xee22};
static const uint32_t partitions_in_three[64] = {
    0xaa685050, 0x6a5a5040, 0x5a5a4200, 0x5450a0a8, 0xa5a50000, 0xa0a05050, 0x5555a0a0, 0x5a5a5050,
    0xaa550000, 0xaa555500, 0xaaaa5500, 0x90909090, 0x94949494, 0xa4a4a4a4, 0xa9a59450, 0x2a0a4250,
    0xa5945040, 0x0a425054, 0xa5a5a500, 0x55a0a0a0, 0xa8a85454, 0x6a6a4040, 0xa4a45000, 0x1a1a0500,
    0x0050a4a4, 0xaaa59090, 0x14696914, 0x69691400, 0xa08585a0, 0xaa821414, 0x50a4a450, 0x6a5a0200,
    0xa9a58000, 0x5090a0a8, 0xa8a09050, 0x24242424, 0x00aa5500, 0x24924924, 0x24499224, 0x50a50a50,
    0x500aa550, 0xaaaa4444, 0x66660000, 0xa5a0a5a0, 0x50a050a0, 0x69286928, 0x44aaaa44, 0x66666600,
    0xaa444444, 0x54a854a8, 0x95809580, 0x96969600, 0xa85454a8, 0x80959580, 0xaa141414, 0x96960000,
    0xaaaa1414, 0xa05050a0, 0xa0a5a5a0, 0x96000000, 0x40804080, 0xa9a8a9a8, 0xaaaaaa44, 0x2a4a5254};

/* An anchor texel's index lacks its top bit. Texel 0 is the first subset's, and these are the others'. */
static const uint8_t second_of_two[64] = {15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15,
                                          15, 2,  8,  2,  2,  8,  8,  15, 2,  8,  2,  2,  8,  8,  2,  2,
                                          15, 15, 6,  8,  2,  8,  15, 15, 2,  8,  2,  2,  2,  15, 15, 6,
                                          6,  2,  6,  8,  15, 15, 2,  2,  15, 15, 15, 15, 15, 2,  2,  15};
static const uint8_t second_of_three[64] = {3, 3,  15, 15, 8, 3,  15, 15, 8,  8,  6,  6,  6,  5,  3,  3,
                                            3, 3,  8,  15, 3, 3,  6,  10, 5,  8,  8,  6,  8,  5,  15, 15,
                                            8, 15, 3,  5,  6, 10, 8,  15, 15, 3,  15, 5,  15, 15, 15, 15,
                                            3, 15, 5,  5,  5, 8,  5,  10, 5,  10, 8,  13, 15, 12, 3,  3};
static const uint8_t third_of_three[64] = {15, 8, 8,  3,  15, 15, 3,  8,  15, 15, 15, 15, 15, 15, 15, 8,
                                           15, 8, 15, 3,  15, 8,  15, 8,  3,  15, 6,  10, 15, 15, 10, 8,
                                           15, 3, 15, 10, 10, 8,  9,  10, 6,  15, 8,  15, 3,  6,  6,  8,
                                           15, 3, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 3,  15, 15, 8};

typedef struct bit_reader {
    const uint8_t *bytes;
    unsigned at;
} bit_reader;

static unsigned take_bits(bit_reader *from, unsigned count) {
    unsigned value = 0;
    for (unsigned i = 0; i < count; i++, from->at++)
        value |= ((unsigned)from->bytes[from->at / 8] >> from->at % 8 & 1u) << i;
    return value;
}

static void read_endpoints(bit_reader *bits, const block_mode *mode, unsigned ends[6][4]) {
    const unsigned count = 2u * mode->subsets, p_bits = mode->endpoint_p + mode->shared_p;
    for (unsigned channel = 0; channel < 4; channel++)
        for (unsigned end = 0; end < count; end++)
            ends[end][channel] = take_bits(bits, channel < 3 ? mode->color : mode->alpha);
    for (unsigned end = 0, p = 0; end < count; end++) {
        if (mode->endpoint_p || (mode->shared_p && end % 2 == 0))
            p = take_bits(bits, 1);
        for (unsigned channel = 0; channel < 4; channel++) {
            const unsigned width = (channel < 3 ? mode->color : mode->alpha) + p_bits;
            const unsigned at_top = (ends[end][channel] << p_bits | p) << (8 - width);
            ends[end][channel] = channel == 3 && !mode->alpha ? 255 : at_top | at_top >> width;
        }
    }
}

static bool is_anchor(const block_mode *mode, unsigned partition, unsigned texel) {
    return texel == 0 || (mode->subsets == 2 && texel == second_of_two[partition]) ||
           (mode->subsets == 3 &&
            (texel == second_of_three[partition] || texel == third_of_three[partition]));
}

/* Each texel's place between its endpoints, in 64ths. */
static void read_weights(bit_reader *bits, const block_mode *mode, unsigned partition, unsigned width,
                         unsigned weights[16]) {
    const unsigned last = (1u << width) - 1;
    for (unsigned i = 0; i < 16; i++)
        weights[i] = (64 * take_bits(bits, width - is_anchor(mode, partition, i)) + last / 2) / last;
}

void decode_bc7(const uint8_t *block, uint8_t texels[16][4]) {
    memset(texels, 0, 16 * sizeof *texels);
    if (!block[0])
        return; /* a reserved mode */
    const unsigned number = (unsigned)__builtin_ctz(block[0]);
    const block_mode *mode = &modes[number];
    bit_reader bits = {block, number + 1};
    const unsigned partition = take_bits(&bits, mode->partition);
    const unsigned rotation = take_bits(&bits, mode->rotation);
    const unsigned color_set = take_bits(&bits, mode->index_selection);
    const unsigned alpha_set = mode->index[1] ? 1 - color_set : 0;
    unsigned ends[6][4] = {{0}}, weights[2][16] = {{0}};
    read_endpoints(&bits, mode, ends);
    for (unsigned set = 0; set < 2 && mode->index[set]; set++)
        read_weights(&bits, mode, partition, mode->index[set], weights[set]);

    for (unsigned i = 0; i < 16; i++) {
        const size_t subset = mode->subsets == 3   ? partitions_in_three[partition] >> 2 * i & 3
                              : mode->subsets == 2 ? (unsigned)partitions_in_two[partition] >> i & 1
                                                   : 0;
        for (unsigned channel = 0; channel < 4; channel++) {
            const unsigned weight = weights[channel < 3 ? color_set : alpha_set][i];
            /* A rotation swaps alpha with one of the colours. */
            const unsigned place = !rotation                 ? channel
                                   : channel == 3            ? rotation - 1
                                   : channel == rotation - 1 ? 3
                                                             : channel;
            texels[i][place] = (uint8_t)(((64 - weight) * ends[2 * subset][channel] +
                                          weight * ends[2 * subset + 1][channel] + 32) /
                                         64);
        }
    }
}
