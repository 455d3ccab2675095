#include "platform/code_pages.h"

#include <iconv.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

void code_page_to_utf8(unsigned page, const char *text, char *out, size_t size) {
    char name[16];
    snprintf(name, sizeof name, "CP%u", page);
    iconv_t converter = iconv_open("UTF-8", page == MACINTOSH_CODE_PAGE ? "MACINTOSH" : name);
    char *from = (char *)text, *to = out;
    size_t from_left = strlen(text), to_left = size - 1;
    if ((intptr_t)converter != -1) {
        if (iconv(converter, &from, &from_left, &to, &to_left) == (size_t)-1)
            to = out;
        iconv_close(converter);
    }
    *to = '\0';
}
