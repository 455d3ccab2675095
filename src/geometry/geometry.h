/* Geometry as the pipeline reads it: meshlets, which are small groups of neighbouring primitives, each with
 * its own vertices. */
#ifndef GEOMETRY_GEOMETRY_H
#define GEOMETRY_GEOMETRY_H

#include "base/matrix.h"
#include "base/pool.h"
#include "geometry/source.h"

enum {
    MESHLET_SHIFT = 7,
    MESHLET_SIZE = 1 << MESHLET_SHIFT,
    MESHLET_VERTICES = 3 * MESHLET_SIZE,
    /* A primitive is a word: three vertex numbers of this many bits, then its INNER_EDGE bits. */
    CORNER_BITS = 9,
    CORNER_MASK = (1 << CORNER_BITS) - 1,
    /* Every array here may be read this many items past its end, so that a kernel can load whole vectors. */
    VECTOR_SLACK = 16,
    MOST_COMPONENTS = 3 + 3 + 4 + 4 + 2 * UV_SETS
};

_Static_assert(MESHLET_VERTICES <= 1 << CORNER_BITS && 3 * CORNER_BITS + 3 <= 32, "a primitive fits a word");

typedef struct packed_meshlet {
    const float *vertices;      /* `vertex_count` of x, then of y, of z, and of each attribute's components */
    const uint32_t *primitives; /* `count` words, then as many numbers of the primitives in their source */
    uint32_t vertex_count, count;
} packed_meshlet;

/* The primitives of one kind and one material. */
typedef struct submesh {
    rastra_primitive kind;
    uint32_t material;
    bool degenerate;       /* triangles with no area, which a fitted camera leaves out of account */
    bool stray;            /* far from the body of the model, and left out of account likewise */
    bool is_solid;         /* its file says that it is closed, whatever cracks its triangles have */
    bool has_vertex_alpha; /* some vertex colour is not opaque */
    uint8_t component[ATTRIBUTE_KINDS]; /* where each attribute starts in a meshlet's vertices; 0: absent */
    size_t meshlet_count;
    /* The last so many meshlets are what a section has left of others. After the numbers of their primitives
     * come the words of the whole ones. */
    size_t cut_meshlet_count;
    const packed_meshlet *meshlets;
    const float *center[3], *half_size[3]; /* the box of each meshlet */
    const struct splat_cloud *splats;      /* if its points are the centres of those */
    box3 bounds;
    double unit;    /* the source's length for one of the stored vertices */
    double spacing; /* between its vertices, if they lie on a surface */
} submesh;

typedef struct geometry {
    /* Positions are stored near the origin and near unit size, where floats serve well. */
    matrix to_source;
    ARRAY(submesh) parts;
    uint64_t counts[3]; /* by rastra_primitive */
    size_t stray_count, meshlet_count;
    packed_meshlet *meshlets;
    float *boxes;                    /* an array for each axis of the centres, and then of the half sizes */
    struct deformation *deformation; /* NULL if it has no joints and no morph targets */
    struct splat_cloud *splats;      /* owned; may be NULL */
    ARRAY(void *) blocks;            /* what the meshlets point into */
} geometry;

typedef struct build_options {
    pool *workers;
    double crease_angle; /* 0: chosen for the model */
    bool repair_normals; /* replace normals that make no sense, and turn those that oppose the winding */
    bool finds_strays;
} build_options;

/* Uses the source up. Its indices must be in range. NULL if memory ran out. */
geometry *geometry_build(mesh_source *source, const build_options *options);
void geometry_free(geometry *shape);

static inline const float *meshlet_component(const packed_meshlet *from, size_t component) {
    return from->vertices + component * from->vertex_count;
}
static inline const uint32_t *meshlet_source_numbers(const packed_meshlet *from) {
    return from->primitives + from->count;
}
static inline uint32_t whole_primitive(const submesh *part, const packed_meshlet *from, size_t number) {
    const bool is_cut = part->cut_meshlet_count &&
                        (size_t)(from - part->meshlets) + part->cut_meshlet_count >= part->meshlet_count;
    return from->primitives[(is_cut ? 2 * from->count : 0) + number];
}
static inline uint32_t primitive_corner(uint32_t word, int corner_number) {
    return word >> CORNER_BITS * corner_number & CORNER_MASK;
}

static inline size_t submesh_components(const submesh *part) {
    size_t count = 3;
    for (attribute_kind kind = 0; kind < ATTRIBUTE_KINDS; kind++)
        count += part->component[kind] ? attribute_width(kind) : 0;
    return count;
}

static inline size_t geometry_box_stride(const geometry *shape) {
    return shape->meshlet_count + VECTOR_SLACK;
}

/* bounds.c. From stored vertices to a source that lies within those bounds. */
matrix storage_for(box3 bounds);
/* The first points a part at its meshlets, from that number on, and at their boxes. */
void geometry_link_part(const geometry *shape, submesh *part, size_t first_meshlet);
void geometry_set_box(geometry *shape, size_t meshlet, size_t axis, float low, float high);
/* These two go by the boxes of its meshlets. */
double submesh_spacing(const submesh *part);
void submesh_fit_bounds(submesh *part);
/* The support function: the greatest dot product of `direction` with a vertex, if that is above `best`; else
 * `best`. The vertex goes to `farthest`, unless that is NULL. */
double submesh_support(const submesh *part, vec3 direction, double best, vec3 *farthest);

#endif
