/* Binary search. */
#ifndef BASE_SEARCH_H
#define BASE_SEARCH_H

#include <stddef.h>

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
