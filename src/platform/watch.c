/* It is a file's folder that is watched, since editors save by putting a new file in the old one's place. */
#include "platform/watch.h"

#include <limits.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/inotify.h>
#include <sys/stat.h>
#include <unistd.h>

static void *wait_for_events(void *context) {
    const watcher *watch = context;
    struct pollfd sources[2] = {{.fd = watch->events, .events = POLLIN},
                                {.fd = watch->stop, .events = POLLIN}};
    char events[4096];
    while (!sources[1].revents)
        if (poll(sources, 2, -1) > 0 && sources[0].revents && read(watch->events, events, sizeof events) > 0)
            watch->wake();
    return NULL;
}

void watcher_start(watcher *watch, wake_function *wake) {
    *watch = (watcher){.wake = wake, .events = inotify_init1(IN_CLOEXEC), .stop = eventfd(0, EFD_CLOEXEC)};
    watch->running = watch->events >= 0 && watch->stop >= 0 &&
                     !pthread_create(&watch->thread, NULL, wait_for_events, watch);
}

void watcher_stop(watcher *watch) {
    if (watch->running && !eventfd_write(watch->stop, 1))
        pthread_join(watch->thread, NULL);
    if (watch->events >= 0)
        close(watch->events);
    if (watch->stop >= 0)
        close(watch->stop);
}

uint64_t watch_file(const watcher *watch, const char *file) {
    char real[PATH_MAX], folder[PATH_MAX];
    struct stat status;
    if (realpath(file, real))
        file = real;
    const char *slash = strrchr(file, '/');
    snprintf(folder, sizeof folder, "%.*s.", slash ? (int)(slash + 1 - file) : 0, file);
    if (watch->running)
        inotify_add_watch(watch->events, folder, IN_CLOSE_WRITE | IN_MOVED_TO | IN_ATTRIB);
    if (stat(file, &status) || !S_ISREG(status.st_mode))
        return 0;
    return ((status.st_ino * 1000003 + (uint64_t)status.st_size) * 1000003 +
            (uint64_t)status.st_mtim.tv_sec) *
               1000000007 +
           (uint64_t)status.st_mtim.tv_nsec;
}
