#ifndef IMAGE_ENVIRONMENT_H
#define IMAGE_ENVIRONMENT_H

#include "base/scalar.h"

#include <rastra.h>

/* Levels 0 to 5 are blurred for roughness 0, 0.2, ... 1. The last is also the diffuse light. */
enum { ROUGHEST_LEVEL = 5 };

/* Each level is an octahedral map with +Y in its middle, and a border of one texel for filtering. */
struct rastra_environment {
    int32_t level_size[16], level_start[16];
    float4 *texels;
    int width, height;
    float *pixels; /* the panorama itself, for a sharp background */
    char *path;    /* of the file that it came from, if any, for a saved view to name */
};

#endif
