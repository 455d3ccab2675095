/* How the mouse moves a camera. Places are in pixels, and the camera is not a fitted one. */
#ifndef VIEWER_NAVIGATION_H
#define VIEWER_NAVIGATION_H

#include "base/vec3.h"

typedef struct pixel {
    double x, y;
} pixel;

typedef struct viewport {
    int width, height;
} viewport;

/* The turn of the world, about the camera's own axes, that a drag stands for. */
rastra_matrix trackball_turn(viewport size, pixel from, pixel to);
/* The same turn of a direction in the world. */
vec3 turn_in_view(const rastra_camera *camera, const rastra_matrix *turn, vec3 direction);

/* Each drag starts from the camera as it was when the button went down, so no error builds up along it. */
void drag_trackball(rastra_camera *camera, viewport size, pixel from, pixel to);
void drag_turntable(rastra_camera *camera, viewport size, pixel from, pixel to);
void drag_pan(rastra_camera *camera, viewport size, pixel from, pixel to);
/* A factor above 1 goes nearer. What is at the target's depth under the cursor stays there. */
void zoom_towards(rastra_camera *camera, viewport size, pixel cursor, double factor);
void center_on(rastra_camera *camera, vec3 point);
/* Keeps what is at the target's depth the same size. */
void switch_projection(rastra_camera *camera, viewport size);

#endif
