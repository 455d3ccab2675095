/* Tells the format of an input from its first bytes, and failing that from its name. */
#ifndef FORMATS_DETECT_H
#define FORMATS_DETECT_H

#include "formats/io/input.h"

typedef enum format_kind {
    FORMAT_SCENE,
    FORMAT_SHADER,
    FORMAT_OBJ,
    FORMAT_STL_TEXT,
    FORMAT_STL_BINARY,
    FORMAT_PLY,
    FORMAT_GLTF,
    FORMAT_OFF,
    FORMAT_POINT_TABLE,
    FORMAT_PCD,
    FORMAT_LAS,
    FORMAT_NPY,
    FORMAT_DOT_SPLAT,
    FORMAT_SPZ,
    FORMAT_IMPORTED,
    FORMAT_GZIP,
    FORMAT_ZIP
} format_kind;

typedef struct format {
    format_kind kind;
    char extension[16]; /* the usual one for the content, in lower case */
    bool guessed;       /* from the name alone */
} format;

/* Leaves text ready to be read as UTF-8. */
bool detect_format(input *in, format *found);

#endif
