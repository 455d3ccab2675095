/* For a system whose scheduler is left to place the threads. rastra_core_count is with its other functions.
 */
#include "platform/cores.h"

int current_core(void) {
    return -1;
}

void move_thread_off_core(thread mover, int core, size_t thread_count) {
    (void)mover, (void)core, (void)thread_count;
}

#ifdef __APPLE__
#include <rastra.h>
#include <unistd.h>

int rastra_core_count(void) {
    const long cores = sysconf(_SC_NPROCESSORS_ONLN);
    return cores > 1 ? (int)cores : 1;
}
#endif
