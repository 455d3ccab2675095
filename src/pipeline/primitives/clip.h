/* Stage 4: cuts off what has no place on the screen. */
#ifndef PIPELINE_PRIMITIVES_CLIP_H
#define PIPELINE_PRIMITIVES_CLIP_H

#include "pipeline/primitives/screen_vertex.h"

/* A vertex in homogeneous clip space. Nothing has been divided by w yet, so all of it is linear along an
 * edge, even one that passes behind the camera. */
typedef struct clip_vertex {
    double x, y, w;  /* x / w and y / w are subpixels from the image's centre */
    double distance; /* along the view axis; in perspective, that is w. A program's has q here. */
    double along;    /* from 0 at a line's first end to 1 at its second */
    const screen_vertex *snapped; /* where the vertex stage placed it, if it did */
} clip_vertex;

static inline clip_vertex to_clip_space(const camera_view *view, const transformed_vertex *vertex) {
    const screen_vertex *snapped = vertex->screen.outcode & OUT_UNPROJECTED ? NULL : &vertex->screen;
    if (view->is_clip_space)
        return (clip_vertex){vertex->eye.x, vertex->eye.y, vertex->eye.z, vertex->q, 0, snapped};

    const double distance = -vertex->eye.z;
    const double w = view->perspective ? distance : 1;
    return (clip_vertex){.x = vertex->eye.x * view->scale[0] + w * view->shift[0],
                         .y = vertex->eye.y * view->scale[1] + w * view->shift[1],
                         .w = w,
                         .distance = distance,
                         .snapped = snapped};
}

static inline bool is_finite_vertex(const transformed_vertex *vertex) {
    return vec3_is_finite(vertex->eye) && isfinite(vertex->q);
}

/* The perspective division, for a vertex that is inside every plane. */
screen_vertex project_to_screen(const camera_view *view, const clip_vertex *vertex);

/* These are false if nothing is left. */
bool clip_triangle(const camera_view *view, const transformed_vertex corners[3], screen_polygon *polygon);
bool clip_line(const camera_view *view, clip_vertex *a, clip_vertex *b);

/* For a triangle that is not filled, and so has no polygon whose area would tell. */
bool is_clockwise(const camera_view *view, const transformed_vertex corners[3]);

#endif
