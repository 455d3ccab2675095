/* Binary search. */
#ifndef BASE_SEARCH_H
#define BASE_SEARCH_H

#include <stddef.h>
#include <stdint.h>

/* How many of some rising numbers are less than `number`. */
static inline size_t count_below(const uint32_t *numbers, size_t count, uint32_t number) {
    size_t low = 0;
    for (size_t high = count; low < high;) {
        const size_t middle = (low + high) / 2;
        if (numbers[middle] < number)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* Things are numbered in a row, and group i has those from starts[i] on. Returns the group of a thing. Of
 * several groups that start there, that is the last, since the others are empty. */
static inline size_t find_group(const size_t *starts, size_t group_count, size_t thing) {
    size_t low = 0;
    for (size_t high = group_count; low + 1 < high;) {
        const size_t middle = (low + high) / 2;
        if (starts[middle] <= thing)
            low = middle;
        else
            high = middle;
    }
    return low;
}

#endif
