/* Finds which corners of a meshlet share a vertex. */
#ifndef GEOMETRY_SHARED_VERTICES_H
#define GEOMETRY_SHARED_VERTICES_H

#include "geometry/build.h"

/* Each vertex of a meshlet, as the number in the source of the first corner that uses it. */
typedef struct meshlet_vertices {
    uint32_t corners[MESHLET_VERTICES + 1];
    size_t count;
} meshlet_vertices;

/* Also gives each primitive's word, as geometry.h describes it. */
void share_vertices(const build *work, const meshlet_range *primitives, meshlet_vertices *vertices,
                    uint32_t *words);

#endif
