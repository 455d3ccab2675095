/* The C library's allocator, under a lock. prelude.h sends every call here. */
#include "platform/threads.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static mutex heap = NEW_MUTEX;

#define UNDER_LOCK(type, name, parameters, arguments) \
    type locked_##name parameters;                    \
    type locked_##name parameters {                   \
        mutex_lock(&heap);                            \
        type result = name arguments;                 \
        mutex_unlock(&heap);                          \
        return result;                                \
    }

UNDER_LOCK(void *, aligned_alloc, (size_t alignment, size_t size), (alignment, size))
UNDER_LOCK(void *, calloc, (size_t count, size_t size), (count, size))
UNDER_LOCK(void *, malloc, (size_t size), (size))
UNDER_LOCK(void *, realloc, (void *old, size_t size), (old, size))
UNDER_LOCK(char *, strdup, (const char *text), (text))
UNDER_LOCK(FILE *, fopen, (const char *path, const char *mode), (path, mode))
UNDER_LOCK(FILE *, fdopen, (int file, const char *mode), (file, mode))
UNDER_LOCK(int, fclose, (FILE * stream), (stream))

void locked_free(void *block);
void locked_free(void *block) {
    mutex_lock(&heap);
    free(block);
    mutex_unlock(&heap);
}
