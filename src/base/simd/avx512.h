/* The vector layer for AVX-512. base/simd.h says what each operation means. */

typedef __mmask16 vmask;

INLINE vmask v_less(vfloat a, vfloat b) {
    return _mm512_cmp_ps_mask(a, b, _CMP_LT_OQ);
}
INLINE vmask v_at_most(vfloat a, vfloat b) {
    return _mm512_cmp_ps_mask(a, b, _CMP_LE_OQ);
}
INLINE vmask v_equal(vfloat a, vfloat b) {
    return _mm512_cmp_ps_mask(a, b, _CMP_EQ_OQ);
}
INLINE vmask vi_less(vint a, vint b) {
    return _mm512_cmplt_epi32_mask((__m512i)a, (__m512i)b);
}
INLINE vmask vi_equal(vint a, vint b) {
    return _mm512_cmpeq_epi32_mask((__m512i)a, (__m512i)b);
}
INLINE vmask mask_not(vmask mask) {
    return (vmask)~mask;
}
INLINE unsigned mask_bits(vmask mask) {
    return mask;
}
INLINE vmask mask_from_words(vint words) {
    return _mm512_movepi32_mask((__m512i)words);
}
INLINE vmask mask_from_bits(unsigned bits) {
    return (vmask)bits;
}
INLINE vfloat v_select(vmask mask, vfloat a, vfloat b) {
    return _mm512_mask_blend_ps(mask, b, a);
}
INLINE vint vi_select(vmask mask, vint a, vint b) {
    return (vint)_mm512_mask_blend_epi32(mask, (__m512i)b, (__m512i)a);
}
INLINE vmask v_less_or_tied(vfloat a, vfloat b, vmask wins_ties) {
    return v_less(a, b) | (v_equal(a, b) & wins_ties);
}
INLINE vfloat v_min(vfloat a, vfloat b) {
    return _mm512_min_ps(a, b);
}
INLINE vfloat v_max(vfloat a, vfloat b) {
    return _mm512_max_ps(a, b);
}
INLINE vint vi_min(vint a, vint b) {
    return (vint)_mm512_min_epi32((__m512i)a, (__m512i)b);
}
INLINE vint vi_max(vint a, vint b) {
    return (vint)_mm512_max_epi32((__m512i)a, (__m512i)b);
}
INLINE vfloat v_sqrt(vfloat a) {
    return _mm512_sqrt_ps(a);
}
INLINE vfloat v_floor(vfloat a) {
    return _mm512_floor_ps(a);
}
INLINE vshort vs_max(vshort a, vshort b) {
    return (vshort)_mm512_max_epi16((__m512i)a, (__m512i)b);
}
INLINE vshort vs_mul_fraction(vshort a, vshort b) {
    return (vshort)_mm512_mulhrs_epi16((__m512i)a, (__m512i)b);
}
INLINE vint vi_dot16(vint a, vint b) {
    return (vint)_mm512_madd_epi16((__m512i)a, (__m512i)b);
}

/* The conversion turns NaN and all that does not fit into the least integer, and the packing saturates. */
INLINE __m512i to_byte_range(vfloat a) {
    return _mm512_cvtps_epi32(v_min(v_splat(255), a));
}

INLINE vint v_pack_bytes(vfloat a, vfloat b, vfloat c, vfloat d) {
    const __m512i by_kind = _mm512_packus_epi16(_mm512_packs_epi32(to_byte_range(a), to_byte_range(b)),
                                                _mm512_packs_epi32(to_byte_range(c), to_byte_range(d)));
    const __m128i by_lane = _mm_setr_epi8(0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15);
    return (vint)_mm512_shuffle_epi8(by_kind, _mm512_broadcast_i32x4(by_lane));
}

INLINE void vi_store_pairs(void *to, vint first, vint second) {
    const vint from = (vi_lane_numbers() >> 1) + (vi_lane_numbers() & 1) * LANES;
    vi_store(to, (vint)_mm512_permutex2var_epi32((__m512i)first, (__m512i)from, (__m512i)second));
    vi_store((int32_t *)to + LANES,
             (vint)_mm512_permutex2var_epi32((__m512i)first, (__m512i)(from + LANES / 2), (__m512i)second));
}
INLINE void vi_stream(void *to, vint a) {
    _mm512_stream_si512(to, (__m512i)a);
}
INLINE void finish_streaming(void) {
    _mm_sfence();
}
INLINE vint vi_compress_bits(unsigned lanes, vint a) {
    return (vint)_mm512_mask_compress_epi32((__m512i)a, (vmask)lanes, (__m512i)a);
}
INLINE vint vi_expand_bits(unsigned lanes, vint a) {
    return (vint)_mm512_mask_expand_epi32((__m512i)a, (vmask)lanes, (__m512i)a);
}
INLINE vint vi_lookup16(const int32_t table[16], vint index) {
    return (vint)_mm512_permutexvar_epi32((__m512i)index, (__m512i)vi_load(table));
}

INLINE vint vi_spread_by_four(const int32_t *values) {
    const __m512i four = _mm512_broadcast_i32x4(_mm_loadu_si128((const void *)values));
    return (vint)_mm512_permutevar_ps((__m512)four, (__m512i)(vi_lane_numbers() >> 2));
}

/* Without optimisation, gcc's gathers are macros that trip its own warning. */
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wsign-conversion"
INLINE vint vi_gather(const void *table, vint index) {
    return (vint)_mm512_i32gather_epi32((__m512i)index, table, 4);
}

#pragma GCC diagnostic pop

/* With the indices in memory, sixteen loads beat the gather instruction. */
INLINE vint vi_gather_from(const void *table, const uint32_t index[LANES]) {
    const int32_t *values = table;
    return (vint){values[index[0]],  values[index[1]],  values[index[2]],  values[index[3]],
                  values[index[4]],  values[index[5]],  values[index[6]],  values[index[7]],
                  values[index[8]],  values[index[9]],  values[index[10]], values[index[11]],
                  values[index[12]], values[index[13]], values[index[14]], values[index[15]]};
}

/* An index counts in units of that many bytes. */
INLINE __m128 load_two_pairs(const void *table, const uint32_t *index, size_t unit) {
    const char *const bytes = table;
    return _mm_loadh_pi(_mm_castsi128_ps(_mm_loadu_si64(bytes + unit * index[0])),
                        (const void *)(bytes + unit * index[1]));
}

INLINE vfloat load_eight_pairs(const void *table, const uint32_t *index, size_t unit) {
    const __m256 low =
        _mm256_set_m128(load_two_pairs(table, index + 4, unit), load_two_pairs(table, index, unit));
    return _mm512_insertf32x8(
        _mm512_castps256_ps512(low),
        _mm256_set_m128(load_two_pairs(table, index + 12, unit), load_two_pairs(table, index + 8, unit)), 1);
}

INLINE void gather_pairs(const void *table, const uint32_t index[LANES], size_t unit, vint *first,
                         vint *second) {
    const vfloat a = load_eight_pairs(table, index, unit), b = load_eight_pairs(table, index + 2, unit);
    *first = (vint)_mm512_shuffle_ps(a, b, 0x88);
    *second = (vint)_mm512_shuffle_ps(a, b, 0xdd);
}

/* Of each four halves, the middle two change places. */
INLINE vfloat match_halves(vfloat pairs) {
    const __m128i order = _mm_setr_epi8(0, 1, 4, 5, 2, 3, 6, 7, 8, 9, 12, 13, 10, 11, 14, 15);
    return (vfloat)_mm512_shuffle_epi8((__m512i)pairs, _mm512_broadcast_i32x4(order));
}

INLINE void vi_gather_halves(const uint32_t *table, const uint32_t index[LANES], vint *low, vint *high) {
    const vfloat a = match_halves(load_eight_pairs(table, index, 4));
    const vfloat b = match_halves(load_eight_pairs(table, index + 2, 4));
    *low = (vint)_mm512_shuffle_ps(a, b, 0x88);
    *high = (vint)_mm512_shuffle_ps(a, b, 0xdd);
}

/* Transposes the 4 x 4 matrix in each 128-bit part. */
INLINE void transpose_float4s(const vfloat in[4], vfloat out[4]) {
    const __m512 a = _mm512_unpacklo_ps(in[0], in[1]), b = _mm512_unpacklo_ps(in[2], in[3]);
    const __m512 c = _mm512_unpackhi_ps(in[0], in[1]), d = _mm512_unpackhi_ps(in[2], in[3]);
    out[0] = _mm512_shuffle_ps(a, b, 0x44);
    out[1] = _mm512_shuffle_ps(a, b, 0xee);
    out[2] = _mm512_shuffle_ps(c, d, 0x44);
    out[3] = _mm512_shuffle_ps(c, d, 0xee);
}

INLINE vfloat load_every_fourth(const float4 *table, const float4_places *places, int first) {
    __m512 row = _mm512_castps128_ps512(_mm_load_ps(float4_at(table, places, first)));
    row = _mm512_insertf32x4(row, _mm_load_ps(float4_at(table, places, first + 4)), 1);
    row = _mm512_insertf32x4(row, _mm_load_ps(float4_at(table, places, first + 8)), 2);
    return _mm512_insertf32x4(row, _mm_load_ps(float4_at(table, places, first + 12)), 3);
}

INLINE void v_load_float4s(const float4 *table, const float4_places *places, vfloat out[4]) {
    const vfloat rows[4] = {load_every_fourth(table, places, 0), load_every_fourth(table, places, 1),
                            load_every_fourth(table, places, 2), load_every_fourth(table, places, 3)};
    transpose_float4s(rows, out);
}

INLINE vfloat load_two_records(const float *low, const float *high) {
    return _mm512_insertf32x8(_mm512_castps256_ps512(_mm256_loadu_ps(low)), _mm256_loadu_ps(high), 1);
}

INLINE void v_load_two_float4s(const float4 *table, const float4_places *places, vfloat out[8]) {
    vfloat first[4], second[4];
    UNROLLED for (int i = 0; i < 4; i++) {
        const vfloat a = load_two_records(float4_at(table, places, i), float4_at(table, places, i + 4));
        const vfloat b = load_two_records(float4_at(table, places, i + 8), float4_at(table, places, i + 12));
        first[i] = _mm512_shuffle_f32x4(a, b, 0x88);
        second[i] = _mm512_shuffle_f32x4(a, b, 0xdd);
    }
    transpose_float4s(first, out);
    transpose_float4s(second, out + 4);
}

INLINE void v_store_float4s(float4 *table, const float4_places *places, const vfloat in[4]) {
    vfloat rows[4];
    transpose_float4s(in, rows);
    UNROLLED
    for (int i = 0; i < 4; i++) {
        _mm_store_ps(float4_at(table, places, i), _mm512_castps512_ps128(rows[i]));
        _mm_store_ps(float4_at(table, places, i + 4), _mm512_extractf32x4_ps(rows[i], 1));
        _mm_store_ps(float4_at(table, places, i + 8), _mm512_extractf32x4_ps(rows[i], 2));
        _mm_store_ps(float4_at(table, places, i + 12), _mm512_extractf32x4_ps(rows[i], 3));
    }
}
