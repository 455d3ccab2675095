#include "platform/processor.h"

#if defined(__x86_64__) && defined(__APPLE__)
#include <sys/sysctl.h>

/* Zig's compiler lacks the table that __builtin_cpu_supports reads. */
static bool has_feature(const char *name) {
    int present = 0;
    size_t size = sizeof present;
    return sysctlbyname(name, &present, &size, NULL, 0) == 0 && present;
}
#endif

/* The features are those that the Makefile lets the compiler use for each instruction set. */
bool processor_runs(rastra_isa isa) {
#if defined(__x86_64__) && defined(__APPLE__)
    if (isa == RASTRA_ISA_AVX2)
        return has_feature("hw.optional.avx2_0") && has_feature("hw.optional.bmi1") &&
               has_feature("hw.optional.bmi2");
#elif defined(__x86_64__)
    const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
                      __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("popcnt");
    const bool avx512 = avx2 && __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw") &&
                        __builtin_cpu_supports("avx512dq");
    if ((isa == RASTRA_ISA_AVX2 && avx2) || (isa == RASTRA_ISA_AVX512 && avx512))
        return true;
#elif defined(__aarch64__)
    if (isa == RASTRA_ISA_NEON)
        return true;
#endif
    return isa == RASTRA_ISA_PORTABLE;
}
