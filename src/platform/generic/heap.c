/* For a system that takes no hints about its memory. */
#include "platform/heap.h"

#include <stdlib.h>

void *prefer_huge_pages(void *block, size_t bytes) {
    (void)bytes;
    return block;
}

void release_pages(void *block, size_t bytes) {
    (void)block, (void)bytes;
}

void free_with_pages(void *block) {
    free(block);
}

void tune_heap(bool one_thread_allocates) {
    (void)one_thread_allocates;
}
