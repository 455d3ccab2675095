/* Include platform/threads.h, not this file. */

typedef struct worker_slot *thread;
typedef _Atomic int mutex;
typedef _Atomic int condition;

#define NEW_MUTEX 0
#define NEW_CONDITION 0

void thread_join(thread other);
thread this_thread(void);

void mutex_lock(mutex *lock);
void mutex_unlock(mutex *lock);
static inline void mutex_init(mutex *lock) {
    *lock = NEW_MUTEX;
}
static inline void mutex_destroy(mutex *lock) {
    (void)lock;
}

void condition_wait(condition *event, mutex *lock);
void condition_broadcast(condition *event);
static inline void condition_init(condition *event) {
    *event = NEW_CONDITION;
}
static inline void condition_destroy(condition *event) {
    (void)event;
}
