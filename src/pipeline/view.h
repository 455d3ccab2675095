/* A camera and an image size, as the stages use them. */
#ifndef PIPELINE_VIEW_H
#define PIPELINE_VIEW_H

#include "base/matrix.h"

enum {
    SUBPIXEL_BITS = 8,
    SUBPIXELS = 1 << SUBPIXEL_BITS, /* vertices snap to this many steps in a pixel */
    /* Only what reaches this many subpixels from the image's centre is clipped at the sides. It takes in the
     * largest image, and keeps every coordinate and difference exact in a float. */
    GUARD_BAND = 1 << 22
};

/* What the camera sees: at unit distance, or at any for an orthographic one. */
typedef struct window {
    double left, right, bottom, top;
} window;

/* In eye space the camera looks down -Z. Lengths there are `unit` times those of the scene, a power of two
 * that brings any scene into the range where floats serve well.
 *
 * Let w be -z in perspective, and 1 otherwise. A point lands
 *
 *     scale * (x, y) / w + shift
 *
 * subpixels from the image's centre, with y downwards.
 *
 * Depth is reversed: it is 1 / w in perspective and z otherwise, so greater means nearer. It is linear across
 * the screen, and as a float it is as precise far away as close by. */
typedef struct camera_view {
    matrix world_to_eye;
    double unit;
    bool perspective;
    int width, height;
    float scale[2], shift[2];
    float near_plane, far_plane;

    /* For the vertices of programs, which have no eye space and are clipped by their depth. */
    bool is_clip_space;
    float least_depth, greatest_depth;
} camera_view;

static inline float depth_at_distance(const camera_view *view, float distance) {
    return view->perspective ? 1 / distance : -distance;
}

/* The point of eye space that a pixel's centre shows: the projection above, solved for x and y. */
static inline vec3 point_at(const camera_view *view, int x, int y, double distance) {
    const double w = view->perspective ? distance : 1;
    return (vec3){w * ((x + 0.5 - view->width / 2.0) * SUBPIXELS - view->shift[0]) / view->scale[0],
                  w * ((y + 0.5 - view->height / 2.0) * SUBPIXELS - view->shift[1]) / view->scale[1],
                  -distance};
}

/* Farther than anything. */
#define NO_DEPTH (-3e38f)

/* A number that sorts depths from near to far. A float's bits grow with its size, so those of the positive
 * ones are flipped. */
static inline uint32_t near_to_far_key(float depth) {
    const uint32_t bits = float_bits(depth);
    return bits >> 31 ? bits : ~bits & INT32_MAX;
}

vec3 camera_up(const rastra_camera *camera);
/* The side of a model that faces the viewer: +Z where up is +Y, and -Y where it is +Z. */
vec3 front_for(vec3 up);
window camera_window(const rastra_camera *camera, int width, int height);
/* Its skew and its mirroring, which come between the camera's space and the projection. */
matrix camera_shear(const rastra_camera *camera);
/* From the world to eye space, with those. */
matrix sheared_view(const rastra_camera *camera);
/* The camera's near and far planes must be set. */
camera_view view_of_camera(const rastra_camera *camera, int width, int height);

/* The same view, on another grid of pixels. */
camera_view resize_view(camera_view view, int width, int height);

/* Brings a depth nearer by the width of so many pixels, so that a line shows on the surface that it lies in.
 * In a tiny image a pixel is very wide, so the bias stops at a fiftieth of the distance. */
static inline float bias_step(const camera_view *view, float pixels) {
    const float step = pixels * SUBPIXELS / fabsf(view->scale[1]);
    return view->perspective ? min_float(step, 0.02f) : step;
}

static inline float bias_depth(const camera_view *view, float depth, float pixels) {
    return depth + (view->perspective ? depth : 1) * bias_step(view, pixels);
}

/* The projection, solved for x and y. */
typedef struct unprojection {
    float axis[2], per_pixel[2];
    bool perspective;
} unprojection;

static inline unprojection unprojection_of(const camera_view *view) {
    return (unprojection){.axis = {(float)view->width / 2 + view->shift[0] / SUBPIXELS,
                                   (float)view->height / 2 + view->shift[1] / SUBPIXELS},
                          .per_pixel = {SUBPIXELS / view->scale[0], SUBPIXELS / view->scale[1]},
                          .perspective = view->perspective};
}

#endif
