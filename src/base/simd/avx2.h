/* The vector layer for AVX2. base/simd.h says what each operation means. */

/* Only the sign bit of each lane counts. */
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
    __asm__("" : "+x"(mask)); /* or gcc 12 makes a blend of it */
    return ~mask;
}
INLINE unsigned mask_bits(vmask mask) {
    return (unsigned)_mm256_movemask_ps((__m256)mask);
}
INLINE vmask mask_from_words(vint words) {
    return words;
}
/* gcc 12 turns the intrinsic into a comparison and a blend, although the mask needs none. */
INLINE vfloat v_select(vmask mask, vfloat a, vfloat b) {
    vfloat chosen;
    __asm__("vblendvps %3, %2, %1, %0" : "=x"(chosen) : "x"(b), "xm"(a), "x"(mask));
    return chosen;
}
INLINE vint vi_select(vmask mask, vint a, vint b) {
    return (vint)v_select(mask, (vfloat)a, (vfloat)b);
}
INLINE vmask v_less_or_tied(vfloat a, vfloat b, vmask wins_ties) {
    return vi_select(wins_ties, a <= b, a < b);
}
INLINE vfloat v_min(vfloat a, vfloat b) {
    return _mm256_min_ps(a, b);
}
INLINE vfloat v_max(vfloat a, vfloat b) {
    return _mm256_max_ps(a, b);
}
INLINE vint vi_min(vint a, vint b) {
    return (vint)_mm256_min_epi32((__m256i)a, (__m256i)b);
}
INLINE vint vi_max(vint a, vint b) {
    return (vint)_mm256_max_epi32((__m256i)a, (__m256i)b);
}
INLINE vfloat v_sqrt(vfloat a) {
    return _mm256_sqrt_ps(a);
}
INLINE vfloat v_floor(vfloat a) {
    return _mm256_floor_ps(a);
}
INLINE vshort vs_max(vshort a, vshort b) {
    return (vshort)_mm256_max_epi16((__m256i)a, (__m256i)b);
}
INLINE vshort vs_mul_fraction(vshort a, vshort b) {
    return (vshort)_mm256_mulhrs_epi16((__m256i)a, (__m256i)b);
}
INLINE vint vi_dot16(vint a, vint b) {
    return (vint)_mm256_madd_epi16((__m256i)a, (__m256i)b);
}
/* The gather instruction is slower than eight loads on most processors that have no AVX-512. */
INLINE vint vi_gather_from(const void *table, const uint32_t index[LANES]) {
    const int32_t *values = table;
    return (vint){values[index[0]], values[index[1]], values[index[2]], values[index[3]],
                  values[index[4]], values[index[5]], values[index[6]], values[index[7]]};
}
INLINE vint vi_gather(const void *table, vint index) {
    const lane_indices at = spill_indices(index);
    return vi_gather_from(table, at.lane);
}
INLINE vint permute(vint a, vint from) {
    return (vint)_mm256_permutevar8x32_epi32((__m256i)a, (__m256i)from);
}

INLINE vint vi_lookup16(const int32_t table[16], vint index) {
    return vi_select(index < 8, permute(vi_load(table), index), permute(vi_load(table + 8), index));
}

INLINE vint vi_spread_by_four(const int32_t *values) {
    return (vint)_mm256_blend_epi32((__m256i)vi_splat(values[0]), (__m256i)vi_splat(values[1]), 0xf0);
}

/* Eight lane numbers, one in each group of four bits. The permutation ignores the bits above each. */
INLINE vint unpack_lane_numbers(uint32_t nibbles) {
    return (vint)((vuint)vi_splat((int32_t)nibbles) >> (vuint)(vi_lane_numbers() * 4));
}

/* The conversion turns NaN and all that does not fit into the least integer, and the packing saturates. */
INLINE __m256i to_byte_range(vfloat a) {
    return _mm256_cvtps_epi32(v_min(v_splat(255), a));
}

INLINE vint v_pack_bytes(vfloat a, vfloat b, vfloat c, vfloat d) {
    const __m256i by_kind = _mm256_packus_epi16(_mm256_packs_epi32(to_byte_range(a), to_byte_range(b)),
                                                _mm256_packs_epi32(to_byte_range(c), to_byte_range(d)));
    const __m128i by_lane = _mm_setr_epi8(0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15);
    return (vint)_mm256_shuffle_epi8(by_kind, _mm256_broadcastsi128_si256(by_lane));
}

INLINE void vi_store_pairs(void *to, vint first, vint second) {
    const __m256i low = _mm256_unpacklo_epi32((__m256i)first, (__m256i)second);
    const __m256i high = _mm256_unpackhi_epi32((__m256i)first, (__m256i)second);
    __m128i *const quarters = to;
    _mm256_storeu2_m128i(quarters + 2, quarters, low);
    _mm256_storeu2_m128i(quarters + 3, quarters + 1, high);
}

INLINE void vi_stream(void *to, vint a) {
    _mm256_stream_si256(to, (__m256i)a);
}
INLINE void finish_streaming(void) {
    _mm_sfence();
}

/* Tables by mask. A chosen lane's place among the chosen is the count of the bits below its own. */
/* clang-format off */
#define PLACE(mask, lane) __builtin_popcount((mask) & ((1u << (lane)) - 1))
#define COMPRESSED(mask, lane) ((mask) >> (lane) & 1 ? (uint32_t)(lane) << 4 * PLACE(mask, lane) : 0)
#define EXPANDED(mask, lane) (((uint32_t)PLACE(mask, lane) | ((mask) >> (lane) & 1) << 3) << 4 * (lane))
#define ENTRY(F, m) (F(m, 0) | F(m, 1) | F(m, 2) | F(m, 3) | F(m, 4) | F(m, 5) | F(m, 6) | F(m, 7))
#define ENTRIES_4(F, m) ENTRY(F, m), ENTRY(F, (m) + 1), ENTRY(F, (m) + 2), ENTRY(F, (m) + 3)
#define ENTRIES_16(F, m) ENTRIES_4(F, m), ENTRIES_4(F, (m) + 4), ENTRIES_4(F, (m) + 8), ENTRIES_4(F, (m) + 12)
#define ENTRIES_64(F, m) ENTRIES_16(F, m), ENTRIES_16(F, (m) + 16), ENTRIES_16(F, (m) + 32), ENTRIES_16(F, (m) + 48)
#define TABLE(F) {ENTRIES_64(F, 0u), ENTRIES_64(F, 64u), ENTRIES_64(F, 128u), ENTRIES_64(F, 192u)}
/* clang-format on */

INLINE vint vi_compress_bits(unsigned lanes, vint a) {
    static const uint32_t sources[256] = TABLE(COMPRESSED);
    return permute(a, unpack_lane_numbers(sources[lanes]));
}

/* The top bit of each group of four says whether the lane is chosen. */
static const uint32_t expansions[256] = TABLE(EXPANDED);

INLINE vint vi_expand_bits(unsigned lanes, vint a) {
    return permute(a, unpack_lane_numbers(expansions[lanes]));
}

/* A load fills the lanes sooner than a move from a general register would. */
INLINE vmask mask_from_bits(unsigned bits) {
    return (vint)((vuint)vi_splat((int32_t)expansions[bits]) << (vuint)(28 - vi_lane_numbers() * 4));
}

/* An index counts in units of that many bytes. */
INLINE __m128 load_two_pairs(const void *table, const uint32_t *index, size_t unit) {
    const char *const bytes = table;
    return _mm_loadh_pi(_mm_castsi128_ps(_mm_loadu_si64(bytes + unit * index[0])),
                        (const void *)(bytes + unit * index[1]));
}

INLINE vfloat load_every_other_two(const void *table, const uint32_t *index, size_t unit) {
    return _mm256_set_m128(load_two_pairs(table, index + 4, unit), load_two_pairs(table, index, unit));
}

INLINE void gather_pairs(const void *table, const uint32_t index[LANES], size_t unit, vint *first,
                         vint *second) {
    const vfloat a = load_every_other_two(table, index, unit),
                 b = load_every_other_two(table, index + 2, unit);
    *first = (vint)_mm256_shuffle_ps(a, b, 0x88);
    *second = (vint)_mm256_shuffle_ps(a, b, 0xdd);
}

/* Of each four halves, the middle two change places. */
INLINE vfloat match_halves(vfloat pairs) {
    const __m128i order = _mm_setr_epi8(0, 1, 4, 5, 2, 3, 6, 7, 8, 9, 12, 13, 10, 11, 14, 15);
    return (vfloat)_mm256_shuffle_epi8((__m256i)pairs, _mm256_broadcastsi128_si256(order));
}

INLINE void vi_gather_halves(const uint32_t *table, const uint32_t index[LANES], vint *low, vint *high) {
    const vfloat a = match_halves(load_every_other_two(table, index, 4));
    const vfloat b = match_halves(load_every_other_two(table, index + 2, 4));
    *low = (vint)_mm256_shuffle_ps(a, b, 0x88);
    *high = (vint)_mm256_shuffle_ps(a, b, 0xdd);
}

/* Transposes the 4 x 4 matrix in each 128-bit half. */
INLINE void transpose_float4s(const vfloat in[4], vfloat out[4]) {
    const __m256 a = _mm256_unpacklo_ps(in[0], in[1]), b = _mm256_unpacklo_ps(in[2], in[3]);
    const __m256 c = _mm256_unpackhi_ps(in[0], in[1]), d = _mm256_unpackhi_ps(in[2], in[3]);
    out[0] = _mm256_shuffle_ps(a, b, 0x44);
    out[1] = _mm256_shuffle_ps(a, b, 0xee);
    out[2] = _mm256_shuffle_ps(c, d, 0x44);
    out[3] = _mm256_shuffle_ps(c, d, 0xee);
}

INLINE void v_load_float4s(const float4 *table, const float4_places *places, vfloat out[4]) {
    vfloat rows[4];
    UNROLLED
    for (int i = 0; i < 4; i++)
        rows[i] = _mm256_loadu2_m128(float4_at(table, places, i + 4), float4_at(table, places, i));
    transpose_float4s(rows, out);
}

INLINE void v_load_two_float4s(const float4 *table, const float4_places *places, vfloat out[8]) {
    v_load_float4s(table, places, out);
    v_load_float4s(table + 1, places, out + 4);
}

INLINE void v_store_float4s(float4 *table, const float4_places *places, const vfloat in[4]) {
    vfloat rows[4];
    transpose_float4s(in, rows);
    UNROLLED
    for (int i = 0; i < 4; i++)
        _mm256_storeu2_m128(float4_at(table, places, i + 4), float4_at(table, places, i), rows[i]);
}
