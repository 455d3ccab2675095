#include "base/sort.h"

#include <string.h>

enum { FEW = 40 };

static void insertion_sort(uint64_t *items, size_t count) {
    for (size_t i = 1; i < count; i++) {
        const uint64_t item = items[i];
        size_t at = i;
        for (; at > 0 && items[at - 1] >> 32 > item >> 32; at--)
            items[at] = items[at - 1];
        items[at] = item;
    }
}

void sort_by_upper_half(uint64_t *items, uint64_t *spare, size_t count) {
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
