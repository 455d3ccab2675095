/* The part of the vector layer that the portable and NEON builds share. */

typedef vint vmask;

INLINE vmask v_less(vfloat a, vfloat b) {
    return a < b;
}
INLINE vmask v_at_most(vfloat a, vfloat b) {
    return a <= b;
}
INLINE vmask v_equal(vfloat a, vfloat b) {
    return a == b;
}
INLINE vmask vi_less(vint a, vint b) {
    return a < b;
}
INLINE vmask vi_equal(vint a, vint b) {
    return a == b;
}
INLINE vmask mask_not(vmask mask) {
    return ~mask;
}
INLINE vmask mask_from_words(vint words) {
    return words;
}
INLINE vmask mask_from_bits(unsigned bits) {
    return (vi_splat((int32_t)bits) & (vint){1, 2, 4, 8}) > 0;
}
INLINE vint vi_select(vmask mask, vint a, vint b) {
    return (a & mask) | (b & ~mask);
}
INLINE vfloat v_select(vmask mask, vfloat a, vfloat b) {
    return (vfloat)vi_select(mask, (vint)a, (vint)b);
}
INLINE vmask v_less_or_tied(vfloat a, vfloat b, vmask wins_ties) {
    return v_less(a, b) | (v_equal(a, b) & wins_ties);
}
INLINE vfloat v_min(vfloat a, vfloat b) {
    return v_select(a < b, a, b);
}
INLINE vfloat v_max(vfloat a, vfloat b) {
    return v_select(a > b, a, b);
}
INLINE vint vi_min(vint a, vint b) {
    return vi_select(a < b, a, b);
}
INLINE vint vi_max(vint a, vint b) {
    return vi_select(a > b, a, b);
}
INLINE vshort vs_max(vshort a, vshort b) {
    return (a & (a > b)) | (b & ~(a > b));
}

/* Floats from 2^23 are one apart, so the sum is rounded, and sets no other bits than those of the top byte.
 */
INLINE vint in_low_byte(vfloat a) {
    return (vint)(v_min(v_max(a, v_splat(0)), v_splat(255)) + 0x1p23f);
}

INLINE vint v_pack_bytes(vfloat a, vfloat b, vfloat c, vfloat d) {
    return (in_low_byte(a) & 0xff) | vi_shift_left(in_low_byte(b), 8) | vi_shift_left(in_low_byte(c), 16) |
           vi_shift_left(in_low_byte(d), 24);
}

INLINE void vi_store_pairs(void *to, vint first, vint second) {
    vi_store(to, (vint){first[0], second[0], first[1], second[1]});
    vi_store((int32_t *)to + LANES, (vint){first[2], second[2], first[3], second[3]});
}
INLINE void vi_stream(void *to, vint a) {
    vi_store(to, a);
}
INLINE void finish_streaming(void) {
}
INLINE vint vi_compress_bits(unsigned lanes, vint a) {
    int32_t packed[LANES] = {0};
    for (unsigned lane = 0, next = 0; lane < LANES; next += lanes >> lane++ & 1)
        packed[next] = a[lane];
    return vi_load(packed);
}

INLINE vint vi_expand_bits(unsigned lanes, vint a) {
    const unsigned second = lanes & 1, third = second + (lanes >> 1 & 1), fourth = third + (lanes >> 2 & 1);
    return (vint){a[0], a[second], a[third], a[fourth]};
}

INLINE vint vi_gather(const void *table, vint index) {
    int32_t values[LANES];
    for (int lane = 0; lane < LANES; lane++)
        memcpy(&values[lane], (const char *)table + 4 * (ptrdiff_t)index[lane], 4);
    return vi_load(values);
}

INLINE vint vi_gather_from(const void *table, const uint32_t index[LANES]) {
    return vi_gather(table, vi_load(index));
}

INLINE vint vi_lookup16(const int32_t table[16], vint index) {
    return vi_gather(table, index);
}

INLINE vint vi_spread_by_four(const int32_t *values) {
    return vi_splat(values[0]);
}

INLINE void gather_pairs(const void *table, const uint32_t index[LANES], size_t unit, vint *first,
                         vint *second) {
    const vint words = unit == 1 ? vi_shift_right_unsigned(vi_load(index), 2) : vi_load(index);
    *first = vi_gather(table, words);
    *second = vi_gather(table, words + 1);
}

INLINE void vi_gather_halves(const uint32_t *table, const uint32_t index[LANES], vint *low, vint *high) {
    const vint first = vi_gather_from(table, index), second = vi_gather_from(table + 1, index);
    *low = (first & 0xffff) | vi_shift_left(second, 16);
    *high = vi_shift_right_unsigned(first, 16) | (second & ~0xffff);
}

INLINE void transpose_float4s(const vfloat in[4], vfloat out[4]) {
    UNROLLED
    for (int i = 0; i < 4; i++)
        out[i] = (vfloat){in[0][i], in[1][i], in[2][i], in[3][i]};
}

INLINE void v_load_float4s(const float4 *table, const float4_places *places, vfloat out[4]) {
    const vfloat rows[4] = {v_load(float4_at(table, places, 0)), v_load(float4_at(table, places, 1)),
                            v_load(float4_at(table, places, 2)), v_load(float4_at(table, places, 3))};
    transpose_float4s(rows, out);
}

INLINE void v_load_two_float4s(const float4 *table, const float4_places *places, vfloat out[8]) {
    v_load_float4s(table, places, out);
    v_load_float4s(table + 1, places, out + 4);
}

INLINE void v_store_float4s(float4 *table, const float4_places *places, const vfloat in[4]) {
    vfloat rows[4];
    transpose_float4s(in, rows);
    for (int lane = 0; lane < LANES; lane++)
        v_store(float4_at(table, places, lane), rows[lane]);
}
