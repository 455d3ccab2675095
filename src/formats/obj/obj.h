/* Wavefront OBJ, with its MTL files. */
#ifndef FORMATS_OBJ_OBJ_H
#define FORMATS_OBJ_OBJ_H

#include "formats/io/input.h"

/* Fills an empty mesh. */
bool read_obj(input *in, rastra_mesh *mesh);

#endif
