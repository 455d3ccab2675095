/* Vertices and polygons on the screen. */
#ifndef PIPELINE_PRIMITIVES_SCREEN_VERTEX_H
#define PIPELINE_PRIMITIVES_SCREEN_VERTEX_H

#include "pipeline/view.h"

/* Where a vertex lies. A primitive whose vertices share one of the first six bits cannot be seen. */
enum outcode {
    OUT_LEFT = 1, /* these four are the sides of the area that is being drawn */
    OUT_RIGHT = 2,
    OUT_TOP = 4,
    OUT_BOTTOM = 8,
    OUT_NEAR = 16,
    OUT_FAR = 32,
    OUT_ANY_PLANE = 63,
    OUT_UNPROJECTED = 64 /* past the near or far plane or the guard band: it has no place on the screen */
};

typedef struct screen_vertex {
    _Alignas(16) int32_t x;
    int32_t y; /* in subpixels from the image's top left corner */
    float depth;
    int32_t outcode;
} screen_vertex;

_Static_assert(sizeof(screen_vertex) == sizeof(float4), "the kernels load a vertex as one float4");

/* A vertex as the vertex stage leaves it. */
typedef struct transformed_vertex {
    vec3 eye; /* a program's has x, y and w here, as programs/clip_space.h has them */
    double q;
    screen_vertex screen;
} transformed_vertex;

/* A convex outline. Each of six planes can add a vertex to a triangle, and rounding a few more. */
enum { MAX_POLYGON_VERTICES = 16 };
typedef struct screen_polygon {
    size_t count;
    screen_vertex vertices[MAX_POLYGON_VERTICES];
} screen_polygon;

/* Twice the area, positive if the vertices run clockwise on the screen. */
static inline int64_t twice_area(const screen_vertex *a, const screen_vertex *b, const screen_vertex *c) {
    return (int64_t)(b->x - a->x) * (c->y - a->y) - (int64_t)(c->x - a->x) * (b->y - a->y);
}

static inline int64_t polygon_twice_area(const screen_polygon *polygon) {
    int64_t sum = 0;
    for (size_t i = 2; i < polygon->count; i++)
        sum += twice_area(&polygon->vertices[0], &polygon->vertices[i - 1], &polygon->vertices[i]);
    return sum;
}

#endif
