#ifndef BASE_UNICODE_H
#define BASE_UNICODE_H

#include <rastra.h>

/* Returns the length of the UTF-8 character at `text`, or 0 if it is malformed. */
size_t utf8_decode(const char *text, size_t available, uint32_t *code);
/* Writes up to four bytes, and returns how many. */
size_t utf8_encode(uint32_t code, char *out);
bool utf8_is_valid(const char *text, size_t size);

/* Letter case without the locale. Only ASCII is folded. */
static inline char ascii_lower(char c) {
    return (char)(c >= 'A' && c <= 'Z' ? c + ('a' - 'A') : c);
}
bool equal_ignoring_case(const char *a, const char *b);

#endif
