/* The z-buffer, which both rasterizers draw through. */
#ifndef PIPELINE_RASTER_DEPTH_TEST_H
#define PIPELINE_RASTER_DEPTH_TEST_H

#include "pipeline/tile.h"

/* The depth over a triangle, in subpixels from its first vertex. */
typedef struct depth_plane {
    float at_origin, per_x, per_y;
} depth_plane;

/* Rounding must not bring a sample nearer than its meshlet's bound, or hiding the meshlet could change it. */
INLINE vfloat depth_at(depth_plane plane, vfloat x, vfloat y, float nearest) {
    return v_min(plane.at_origin + (plane.per_x * x + plane.per_y * y), v_splat(nearest));
}

/* Those of the lanes whose primitive comes later in the draw order than that of `id`. */
unsigned drawn_later(const tile_state *tile, unsigned lanes, const visibility_block *holder, uint32_t id)
    PER_ISA(drawn_later);
void insert_layer(tile_state *tile, size_t cell, int sample, vmask lanes, vfloat depth, uint32_t own_id)
    PER_ISA(insert_layer);

/* Returns the lanes that the primitive wins. */
INLINE vmask test_depth(tile_state *tile, visibility_block *opaque, vmask covered, vfloat depth,
                        uint32_t id) {
    const vmask nearer = covered & v_less(opaque->depth, depth);
    const unsigned tied = mask_bits(covered & v_equal(opaque->depth, depth));
    return __builtin_expect(tied, 0) ? nearer | mask_from_bits(drawn_later(tile, tied, opaque, id)) : nearer;
}

INLINE vmask draw_opaque(tile_state *tile, visibility_block *opaque, vmask covered, vfloat depth,
                         uint32_t id) {
    const vmask passed = test_depth(tile, opaque, covered, depth, id);
    opaque->depth = v_select(passed, depth, opaque->depth);
    opaque->id = vi_select(passed, vi_splat((int32_t)id), opaque->id);
    return passed;
}

INLINE vmask draw_layered(tile_state *tile, size_t cell, int sample, vmask covered, vfloat depth,
                          uint32_t id) {
    const vmask passed = test_depth(tile, &tile->blocks[cell * (size_t)tile->pass->samples + (size_t)sample],
                                    covered, depth, id);
    if (mask_any(passed))
        insert_layer(tile, cell, sample, passed, depth, id);
    return passed;
}

#endif
