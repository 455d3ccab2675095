/* The compiler's own names for the vector instructions that a kernel is compiled for. */
#ifndef PLATFORM_INTRINSICS_H
#define PLATFORM_INTRINSICS_H

#if defined(SIMD_avx2) || defined(SIMD_avx512)
#include <immintrin.h>
#elif defined(SIMD_neon)
#include <arm_neon.h>
#elif defined(__wasm_simd128__)
#define SIMD_WASM
#include <wasm_simd128.h>
#endif

/* What the linker puts before the name of a C function: an underscore on macOS, and else nothing. */
#define SYMBOL_PREFIX QUOTE_EXPANDED(__USER_LABEL_PREFIX__)
#define QUOTE_EXPANDED(macro) QUOTE_AS_IT_IS(macro)
#define QUOTE_AS_IT_IS(text) #text

#endif
