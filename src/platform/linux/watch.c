/* It is a file's folder that is watched, since editors save by putting a new file in the old one's place. */
#include "platform/watch.h"

#include <poll.h>
#include <sys/eventfd.h>
#include <sys/inotify.h>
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
    watch->running =
        watch->events >= 0 && watch->stop >= 0 && thread_start(&watch->waiter, wait_for_events, watch);
}

void watcher_stop(watcher *watch) {
    if (watch->running && !eventfd_write(watch->stop, 1))
        thread_join(watch->waiter);
    if (watch->events >= 0)
        close(watch->events);
    if (watch->stop >= 0)
        close(watch->stop);
}

uint64_t watch_file(const watcher *watch, const char *file) {
    char real[PATH_SIZE], folder[PATH_SIZE];
    folder_of(resolve_path(file, real) ? real : file, folder);
    if (watch->running)
        inotify_add_watch(watch->events, folder, IN_CLOSE_WRITE | IN_MOVED_TO | IN_ATTRIB);
    return mark_of_file(file);
}
