#ifndef GEOMETRY_TRIANGULATE_H
#define GEOMETRY_TRIANGULATE_H

#include "geometry/source.h"

/* Cuts each concave polygon into triangles anew, in place of its fan. False if memory ran out. */
bool triangulate_concave_polygons(mesh_source *source);

#endif
