/* The vector layer for 64-bit ARM. base/simd.h says what each operation means. NEON's own minimum and maximum
 * treat NaN differently from x86's, so they are not used. */
#include "base/simd/four_lanes.h"

INLINE unsigned mask_bits(vmask mask) {
    return vaddvq_u32((uint32x4_t)(mask & (vint){1, 2, 4, 8}));
}
INLINE vfloat v_sqrt(vfloat a) {
    return (vfloat)vsqrtq_f32((float32x4_t)a);
}
INLINE vfloat v_floor(vfloat a) {
    return (vfloat)vrndmq_f32((float32x4_t)a);
}

INLINE vint vi_dot16(vint a, vint b) {
    const int16x8_t x = (int16x8_t)a, y = (int16x8_t)b;
    return (vint)vpaddq_s32(vmull_s16(vget_low_s16(x), vget_low_s16(y)), vmull_high_s16(x, y));
}

INLINE vshort vs_mul_fraction(vshort a, vshort b) {
    return (vshort)vqrdmulhq_s16((int16x8_t)a, (int16x8_t)b);
}
