/* With no word from the system, the caller is woken to look for itself, five times a second. */
#include "platform/watch.h"

#include <time.h>

static void *wake_often(void *context) {
    const watcher *watch = context;
    while (watch->running) {
        nanosleep(&(struct timespec){.tv_nsec = 200000000}, NULL);
        watch->wake();
    }
    return NULL;
}

void watcher_start(watcher *watch, wake_function *wake) {
    *watch = (watcher){.wake = wake, .running = true};
    if (!thread_start(&watch->waiter, wake_often, watch))
        watch->running = false;
}

void watcher_stop(watcher *watch) {
    if (atomic_exchange(&watch->running, false))
        thread_join(watch->waiter);
}

uint64_t watch_file(const watcher *watch, const char *file) {
    (void)watch;
    return mark_of_file(file);
}
