/* The C library's allocator, under a lock. prelude.h sends every call here. */
#include "platform/threads.h"

#include <stdlib.h>

static mutex heap = NEW_MUTEX;

#define UNDER_LOCK(name, parameters, arguments) \
    void *locked_##name parameters;             \
    void *locked_##name parameters {            \
        mutex_lock(&heap);                      \
        void *block = name arguments;           \
        mutex_unlock(&heap);                    \
        return block;                           \
    }

UNDER_LOCK(aligned_alloc, (size_t alignment, size_t size), (alignment, size))
UNDER_LOCK(calloc, (size_t count, size_t size), (count, size))
UNDER_LOCK(malloc, (size_t size), (size))
UNDER_LOCK(realloc, (void *old, size_t size), (old, size))

void locked_free(void *block);
void locked_free(void *block) {
    mutex_lock(&heap);
    free(block);
    mutex_unlock(&heap);
}
