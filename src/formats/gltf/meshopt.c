/* The three bitstreams. Each starts with a byte that names it, and ends in a tail of known size. */
#include "formats/gltf/meshopt.h"

#include "base/scalar.h"

enum { GROUP = 16, MOST_BLOCK_ELEMENTS = 256, MOST_STRIDE = 256, FIFO_SIZE = 16 };

/* Reading past the end gives zeros, and leaves `at` beyond `size`. */
typedef struct stream {
    const uint8_t *bytes;
    size_t at, size;
} stream;

static uint8_t next_byte(stream *from) {
    return from->at++ < from->size ? from->bytes[from->at - 1] : 0;
}

/* LEB128: seven bits at a time, from the lowest. */
static uint32_t next_varint(stream *from) {
    uint32_t value = 0;
    for (uint32_t shift = 0, byte = 0x80; shift < 35 && byte & 0x80; shift += 7) {
        byte = next_byte(from);
        value |= (uint32_t)((uint64_t)(byte & 0x7f) << shift);
    }
    return value;
}

/* 0, 1, 2, 3 stand for 0, -1, 1, -2. */
static uint32_t unzigzag(uint32_t value) {
    return value & 1 ? ~(value >> 1) : value >> 1;
}

/* Sixteen values of so many bits. A short one of all ones means that a whole byte follows for it. Single bits
 * run from the lowest of a byte, and the others from the highest. */
static void read_group(stream *from, unsigned bits, uint8_t values[GROUP]) {
    const unsigned all_ones = (1u << bits) - 1;
    for (unsigned i = 0, byte = 0; i < GROUP; i++) {
        if (bits && i * bits % 8 == 0)
            byte = next_byte(from);
        values[i] = (uint8_t)(byte >> (bits == 1 ? i % 8 : 8 - bits - i * bits % 8) & all_ones);
    }
    for (size_t i = 0; bits % 8 && i < GROUP; i++)
        if (values[i] == all_ones)
            values[i] = next_byte(from);
}

/* How one byte of the elements of a block is stored. Version 0 has only the last way. */
enum { CONTROL_SMALL, CONTROL_LARGE, CONTROL_ZEROS, CONTROL_LITERAL, CONTROL_OF_VERSION_0 };

static void read_byte_plane(stream *from, unsigned control, size_t count,
                            uint8_t deltas[MOST_BLOCK_ELEMENTS]) {
    static const uint8_t widths[][4] = {[CONTROL_SMALL] = {0, 1, 2, 4},
                                        [CONTROL_LARGE] = {1, 2, 4, 8},
                                        [CONTROL_OF_VERSION_0] = {0, 2, 4, 8}};
    if (control == CONTROL_ZEROS || control == CONTROL_LITERAL) {
        for (size_t i = 0; i < count; i++)
            deltas[i] = control == CONTROL_LITERAL ? next_byte(from) : 0;
        return;
    }

    uint8_t modes[MOST_BLOCK_ELEMENTS / GROUP / 4] = {0};
    for (size_t i = 0; i < divide_up(count, 4 * (size_t)GROUP); i++)
        modes[i] = next_byte(from);
    for (size_t group = 0; group * GROUP < count; group++)
        read_group(from, widths[control][modes[group / 4] >> 2 * (group % 4) & 3], &deltas[group * GROUP]);
}

/* A channel is four bytes of each element. Its mode says how they differ from those of the element before. */
enum { CHANNEL_BYTES, CHANNEL_PAIRS, CHANNEL_ROTATED_XOR };

static uint32_t apply_delta(uint32_t previous, uint32_t delta, uint8_t mode) {
    const unsigned turn = mode >> 4, width = mode == CHANNEL_PAIRS ? 16 : 8;
    if (mode % 16 == CHANNEL_ROTATED_XOR)
        return previous ^ (delta >> turn | delta << (32 - turn) % 32);

    const uint32_t mask = (1u << width) - 1;
    uint32_t sum = 0;
    for (unsigned shift = 0; shift < 32; shift += width)
        sum |= (((previous >> shift) + unzigzag(delta >> shift & mask)) & mask) << shift;
    return sum;
}

/* `modes` is NULL in version 0. `previous` is the element before the block. */
static void read_block(stream *from, size_t count, size_t stride, const uint8_t *modes,
                       const uint8_t *previous, uint8_t *out) {
    uint8_t controls[MOST_STRIDE / 4] = {0};
    for (size_t channel = 0; modes && channel < stride / 4; channel++)
        controls[channel] = next_byte(from);

    for (size_t channel = 0; channel < stride / 4; channel++) {
        uint8_t deltas[4][MOST_BLOCK_ELEMENTS] = {0};
        for (size_t k = 0; k < 4; k++)
            read_byte_plane(from, modes ? controls[channel] >> 2 * k & 3u : CONTROL_OF_VERSION_0, count,
                            deltas[k]);

        uint32_t value = little_endian(previous + 4 * channel, 4);
        for (size_t i = 0; i < count; i++) {
            const uint8_t delta[4] = {deltas[0][i], deltas[1][i], deltas[2][i], deltas[3][i]};
            value = apply_delta(value, little_endian(delta, 4), modes ? modes[channel] : CHANNEL_BYTES);
            memcpy(out + i * stride + 4 * channel, &value, 4);
        }
    }
}

static bool decode_attributes(const meshopt_layout *layout, stream from, uint8_t *out) {
    enum { VERSION_0 = 0xa0, VERSION_1 };
    const uint8_t version = next_byte(&from);
    const size_t stride = layout->stride, mode_count = version == VERSION_1 ? stride / 4 : 0;
    const size_t tail = max_size(stride + mode_count, version == VERSION_1 ? 24 : 32);
    if (from.size <= tail || (version != VERSION_0 && version != VERSION_1))
        return false;

    const uint8_t *modes = from.bytes + from.size - mode_count, *baseline = modes - stride;
    for (size_t i = 0; i < mode_count; i++)
        if (modes[i] > CHANNEL_PAIRS && modes[i] % 16 != CHANNEL_ROTATED_XOR)
            return false;

    const size_t block = min_size(8192 / stride / GROUP * GROUP, MOST_BLOCK_ELEMENTS);
    from.size -= tail;
    for (size_t first = 0; first < layout->count && from.at <= from.size; first += block)
        read_block(&from, min_size(block, layout->count - first), stride, mode_count ? modes : NULL,
                   first ? &out[(first - 1) * stride] : baseline, &out[first * stride]);
    return from.at == from.size;
}

static void put_index(const meshopt_layout *layout, uint8_t *out, size_t place, uint32_t index) {
    for (size_t i = 0; i < layout->stride; i++)
        out[place * layout->stride + i] = (uint8_t)(index >> 8 * i);
}

typedef struct triangle_decoder {
    stream data;
    const uint8_t *table; /* of the usual pairs of vertex codes */
    uint32_t next, last;
    uint32_t edges[FIFO_SIZE][2], vertices[FIFO_SIZE];
    uint32_t edge_count, vertex_count;
} triangle_decoder;

static void push_edge(triangle_decoder *state, uint32_t a, uint32_t b) {
    uint32_t *edge = state->edges[state->edge_count++ % FIFO_SIZE];
    edge[0] = a;
    edge[1] = b;
}

static void push_vertex(triangle_decoder *state, uint32_t vertex) {
    state->vertices[state->vertex_count++ % FIFO_SIZE] = vertex;
}

static uint32_t recent_vertex(const triangle_decoder *state, uint32_t age) {
    return state->vertices[(state->vertex_count - 1 - age) % FIFO_SIZE];
}

static uint32_t explicit_vertex(triangle_decoder *state) {
    return state->last += unzigzag(next_varint(&state->data));
}

/* A recent edge, and a third vertex: the next new one, a recent one, one beside the last, or any. */
static void read_from_edge(triangle_decoder *state, uint32_t age, uint32_t code, uint32_t corners[3]) {
    memcpy(corners, state->edges[(state->edge_count - 1 - age) % FIFO_SIZE], 2 * sizeof *corners);
    if (code == 0)
        corners[2] = state->next++;
    else if (code < 13)
        corners[2] = recent_vertex(state, code);
    else if (code < 15)
        corners[2] = code == 13 ? --state->last : ++state->last;
    else
        corners[2] = explicit_vertex(state);
    if (code == 0 || code >= 13)
        push_vertex(state, corners[2]);
}

/* A code for each vertex: 0 for the next new one, 15 for any, and else a recent one. */
static void read_three_vertices(triangle_decoder *state, uint32_t code, uint32_t corners[3]) {
    const uint32_t pair = code < 14 ? state->table[code] : next_byte(&state->data);
    const uint32_t codes[3] = {code == 15 ? 15 : 0, pair >> 4, pair & 15};
    if (code >= 14 && pair == 0)
        state->next = 0;
    for (size_t i = 0; i < 3; i++)
        corners[i] = codes[i] == 0    ? state->next++
                     : codes[i] == 15 ? explicit_vertex(state)
                                      : recent_vertex(state, codes[i] - 1);
    for (size_t i = 0; i < 3; i++)
        if (codes[i] == 0 || codes[i] == 15)
            push_vertex(state, corners[i]);
    push_edge(state, corners[1], corners[0]);
}

static bool decode_triangles(const meshopt_layout *layout, stream from, uint8_t *out) {
    enum { TABLE_SIZE = 16 };
    const size_t count = layout->count / 3;
    if (from.size < 1 + count + TABLE_SIZE || from.bytes[0] != 0xe1)
        return false;
    triangle_decoder state = {.data = {from.bytes, 1 + count, from.size - TABLE_SIZE},
                              .table = from.bytes + from.size - TABLE_SIZE};
    for (size_t i = 0; i < count; i++) {
        const uint32_t code = from.bytes[1 + i];
        uint32_t corners[3];
        if (code < 0xf0)
            read_from_edge(&state, code >> 4, code & 15, corners);
        else
            read_three_vertices(&state, code & 15, corners);
        push_edge(&state, corners[2], corners[1]);
        push_edge(&state, corners[0], corners[2]);
        for (size_t k = 0; k < 3; k++)
            put_index(layout, out, 3 * i + k, corners[k]);
    }
    return state.data.at == state.data.size;
}

/* Each is a difference from one of two running values, which its lowest bit picks. */
static bool decode_indices(const meshopt_layout *layout, stream from, uint8_t *out) {
    enum { TAIL_SIZE = 4 };
    if (from.size <= TAIL_SIZE || next_byte(&from) != 0xd1)
        return false;
    from.size -= TAIL_SIZE;
    uint32_t last[2] = {0, 0};
    for (size_t i = 0; i < layout->count && from.at <= from.size; i++) {
        const uint32_t value = next_varint(&from);
        put_index(layout, out, i, last[value & 1] += unzigzag(value >> 1));
    }
    return from.at == from.size;
}

bool meshopt_layout_is_valid(const meshopt_layout *layout) {
    const size_t stride = layout->stride;
    if (layout->mode != MESHOPT_ATTRIBUTES)
        return (stride == 2 || stride == 4) && !layout->filter &&
               (layout->mode == MESHOPT_INDICES || layout->count % 3 == 0);
    if (layout->filter && layout->filter != FILTER_EXPONENTIAL)
        return stride == 8 || (stride == 4 && layout->filter != FILTER_QUATERNION);
    return stride > 0 && stride <= MOST_STRIDE && stride % 4 == 0;
}

bool meshopt_decode(const meshopt_layout *layout, const uint8_t *packed, size_t size, uint8_t *out) {
    const stream from = {packed, 0, size};
    if (layout->mode != MESHOPT_ATTRIBUTES)
        return (layout->mode == MESHOPT_TRIANGLES ? decode_triangles : decode_indices)(layout, from, out);
    if (!decode_attributes(layout, from, out))
        return false;
    meshopt_unfilter(layout, out);
    return true;
}
