/* What goes on beside the window: loading a file, and watching for it to change. Both call `wake` from their
 * own threads when there is news. */
#ifndef VIEWER_BACKGROUND_H
#define VIEWER_BACKGROUND_H

#include "cli/apply.h"

#include <pthread.h>
#include <stdatomic.h>

typedef void wake_function(void);

/* loading.c. All zero, but for the first two fields, is an idle one. */
typedef struct loading {
    const options *asked;
    wake_function *wake;
    char file[PATH_SIZE];
    bool busy, has_thread;
    pthread_t thread;
    atomic_int percent;
    atomic_bool cancelled, done;
    rastra_scene *scene; /* NULL if it failed */
    rastra_error error;
} loading;

/* Gives up any load that is under way. */
void loading_start(loading *job, const char *file);
/* True once for each load, when its scene or its error can be taken. */
bool loading_finish(loading *job);
void loading_cancel(loading *job);

/* watching.c */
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
