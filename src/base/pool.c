#include "base/pool.h"

#include "base/memory.h"
#include "base/scalar.h"
#include "platform/clock.h"
#include "platform/cores.h"
#include "platform/process.h"
#include "platform/threads.h"

#include <stdatomic.h>

/* Waking a thread can take longer than a stage of a frame, so a waiting thread stays awake this long. That
 * also bridges what a script does between two frames. */
#define SPIN_MS 1.0

typedef struct helper {
    pool *owner;
    size_t number;
    thread runner;
} helper;

struct pool {
    mutex lock;
    condition opened, drained;
    size_t size, started;
    unsigned process; /* in which the helpers were started; 0 until then */
    helper *helpers;
    double parallel_ms;
    bool sleeps_at_once;

    /* The present run. A helper joins it under the lock, and only while it is open, so the caller never
     * waits for one that is slow to wake. */
    bool open, stopping;
    atomic_int callers_core;
    pool_job *job;
    void *context;
    size_t count;
    atomic_size_t run_number, next_job, joined;
};

static void take_jobs(pool *workers, size_t worker) {
    for (size_t index; (index = atomic_fetch_add(&workers->next_job, 1)) < workers->count;)
        workers->job(workers->context, index, worker);
}

/* It does not yield, which on a busy core would give a whole time slice away. */
static void spin_until(const atomic_size_t *value, size_t wanted) {
    const double deadline = clock_ms() + SPIN_MS;
    while (atomic_load(value) != wanted && clock_ms() < deadline)
        relax_core();
}

/* In a virtual machine the scheduler may start or wake a helper on its caller's core, for seconds on end,
 * while another core idles. */
static void move_off_callers_core(const pool *workers, thread mover) {
    move_thread_off_core(mover, atomic_load(&workers->callers_core), workers->size);
}

static void wait_for_run(pool *workers, size_t last_run) {
    if (!workers->sleeps_at_once)
        spin_until(&workers->run_number, last_run + 1);
    if (atomic_load(&workers->run_number) != last_run)
        return;
    mutex_lock(&workers->lock);
    while (atomic_load(&workers->run_number) == last_run)
        condition_wait(&workers->opened, &workers->lock);
    mutex_unlock(&workers->lock);
}

static void *help(void *argument) {
    const helper *self = argument;
    pool *workers = self->owner;
    for (size_t last_run = 0;;) {
        wait_for_run(workers, last_run);
        if (current_core() == atomic_load(&workers->callers_core))
            move_off_callers_core(workers, this_thread()); /* before it joins, so that nobody waits */
        mutex_lock(&workers->lock);
        last_run = atomic_load(&workers->run_number);
        const bool stopping = workers->stopping, joining = workers->open;
        atomic_fetch_add(&workers->joined, joining);
        mutex_unlock(&workers->lock);
        if (stopping)
            return NULL;
        if (!joining)
            continue;

        take_jobs(workers, self->number);
        if (atomic_fetch_sub(&workers->joined, 1) == 1) {
            mutex_lock(&workers->lock);
            condition_broadcast(&workers->drained);
            mutex_unlock(&workers->lock);
        }
    }
}

static void start_helpers(pool *workers) {
    for (; workers->started + 1 < workers->size; workers->started++) {
        helper *next = &workers->helpers[workers->started];
        *next = (helper){.owner = workers, .number = workers->started + 1};
        if (!thread_start(&next->runner, help, next))
            break;
        move_off_callers_core(workers, next->runner);
    }
    workers->process = process_number();
}

/* In the child of a fork the helpers are gone, and one of them may have held the lock. */
static void start_over(pool *workers) {
    mutex_init(&workers->lock);
    condition_init(&workers->opened);
    condition_init(&workers->drained);
    workers->started = 0;
    workers->process = 0;
    atomic_store(&workers->joined, 0);
}

static void notice_fork(pool *workers) {
    if (workers->process && workers->process != process_number())
        start_over(workers);
}

pool *pool_create_at_most(int threads, int most) {
    pool *workers = NEW_ZEROED(pool, 1);
    if (!workers)
        return NULL;
    workers->size =
        (size_t)clamp_int(threads > 0 ? threads : rastra_core_count(), 1, min_int(most, POOL_MAX_THREADS));
    start_over(workers);
    workers->helpers = NEW(helper, workers->size);
    if (workers->helpers)
        return workers;
    pool_free(workers);
    return NULL;
}

pool *pool_create(int threads) {
    return pool_create_at_most(threads, POOL_MAX_THREADS);
}

pool *pool_create_modest(int threads) {
    pool *workers = pool_create(threads);
    if (workers)
        workers->sleeps_at_once = true;
    return workers;
}

static void announce(pool *workers, bool *flag) {
    mutex_lock(&workers->lock);
    *flag = true;
    atomic_fetch_add(&workers->run_number, 1);
    mutex_unlock(&workers->lock);
    condition_broadcast(&workers->opened);
}

void pool_free(pool *workers) {
    if (!workers)
        return;
    notice_fork(workers);
    atomic_store(&workers->callers_core, -1);
    announce(workers, &workers->stopping);
    for (size_t i = 0; i < workers->started; i++)
        thread_join(workers->helpers[i].runner);
    condition_destroy(&workers->drained);
    condition_destroy(&workers->opened);
    mutex_destroy(&workers->lock);
    free(workers->helpers);
    free(workers);
}

size_t pool_size(const pool *workers) {
    return workers ? workers->size : 1;
}

double pool_parallel_ms(const pool *workers) {
    return workers ? workers->parallel_ms : 0;
}

void pool_run(pool *workers, size_t count, pool_job *job, void *context) {
    if (!workers || count <= 1) {
        for (size_t index = 0; index < count; index++)
            job(context, index, 0);
        return;
    }
    const double start = clock_ms();
    atomic_store(&workers->callers_core, current_core());
    notice_fork(workers);
    if (!workers->process)
        start_helpers(workers);
    workers->job = job;
    workers->context = context;
    workers->count = count;
    atomic_store(&workers->next_job, 0);
    announce(workers, &workers->open);
    take_jobs(workers, 0);

    spin_until(&workers->joined, 0);
    mutex_lock(&workers->lock);
    workers->open = false;
    while (atomic_load(&workers->joined))
        condition_wait(&workers->drained, &workers->lock);
    mutex_unlock(&workers->lock);
    workers->parallel_ms += clock_ms() - start;
}

typedef struct range_run {
    pool_range_job *job;
    void *context;
    size_t total, grain;
} range_run;

static void run_range(void *context, size_t index, size_t worker) {
    const range_run *run = context;
    run->job(run->context, (range){index * run->grain, min_size((index + 1) * run->grain, run->total)},
             worker);
}

void pool_run_ranges(pool *workers, size_t total, size_t grain, pool_range_job *job, void *context) {
    pool_run(workers, divide_up(total, grain), run_range, &(range_run){job, context, total, grain});
}
