/* A meshlet whose vertices a shader has made. It is made once in a pass, when it is binned, and kept for the
 * tiles. Once a pass has used up its memory for these, a tile makes again those that it needs. */
#ifndef PIPELINE_PROGRAMS_SHADED_MESHLET_H
#define PIPELINE_PROGRAMS_SHADED_MESHLET_H

#include "geometry/geometry.h"

/* Where a stage takes up its work: at one of the primitives that it is given, after so many of that one's
 * own. */
typedef struct resume_point {
    uint16_t primitive, made;
} resume_point;

/* All that it takes to make one again. */
typedef struct meshlet_origin {
    size_t source; /* the number of a meshlet, or of a group of patches */
    resume_point tessellation, geometry;
} meshlet_origin;

/* A program's meshlet has an array for each of these, and then one of float4s for every four words of
 * varyings. A vertex function's has its positions, normals, coordinates, colours and varyings. */
enum { SHADED_X, SHADED_Y, SHADED_W, SHADED_Q, SHADED_POINT_SIZE, SHADED_VARYINGS };

typedef struct shaded_meshlet {
    packed_meshlet packed; /* `vertices` is NULL if it was not kept. A program's `primitives` follow those. */
    meshlet_origin origin;
    size_t bytes; /* from `vertices` on */
    float widest; /* of its lines or points */
} shaded_meshlet;

/* The arrays are filled out to whole vectors of any instruction set. */
static inline size_t shaded_stride(size_t vertex_count) {
    return divide_up(vertex_count, VECTOR_SLACK) * VECTOR_SLACK;
}

static inline const float *shaded_component(const packed_meshlet *from, size_t component) {
    return from->vertices + component * shaded_stride(from->vertex_count);
}

static inline const float4 *shaded_varyings(const packed_meshlet *from, size_t four) {
    return (const float4 *)(const void *)shaded_component(from, SHADED_VARYINGS + 4 * four);
}

/* Its source numbers put its primitives in order. These say which of the mesh's each came from. */
static inline const uint32_t *shaded_primitive_ids(const packed_meshlet *from) {
    return meshlet_source_numbers(from) + from->count;
}

/* Blocks that stay where they are until the next pass. All zero is an empty one. */
typedef struct meshlet_store {
    ARRAY(char *) chunks;
    size_t filled_chunks, used; /* the second is of the chunk after those */
} meshlet_store;

/* Copies a meshlet, with its vertices unless the store has that many bytes. NULL if memory ran out. */
const shaded_meshlet *store_meshlet(meshlet_store *store, const shaded_meshlet *made, size_t budget);
void store_free(meshlet_store *store);

#endif
