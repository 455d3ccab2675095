/* Takes the importer's answer apart. It has read a stranger's file, so nothing in that is trusted. */
#ifndef FORMATS_IMPORT_ANSWER_H
#define FORMATS_IMPORT_ANSWER_H

#include "formats/io/input.h"

typedef struct span {
    const uint8_t *at;
    size_t size;
} span;

/* False if there are not so many. */
bool take_bytes(span *from, void *to, size_t size);
/* NULL unless it ends in a NUL. */
const char *text_of(span from);
/* These are false with the error set. An error message of the importer's is passed on. */
bool fail_garbled(const input *in);
bool next_message(const input *in, span *answer, uint64_t *kind, span *body);

#endif
