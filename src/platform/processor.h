/* What the processor can do. */
#ifndef PLATFORM_PROCESSOR_H
#define PLATFORM_PROCESSOR_H

#include <rastra.h>

/* Each gives its argument if this build has that instruction set, and else NULL. */
#if defined(__x86_64__) && !defined(WITHOUT_avx512)
#define IF_AVX512(copy) (copy)
#else
#define IF_AVX512(copy) NULL
#endif
#if defined(__x86_64__) && !defined(WITHOUT_avx2)
#define IF_AVX2(copy) (copy)
#else
#define IF_AVX2(copy) NULL
#endif
#if defined(__aarch64__) && !defined(WITHOUT_neon)
#define IF_NEON(copy) (copy)
#else
#define IF_NEON(copy) NULL
#endif

/* Every processor of these builds has NEON. */
#if defined(__aarch64__)
#define ALWAYS_HAS_NEON
#endif

bool processor_runs(rastra_isa isa);

#endif
