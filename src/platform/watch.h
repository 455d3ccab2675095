/* Watches files for changes, and calls `wake` from a thread of its own when one may have happened. */
#ifndef PLATFORM_WATCH_H
#define PLATFORM_WATCH_H

#include "platform/files.h"
#include "platform/threads.h"

#include <stdatomic.h>

typedef void wake_function(void);

typedef struct watcher {
    wake_function *wake;
    int events, stop;
    atomic_bool running; /* false if files cannot be watched */
    thread waiter;
} watcher;

void watcher_start(watcher *watch, wake_function *wake);
void watcher_stop(watcher *watch);
/* Watches the file, and returns a number that changes when it does. */
uint64_t watch_file(const watcher *watch, const char *file);

static inline uint64_t mark_of_file(const char *file) {
    const file_status status = status_of_path(file);
    return status.kind == REGULAR_FILE
               ? (status.id.number * 1000003 + status.size) * 1000003 + (uint64_t)status.changed_ns
               : 0;
}

#endif
