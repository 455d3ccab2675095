/* Stage 4 for what is large or leaves the view: clipping, and the outlines of lines and points. */
#ifndef PIPELINE_CLIP_H
#define PIPELINE_CLIP_H

#include "pipeline/view.h"

/* Where a vertex lies. A primitive whose vertices share one of the first six bits cannot be seen. */
enum outcode {
    OUT_LEFT = 1, /* these four are the sides of the tile */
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
    float key;
    int32_t outcode;
} screen_vertex;

typedef struct clip_vertex {
    vec3 eye;
    screen_vertex screen;
} clip_vertex;

/* Planes over the screen, in pixels from an origin, from which those of any varying follow: with w as in a
 * view, a / w = a0 `one` + (a1 - a0) `second` + (a2 - a0) `third`. */
enum basis_field {
    BASIS_X,
    BASIS_Y,
    BASIS_THIN,
    BASIS_KEY,
    BASIS_ONE = BASIS_KEY + 3,
    BASIS_SECOND = BASIS_ONE + 3,
    BASIS_THIRD = BASIS_SECOND + 3,
    BASIS_FIELDS = BASIS_THIRD + 3
};

/* A convex outline on the screen. Each of six planes can add a vertex, and rounding a few more. */
enum { MAX_POLYGON_VERTICES = 16 };
typedef struct screen_polygon {
    size_t count;
    screen_vertex vertices[MAX_POLYGON_VERTICES];
} screen_polygon;

/* Twice the area, positive if the vertices run clockwise on the screen. */
static inline int64_t twice_area(const screen_vertex *a, const screen_vertex *b, const screen_vertex *c) {
    return (int64_t)(b->x - a->x) * (c->y - a->y) - (int64_t)(c->x - a->x) * (b->y - a->y);
}

int64_t polygon_twice_area(const screen_polygon *polygon);

/* These are false if nothing is left. `lift` is in pixels' worth of depth. */
bool clip_triangle(const view *seen, const clip_vertex corners[3], screen_polygon *polygon);
bool outline_line(const view *seen, const clip_vertex ends[2], float width, float lift,
                  screen_polygon *polygon, float basis[BASIS_FIELDS]);
bool outline_point(const view *seen, const clip_vertex *center, float size, float lift,
                   screen_polygon *polygon, float basis[BASIS_FIELDS]);

void basis_of_triangle(const view *seen, const clip_vertex corners[3], const screen_polygon *polygon,
                       float basis[BASIS_FIELDS]);
/* For a triangle that is not filled, and so has no area on the screen to go by. */
bool is_clockwise(const view *seen, const clip_vertex corners[3]);

/* A key, that many pixels' worth nearer. */
static inline float lift_key(const view *seen, float key, float pixels) {
    const float step = pixels * SUBPIXELS / fabsf(seen->scale[1]);
    return key + (seen->perspective ? key * min_float(step, 0.02f) : step);
}

#endif
