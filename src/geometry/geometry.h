/* Geometry as the pipeline reads it: small clusters of neighbouring primitives, each with its own vertices.
 */
#ifndef GEOMETRY_GEOMETRY_H
#define GEOMETRY_GEOMETRY_H

#include "base/matrix.h"
#include "base/pool.h"
#include "geometry/source.h"

enum {
    CLUSTER_SHIFT = 7,
    CLUSTER_SIZE = 1 << CLUSTER_SHIFT,
    CLUSTER_VERTICES = 3 * CLUSTER_SIZE,
    /* A primitive is a word: three vertex numbers of this many bits, then its INNER_EDGE bits. */
    CORNER_BITS = 9,
    CORNER_MASK = (1 << CORNER_BITS) - 1,
    /* Every array here may be read this many items past its end, so that a kernel can load whole vectors. */
    VECTOR_SLACK = 16
};

typedef struct cluster {
    const float *vertices;      /* `vertex_count` of x, then of y, of z, and of each attribute's components */
    const uint32_t *primitives; /* `count` words, then as many numbers of the primitives in their source */
    uint32_t vertex_count, count;
} cluster;

/* The primitives of one kind and one material. */
typedef struct part {
    rastra_primitive kind;
    uint32_t material;
    bool degenerate;       /* triangles with no area, which a fitted camera leaves out of account */
    bool has_vertex_alpha; /* some vertex colour is not opaque */
    uint8_t component[ATTRIBUTE_KINDS]; /* where each attribute starts in a cluster's vertices; 0: absent */
    size_t cluster_count;
    const cluster *clusters;
    const float *center[3], *half_size[3]; /* the box of each cluster */
    box3 bounds;
} part;

typedef struct geometry {
    /* Positions are stored near the origin and near unit size, where floats serve well. */
    matrix to_source;
    ARRAY(part) parts;
    uint64_t counts[3]; /* by rastra_primitive */
    cluster *clusters;
    float *boxes;
    ARRAY(void *) blocks; /* what the clusters point into */
} geometry;

typedef struct build_options {
    pool *workers;
    double crease_angle; /* 0: chosen for the model */
    bool repair_normals; /* replace normals that make no sense, and turn those that oppose the winding */
} build_options;

/* Uses the source up. Its indices must be in range. NULL if memory ran out. */
geometry *geometry_build(mesh_source *source, const build_options *options);
void geometry_free(geometry *shape);

static inline const float *cluster_component(const cluster *from, size_t component) {
    return from->vertices + component * from->vertex_count;
}
static inline uint32_t cluster_source_number(const cluster *from, size_t primitive) {
    return from->primitives[from->count + primitive];
}
static inline uint32_t primitive_corner(uint32_t word, int corner_number) {
    return word >> CORNER_BITS * corner_number & CORNER_MASK;
}

/* The greatest dot product of `direction` with a vertex, if that is above `best`; else `best`. */
double part_reach(const part *of, vec3 direction, double best);

#endif
