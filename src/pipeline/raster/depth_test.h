/* The z-buffer, which all the rasterizers draw through. */
#ifndef PIPELINE_RASTER_DEPTH_TEST_H
#define PIPELINE_RASTER_DEPTH_TEST_H

#include "pipeline/tile.h"

/* The depth over a triangle, in subpixels from its first vertex. */
typedef struct depth_plane {
    float at_origin, per_x, per_y;
} depth_plane;

/* As find_gradient, step for step, so that all the rasterizers round alike. */
INLINE depth_plane plane_through(const screen_vertex *a, const screen_vertex *b, const screen_vertex *c,
                                 int64_t area) {
    const float inverse_area = 1 / (float)area;
    const float rise1 = b->depth - a->depth, rise2 = c->depth - a->depth;
    const float dx1 = (float)(b->x - a->x), dy1 = (float)(b->y - a->y);
    const float dx2 = (float)(c->x - a->x), dy2 = (float)(c->y - a->y);
    return (depth_plane){.at_origin = a->depth,
                         .per_x = (rise1 * dy2 - rise2 * dy1) * inverse_area,
                         .per_y = (rise2 * dx1 - rise1 * dx2) * inverse_area};
}

/* Rounding must not bring a sample nearer than its meshlet's bound, or culling the meshlet
 * could change it. */
INLINE vfloat depth_at(depth_plane plane, vfloat x, vfloat y, float nearest) {
    return v_min(plane.at_origin + (plane.per_x * x + plane.per_y * y), v_splat(nearest));
}

/* Some programs write each face twice, back to back. So a back face is pushed away by as much as two copies
 * can differ: by the slope over the snapping of their vertices, and by the rounding of their depths. */
#define BACK_FACE_SUBPIXELS 2.0f
#define BACK_FACE_ROUNDING 0x1p-20f

/* Those of the lanes where the first primitive comes before the second in the order of the draws. */
unsigned drawn_earlier(const tile_state *tile, unsigned lanes, vint id, vint other_id) PER_ISA(drawn_earlier);

/* Those of the lanes where the first fragment is in front. At equal depth that is the one drawn earlier. */
INLINE vmask is_in_front(const tile_state *tile, vmask lanes, vfloat depth, vint id, vfloat other_depth,
                         vint other_id) {
    const vmask nearer = lanes & v_less(other_depth, depth);
    const unsigned tied = mask_bits(lanes & v_equal(other_depth, depth));
    return __builtin_expect(tied, 0) ? nearer | mask_from_bits(drawn_earlier(tile, tied, id, other_id))
                                     : nearer;
}

INLINE vmask test_depth(const tile_state *tile, const visibility_block *block, vmask covered, vfloat depth,
                        vint id) {
    return is_in_front(tile, covered, depth, id, block->depth, block->id);
}

INLINE void write_visibility(visibility_block *block, vmask lanes, vfloat depth, vint id) {
    block->depth = v_select(lanes, depth, block->depth);
    block->id = vi_select(lanes, id, block->id);
}

/* Returns the lanes that passed. */
INLINE vmask draw_opaque(const tile_state *tile, visibility_block *block, vmask covered, vfloat depth,
                         vint id) {
    const vmask passed = test_depth(tile, block, covered, depth, id);
    write_visibility(block, passed, depth, id);
    return passed;
}

/* What some samples came to. Ties in depth are rare. So a loop can draw only what is strictly nearer, with no
 * branch, and be run again through draw_opaque if it met one. */
typedef struct depth_outcome {
    vmask passed, tied;
} depth_outcome;

INLINE depth_outcome no_outcome(void) {
    return (depth_outcome){mask_from_bits(0), mask_from_bits(0)};
}

INLINE void draw_if_nearer(visibility_block *block, vmask covered, vfloat depth, vint id,
                           depth_outcome *outcome) {
    const vmask nearer = covered & v_less(block->depth, depth);
    outcome->tied |= covered & v_equal(block->depth, depth);
    outcome->passed |= nearer;
    write_visibility(block, nearer, depth, id);
}

#endif
