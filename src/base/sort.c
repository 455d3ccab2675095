#include "base/sort.h"

#include <string.h>

enum { FEW = 40, MANY = 1 << 15, SHARES = 16 };

static void insertion_sort(uint64_t *items, size_t count) {
    for (size_t i = 1; i < count; i++) {
        const uint64_t item = items[i];
        size_t at = i;
        for (; at > 0 && items[at - 1] >> 32 > item >> 32; at--)
            items[at] = items[at - 1];
        items[at] = item;
    }
}

static bool is_sorted(const uint64_t *items, size_t count) {
    for (size_t i = 1; i < count; i++)
        if (items[i - 1] >> 32 > items[i] >> 32)
            return false;
    return true;
}

void sort_by_upper_half(uint64_t *items, uint64_t *spare, size_t count) {
    if (count > FEW && is_sorted(items, count))
        return;
    if (count <= FEW) {
        insertion_sort(items, count);
        return;
    }
    uint32_t starts[4][256] = {{0}};
    for (size_t i = 0; i < count; i++)
        for (int digit = 0; digit < 4; digit++)
            starts[digit][items[i] >> (32 + 8 * digit) & 255]++;
    uint64_t *from = items, *to = spare;
    for (int digit = 0; digit < 4; digit++) {
        const int shift = 32 + 8 * digit;
        uint32_t *start = starts[digit], total = 0;
        if (start[from[0] >> shift & 255] == count)
            continue;
        for (int value = 0; value < 256; value++) {
            total += start[value];
            start[value] = total - start[value];
        }
        for (size_t i = 0; i < count; i++)
            to[start[from[i] >> shift & 255]++] = from[i];
        uint64_t *sorted = to;
        to = from;
        from = sorted;
    }
    if (from != items)
        memcpy(items, from, count * sizeof *items);
}

typedef struct dealing {
    uint64_t *items, *spare;
    size_t count;
    size_t places[SHARES][256]; /* where each share's next item of each pile goes */
} dealing;

static void count_share(void *context, size_t share, size_t worker) {
    (void)worker;
    dealing *work = context;
    const range own = range_of_job(work->count, SHARES, share);
    for (size_t i = own.begin; i < own.end; i++)
        work->places[share][work->items[i] >> 56]++;
}

static void deal_share(void *context, size_t share, size_t worker) {
    (void)worker;
    dealing *work = context;
    const range own = range_of_job(work->count, SHARES, share);
    for (size_t i = own.begin; i < own.end; i++)
        work->spare[work->places[share][work->items[i] >> 56]++] = work->items[i];
}

static void sort_pile(void *context, size_t pile, size_t worker) {
    (void)worker;
    const dealing *work = context;
    const size_t first = pile ? work->places[SHARES - 1][pile - 1] : 0;
    const size_t count = work->places[SHARES - 1][pile] - first;
    memcpy(work->items + first, work->spare + first, count * sizeof *work->items);
    sort_by_upper_half(work->items + first, work->spare + first, count);
}

void sort_in_parallel(pool *workers, uint64_t *items, uint64_t *spare, size_t count) {
    if (count < MANY) {
        sort_by_upper_half(items, spare, count);
        return;
    }
    dealing work = {.items = items, .spare = spare, .count = count};
    pool_run(workers, SHARES, count_share, &work);
    for (size_t pile = 0, total = 0; pile < 256; pile++)
        for (size_t share = 0; share < SHARES; share++) {
            total += work.places[share][pile];
            work.places[share][pile] = total - work.places[share][pile];
        }
    pool_run(workers, SHARES, deal_share, &work);
    pool_run(workers, 256, sort_pile, &work);
}
