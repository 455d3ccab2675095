#ifndef BASE_SORT_H
#define BASE_SORT_H

#include "base/pool.h"

/* Sorts by the upper 32 bits and keeps the order of equals, in linear time. The lower bits are the caller's,
 * usually an index. `spare` has room for `count` items. */
void sort_by_upper_half(uint64_t *items, uint64_t *spare, size_t count);

/* The same, for many items that are spread over their top byte. They are dealt into a pile for each. */
void sort_in_parallel(pool *workers, uint64_t *items, uint64_t *spare, size_t count);

#endif
