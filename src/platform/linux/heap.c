#include "platform/heap.h"

#include <malloc.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

enum { START = 160 << 20, LARGEST_KEPT = 32 << 20 };

void tune_heap(bool one_thread_allocates) {
#if defined(__GLIBC__) && defined(MADV_HUGEPAGE)
    mallopt(M_MMAP_THRESHOLD, LARGEST_KEPT);
    mallopt(M_TRIM_THRESHOLD, 2 * START);
    if (one_thread_allocates)
        mallopt(M_ARENA_MAX, 1); /* threads that each have a file would queue for it */
    mallopt(M_MMAP_MAX, 0);      /* so that the heap itself grows; untouched pages cost nothing */
    /* What lies before the first huge page is kept out of use. */
    static char *unused;
    unused = malloc(START);
    const size_t before = HUGE_PAGE - (uintptr_t)unused % HUGE_PAGE;
    if (unused)
        madvise(unused + before, START - before, MADV_HUGEPAGE);
    char *shrunk = unused ? realloc(unused, before) : NULL;
    if (shrunk)
        unused = shrunk;
    mallopt(M_MMAP_MAX, 65536);
#else
    (void)one_thread_allocates;
#endif
}
