/* A file named .simd.c is compiled once for each instruction set. This picks among the copies. */
#ifndef BASE_ISA_H
#define BASE_ISA_H

#include "platform/processor.h"

/* An initializer for the addresses of the copies of `name`, by rastra_isa. */
#define COPIES_OF(name)                                                                            \
    {                                                                                              \
        [RASTRA_ISA_PORTABLE] = &name##_portable, [RASTRA_ISA_AVX2] = IF_AVX2(&name##_avx2),       \
        [RASTRA_ISA_AVX512] = IF_AVX512(&name##_avx512), [RASTRA_ISA_NEON] = IF_NEON(&name##_neon) \
    }

/* The widest that this build has and this processor runs. */
static inline rastra_isa best_isa(void) {
    static const char *const built[] = {[RASTRA_ISA_AVX2] = IF_AVX2(""),
                                        [RASTRA_ISA_AVX512] = IF_AVX512(""),
                                        [RASTRA_ISA_NEON] = IF_NEON("")};
    for (rastra_isa isa = RASTRA_ISA_NEON; isa > RASTRA_ISA_PORTABLE; isa--)
        if (built[isa] && processor_runs(isa))
            return isa;
    return RASTRA_ISA_PORTABLE;
}

#endif
