/* Loads a file beside the window, and calls `wake` from its own thread when there is news. */
#ifndef VIEWER_LOADING_H
#define VIEWER_LOADING_H

#include "cli/apply.h"
#include "platform/threads.h"
#include "platform/watch.h"

#include <stdatomic.h>

/* All zero, but for the first two fields, is an idle one. */
typedef struct loading {
    const options *asked;
    wake_function *wake;
    char file[PATH_SIZE];
    bool busy, has_thread;
    thread loader;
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

#endif
