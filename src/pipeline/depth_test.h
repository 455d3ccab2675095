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

/* Those of the lanes whose primitive comes later in the draw order than the one in hand. */
unsigned drawn_later(const tile *in, unsigned lanes, const block *holder) PER_ISA(drawn_later);
void insert_layer(tile *in, size_t cell, int sample, vmask lanes, vfloat key) PER_ISA(insert_layer);

/* Returns the lanes that the primitive in hand wins. */
INLINE vmask test_depth(tile *in, block *opaque, vmask covered, vfloat key) {
    const vmask nearer = covered & v_less(opaque->key, key);
    const unsigned tied = mask_bits(covered & v_equal(opaque->key, key));
    return __builtin_expect(tied, 0) ? nearer | mask_from_bits(drawn_later(in, tied, opaque)) : nearer;
}

INLINE vmask draw_opaque(tile *in, block *opaque, vmask covered, vfloat key, vint id) {
    const vmask won = test_depth(in, opaque, covered, key);
    opaque->key = v_select(won, key, opaque->key);
    opaque->id = vi_select(won, id, opaque->id);
    return won;
}

INLINE vmask draw_layered(tile *in, size_t cell, int sample, vmask covered, vfloat key) {
    const vmask won =
        test_depth(in, &in->blocks[cell * (size_t)in->run->samples + (size_t)sample], covered, key);
    if (mask_any(won))
        insert_layer(in, cell, sample, won, key);
    return won;
}

/* Readies the next record for a primitive of the cluster in hand, and returns its id. */
INLINE uint32_t begin_primitive(const tile *in, size_t primitive) {
    in->space->records.items[in->next_id].f[RECORD_SOURCE] =
        float_from_bits(in->visit << CLUSTER_SHIFT | (uint32_t)primitive);
    return in->record_quads ? in->next_id : 0;
}

/* Lists the primitive for its record, if it won a sample. That cannot be foreseen, so there is no branch on
 * it, and the id is used up either way, so that the next primitive need not wait to know. */
INLINE void end_primitive(tile *in, winner_list *list, uint32_t word, size_t primitive, bool won) {
    const size_t count = list->count;
    list->word[count] = word;
    list->id[count] = in->next_id;
    list->source[count] = in->visit << CLUSTER_SHIFT | (uint32_t)primitive;
    list->count = count + won;
    in->next_id += in->record_quads;
}

#endif
