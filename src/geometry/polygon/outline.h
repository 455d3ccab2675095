/* A polygon in the plane, and the triangles that it is cut into. */
#ifndef GEOMETRY_POLYGON_OUTLINE_H
#define GEOMETRY_POLYGON_OUTLINE_H

#include "base/memory.h"
#include "base/vec3.h"

typedef struct outline_vertex {
    double x, y;
    uint32_t before, after; /* its neighbours among those that are not cut off yet */
} outline_vertex;

/* The vertices run counter-clockwise, and lie within a few units of the origin. */
typedef struct outline {
    ARRAY(outline_vertex) vertices;
    ARRAY(uint32_t) triangles; /* three vertices each; there is room for all */
    size_t most_triangles;
} outline;

/* Dropping the normal's largest axis keeps collinear points exactly so. */
static inline void flatten_point(outline_vertex *to, vec3 p, vec3 normal) {
    const double largest = vec3_largest(normal);
    const vec3 turned = fabs(normal.x) == largest   ? (vec3){p.y, p.z, normal.x}
                        : fabs(normal.y) == largest ? (vec3){p.z, p.x, normal.y}
                                                    : (vec3){p.x, p.y, normal.z};
    to->x = turned.z > 0 ? turned.x : -turned.x;
    to->y = turned.y;
}

/* Twice the area of the triangle, positive for a turn to the left. */
static inline double turn(const outline_vertex *a, const outline_vertex *b, const outline_vertex *c) {
    return (b->x - a->x) * (c->y - a->y) - (b->y - a->y) * (c->x - a->x);
}

static inline double turn_at(const outline_vertex *ring, uint32_t i) {
    return turn(&ring[ring[i].before], &ring[i], &ring[ring[i].after]);
}

static inline bool coincide(const outline_vertex *a, const outline_vertex *b) {
    return a->x == b->x && a->y == b->y;
}

/* False if there are already as many as the polygon has. */
static inline bool add_triangle(outline *polygon, uint32_t a, uint32_t b, uint32_t c) {
    if (polygon->triangles.count / 3 >= polygon->most_triangles)
        return false;
    memcpy(&polygon->triangles.items[polygon->triangles.count], (const uint32_t[]){a, b, c}, 3 * sizeof a);
    polygon->triangles.count += 3;
    return true;
}

/* Adds the triangle at a vertex, and takes the vertex out of the ring. */
static inline void cut_off(outline *polygon, outline_vertex *ring, uint32_t tip) {
    add_triangle(polygon, ring[tip].before, tip, ring[tip].after);
    ring[ring[tip].before].after = ring[tip].after;
    ring[ring[tip].after].before = ring[tip].before;
}

static inline bool is_cut_off(const outline_vertex *ring, uint32_t i) {
    return ring[ring[i].before].after != i;
}

/* ear_clipping.c: takes any outline, in quadratic time up to a bound. False if memory ran out. */
bool triangulate_by_ears(outline *polygon);

/* sweep.c: n log n. It leaves the vertices as they are. */
typedef enum sweep_result { SWEEP_DONE, SWEEP_TANGLED, SWEEP_OUT_OF_MEMORY } sweep_result;
sweep_result triangulate_by_sweep(outline *polygon);
/* The same for several rings, with no vertex twice in a row. What lies within an odd number of them is
 * filled. Each should have that on its left, but one that touches no other may run either way. */
sweep_result triangulate_rings_by_sweep(outline *polygon);

#endif
