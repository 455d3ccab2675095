/* The functions of GLSL that need more than a few instructions. They use only what IEEE 754 defines exactly,
 * so they give the same bits everywhere. tools/fit_constants.py finds the polynomials. */
#ifndef SHADER_IR_FUNCTIONS_H
#define SHADER_IR_FUNCTIONS_H

#include "base/simd_math.h"

INLINE vfloat v_flip_sign(vfloat a, vint sign_bit) {
    return (vfloat)((vint)a ^ (sign_bit & INT32_MIN));
}

/* To the nearest whole number, halves to even. Floats from 2^23 up are whole, so adding that rounds. */
INLINE vfloat v_round_even(vfloat a) {
    const vfloat size = v_abs(a);
    const vfloat rounded = v_select(v_less(size, v_splat(0x1p23f)), size + 0x1p23f - 0x1p23f, size);
    return v_flip_sign(rounded, (vint)a);
}

/* sin(x - n pi). Pi is taken off in pieces, of which the first have so few bits that their products with n
 * are exact (Cody and Waite, 1980). */
INLINE vfloat v_reduced_sin(vfloat x, vfloat n) {
    const vfloat r = x - n * 3.140625f - n * 9.67502594e-4f - n * 1.50995799e-7f;
    const vfloat s = r * r;
    const vfloat series = -0.166666595f + s * (0.00833306623f + s * (-0.000198096017f + s * 2.60577792e-06f));
    return v_clamp(r + r * s * series, -1, 1);
}

/* Each half turn changes the sign. */
INLINE vfloat v_sin(vfloat x) {
    const vint half_turns = vi_round(v_clamp(x * (float)(1 / PI), -0x1p22f, 0x1p22f));
    return v_flip_sign(v_reduced_sin(x, v_from_int(half_turns)), vi_shift_left(half_turns, 31));
}

/* cos x = sin(x - (n - 1/2) pi) for an even n. */
INLINE vfloat v_cos(vfloat x) {
    const vint half_turns = vi_round(v_clamp(x * (float)(1 / PI) + 0.5f, -0x1p22f, 0x1p22f));
    return v_flip_sign(v_reduced_sin(x, v_from_int(half_turns) - 0.5f), vi_shift_left(half_turns, 31));
}

/* The polynomial serves one eighth of the circle, and mirroring gives the rest. The origin gets 0. */
INLINE vfloat v_atan2(vfloat y, vfloat x) {
    const vfloat across = v_abs(x), up = v_abs(y);
    const vfloat t = v_saturate(v_min(across, up) / v_max(across, up)), s = t * t;
    const vfloat upper = -0.0755219658f + s * (0.0432116304f + s * (-0.0163677735f + s * 0.00292065046f));
    const vfloat series =
        -0.333331527f + s * (0.199937727f + s * (-0.142110536f + s * (0.106659972f + s * upper)));

    vfloat angle = t + t * s * series;
    angle = v_select(v_less(across, up), (float)(PI / 2) - angle, angle);
    angle = v_select(v_less(x, v_splat(0)), (float)PI - angle, angle);
    return v_select(v_less(y, v_splat(0)), -angle, angle);
}

/* The whole part becomes a float's exponent. At the two ends of the range that float is 0 and infinity. */
INLINE vfloat v_full_exp2(vfloat a) {
    a = v_clamp(a, -127, 128);
    const vint whole = vi_round(a);
    const vfloat f = a - v_from_int(whole);
    const vfloat upper = 0.00961843735f + f * (0.00133988772f + f * 0.000153533696f);
    const vfloat power = 1 + f * (0.693147203f + f * (0.240226479f + f * (0.0555033246f + f * upper)));
    return power * (vfloat)vi_shift_left(whole + 127, 23);
}

/* As v_log2, for any number: with the mantissa m, ln m = 2 atanh((m - 1) / (m + 1)). */
INLINE vfloat v_full_log2(vfloat a) {
    const vint size = (vint)v_abs(a), exponent = (size - 0x3f3504f3) >> 23;
    const vfloat mantissa = (vfloat)(size - vi_shift_left(exponent, 23));
    const vfloat t = (mantissa - 1) / (mantissa + 1), s = t * t;
    const vfloat atanh = t + t * s * (0.33333388f + s * (0.199887863f + s * 0.149354897f));
    const vfloat finite = v_from_int(exponent) + atanh * 2.88539008f;

    const vfloat of_the_rest =
        v_select(v_equal(a, v_splat(0)), v_splat(-INFINITY), v_select(v_positive(a), a, v_splat(NAN)));
    return v_select(v_positive(a) & v_less(a, v_splat(INFINITY)), finite, of_the_rest);
}

/* What does not fit becomes the nearest number that does, and NaN becomes 0. */
INLINE vint vi_from_any_float(vfloat a) {
    return vi_from_float(v_clamp(a, -0x1p31f, 0x1.fffffep30f)) & (vint)(a <= INFINITY);
}

/* A negative number wraps, as it would through an int. */
INLINE vint vi_unsigned_from_float(vfloat a) {
    return vi_select(v_less(a, v_splat(0x1p31f)), vi_from_any_float(a),
                     vi_from_any_float(a - 0x1p31f) ^ ((vint)(a >= 0) & INT32_MIN));
}

/* Each half is exact, so only their sum is rounded. */
INLINE vfloat v_from_unsigned(vint a) {
    return v_from_int(vi_shift_right_unsigned(a, 16)) * 0x1p16f + v_from_int(a & 0xffff);
}

/* A double holds the quotient of two words exactly enough to be cut to a whole number. Dividing by 0 gives 0.
 */
typedef double vdouble __attribute__((vector_size(8 * LANES)));

INLINE vint vi_divide(vint a, vint b) {
    const vint is_trivial = (b == 0) | (b == -1); /* the least number over -1 would overflow */
    const vint divisor = (b & ~is_trivial) | (is_trivial & 1);
    const vint quotient = __builtin_convertvector(
        __builtin_convertvector(a, vdouble) / __builtin_convertvector(divisor, vdouble), vint);
    return (quotient & ~is_trivial) | ((vint)((vuint)a * (vuint)b) & is_trivial);
}

INLINE vint vi_divide_unsigned(vint a, vint b) {
    const vint is_zero = b == 0;
    return (vint)((vuint)a / (vuint)(b | is_zero)) & ~is_zero;
}

#endif
