/* The set-up for perspective-correct interpolation.
 *
 * A varying is not linear across the screen, but the varying over w is. With b1 and b2 the barycentric
 * weights of the second and third corner, a varying that is a0, a1 and a2 at the corners has
 *
 *     a / w = a0 (1 / w) + (a1 - a0) (b1 / w) + (a2 - a0) (b2 / w)
 *
 * So three planes, the barycentric planes, give the plane of any varying. */
#ifndef PIPELINE_PRIMITIVES_BARYCENTRICS_H
#define PIPELINE_PRIMITIVES_BARYCENTRICS_H

#include "pipeline/primitives/screen_vertex.h"

/* A plane is three floats: its value at the origin, and its change for a pixel along x and along y. */
enum barycentric_field {
    BARY_X, /* the origin, in pixels */
    BARY_Y,
    BARY_THIN,  /* 1 if the primitive is narrower than a pixel, else 0 */
    BARY_LARGE, /* 1 if it is a triangle that may fill a patch, else 0 */
    BARY_DEPTH,
    BARY_INVERSE_W = BARY_DEPTH + 3,
    BARY_SECOND = BARY_INVERSE_W + 3, /* b1 / w */
    BARY_THIRD = BARY_SECOND + 3,     /* b2 / w */
    BARY_FIELDS = BARY_THIRD + 3
};

/* Sets the origin, and makes every plane 0. */
static inline void barycentrics_start(float planes[BARY_FIELDS], const screen_vertex *origin) {
    memset(planes, 0, BARY_FIELDS * sizeof *planes);
    planes[BARY_X] = (float)origin->x / SUBPIXELS;
    planes[BARY_Y] = (float)origin->y / SUBPIXELS;
}

/* From the plane x X + y Y + z, where X and Y are subpixels from the origin. */
static inline void store_plane(float to[3], vec3 plane) {
    to[0] = (float)plane.z;
    to[1] = (float)(plane.x * SUBPIXELS);
    to[2] = (float)(plane.y * SUBPIXELS);
}

/* `polygon` is what clipping left of the triangle. */
void triangle_barycentrics(const camera_view *view, const transformed_vertex corners[3],
                           const screen_polygon *polygon, float planes[BARY_FIELDS]);

#endif
