/* The Utah teapot, as bicubic Bezier patches. */
#ifndef GEOMETRY_TEAPOT_H
#define GEOMETRY_TEAPOT_H

#include "base/vec3.h"

enum { TEAPOT_PATCHES = 32 };

/* Sixteen for each patch. Its axis is Y, and its spout reaches to +1 along X. */
void teapot_control_points(vec3 points[16 * TEAPOT_PATCHES]);

#endif
