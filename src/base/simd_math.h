/* Arithmetic over the vector layer, built from exact operations only. */
#ifndef BASE_SIMD_MATH_H
#define BASE_SIMD_MATH_H

#include "base/matrix.h"
#include "base/simd.h"

/* Keeps a divisor or the argument of a logarithm above zero. */
#define TINY 1e-30f

INLINE vfloat v_abs(vfloat a) {
    return (vfloat)((vint)a & INT32_MAX);
}
/* NaN becomes `low`. */
INLINE vfloat v_clamp(vfloat a, float low, float high) {
    return v_min(v_max(a, v_splat(low)), v_splat(high));
}
INLINE vfloat v_saturate(vfloat a) {
    return v_clamp(a, 0, 1);
}
INLINE vfloat v_at_least(vfloat a, float low) {
    return v_max(a, v_splat(low));
}
INLINE vmask v_positive(vfloat a) {
    return v_less(v_splat(0), a);
}
INLINE vfloat v_or_zero(vmask mask, vfloat a) {
    return v_select(mask, a, v_splat(0));
}
INLINE vfloat v_mix(vfloat a, vfloat b, vfloat t) {
    return a + (b - a) * t;
}
INLINE vfloat v_ceil(vfloat a) {
    return -v_floor(-a);
}
INLINE vfloat v_inverse_sqrt(vfloat a) {
    return 1 / v_sqrt(v_at_least(a, TINY));
}

/* To the nearest integer, halves to even, for magnitudes up to 2^22. Floats near 1.5 * 2^23 are one apart, so
 * the sum is rounded to a whole number, which then stands in its low bits. 0x4b400000 is that constant's
 * bits. */
INLINE vint vi_round(vfloat a) {
    return (vint)(a + 0x1.8p23f) - 0x4b400000;
}

/* 0 below 0, 1 above 1, and an S between. */
INLINE vfloat v_ease(vfloat t) {
    t = v_saturate(t);
    return t * t * (3 - 2 * t);
}
INLINE vfloat v_smoothstep(vfloat low, vfloat high, vfloat x) {
    return v_ease((x - low) / (high - low));
}

/* For positive, normal numbers. Taking the bits of 1 / sqrt 2 off first leaves a mantissa m within sqrt 2
 * of 1. Then log2 m = (2 / ln 2) (t + t^3 / 3 + t^5 / 5 + ...), with t = (m - 1) / (m + 1). */
INLINE vfloat v_log2(vfloat a) {
    const vint exponent = ((vint)a - 0x3f3504f3) >> 23;
    const vfloat mantissa = (vfloat)((vint)a - vi_shift_left(exponent, 23));
    const vfloat t = (mantissa - 1) / (mantissa + 1), s = t * t;
    return v_from_int(exponent) +
           t * (2.88539008f + s * (0.961796694f + s * (0.577078016f + s * 0.412198583f)));
}

/* 2^f = the sum of (f ln 2)^n / n! for the fraction, good to 3e-6. The whole part is added
 * to the exponent. */
INLINE vfloat v_exp2(vfloat a) {
    a = v_clamp(a, -100, 100);
    const vint whole = vi_round(a);
    const vfloat f = a - v_from_int(whole);
    const vfloat power =
        1 + f * (0.693147181f +
                 f * (0.240226507f + f * (0.0555041087f + f * (0.00961812911f + f * 0.00133335581f))));
    return (vfloat)((vint)power + vi_shift_left(whole, 23));
}

INLINE vfloat v_pow(vfloat base, float exponent) {
    return v_exp2(v_log2(v_at_least(base, TINY)) * exponent);
}

/* sRGB's curves. Each power is a polynomial that is fitted to it, to 0.04 of a step. */
INLINE vfloat v_srgb_to_linear(vfloat x) {
    const vfloat upper = 0.6388189f + x * (-0.2728954f + x * 0.0725638f);
    const vfloat curve = 0.0009671f + x * (0.0314534f + x * (0.5290922f + x * upper));
    return v_select(v_at_most(x, v_splat(0.04045f)), x * (1 / 12.92f), curve);
}

/* This one is in the square root, which is nearly straight, and is exact at 1. */
INLINE vfloat v_linear_to_srgb(vfloat linear) {
    const vfloat t = v_sqrt(v_saturate(linear));
    const vfloat slope =
        1.0421546f +
        t * (-0.5308832f + t * (1.3475627f + t * (-2.4646195f + t * (2.3685125f + t * -0.8919498f))));
    return v_select(v_at_most(linear, v_splat(0.0031308f)), linear * 12.92f, 1 + (t - 1) * slope);
}

/* A quotient whose division is put off, to be shared or avoided. */
typedef struct fraction {
    vfloat numerator, denominator;
} fraction;

/* A point, a direction or a colour in each lane. */
typedef struct v3 {
    vfloat x, y, z;
} v3;

INLINE v3 v3_splat(const float a[3]) {
    return (v3){v_splat(a[0]), v_splat(a[1]), v_splat(a[2])};
}
INLINE v3 v3_load(const float *const components[3], size_t first) {
    return (v3){v_load(components[0] + first), v_load(components[1] + first), v_load(components[2] + first)};
}
INLINE void v3_store(float *const components[3], size_t first, v3 a) {
    v_store(components[0] + first, a.x);
    v_store(components[1] + first, a.y);
    v_store(components[2] + first, a.z);
}
INLINE v3 v3_color(rastra_color c) {
    return (v3){v_splat(c.r), v_splat(c.g), v_splat(c.b)};
}
INLINE v3 v3_grey(vfloat a) {
    return (v3){a, a, a};
}
INLINE v3 v3_zero(void) {
    return v3_grey(v_splat(0));
}
INLINE v3 v3_add(v3 a, v3 b) {
    return (v3){a.x + b.x, a.y + b.y, a.z + b.z};
}
INLINE v3 v3_sub(v3 a, v3 b) {
    return (v3){a.x - b.x, a.y - b.y, a.z - b.z};
}
INLINE v3 v3_mul(v3 a, v3 b) {
    return (v3){a.x * b.x, a.y * b.y, a.z * b.z};
}
INLINE v3 v3_scale(v3 a, vfloat k) {
    return (v3){a.x * k, a.y * k, a.z * k};
}
/* Multiply and add: a + k b, rounded twice. */
INLINE v3 v3_madd(v3 a, v3 b, vfloat k) {
    return v3_add(a, v3_scale(b, k));
}
INLINE v3 v3_mix(v3 a, v3 b, vfloat t) {
    return v3_madd(a, v3_sub(b, a), t);
}
INLINE vfloat v3_dot(v3 a, v3 b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}
INLINE v3 v3_cross(v3 a, v3 b) {
    return (v3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
INLINE v3 v3_normalize(v3 a) {
    return v3_scale(a, v_inverse_sqrt(v3_dot(a, a)));
}
INLINE v3 v3_saturate(v3 a) {
    return (v3){v_saturate(a.x), v_saturate(a.y), v_saturate(a.z)};
}
INLINE v3 v3_select(vmask mask, v3 a, v3 b) {
    return (v3){v_select(mask, a.x, b.x), v_select(mask, a.y, b.y), v_select(mask, a.z, b.z)};
}
INLINE v3 v3_srgb_to_linear(v3 a) {
    return (v3){v_srgb_to_linear(a.x), v_srgb_to_linear(a.y), v_srgb_to_linear(a.z)};
}
INLINE v3 v3_linear_to_srgb(v3 a) {
    return (v3){v_linear_to_srgb(a.x), v_linear_to_srgb(a.y), v_linear_to_srgb(a.z)};
}

/* To a length near 1, for a vector whose squared length may not fit a float. Turning the bits of a float's
 * exponent round gives a power of two near its inverse. */
INLINE v3 v3_rescale(v3 a) {
    const vint exponent_bits = (vint)v_splat(INFINITY);
    return v3_scale(
        a, (vfloat)(~(vint)v_at_least(v_abs(a.x) + v_abs(a.y) + v_abs(a.z), 1e-37f) & exponent_bits));
}
INLINE v3 v3_normalize_any(v3 a) {
    return v3_normalize(v3_rescale(a));
}

INLINE vfloat v3_dot_row(const float row[4], v3 a) {
    return a.x * row[0] + a.y * row[1] + a.z * row[2];
}
INLINE v3 v3_transform_direction(const transform *t, v3 a) {
    return (v3){v3_dot_row(t->row[0], a), v3_dot_row(t->row[1], a), v3_dot_row(t->row[2], a)};
}

INLINE v3 v3_transform(const transform *t, v3 a) {
    const v3 turned = v3_transform_direction(t, a);
    return (v3){turned.x + t->row[0][3], turned.y + t->row[1][3], turned.z + t->row[2][3]};
}

typedef struct v4 {
    v3 rgb;
    vfloat a;
} v4;

INLINE v4 v4_add(v4 a, v4 b) {
    return (v4){v3_add(a.rgb, b.rgb), a.a + b.a};
}

/* A pixel is a 32-bit word with red in its lowest byte. */
INLINE vint v3_pack_opaque(v3 color) {
    return v_pack_bytes(color.x * 255, color.y * 255, color.z * 255, v_splat(255));
}

#endif
