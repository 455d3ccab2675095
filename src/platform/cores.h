/* Which core a thread runs on. rastra_core_count is defined beside these. */
#ifndef PLATFORM_CORES_H
#define PLATFORM_CORES_H

#include "platform/threads.h"

#include <stddef.h>

/* The core of the calling thread, or -1 if that is not known. */
int current_core(void);
/* Makes a thread leave a core, without tying it to any other. It stays if the process may use fewer cores
 * than `thread_count`, since some of its threads must then share one anyway. */
void move_thread_off_core(thread mover, int core, size_t thread_count);

/* For a loop that only waits. It leaves the core to its other hardware thread for a moment. */
static inline void relax_core(void) {
#if defined(__x86_64__)
    for (int i = 0; i < 16; i++)
        __builtin_ia32_pause();
#elif defined(__aarch64__)
    __asm__ volatile("yield");
#endif
}

#endif
