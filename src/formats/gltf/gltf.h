/* glTF 2.0, as JSON or as GLB. */
#ifndef FORMATS_GLTF_GLTF_H
#define FORMATS_GLTF_GLTF_H

#include "formats/io/input.h"
#include "geometry/mesh.h"

bool read_gltf(input *in, rastra_mesh *mesh);

#endif
