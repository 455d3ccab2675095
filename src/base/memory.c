#include "base/memory.h"

#include "platform/heap.h"

#include <string.h>

enum { VECTOR_ALIGNMENT = 64, ARENA_BLOCK = 64 << 10, LARGEST_REALLOC = 32 << 20 };

static bool multiply(size_t count, size_t size, size_t *bytes) {
    return !__builtin_mul_overflow(count, size, bytes) && *bytes < SIZE_MAX / 4;
}

void *memory_allocate(size_t count, size_t size) {
    size_t bytes;
    if (!multiply(count, size, &bytes))
        return NULL;
    bytes = (bytes / VECTOR_ALIGNMENT + 1) * VECTOR_ALIGNMENT;
    return prefer_huge_pages(aligned_alloc(VECTOR_ALIGNMENT, bytes), bytes);
}

void *memory_allocate_zeroed(size_t count, size_t size) {
    size_t bytes;
    if (!multiply(count, size, &bytes))
        return NULL;
    if (size % VECTOR_ALIGNMENT) /* so the type holds no vector */
        return prefer_huge_pages(calloc(bytes + 1, 1), bytes);
    void *block = memory_allocate(count, size);
    return block ? memset(block, 0, bytes) : NULL;
}

static char *fill_text(char *copy, const char *text, size_t length) {
    if (copy) {
        memcpy(copy, text, length);
        copy[length] = '\0';
    }
    return copy;
}

char *memory_copy_text(const char *text, size_t length) {
    return fill_text(malloc(length + 1), text, length);
}

void *array_grow(void *items, size_t *capacity, size_t needed, size_t size, size_t alignment) {
    const size_t wanted = needed > 2 * *capacity ? needed : 2 * *capacity;
    size_t bytes;
    if (!multiply(wanted, size, &bytes))
        return items;
    void *grown;
    /* When realloc moves a block, it copies it before it can be given huge pages. */
    if (alignment <= _Alignof(max_align_t) && bytes <= LARGEST_REALLOC) {
        grown = realloc(items, bytes);
        prefer_huge_pages(grown, bytes);
    } else {
        grown = memory_allocate(wanted, size);
        if (grown && items) {
            memcpy(grown, items, *capacity * size);
            free(items);
        }
    }
    if (!grown)
        return items;
    *capacity = wanted;
    return grown;
}

struct arena_block {
    struct arena_block *older;
    max_align_t data[];
};

void *arena_allocate(arena *from, size_t size) {
    if (size > SIZE_MAX / 4)
        return NULL;
    const size_t units = size / sizeof(max_align_t) + 1;
    if (units > from->capacity - from->used) {
        const size_t usual = ARENA_BLOCK / sizeof(max_align_t), capacity = units > usual ? units : usual;
        struct arena_block *block = malloc(sizeof *block + capacity * sizeof(max_align_t));
        if (!block)
            return NULL;
        block->older = from->newest;
        *from = (arena){.newest = block, .capacity = capacity};
    }
    max_align_t *start = from->newest->data + from->used;
    from->used += units;
    return memset(start, 0, size);
}

char *arena_copy_text(arena *from, const char *text, size_t length) {
    return fill_text(arena_allocate(from, length + 1), text, length);
}

void arena_free(arena *from) {
    while (from->newest) {
        struct arena_block *older = from->newest->older;
        free(from->newest);
        from->newest = older;
    }
    *from = (arena){0};
}
