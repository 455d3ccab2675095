/* Allocation with checked sizes. Release everything from here with free(). */
#ifndef BASE_MEMORY_H
#define BASE_MEMORY_H

#include <rastra.h>
#include <stdlib.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* NULL if memory ran out or the size overflows. The block is aligned for any vector. */
void *memory_allocate(size_t count, size_t size);
void *memory_allocate_zeroed(size_t count, size_t size);
char *memory_copy_text(const char *text, size_t length);

#define NEW(type, count) ((type *)memory_allocate(count, sizeof(type)))
#define NEW_ZEROED(type, count) ((type *)memory_allocate_zeroed(count, sizeof(type)))

/* A growing array. All zero is an empty one. */
#define ARRAY(type)             \
    struct {                    \
        type *items;            \
        size_t count, capacity; \
    }

/* Returns the block with room for `needed` items, or the old one with `capacity` unchanged. */
void *array_grow(void *items, size_t *capacity, size_t needed, size_t size, size_t alignment);

/* These evaluate their arguments more than once, and are false if memory ran out. */
#define ARRAY_RESERVE(array, needed)                                                                  \
    ((needed) <= (array)->capacity ||                                                                 \
     ((array)->items = array_grow((array)->items, &(array)->capacity, needed,                         \
                                  sizeof(__typeof__(*(array)->items)), __alignof__(*(array)->items)), \
      (needed) <= (array)->capacity))
#define ARRAY_RESIZE(array, size) (ARRAY_RESERVE(array, size) && ((array)->count = (size), true))
#define ARRAY_PUSH(array, ...)                   \
    (ARRAY_RESERVE(array, (array)->count + 1) && \
     ((array)->items[(array)->count] = (__VA_ARGS__), (array)->count++, true))
#define ARRAY_FREE(array) \
    (free((array)->items), (array)->items = NULL, (array)->count = (array)->capacity = 0)

/* Small zeroed blocks that never move and are freed together. All zero is an empty arena. */
typedef struct arena {
    struct arena_block *newest;
    size_t used, capacity;
} arena;

void *arena_allocate(arena *from, size_t size);
char *arena_copy_text(arena *from, const char *text, size_t length);
void arena_free(arena *from);

#endif
