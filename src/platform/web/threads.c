/* A thread that waits cannot start a worker in a browser. So JavaScript starts them all beforehand, and each
 * waits in its slot for a function to run. With no workers nothing ever waits, which a page's main thread is
 * not allowed to do. */
#include "platform/threads.h"

#include "platform/web/host.h"

#include <stdatomic.h>
#include <stdint.h>

enum { MOST_WORKERS = 64 };
enum { ABSENT, IDLE, CLAIMED, RUNNING, FINISHED };
enum { UNLOCKED, LOCKED, AWAITED };

struct worker_slot {
    atomic_int state;
    void *(*run)(void *context);
    void *context;
};

static struct worker_slot slots[MOST_WORKERS];

static void sleep_while(atomic_int *value, int unchanged) {
    __builtin_wasm_memory_atomic_wait32((int *)value, unchanged, -1);
}

static void wake(atomic_int *value, uint32_t sleepers) {
    __builtin_wasm_memory_atomic_notify((int *)value, sleepers);
}

static void announce(thread slot, int state) {
    slot->state = state;
    wake(&slot->state, UINT32_MAX);
}

static void await_state(thread slot, int wanted) {
    for (int state = slot->state; state != wanted; state = slot->state)
        sleep_while(&slot->state, state);
}

/* A worker calls the first when it is ready, and then the second, which never returns. */
EXPORT(enlist) void enlist(size_t number);
void enlist(size_t number) {
    slots[number].state = IDLE;
}

EXPORT(serve) _Noreturn void serve(size_t number);
void serve(size_t number) {
    for (thread slot = &slots[number];;) {
        await_state(slot, RUNNING);
        slot->run(slot->context);
        announce(slot, FINISHED);
    }
}

bool thread_start(thread *started, void *(*run)(void *context), void *context) {
    for (thread slot = slots; slot < slots + MOST_WORKERS; slot++) {
        int expected = IDLE;
        if (!atomic_compare_exchange_strong(&slot->state, &expected, CLAIMED))
            continue;
        slot->run = run;
        slot->context = context;
        *started = slot;
        announce(slot, RUNNING);
        return true;
    }
    return false;
}

void thread_join(thread other) {
    await_state(other, FINISHED);
    other->state = IDLE;
}

/* Nothing here can be done to a thread, so none needs to know its own name. */
thread this_thread(void) {
    return NULL;
}

/* Returns what it was. */
static int change_if(atomic_int *value, int expected, int wanted) {
    atomic_compare_exchange_strong(value, &expected, wanted);
    return expected;
}

/* After Drepper, "Futexes are tricky". His shorter form uses an atomic exchange, and with that Node 20's
 * baseline compiler loses wake-ups. */
void mutex_lock(mutex *lock) {
    for (int was = change_if(lock, UNLOCKED, LOCKED); was != UNLOCKED;
         was = change_if(lock, UNLOCKED, AWAITED))
        if (was == AWAITED || change_if(lock, LOCKED, AWAITED) != UNLOCKED)
            sleep_while(lock, AWAITED);
}

void mutex_unlock(mutex *lock) {
    if (atomic_fetch_sub(lock, 1) == LOCKED)
        return;
    *lock = UNLOCKED;
    wake(lock, 1);
}

void condition_wait(condition *event, mutex *lock) {
    const int broadcasts = *event;
    mutex_unlock(lock);
    sleep_while(event, broadcasts);
    mutex_lock(lock);
}

void condition_broadcast(condition *event) {
    ++*event;
    wake(event, UINT32_MAX);
}
