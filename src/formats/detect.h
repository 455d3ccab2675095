/* Tells the format of an input from its first bytes, and failing that from its name. */
#ifndef FORMATS_DETECT_H
#define FORMATS_DETECT_H

#include "formats/input.h"

typedef enum format_kind {
    FORMAT_SCENE,
    FORMAT_OBJ,
    FORMAT_STL_TEXT,
    FORMAT_STL_BINARY,
    FORMAT_PLY,
    FORMAT_IMPORTED
} format_kind;

typedef struct format {
    format_kind kind;
    char extension[16]; /* the usual one for the content, in lower case */
} format;

enum { STL_HEADER_SIZE = 84, STL_FACET_SIZE = 50 };

/* Leaves text ready to be read as UTF-8. */
bool detect_format(input *in, format *found);

#endif
