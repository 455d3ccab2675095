#ifndef FORMATS_OFF_OFF_H
#define FORMATS_OFF_OFF_H

#include "formats/model/support.h"

/* Fills an empty mesh, or is false with the error set. */
bool read_off(input *in, rastra_mesh *mesh);

#endif
