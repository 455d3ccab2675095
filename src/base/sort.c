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

/* The bits in which the keys differ, or 0 if they are in order already. */
static uint32_t bits_to_sort(const uint64_t *items, size_t count) {
    uint64_t differences = 0;
    bool descends = false;
    for (size_t i = 1; i < count; i++) {
        differences |= items[i - 1] ^ items[i];
        descends |= items[i - 1] >> 32 > items[i] >> 32;
    }
    return descends ? (uint32_t)(differences >> 32) : 0;
}

static void sort_by_byte(const uint64_t *from, uint64_t *to, size_t count, int shift) {
    uint32_t starts[256] = {0};
    for (size_t i = 0; i < count; i++)
        starts[from[i] >> shift & 255]++;
    for (uint32_t value = 0, total = 0; value < 256; value++) {
        total += starts[value];
        starts[value] = total - starts[value];
    }
    for (size_t i = 0; i < count; i++)
        to[starts[from[i] >> shift & 255]++] = from[i];
}

void sort_by_upper_half(uint64_t *items, uint64_t *spare, size_t count) {
    if (count <= FEW) {
        insertion_sort(items, count);
        return;
    }
    uint64_t *from = items, *to = spare;
    for (uint64_t left = (uint64_t)bits_to_sort(items, count) << 32; left;) {
        const int shift = __builtin_ctzll(left);
        sort_by_byte(from, to, count, shift);
        left &= ~((uint64_t)255 << shift);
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
