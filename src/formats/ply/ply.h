/* Stanford PLY, as text or binary. */
#ifndef FORMATS_PLY_PLY_H
#define FORMATS_PLY_PLY_H

#include "formats/io/input.h"

/* Fills an empty mesh. */
bool read_ply(input *in, rastra_mesh *mesh);

#endif
