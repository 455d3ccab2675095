/* The z-buffer, which both rasterizers draw through. */
#ifndef PIPELINE_DEPTH_TEST_H
#define PIPELINE_DEPTH_TEST_H

#include "pipeline/tile.h"

/* The depth key over a triangle, in subpixels from its first vertex. */
typedef struct key_plane {
    float at_origin, per_x, per_y;
} key_plane;

/* Rounding must not bring a sample nearer than its cluster's bound, or hiding the cluster could change it. */
INLINE vfloat key_at(key_plane plane, vfloat x, vfloat y, float nearest) {
    return v_min(plane.at_origin + (plane.per_x * x + plane.per_y * y), v_splat(nearest));
}

/* Those of the lanes whose primitive comes later in the draw order than that of `id`. */
unsigned drawn_later(const tile *in, unsigned lanes, const block *holder, uint32_t id) PER_ISA(drawn_later);
void insert_layer(tile *in, size_t cell, int sample, vmask lanes, vfloat key, uint32_t own_id)
    PER_ISA(insert_layer);

/* Returns the lanes that the primitive wins. */
INLINE vmask test_depth(tile *in, block *opaque, vmask covered, vfloat key, uint32_t id) {
    const vmask nearer = covered & v_less(opaque->key, key);
    const unsigned tied = mask_bits(covered & v_equal(opaque->key, key));
    return __builtin_expect(tied, 0) ? nearer | mask_from_bits(drawn_later(in, tied, opaque, id)) : nearer;
}

INLINE vmask draw_opaque(tile *in, block *opaque, vmask covered, vfloat key, uint32_t id) {
    const vmask won = test_depth(in, opaque, covered, key, id);
    opaque->key = v_select(won, key, opaque->key);
    opaque->id = vi_select(won, vi_splat((int32_t)id), opaque->id);
    return won;
}

INLINE vmask draw_layered(tile *in, size_t cell, int sample, vmask covered, vfloat key, uint32_t id) {
    const vmask won =
        test_depth(in, &in->blocks[cell * (size_t)in->run->samples + (size_t)sample], covered, key, id);
    if (mask_any(won))
        insert_layer(in, cell, sample, won, key, id);
    return won;
}

#endif
