/* The vector layer for WebAssembly. base/simd.h says what each operation means. None of the relaxed
 * instructions is used, since their results depend on the processor. */
#include "base/simd/four_lanes.h"

INLINE unsigned mask_bits(vmask mask) {
    return wasm_i32x4_bitmask((v128_t)mask);
}
INLINE vfloat v_sqrt(vfloat a) {
    return (vfloat)wasm_f32x4_sqrt((v128_t)a);
}
INLINE vfloat v_floor(vfloat a) {
    return (vfloat)wasm_f32x4_floor((v128_t)a);
}
INLINE vint vi_dot16(vint a, vint b) {
    return (vint)wasm_i32x4_dot_i16x8((v128_t)a, (v128_t)b);
}
INLINE vshort vs_mul_fraction(vshort a, vshort b) {
    return (vshort)wasm_i16x8_q15mulr_sat((v128_t)a, (v128_t)b);
}
