#include "platform/heap.h"

#include <malloc.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

enum { PAGE = 4096 };

void *prefer_huge_pages(void *block, size_t bytes) {
#ifdef MADV_HUGEPAGE
    if (block && bytes >= HUGE_PAGE) {
        const size_t into_page = (uintptr_t)block % PAGE;
        madvise((char *)block - into_page, bytes + into_page, MADV_HUGEPAGE);
    }
#endif
    return block;
}

/* Of the pages that lie wholly within the block, which are 64 KiB on some systems. */
static void advise_within(char *block, size_t bytes, int advice) {
    enum { LARGEST_PAGE = 1 << 16 };
    const size_t before = -(uintptr_t)block % LARGEST_PAGE;
    if (bytes > before)
        madvise(block + before, (bytes - before) / LARGEST_PAGE * LARGEST_PAGE, advice);
}

void release_pages(void *block, size_t bytes) {
    advise_within(block, bytes, MADV_NOHUGEPAGE);
    advise_within(block, bytes, MADV_DONTNEED);
}

void free_with_pages(void *block) {
    const size_t bytes = block ? malloc_usable_size(block) : 0;
    if (bytes >= 2 * (size_t)HUGE_PAGE)
        advise_within(block, bytes, MADV_DONTNEED);
    free(block);
}
