/* The vector layer for any processor. base/simd.h says what each operation means. */
#include "base/simd/four_lanes.h"

#include <math.h>

INLINE unsigned mask_bits(vmask mask) {
    const vint bits = mask & (vint){1, 2, 4, 8};
    return (unsigned)(bits[0] | bits[1] | bits[2] | bits[3]);
}

INLINE vfloat v_sqrt(vfloat a) {
    return (vfloat){sqrtf(a[0]), sqrtf(a[1]), sqrtf(a[2]), sqrtf(a[3])};
}

INLINE vfloat v_floor(vfloat a) {
    /* From 2^23 on, every float is whole. */
    const vint sign = (vint)a & INT32_MIN;
    const vmask small = (vfloat)((vint)a ^ sign) < 0x1p23f;
    const vfloat whole = (vfloat)((vint)v_from_int(vi_from_float((vfloat)((vint)a & small))) | sign);
    return v_select(small, v_select(whole > a, whole - 1, whole), a);
}

INLINE vint vi_dot16(vint a, vint b) {
    return (vi_shift_left(a, 16) >> 16) * (vi_shift_left(b, 16) >> 16) + (a >> 16) * (b >> 16);
}

INLINE vshort vs_mul_fraction(vshort a, vshort b) {
    const vint low = (vi_dot16((vint)a & 0xffff, (vint)b) + 0x4000) >> 15;
    const vint high = (vi_dot16((vint)a & ~0xffff, (vint)b) + 0x4000) >> 15;
    return (vshort)((low & 0xffff) | vi_shift_left(high, 16));
}
