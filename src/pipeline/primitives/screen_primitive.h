/* A primitive that is ready to be rasterized. It has been clipped, its face has been culled, and a line or a
 * point has been widened into four corners. Nothing here depends on the tile. */
#ifndef PIPELINE_PRIMITIVES_SCREEN_PRIMITIVE_H
#define PIPELINE_PRIMITIVES_SCREEN_PRIMITIVE_H

#include "base/memory.h"
#include "geometry/geometry.h"
#include "pipeline/primitives/barycentrics.h"

typedef enum face_side { SIDE_FRONT, SIDE_BACK } face_side;

/* The depth over a primitive, in subpixels from its first corner. */
typedef struct depth_plane {
    float at_origin, per_x, per_y;
} depth_plane;

/* The kernels move it a float4 at a time. */
typedef struct screen_primitive {
    _Alignas(16) int32_t x[4];
    int32_t y[4]; /* clockwise; a triangle's last corner comes twice */
    depth_plane plane;
    int32_t rank;
    uint32_t vertices; /* its three in the meshlet, in one word as the meshlet has them */
    uint32_t number;   /* in the meshlet */
    uint32_t side;     /* a face_side */
    uint32_t unused;
    float barycentrics[BARY_FIELDS];
} screen_primitive;

enum {
    PRIMITIVE_FLOAT4S = sizeof(screen_primitive) / sizeof(float4),
    OUTLINE_FLOAT4S =
        offsetof(screen_primitive, barycentrics) / sizeof(float4), /* all but the barycentrics */
    /* What one meshlet can come to, if every triangle is clipped into a fan. */
    MOST_PRIMITIVES = MESHLET_SIZE * (MAX_POLYGON_VERTICES - 2)
};

typedef ARRAY(screen_primitive) primitive_list;

#endif
