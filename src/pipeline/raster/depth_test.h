/* The z-buffer. */
#ifndef PIPELINE_RASTER_DEPTH_TEST_H
#define PIPELINE_RASTER_DEPTH_TEST_H

#include "pipeline/tile.h"

/* A depth_plane in every lane, with the bound of its meshlet. A loop can keep this in registers. */
typedef struct spread_plane {
    vfloat at_origin, per_x, per_y, nearest;
} spread_plane;

INLINE spread_plane spread(depth_plane plane, float nearest) {
    return (spread_plane){v_splat(plane.at_origin), v_splat(plane.per_x), v_splat(plane.per_y),
                          v_splat(nearest)};
}

/* x and y are subpixels from the plane's origin. Rounding must not bring a sample nearer than its meshlet's
 * bound, or culling the meshlet could change it. */
INLINE vfloat depth_at(spread_plane plane, vfloat x, vfloat y) {
    return v_min(plane.at_origin + (plane.per_x * x + plane.per_y * y), plane.nearest);
}

INLINE vmask is_in_front(depth_and_rank a, depth_and_rank b) {
    return v_less_or_tied(b.depth, a.depth, vi_less(a.rank, b.rank));
}

INLINE depth_and_rank select_depth(vmask mask, depth_and_rank a, depth_and_rank b) {
    return (depth_and_rank){v_select(mask, a.depth, b.depth), vi_select(mask, a.rank, b.rank)};
}

/* Returns the lanes that passed. */
INLINE vmask draw_opaque(visibility_block *block, vmask covered, depth_and_rank fragment, vint id) {
    const depth_and_rank nearest = block->nearest;
    const vmask passed = covered & is_in_front(fragment, nearest);
    block->id = vi_select(passed, id, block->id);
    block->nearest.rank = vi_select(passed, fragment.rank, nearest.rank);
    block->nearest.depth = v_select(passed, fragment.depth, nearest.depth);
    return passed;
}

#endif
