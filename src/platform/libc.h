/* The few extensions of the C library that the project uses: strcasecmp, strncasecmp, strnlen, strcasestr,
 * memmem and memrchr. Those that a system lacks are defined here. */
#ifndef PLATFORM_LIBC_H
#define PLATFORM_LIBC_H

#include <stdio.h>
#include <string.h>
#include <strings.h>

#if defined(_WIN32) || defined(__APPLE__)
static inline void *memrchr(const void *bytes, int wanted, size_t size) {
    for (const unsigned char *first = bytes; size--;)
        if (first[size] == (unsigned char)wanted)
            return (void *)&first[size];
    return NULL;
}
#endif

#if defined(_WIN32)
static inline void *memmem(const void *bytes, size_t size, const void *wanted, size_t length) {
    for (const char *at = bytes, *end = at + size; (size_t)(end - at) >= length; at++)
        if (!length || (*at == *(const char *)wanted && !memcmp(at, wanted, length)))
            return (void *)at;
    return NULL;
}

static inline char *strcasestr(const char *text, const char *wanted) {
    for (const size_t length = strlen(wanted); *text; text++)
        if (!strncasecmp(text, wanted, length))
            return (char *)text;
    return NULL;
}
#endif

#endif
