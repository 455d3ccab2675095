/* A flat figure that is bounded by several rings, such as a wall with windows or the section of a solid. */
#ifndef GEOMETRY_POLYGON_RINGS_H
#define GEOMETRY_POLYGON_RINGS_H

#include "base/memory.h"
#include "base/vec3.h"

/* All zero is an empty one. */
typedef struct ring_set {
    ARRAY(vec3) points;
    ARRAY(uint32_t) ends;      /* of each ring among those; it has three points or more */
    ARRAY(uint32_t) triangles; /* three points each */
} ring_set;

/* Twice its area long, and towards the side from which it runs counter-clockwise. */
vec3 ring_normal(const ring_set *figure, size_t ring);
/* Sets the triangles, which face along the normal. They cover what lies within an odd number of rings. If
 * rings cross, each that runs counter-clockwise is covered whole. False if memory ran out. */
bool fill_rings(ring_set *figure, vec3 normal);
void ring_set_free(ring_set *figure);

#endif
