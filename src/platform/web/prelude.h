/* Every C file of a WebAssembly build starts with this one, those of other libraries too. The C library's
 * allocator knows nothing of threads, so its functions are linked to those of allocator.c. */
#if !defined(PLATFORM_WEB_PRELUDE_H) && !defined(DEFINES_ALLOCATOR)
#define PLATFORM_WEB_PRELUDE_H

#include <stddef.h>

void *aligned_alloc(size_t alignment, size_t size) __asm__("locked_aligned_alloc");
void *calloc(size_t count, size_t size) __asm__("locked_calloc");
void *malloc(size_t size) __asm__("locked_malloc");
void *realloc(void *old, size_t size) __asm__("locked_realloc");
void free(void *block) __asm__("locked_free");

#endif
