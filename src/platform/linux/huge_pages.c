#include "platform/heap.h"

#include <stdint.h>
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
