/* Blends fragments as they are drawn. The primitives come from near to far, which for most cells is the order
 * of every sample. Each sample has the depth of its last fragment to tell. Once a fragment arrives in front
 * of that, its cell turns to lists, and is left for the end. */
#include "pipeline/background.h"
#include "pipeline/blending/layer_stack.h"

/* Where no light gets through any more, the z-buffer is told, so that it can cull what is behind. Fragments
 * that come later can only let less through, so that holds whatever their order. Out of order, it is the
 * fragments so far that hide, together, unless the last is solid by itself. */
static void hide_behind(tile_state *tile, const covered_block *block, int sample, vmask closed,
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

INLINE void blend_chunk(tile_state *tile, sample_counts counts) {
    layer_stack *const stack = tile->layers;
    const layer_chunk *const chunk = &stack->chunk;
    for (size_t i = 0, count = chunk->count; i < count; i += (size_t)counts.color) {
        const shaded_lanes shaded = {counts.color > 1 ? chunk->shaded[i].lanes : chunk->blocks[i].lanes,
                                     chunk->shaded[i].at};
        blend_cell(tile, stack, &chunk->blocks[i], color_of_lanes(chunk, shaded),
                   counts.color > 1 && chunk->is_thin[i] ? &chunk->shaded[i] : NULL, counts);
    }
}

#define NONE_WANTED UINT32_MAX

INLINE void start_cell(layer_stack *stack, size_t number, cell_way way, sample_counts counts) {
    stack->cells[number].way = (uint8_t)way;
    stack->touched[stack->touched_count++] = (uint16_t)number;
    stack->sums[number * (size_t)counts.color] = no_layers();
    for (size_t sample = 0; sample < (size_t)counts.color; sample++)
        stack->farthest[number * (size_t)counts.color + sample] =
            (depth_and_rank){v_splat(stack->first_depth), vi_splat(0)};
}

INLINE void turn_to_lists(layer_stack *stack, layered_cell *cell) {
    cell->way = WAY_LISTS;
    cell->first_wanted = NONE_WANTED;
    stack->has_lists = true;
}

/* A cell with lists is shaded at the end. Once it is so deep that its layers are likely to hide some, they
 * are also blended as they come, only to learn where. True if that holds for this block. */
INLINE bool is_deep(layer_stack *stack, layered_cell *cell, size_t block) {
    if (cell->way != WAY_LISTS)
        turn_to_lists(stack, cell);
    if (cell->passed_over < stack->survey.most_passed_over) {
        cell->passed_over++;
        return false;
    }
    if (!stack->survey.has_even_alphas && cell->first_wanted == NONE_WANTED)
        cell->first_wanted = (uint32_t)block;
    return true;
}

/* A material that has one alpha all over need not be shaded for that. */
INLINE void dim_cell(tile_state *tile, const covered_block *blocks, sample_counts counts) {
    const v4 black = {v3_zero(), v_splat(surface_of_listed(tile, blocks)->key.material->opacity)};
    blend_cell(tile, tile->layers, blocks, black, NULL, counts);
}

/* Tests the depth and the order of one ordered block, and leaves it the lanes that are seen. False if it is
 * passed over. */
INLINE bool admit_block(tile_state *tile, size_t i, bool has_depth, sample_counts counts) {
    layer_stack *const stack = tile->layers;
    covered_block *const blocks = &tile->space->ordered.items[i];
    const listed_primitive *primitive = &tile->space->listed.items[blocks->primitive];
    const size_t number = blocks->cell;
    layered_cell *cell = &stack->cells[number];
    if (cell->way == WAY_NONE)
        start_cell(stack, number, primitive->way, counts);
    else if (cell->way != primitive->way && !is_deep(stack, cell, i))
        return false;

    unsigned too_late = 0;
    UNROLLED_BY_FOUR
    for (size_t sample = 0; sample < (size_t)counts.color; sample++) {
        const depth_and_rank fragment = listed_depth(tile, primitive, number, (int)sample);
        vmask seen = mask_from_bits(blocks[sample].lanes);
        if (has_depth) {
            seen = unhidden(&tile->blocks[number * (size_t)counts.all + sample], seen, fragment);
            blocks[sample].lanes = (uint16_t)mask_bits(seen);
        }

        depth_and_rank *last = &stack->farthest[number * (size_t)counts.color + sample];
        const vmask in_order = seen & is_in_front(*last, fragment);
        *last = select_depth(in_order, fragment, *last);
        too_late |= blocks[sample].lanes ^ mask_bits(in_order);
    }
    if (cell->way == WAY_LISTS && stack->survey.has_even_alphas)
        dim_cell(tile, blocks, counts);
    else if (cell->way != WAY_LISTS && too_late)
        turn_to_lists(stack, cell);
    return true;
}

/* The same for the usual case: one sample, and blocks of one primitive that lie behind all that came before.
 * Returns the first block that is not so. */
INLINE covered_block *admit_run(tile_state *tile, covered_block *block, const covered_block *end,
                                bool has_depth) {
    layer_stack *const stack = tile->layers;
    const visibility_block *const solids = tile->blocks;
    depth_and_rank *const farthest = stack->farthest;
    const uint32_t number = block->primitive;
    const cell_way way = tile->space->listed.items[number].way;
    const listed_sample sample = sample_of_listed(tile, &tile->space->listed.items[number], 0);
    for (; block < end && block->primitive == number; block++) {
        const size_t cell = block->cell;
        if (stack->cells[cell].way != way) {
            if (stack->cells[cell].way != WAY_NONE)
                break;
            start_cell(stack, cell, way, (sample_counts){1, 1});
        }

        const depth_and_rank fragment = depth_in_cell(tile, &sample, cell);
        vmask seen = mask_from_bits(block->lanes);
        if (has_depth) {
            seen = unhidden(&solids[cell], seen, fragment);
            block->lanes = (uint16_t)mask_bits(seen);
        }
        if (mask_any(seen & v_at_most(farthest[cell].depth, fragment.depth)))
            break;
        farthest[cell] = select_depth(seen, fragment, farthest[cell]);
    }
    return block;
}

/* The test of the depth alone, for blocks that are known to be in order. */
INLINE void drop_hidden_lanes(tile_state *tile, range blocks, sample_counts counts) {
    covered_block *const ordered = tile->space->ordered.items;
    const listed_primitive *const primitives = tile->space->listed.items;
    const visibility_block *const solids = tile->blocks;
    for (size_t i = blocks.begin; i < blocks.end; i += (size_t)counts.all) {
        const listed_primitive *primitive = &primitives[ordered[i].primitive];
        const size_t cell = ordered[i].cell;
        for (size_t sample = 0; sample < (size_t)counts.color; sample++) {
            const vmask hidden = is_in_front(solids[cell * (size_t)counts.all + sample].nearest,
                                             listed_depth(tile, primitive, cell, (int)sample));
            ordered[i + sample].lanes &= (uint16_t)~mask_bits(hidden);
        }
    }
}

/* Returns the end of those that were not passed over. */
INLINE size_t admit_blocks(tile_state *tile, range blocks, bool has_depth, sample_counts counts) {
    covered_block *const ordered = tile->space->ordered.items;
    if (tile->layers->is_in_order) {
        if (has_depth)
            drop_hidden_lanes(tile, blocks, counts);
        return blocks.end;
    }

    size_t end = blocks.begin;
    for (size_t i = blocks.begin; i < blocks.end;) {
        if (counts.all == 1 && !tile->layers->has_lists) {
            const size_t next =
                (size_t)(admit_run(tile, &ordered[i], &ordered[blocks.end], has_depth) - ordered);
            if (next > i) {
                end = i = next;
                continue;
            }
        }
        if (admit_block(tile, i, has_depth, counts))
            end = i + (size_t)counts.all;
        i += (size_t)counts.all;
    }
    return end;
}

/* Fills the chunk with those of the blocks that are to be blended now. Returns where it stopped. */
INLINE size_t choose_blocks(const tile_state *tile, range blocks, sample_counts counts) {
    layer_stack *const stack = tile->layers;
    const covered_block *const ordered = tile->space->ordered.items;
    if (counts.all == counts.color && !stack->has_lists && !tile->has_depth)
        return take_blocks(&stack->chunk, ordered, blocks, counts);

    size_t i = blocks.begin, count = 0;
    for (; i < blocks.end && count < CHUNK_CELLS * (size_t)counts.color; i += (size_t)counts.all) {
        const bool is_wanted = i >= stack->cells[ordered[i].cell].first_wanted;
        const bool is_seen = lanes_of_cell(&ordered[i], counts) != 0;
        copy_cell(&stack->chunk.blocks[count], &ordered[i], counts);
        count += (is_wanted & is_seen) * (size_t)counts.color;
    }
    stack->chunk.count = count;
    return i;
}

/* The order is tested ahead of the shading, so that little is shaded in a cell that then turns to lists. But
 * it is not tested so far ahead that the first of those layers could hide the last. */
INLINE void stream_blocks(tile_state *tile, size_t first, sample_counts counts) {
    layer_stack *const stack = tile->layers;
    const size_t end = tile->space->ordered.count;
    while (first < end && !tile->space->failed) {
        const size_t ahead = max_size(CHUNK_CELLS, stack->touched_count * stack->survey.layers_to_close / 2);
        const range tested = {first, min_size(end, first + ahead * (size_t)counts.all)};
        const size_t admitted = tile->has_depth ? admit_blocks(tile, tested, true, counts)
                                                : admit_blocks(tile, tested, false, counts);
        while (first < admitted) {
            first = choose_blocks(tile, (range){first, admitted}, counts);
            write_some_background(tile);
            shade_chunk(tile, &stack->chunk);
            blend_chunk(tile, counts);
        }
        first = tested.end;
    }
}

void stream_layers(tile_state *tile, size_t first) {
    WITH_SAMPLE_COUNTS(stream_blocks, tile, first);
}
