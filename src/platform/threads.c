#include "platform/threads.h"

#include <stddef.h>

#if defined(__unix__) || defined(__APPLE__)
#include <signal.h>
#define HAS_SIGNALS
#endif

/* Some systems give a thread far less, unless they are asked. */
enum { LEAST_STACK = 2 << 20 };

bool thread_start(thread *started, void *(*run)(void *context), void *context) {
    pthread_attr_t attributes;
    size_t stack = 0;
    if (pthread_attr_init(&attributes))
        return false;
    pthread_attr_getstacksize(&attributes, &stack);
    if (stack < LEAST_STACK)
        pthread_attr_setstacksize(&attributes, LEAST_STACK);

#ifdef HAS_SIGNALS
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
#endif
    const bool ok = !pthread_create(started, &attributes, run, context);
#ifdef HAS_SIGNALS
    pthread_sigmask(SIG_SETMASK, &before, NULL);
#endif
    pthread_attr_destroy(&attributes);
    return ok;
}
