/* Draws Gaussian splats over the finished picture, in three steps that each use every core:
 *
 * 1. Each splat is projected to an ellipse on the screen, and counted in the tiles that it touches.
 * 2. It is listed in those tiles.
 * 3. Each tile sorts its list by depth, and blends it from near to far, until no pixel lets light through.
 *
 * The frame's meshes are drawn beforehand as a layer of their own, which each pixel blends in when its turn
 * comes. */
#ifndef PIPELINE_SPLATS_SPLAT_PASS_H
#define PIPELINE_SPLATS_SPLAT_PASS_H

#include "geometry/splats.h"
#include "pipeline/workspace.h"

enum { SPLAT_TILE_SHIFT = 6, SPLAT_TILE_SIZE = 1 << SPLAT_TILE_SHIFT };
/* A splat over more tiles is listed once, for them all, which bounds the memory. */
enum { MOST_TILES_OF_SPLAT = 36 };

/* log2(1 / 255) */
#define FAINTEST_POWER (-7.9943534f)

/* One cloud of one draw. */
typedef struct splat_item {
    const splat_cloud *cloud;
    transform to_eye;
    float eye[3]; /* in the cloud's space; without perspective, the direction of view */
    float planes[RASTRA_MAX_SECTIONS][4];
    float opacity;
    uint32_t object, draw; /* as in the data planes */
    size_t first_block;    /* counted over all the items */
} splat_item;

/* At a pixel (dx, dy) from its centre, a splat's alpha is 2 to the power of
 *
 *     log_opacity - (across * (dx - shear * dy))^2 - (down * dy)^2
 *
 * That is the Gaussian by Cholesky's factors, which stay accurate for a long needle. */
typedef struct screen_splat {
    _Alignas(16) float x;
    float y, across, shear;
    float down, log_opacity, reach_x, reach_y;
    float color[3], distance;
} screen_splat;

/* What the lists need of a splat that can be seen. Tiles are given as x | y << 16. */
typedef struct splat_extent {
    _Alignas(16) uint32_t first_tile;
    uint32_t last_tile;
    uint32_t key;    /* sorts from near to far */
    uint32_t number; /* in its blocks, counted over all the items */
} splat_extent;

typedef ARRAY(uint64_t) splat_list; /* of keys, each over the slot of its splat */

/* One worker's memory. */
typedef struct splat_scratch {
    _Alignas(64) splat_list order;
    ARRAY(widest_vector) cells;
    bool failed;
} splat_scratch;

/* Kept from frame to frame. All zero is an empty one. */
typedef struct splat_pass {
    const pipeline_frame *input;
    camera_view view;
    matrix eye_to_world;
    ARRAY(splat_item) items;
    size_t block_count, job_count;
    int tile_columns, tile_rows;

    /* By slot. A job fills the slots of its own blocks, from their start. */
    ARRAY(screen_splat) splats;
    ARRAY(splat_extent) extents;
    ARRAY(size_t) seen_counts; /* by job */

    /* The lists are those of the tiles, and last that of the large splats. */
    ARRAY(size_t) cursors; /* by job and list */
    ARRAY(size_t) starts;  /* by list, with one more at the end */
    splat_list listed;
    ARRAY(splat_scratch) scratch;

    /* The meshes, in the layout of the target, and their distances over `depth_area`. */
    bool has_layer;
    ARRAY(uint32_t) layer_pixels;
    ARRAY(float) layer_depths;
    rastra_rect depth_area;
} splat_pass;

static inline size_t splat_tile_count(const splat_pass *pass) {
    return (size_t)pass->tile_columns * (size_t)pass->tile_rows;
}

/* The last item that starts at or before the block. */
static inline const splat_item *item_of_block(const splat_pass *pass, size_t block) {
    size_t low = 0;
    for (size_t high = pass->items.count; low + 1 < high;) {
        const size_t middle = (low + high) / 2;
        *(pass->items.items[middle].first_block <= block ? &low : &high) = middle;
    }
    return &pass->items.items[low];
}

#endif
