/* A pool of threads that run numbered jobs. The calling thread is worker 0. */
#ifndef BASE_POOL_H
#define BASE_POOL_H

#include <rastra.h>

enum { POOL_MAX_THREADS = 1024 };

typedef struct pool pool;
typedef void pool_job(void *context, size_t index, size_t worker);

/* 0 threads means every core. Threads start when first needed; if some cannot, the others do their share. */
pool *pool_create(int threads);
/* The same, for work that can use no more than `most` threads, which is at least 1. */
pool *pool_create_at_most(int threads, int most);
/* For work that takes turns with another pool's: its threads do not stay awake between runs. */
pool *pool_create_modest(int threads);
void pool_free(pool *workers);

/* These take NULL for the calling thread alone. */
size_t pool_size(const pool *workers);
/* Runs job(context, 0..count-1) and waits for them all. */
void pool_run(pool *workers, size_t count, pool_job *job, void *context);
/* The time spent so far in runs of more than one job. */
double pool_parallel_ms(const pool *workers);

/* The items [begin, end) that are job `index`'s when `total` are shared among `jobs`. */
typedef struct range {
    size_t begin, end;
} range;

static inline range range_of_job(size_t total, size_t jobs, size_t index) {
    return (range){(size_t)((uint64_t)total * index / jobs), (size_t)((uint64_t)total * (index + 1) / jobs)};
}

typedef void pool_range_job(void *context, range items, size_t worker);
/* Shares `total` items out in ranges of at most `grain`. */
void pool_run_ranges(pool *workers, size_t total, size_t grain, pool_range_job *job, void *context);

#endif
