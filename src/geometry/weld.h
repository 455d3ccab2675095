/* Finds positions that are equal. */
#ifndef GEOMETRY_WELD_H
#define GEOMETRY_WELD_H

#include "geometry/source.h"

/* A hash table of indices into a source's positions. All zero is an empty one. */
typedef struct welder {
    uint64_t *slots; /* the hash above, the index plus one below */
    size_t capacity, count;
} welder;

bool welder_reserve(welder *table, size_t count);
/* The index of this position in the source, where it is added if it is new. NO_INDEX if memory ran out. */
uint32_t welder_add(welder *table, mesh_source *source, vec3 position);
void welder_free(welder *table);

/* For each position, the index of the first that equals it. NULL if memory ran out. */
uint32_t *weld_positions(const mesh_source *source);

#endif
