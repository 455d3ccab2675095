/* Page faults are a quarter of a short run, and a huge page saves 511 of them. These are only hints. */
#ifndef PLATFORM_HEAP_H
#define PLATFORM_HEAP_H

#include <stdbool.h>
#include <stddef.h>

enum { HUGE_PAGE = 2 << 20 };

/* Returns the block, which may be NULL. */
void *prefer_huge_pages(void *block, size_t bytes);
/* The block's contents are lost, and each of its pages costs nothing until it is written. */
void release_pages(void *block, size_t bytes);
/* Like free, but a large block does not stay in memory while it waits for another use. */
void free_with_pages(void *block);
/* For a program, never the library: keeps freed memory, and starts the heap out in huge pages. */
void tune_heap(bool one_thread_allocates);

#endif
