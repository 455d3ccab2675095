#ifndef PLATFORM_CODE_PAGES_H
#define PLATFORM_CODE_PAGES_H

#include <stddef.h>

/* The page is given by its number on Windows. `out` is empty if the text is not of that page, or does not
 * fit. */
void code_page_to_utf8(unsigned page, const char *text, char *out, size_t size);

enum { MACINTOSH_CODE_PAGE = 10000 };

#endif
