/* A reader cuts each polygon into a fan, which is right only for some. */
#ifndef GEOMETRY_POLYGON_TRIANGULATE_H
#define GEOMETRY_POLYGON_TRIANGULATE_H

#include "geometry/source.h"

/* Cuts each of the others into triangles anew, in place of its fan. False if memory ran out. */
bool triangulate_concave_polygons(mesh_source *source);

#endif
