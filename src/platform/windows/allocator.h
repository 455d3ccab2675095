/* Windows has no aligned_alloc whose blocks `free` can take. So every C file of a Windows build starts with
 * this one, which gives all blocks one form: the byte before each says how far it lies from the start of the
 * system's block. */
#ifndef PLATFORM_WINDOWS_ALLOCATOR_H
#define PLATFORM_WINDOWS_ALLOCATOR_H

#include <malloc.h>
#include <stdint.h>
#include <stdlib.h>

enum { USUAL_BLOCK_ALIGNMENT = 16 };

static inline void *place_in_block(unsigned char *block, size_t offset) {
    if (!block)
        return NULL;
    block[offset - 1] = (unsigned char)offset;
    return block + offset;
}

static inline size_t offset_in_block(const void *bytes) {
    return bytes ? *(const unsigned char *)((uintptr_t)bytes - 1) : 0;
}

/* Up to 128. */
static inline void *offset_aligned_alloc(size_t alignment, size_t size) {
    unsigned char *block = size < SIZE_MAX / 2 ? malloc(size + alignment) : NULL;
    return place_in_block(block, alignment - (uintptr_t)block % alignment);
}

static inline void *offset_malloc(size_t size) {
    return offset_aligned_alloc(USUAL_BLOCK_ALIGNMENT, size);
}

static inline void *offset_calloc(size_t count, size_t size) {
    if (size && count > SIZE_MAX / 2 / size)
        return NULL;
    return place_in_block(calloc(count * size + USUAL_BLOCK_ALIGNMENT, 1), USUAL_BLOCK_ALIGNMENT);
}

static inline void *offset_realloc(void *bytes, size_t size) {
    if (!bytes || size >= SIZE_MAX / 2)
        return offset_malloc(size);
    const size_t offset = offset_in_block(bytes);
    return place_in_block(realloc((void *)((uintptr_t)bytes - offset), size + offset), offset);
}

static inline void offset_free(void *bytes) {
    free((void *)((uintptr_t)bytes - offset_in_block(bytes)));
}

#define aligned_alloc offset_aligned_alloc
#define malloc offset_malloc
#define calloc offset_calloc
#define realloc offset_realloc
#define free offset_free

#endif
