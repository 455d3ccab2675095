/* Runs the importer in a process of its own, so that its crash or hang is an ordinary error. */
#ifndef FORMATS_IMPORT_CHILD_H
#define FORMATS_IMPORT_CHILD_H

#include "formats/io/input.h"

typedef ARRAY(uint8_t) byte_list;

/* Feeds it the rest of the input, and collects all that it writes. */
bool run_importer(input *in, const char *extension, byte_list *answer);

#endif
