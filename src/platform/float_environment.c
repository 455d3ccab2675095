#include "platform/float_environment.h"

#include <stdint.h>

enum { DEFAULT_MXCSR = 0x1f80, STATUS_FLAGS = 0x3f };

/* Reading one control register is far quicker than saving the whole environment. */
static bool has_default_floats(void) {
#if defined(__x86_64__)
    return (__builtin_ia32_stmxcsr() & ~(unsigned)STATUS_FLAGS) == DEFAULT_MXCSR;
#elif defined(__aarch64__)
    uint64_t control;
    __asm__ volatile("mrs %0, fpcr" : "=r"(control));
    return control == 0;
#elif defined(__wasm__)
    return true;
#else
    return false;
#endif
}

/* MinGW's fesetenv leaves the vector unit as it was, so that is set by itself. Returns its earlier setting.
 */
static unsigned exchange_vector_control(unsigned control) {
#if defined(__x86_64__)
    const unsigned earlier = __builtin_ia32_stmxcsr();
    __builtin_ia32_ldmxcsr(control);
    return earlier;
#else
    return control;
#endif
}

void enter_default_floats(host_floats *host) {
    host->replaced = !has_default_floats() && !fegetenv(&host->saved);
    if (!host->replaced)
        return;
    host->vector_control = exchange_vector_control(DEFAULT_MXCSR);
    fesetenv(FE_DFL_ENV);
    exchange_vector_control(DEFAULT_MXCSR);
}

void leave_default_floats(const host_floats *host) {
    if (!host->replaced)
        return;
    fesetenv(&host->saved);
    exchange_vector_control(host->vector_control);
}
