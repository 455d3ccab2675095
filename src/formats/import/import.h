/* The formats that rastra-import reads. */
#ifndef FORMATS_IMPORT_IMPORT_H
#define FORMATS_IMPORT_IMPORT_H

#include "formats/io/input.h"

/* Fills an empty mesh. */
bool read_imported(input *in, const char *extension, rastra_mesh *mesh);

#endif
