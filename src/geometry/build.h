/* The steps from a source to its meshlets. Each is false if memory ran out. */
#ifndef GEOMETRY_BUILD_H
#define GEOMETRY_BUILD_H

#include "geometry/geometry.h"

typedef struct point {
    float x, y, z;
} point;

/* The primitives of one meshlet, as a stretch of `order`. */
typedef struct meshlet_range {
    uint32_t first, count, part;
} meshlet_range;

typedef enum normal_origin { NORMAL_GIVEN, NORMAL_REVERSED, NORMAL_COMPUTED } normal_origin;

typedef struct build {
    const mesh_source *source;
    const build_options *options;
    size_t point_count;
    point *points;     /* the source's positions, at the stored scale, and one to spare */
    uint32_t *welded;  /* for each point, the first that equals it; NULL if all differ */
    uint32_t *normals; /* a packed normal for each corner; NULL if the source's own will do */
    uint8_t *origins;  /* a normal_origin for each primitive */
    bool ignore_source_normals;
    bool has_strays;
    box3 surroundings; /* a stray lies outside */
    uint32_t *order;   /* the numbers of the primitives that are kept, part by part */
    ARRAY(meshlet_range) ranges;
    geometry *result;
} build;

static inline point point_sub(point a, point b) {
    return (point){a.x - b.x, a.y - b.y, a.z - b.z};
}
static inline point point_scale(point a, float k) {
    return (point){a.x * k, a.y * k, a.z * k};
}
static inline point point_madd(point a, point b, float k) {
    return (point){a.x + b.x * k, a.y + b.y * k, a.z + b.z * k};
}
static inline float point_dot(point a, point b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}
static inline point point_cross(point a, point b) {
    return (point){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
static inline vec3 point_widen(point a) {
    return (vec3){a.x, a.y, a.z};
}

/* Times `sign`. One of no length stays so. */
static inline point unit_normal(const float *given, double sign) {
    const vec3 n = vec3_from_floats(given);
    const double length = vec3_length(n), scale = length > 0 ? sign / length : 0;
    return (point){(float)(n.x * scale), (float)(n.y * scale), (float)(n.z * scale)};
}

static inline point build_corner(const build *work, size_t corner_number) {
    return work->points[work->source->corners.items[corner_number]];
}

/* Enlarged, so that the fourth power of a short edge fits a float. */
static inline point edge_between(const build *work, size_t from, size_t to) {
    return point_scale(point_sub(build_corner(work, to), build_corner(work, from)), 0x1p20f);
}

/* Twice the area, along the normal. */
static inline vec3 build_face(const build *work, size_t triangle) {
    const vec3 a = point_widen(build_corner(work, 3 * triangle));
    return vec3_cross(vec3_sub(point_widen(build_corner(work, 3 * triangle + 1)), a),
                      vec3_sub(point_widen(build_corner(work, 3 * triangle + 2)), a));
}

static inline bool is_usable(const float *normal) {
    const float size = fabsf(normal[0]) + fabsf(normal[1]) + fabsf(normal[2]);
    return size > 1e-30f && size < 1e30f;
}

/* The source's normal at a corner, or NULL if it has none that can be used. */
static inline const float *usable_normal(const build *work, size_t corner_number) {
    const uint32_t index =
        work->ignore_source_normals ? NO_INDEX : source_index(work->source, ATTRIBUTE_NORMAL, corner_number);
    const float *values = work->source->attributes[ATTRIBUTE_NORMAL].values.items;
    return index != NO_INDEX && values && is_usable(&values[3 * (size_t)index]) ? &values[3 * (size_t)index]
                                                                                : NULL;
}

/* given_normals.c: fills `origins`. */
bool choose_normals(build *work);
/* normals.c: fills `normals`. */
bool compute_normals(build *work);

/* strays.c. The bounds are those of the points in use. */
void find_strays(build *work, box3 bounds);
bool is_stray(const build *work, size_t primitive);

/* Fills `order`, `ranges` and the result's parts. */
bool partition_into_meshlets(build *work);
/* Fills the result's meshlets and their boxes. */
bool pack_meshlets(build *work);

#endif
