/* What a file's extension and first bytes say that it is. */
#ifndef FORMATS_FORMAT_NAMES_H
#define FORMATS_FORMAT_NAMES_H

#include "formats/io/loader.h"

/* Among the formats of models that are read, from 0 for the one that holds most of a model's
 * look; else -1. */
int model_extension_rank(const char *extension);

/* A well-known format that is not read. */
typedef struct foreign_format {
    char name[36], extensions[40];
    char signature[24]; /* how it starts, or empty */
    char advice[64];
} foreign_format;

/* NULL if it is none of them. */
const foreign_format *foreign_format_of(const char *start, const char *extension);
/* Sets an error that names the format and what to do, and is false. */
bool fail_foreign(loader *load, const char *file, const foreign_format *format);

#endif
