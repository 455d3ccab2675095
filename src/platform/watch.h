/* Watches files for changes, and calls `wake` from a thread of its own when one may have happened. */
#ifndef PLATFORM_WATCH_H
#define PLATFORM_WATCH_H

#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>

typedef void wake_function(void);

typedef struct watcher {
    wake_function *wake;
    int events, stop;
    bool running; /* false if files cannot be watched */
    pthread_t thread;
} watcher;

void watcher_start(watcher *watch, wake_function *wake);
void watcher_stop(watcher *watch);
/* Watches the file, and returns a number that changes when it does. */
uint64_t watch_file(const watcher *watch, const char *file);

#endif
