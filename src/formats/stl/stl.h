/* STL, as text or binary. */
#ifndef FORMATS_STL_STL_H
#define FORMATS_STL_STL_H

#include "formats/io/input.h"

enum { STL_HEADER_SIZE = 84, STL_FACET_SIZE = 50 };

/* These fill an empty mesh. */
bool read_stl_text(input *in, rastra_mesh *mesh);
bool read_stl_binary(input *in, rastra_mesh *mesh);

#endif
