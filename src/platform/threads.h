/* Threads and locks. They are POSIX's, which on Windows come with the compiler. WebAssembly has its own. */
#ifndef PLATFORM_THREADS_H
#define PLATFORM_THREADS_H

#include <stdbool.h>

#ifdef __wasm__
#include "platform/web/threads.h"
#else
#include <pthread.h>

typedef pthread_t thread;
typedef pthread_mutex_t mutex;
typedef pthread_cond_t condition;

/* For one that lasts as long as the program. */
#define NEW_MUTEX PTHREAD_MUTEX_INITIALIZER
#define NEW_CONDITION PTHREAD_COND_INITIALIZER

static inline void thread_join(thread other) {
    pthread_join(other, NULL);
}
static inline thread this_thread(void) {
    return pthread_self();
}

static inline void mutex_init(mutex *lock) {
    pthread_mutex_init(lock, NULL);
}
static inline void mutex_destroy(mutex *lock) {
    pthread_mutex_destroy(lock);
}
static inline void mutex_lock(mutex *lock) {
    pthread_mutex_lock(lock);
}
static inline void mutex_unlock(mutex *lock) {
    pthread_mutex_unlock(lock);
}

static inline void condition_init(condition *event) {
    pthread_cond_init(event, NULL);
}
static inline void condition_destroy(condition *event) {
    pthread_cond_destroy(event);
}
static inline void condition_wait(condition *event, mutex *lock) {
    pthread_cond_wait(event, lock);
}
static inline void condition_broadcast(condition *event) {
    pthread_cond_broadcast(event);
}
#endif

/* The thread gets none of the program's signals. */
bool thread_start(thread *started, void *(*run)(void *context), void *context);

#endif
