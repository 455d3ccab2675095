/* Adds a fragment to the sums of a cell of the stream. */
#ifndef PIPELINE_BLENDING_STREAMED_CELL_H
#define PIPELINE_BLENDING_STREAMED_CELL_H

#include "pipeline/blending/layer_stack.h"

/* Where no light gets through any more, the z-buffer is told, so that it can cull what is behind. Fragments
 * that come later can only let less through, so that holds whatever their order. Out of order, it is the
 * fragments so far that hide, together, unless the last is solid by itself. */
static inline void hide_behind(tile_state *tile, const covered_block *block, int sample, vmask closed,
                               vfloat alpha) {
    if (tile->pass->has_fragment_loops) /* which fragments run them must not depend on the order */
        return;
    const layer_stack *stack = tile->layers;
    const listed_primitive *primitive = &tile->space->listed.items[block->primitive];
    depth_and_rank depth = listed_depth(tile, primitive, block->cell, sample);
    if (stack->cells[block->cell].way == WAY_LISTS)
        depth = select_depth(v_less(1 - alpha, v_splat(LEAST_TRANSMITTANCE)), depth,
                             stack->farthest[block->cell * tile->pass->color_samples + sample]);

    depth_and_rank *nearest = &block_at(tile, block->cell, sample)->nearest;
    *nearest = select_depth(closed & is_in_front(depth, *nearest), depth, *nearest);
    tile->has_depth = tile->layers->hides = true;
}

/* A cell stays whole for as long as each primitive changes all its samples alike. */
INLINE bool split_if_uneven(layered_cell *cell, blended_layers *sums, const covered_block *blocks, bool thin,
                            sample_counts counts) {
    if (cell->is_split)
        return true;

    bool even = !thin;
    for (int sample = 1; even && sample < counts.color; sample++)
        even = blocks[sample].lanes == blocks[0].lanes;
    for (int sample = 1; !even && sample < counts.color; sample++)
        sums[sample] = sums[0];
    return cell->is_split = !even;
}

/* Returns the lanes that let nothing through any more. */
INLINE vmask blend_lanes(blended_layers *sum, unsigned bits, v4 color, vfloat least) {
    const vmask lanes = mask_from_bits(bits);
    return lanes & blend_under(sum, color.rgb, v_or_zero(lanes, color.a), least);
}

/* Adds one primitive to the sums of a cell. If it is thin, `of_samples` has a colour for each. Another order
 * would round the product of the transmittances otherwise, so a cell with lists keeps a margin. */
INLINE void blend_cell(tile_state *tile, layer_stack *stack, const covered_block *blocks, v4 color,
                       const shaded_lanes *of_samples, sample_counts counts) {
    static const float least_of_way[] = {[WAY_SRGB_STREAM] = LEAST_TRANSMITTANCE,
                                         [WAY_LINEAR_STREAM] = LEAST_TRANSMITTANCE,
                                         [WAY_LISTS] = LEAST_TRANSMITTANCE / 2};
    layered_cell *cell = &stack->cells[blocks->cell];
    blended_layers *sums = &stack->sums[blocks->cell * (size_t)counts.color];
    const vfloat least = v_splat(least_of_way[cell->way]);
    if (counts.color == 1 || !split_if_uneven(cell, sums, blocks, of_samples != NULL, counts)) {
        const vmask closed = blend_lanes(sums, blocks->lanes, color, least);
        for (int sample = 0; __builtin_expect(mask_any(closed), 0) && sample < counts.color; sample++)
            hide_behind(tile, blocks, sample, closed, color.a);
        return;
    }

    UNROLLED_BY_FOUR
    for (int sample = 0; sample < counts.color; sample++) {
        if (of_samples)
            color = color_of_lanes(&stack->chunk, of_samples[sample]);
        const vmask closed = blend_lanes(&sums[sample], blocks[sample].lanes, color, least);
        if (__builtin_expect(mask_any(closed), 0))
            hide_behind(tile, blocks, sample, closed, color.a);
    }
}

#endif
