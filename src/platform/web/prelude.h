/* Every C file of a WebAssembly build starts with this one, those of other libraries too. The C library's
 * allocator knows nothing of threads, so its functions are linked to those of allocator.c. So are the
 * library's other functions that allocate. */
#if !defined(PLATFORM_WEB_PRELUDE_H) && !defined(DEFINES_ALLOCATOR)
#define PLATFORM_WEB_PRELUDE_H

#include <stdio.h>

void *aligned_alloc(size_t alignment, size_t size) __asm__("locked_aligned_alloc");
void *calloc(size_t count, size_t size) __asm__("locked_calloc");
void *malloc(size_t size) __asm__("locked_malloc");
void *realloc(void *old, size_t size) __asm__("locked_realloc");
void free(void *block) __asm__("locked_free");

char *strdup(const char *text) __asm__("locked_strdup");
FILE *fopen(const char *path, const char *mode) __asm__("locked_fopen");
FILE *fdopen(int file, const char *mode) __asm__("locked_fdopen");
int fclose(FILE *stream) __asm__("locked_fclose");

#endif
