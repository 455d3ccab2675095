/* Geometry as a reader or a shape collects it, before it is made ready to draw. */
#ifndef GEOMETRY_SOURCE_H
#define GEOMETRY_SOURCE_H

#include "base/memory.h"
#include "base/vec3.h"

#define NO_INDEX UINT32_MAX
/* So that a corner's number fits 32 bits. */
#define MAX_PRIMITIVES (UINT32_MAX / 3)

typedef enum attribute_kind {
    ATTRIBUTE_NORMAL,
    ATTRIBUTE_UV,
    ATTRIBUTE_UV2,
    ATTRIBUTE_COLOR,
    INDEXED_ATTRIBUTES, /* a corner may have an index of its own for those above; the rest go by the vertex */
    ATTRIBUTE_TANGENT = INDEXED_ATTRIBUTES, /* with the sign of the bitangent */
    ATTRIBUTE_UV3,
    ATTRIBUTE_UV4,
    ATTRIBUTE_UV5,
    ATTRIBUTE_KINDS,
    MORPH_POSITIONS = ATTRIBUTE_KINDS
} attribute_kind;

static inline size_t attribute_width(attribute_kind kind) {
    return kind == ATTRIBUTE_NORMAL ? 3 : kind == ATTRIBUTE_COLOR || kind == ATTRIBUTE_TANGENT ? 4 : 2;
}

/* Sets of texture coordinates. */
enum { UV_SETS = 5 };
static inline attribute_kind attribute_of_uv_set(size_t set) {
    return (attribute_kind)(set < 2 ? ATTRIBUTE_UV + set : ATTRIBUTE_UV3 + set - 2);
}

typedef struct attribute {
    ARRAY(float) values;
    ARRAY(uint32_t) indices; /* one for each corner, up to the last that has any */
    bool per_vertex;         /* the position's index serves, and `indices` is empty */
} attribute;

/* Smoothing groups, besides those that a file numbers. */
#define SMOOTH_NEVER 0u
#define SMOOTH_BY_ANGLE UINT32_MAX

/* What holds for the primitives from `first` up to the next run. */
typedef struct source_run {
    uint32_t first, material, smoothing;
    rastra_primitive kind;
} source_run;

/* Bit i is set where the edge from corner i to the next only splits a polygon. */
enum { INNER_EDGE_01 = 1, INNER_EDGE_12 = 2, INNER_EDGE_20 = 4 };

typedef struct joint_weight {
    uint32_t joint;
    float weight;
} joint_weight;

/* What one morph target adds to the positions, or to an attribute, of every vertex. */
typedef struct morph_offsets {
    uint32_t number;
    attribute_kind kind;
    float *values;      /* owned */
    uint32_t *vertices; /* owned; if not NULL, the values are only for those */
    size_t count;       /* of those */
} morph_offsets;

/* All zero is an empty one. Every primitive has three corners: a line and a point repeat their last. */
typedef struct mesh_source {
    ARRAY(vec3) positions;
    ARRAY(uint32_t) corners; /* indices of positions */
    attribute attributes[ATTRIBUTE_KINDS];
    ARRAY(uint8_t) inner_edges; /* for each primitive, up to the last that has any */
    ARRAY(source_run) runs;
    bool welded;       /* no two positions are equal */
    bool all_in_use;   /* a promise that every position is at some corner */
    bool triangulated; /* its inner edges are not those of fans, so no polygon is to be cut anew */
    bool faceted;      /* it has no normals and needs none, since each triangle is shaded by its own */

    size_t influences_per_vertex;
    ARRAY(joint_weight) influences;
    ARRAY(morph_offsets) targets;
} mesh_source;

typedef struct source_corner {
    uint32_t position, attribute[INDEXED_ATTRIBUTES]; /* NO_INDEX where there is none */
} source_corner;

static inline source_corner corner_at(uint32_t position) {
    return (source_corner){position, {NO_INDEX, NO_INDEX, NO_INDEX, NO_INDEX}};
}
static inline size_t source_primitive_count(const mesh_source *source) {
    return source->corners.count / 3;
}
static inline size_t source_value_count(const mesh_source *source, attribute_kind kind) {
    return source->attributes[kind].values.count / attribute_width(kind);
}

/* The index of the value that a corner uses, or NO_INDEX. */
static inline uint32_t source_index(const mesh_source *source, attribute_kind kind, size_t corner_number) {
    const attribute *from = &source->attributes[kind];
    if (from->per_vertex) {
        const uint32_t index = source->corners.items[corner_number];
        return index * attribute_width(kind) < from->values.count ? index : NO_INDEX;
    }
    return corner_number < from->indices.count ? from->indices.items[corner_number] : NO_INDEX;
}

static inline size_t source_run_end(const mesh_source *source, size_t run_number) {
    return run_number + 1 < source->runs.count ? source->runs.items[run_number + 1].first
                                               : source_primitive_count(source);
}

/* These are false if memory ran out. A run must be started before the first primitive. */
bool source_start_run(mesh_source *source, rastra_primitive kind, uint32_t material, uint32_t smoothing);
bool source_add_value(mesh_source *source, attribute_kind kind, const float *value);
/* Gives one vertex a value; those before it that have none get `fill` in every component. */
bool source_set_vertex_value(mesh_source *source, attribute_kind kind, size_t vertex, const float *value,
                             float fill);
/* By the kind of the run: a polygon, a strip of lines, or points. */
bool source_add_corners(mesh_source *source, const source_corner *corners, size_t count);
bool source_add_primitive(mesh_source *source, uint32_t a, uint32_t b, uint32_t c);
/* Adds the vertices and primitives of another source, whose indices already count from the start of this one.
 * The primitives join the present run. */
bool source_append(mesh_source *source, const mesh_source *more);
/* Makes a point of every position. */
bool source_make_point_cloud(mesh_source *source, uint32_t material);
/* Keeps its memory. */
void source_empty(mesh_source *source);
void source_free(mesh_source *source);

#endif
