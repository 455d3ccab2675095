/* The thin vector layer that every kernel is written over.
 *
 * A vfloat or vint holds LANES values and takes C's own operators. A vmask holds a truth for each lane and
 * takes &, |, ^ and mask_not. Everything here gives the same bits in each lane on every instruction set:
 *
 *   v_less, v_at_most, v_equal         compare floats; false for NaN
 *   v_less_or_tied                     a < b, or a == b in the lanes of a mask
 *   vi_less, vi_equal                  compare integers
 *   v_select, vi_select                mask ? a : b
 *   mask_bits, mask_from_bits          one bit for each lane
 *   mask_from_words                    from lanes that are all ones or all zeros
 *   v_min, v_max                       a < b ? a : b, and a > b ? a : b; so NaN in `a` gives `b`
 *   vi_min, vi_max, v_sqrt, v_floor
 *   vi_dot16                           low * low + high * high, of signed 16-bit halves
 *   vs_max, vs_mul_fraction            on those halves; the second is a * b / 2^15, rounded, for a > -2^15
 *   vi_compress_bits, vi_expand_bits   move the chosen lanes to the front, and back again
 *   vi_gather, vi_lookup16             table[index], for an index from 0; the second for a table of 16
 *   vi_gather_from                     the same, for indices that are in memory
 *   vi_spread_by_four                  each of LANES / 4 values in four lanes
 *   gather_pairs                       two words in a row, at indices that count in units of 1 or 4 bytes
 *   vi_gather_halves                   table[index] and the next: their low halves, and their high halves
 *   v_pack_bytes                       four values, rounded into 0 to 255, as a word's bytes; NaN is 0
 *   vi_store_pairs                     a word of each of two vectors in turn
 *   vi_stream, finish_streaming        store to an aligned place past the cache; then publish it
 *   v_load_float4s, v_store_float4s    between a group of four floats for each lane, and four vectors
 *   v_load_two_float4s                 the same for eight
 */
#ifndef BASE_SIMD_H
#define BASE_SIMD_H

#include "base/scalar.h"
#include "platform/intrinsics.h"

#include <rastra.h>

#if defined(SIMD_avx512)
#define LANES 16
#define ISA_SUFFIX "_avx512"
#elif defined(SIMD_avx2)
#define LANES 8
#define ISA_SUFFIX "_avx2"
#elif defined(SIMD_neon)
#define LANES 4
#define ISA_SUFFIX "_neon"
#else
#define LANES 4
#define ISA_SUFFIX "_portable"
#endif

/* Follows the declaration of a function that is compiled once for each instruction set, and gives each copy
 * a name of its own for the linker. */
#define PER_ISA(name) __asm__(SYMBOL_PREFIX #name ISA_SUFFIX)

#ifdef SMALL_KERNELS /* slower, but half the size and far quicker to compile */
#define INLINE static inline
#define UNROLLED
#define UNROLLED_BY_FOUR
#define UNROLLED_LANES
#else
#define INLINE static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 8")
#define UNROLLED_BY_FOUR _Pragma("GCC unroll 4")
#define UNROLLED_LANES _Pragma("GCC unroll 16")
#endif

typedef float vfloat __attribute__((vector_size(4 * LANES)));
typedef int32_t vint __attribute__((vector_size(4 * LANES)));
typedef uint32_t vuint __attribute__((vector_size(4 * LANES)));
/* The two halves of each lane. */
typedef int16_t vshort __attribute__((vector_size(4 * LANES)));
typedef uint16_t vushort __attribute__((vector_size(4 * LANES)));

enum { ALL_LANES = (1 << LANES) - 1 };

INLINE vfloat v_splat(float value) {
    return value - (vfloat){0};
}
INLINE vint vi_splat(int32_t value) {
    return value + (vint){0};
}
INLINE vfloat v_from_int(vint a) {
    return __builtin_convertvector(a, vfloat);
}
/* Towards zero. Clamp first: instruction sets disagree on what does not fit. */
INLINE vint vi_from_float(vfloat a) {
    return __builtin_convertvector(a, vint);
}
INLINE vint vi_shift_right_unsigned(vint a, int bits) {
    return (vint)((vuint)a >> bits);
}
INLINE vint vi_shift_left(vint a, int bits) {
    return (vint)((vuint)a << bits);
}

INLINE vfloat v_load(const float *from) {
    vfloat a;
    memcpy(&a, from, sizeof a);
    return a;
}

INLINE vint vi_load(const void *from) {
    vint a;
    memcpy(&a, from, sizeof a);
    return a;
}

INLINE void v_store(float *to, vfloat a) {
    memcpy(to, &a, sizeof a);
}
INLINE void vi_store(void *to, vint a) {
    memcpy(to, &a, sizeof a);
}

static const uint32_t lane_numbers[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
INLINE vint vi_lane_numbers(void) {
    return vi_load(lane_numbers);
}

/* Scalar loads beat gather instructions on most processors, if their indices come from memory. The empty
 * statement keeps the compiler from picking them out of the register one by one. Reading them straight back
 * is slow, so a busy loop should take indices that an earlier loop has stored. */
typedef struct lane_indices {
    _Alignas(4 * LANES) uint32_t lane[LANES];
} lane_indices;

INLINE lane_indices spill_indices(vint a) {
    lane_indices indices;
    vi_store(indices.lane, a);
    __asm__("" : "+m"(indices));
    return indices;
}

/* Where each lane's float4 lies in a table, in bytes. That spares each load a shift. */
typedef struct float4_places {
    lane_indices bytes;
} float4_places;

/* For numbers under 2^28. */
INLINE float4_places places_of_float4s(vint numbers) {
    return (float4_places){spill_indices(vi_shift_left(numbers, 4))};
}

/* The same for numbers that are in memory, which are shifted one by one and never enter a vector. */
INLINE float4_places places_from(const uint32_t numbers[LANES]) {
    float4_places places;
    UNROLLED_LANES
    for (size_t lane = 0; lane < LANES; lane++) {
        uint32_t number = numbers[lane];
        __asm__("" : "+r"(number));
        places.bytes.lane[lane] = number << 4;
    }
    return places;
}

INLINE float *float4_at(const float4 *table, const float4_places *places, int lane) {
    return (float *)((const char *)table + places->bytes.lane[lane]);
}

#if defined(SIMD_avx512)
#include "base/simd/avx512.h"
#elif defined(SIMD_avx2)
#include "base/simd/avx2.h"
#elif defined(SIMD_neon)
#include "base/simd/neon.h"
#elif defined(SIMD_WASM)
#include "base/simd/wasm.h"
#else
#include "base/simd/portable.h"
#endif

INLINE bool mask_any(vmask mask) {
    return mask_bits(mask) != 0;
}
INLINE bool mask_all(vmask mask) {
    return mask_bits(mask) == ALL_LANES;
}
INLINE size_t mask_count(vmask mask) {
    return (size_t)__builtin_popcount(mask_bits(mask));
}
INLINE int first_lane(unsigned bits) {
    return __builtin_ctz(bits);
}
/* The lanes of the vector that starts at `first` which lie before `count`. */
INLINE vmask mask_before(size_t first, size_t count) {
    return vi_less(vi_lane_numbers(), vi_splat((int32_t)(count - first)));
}
INLINE bool vi_is_uniform(vint a) {
    return mask_all(vi_equal(a, vi_splat(a[0])));
}
INLINE vmask vi_nonzero(vint a) {
    return mask_not(vi_equal(a, vi_splat(0)));
}
INLINE vfloat v_gather(const float *table, vint index) {
    return (vfloat)vi_gather(table, index);
}

INLINE void vi_gather_pairs(const uint32_t *table, const uint32_t index[LANES], vint *first, vint *second) {
    gather_pairs(table, index, sizeof *table, first, second);
}

INLINE vint vi_compress(vmask mask, vint a) {
    return vi_compress_bits(mask_bits(mask), a);
}
INLINE vfloat v_expand_bits(unsigned lanes, const float *packed) {
    return (vfloat)vi_expand_bits(lanes, vi_load(packed));
}
/* 0, 1, 2... in the chosen lanes. */
INLINE vint vi_count_before(vmask mask) {
    return vi_expand_bits(mask_bits(mask), vi_lane_numbers());
}
INLINE vint vi_one_if(vmask mask) {
    return vi_select(mask, vi_splat(1), vi_splat(0));
}
INLINE float v_least_lane(vfloat a) {
    vfloat rows[4];
    transpose_float4s((const vfloat[]){a, a, a, a}, rows);
    const vfloat of_four = v_min(v_min(rows[0], rows[1]), v_min(rows[2], rows[3]));
    float least = of_four[0];
    UNROLLED
    for (int lane = 4; lane < LANES; lane += 4)
        least = min_float(of_four[lane], least);
    return least;
}
INLINE float v_greatest_lane(vfloat a) {
    return -v_least_lane(-a);
}

/* As v_load_float4s, for records of several float4s that start at those numbers. */
INLINE void v_load_placed_records(const float4 *table, const float4_places *places, size_t float4s,
                                  vfloat *out) {
    UNROLLED
    for (size_t i = 0; i + 1 < float4s; i += 2)
        v_load_two_float4s(table + i, places, out + 4 * i);
    if (float4s % 2)
        v_load_float4s(table + float4s - 1, places, out + 4 * (float4s - 1));
}

INLINE void v_load_records(const float4 *table, vint numbers, size_t float4s, vfloat *out) {
    const float4_places places = places_of_float4s(numbers);
    v_load_placed_records(table, &places, float4s, out);
}

INLINE void v_store_placed_records(float4 *table, const float4_places *places, size_t float4s,
                                   const vfloat *in) {
    UNROLLED
    for (size_t i = 0; i < float4s; i++)
        v_store_float4s(table + i, places, in + 4 * i);
}

INLINE void v_store_records(float4 *table, vint numbers, size_t float4s, const vfloat *in) {
    const float4_places places = places_of_float4s(numbers);
    v_store_placed_records(table, &places, float4s, in);
}

INLINE void v_store_float4s_in_a_row(float4 *to, const vfloat in[4]) {
    float4_places in_a_row;
    vi_store(in_a_row.bytes.lane, vi_lane_numbers() * (int32_t)sizeof(float4));
    v_store_float4s(to, &in_a_row, in);
}

#endif
