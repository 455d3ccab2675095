/* Models that come packed. Each function turns the input into the model within, or sets the error. */
#ifndef FORMATS_ARCHIVE_UNPACK_H
#define FORMATS_ARCHIVE_UNPACK_H

#include "formats/io/input.h"

/* gzip.c */
bool unpack_gzip(input *in);
/* zip.c. An archive that is itself a 3MF package is left as it is, and `is_three_mf` is set. */
bool unpack_zip(input *in, bool *is_three_mf);

#endif
