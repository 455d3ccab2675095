#include "platform/float_environment.h"

#include <stdint.h>

/* Reading one control register is far quicker than saving the whole environment. */
static bool has_default_floats(void) {
#if defined(__x86_64__)
    enum { DEFAULT_MXCSR = 0x1f80, STATUS_FLAGS = 0x3f };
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

void enter_default_floats(host_floats *host) {
    host->replaced = !has_default_floats() && !fegetenv(&host->saved);
    if (host->replaced)
        fesetenv(FE_DFL_ENV);
}

void leave_default_floats(const host_floats *host) {
    if (host->replaced)
        fesetenv(&host->saved);
}
