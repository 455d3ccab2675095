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
enum { WELD_BATCH = 128 };
/* Gives the index of each position in the source, where it is added if it is new. Fewer than WELD_BATCH at a
 * time are slower. */
bool welder_add(welder *table, mesh_source *source, const vec3 *positions, size_t count, uint32_t *indices);
void welder_free(welder *table);

/* For each position, the index of the first that equals it. NULL if memory ran out. */
uint32_t *weld_positions(const mesh_source *source);

#endif
