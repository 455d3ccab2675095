/* Tests the fragments of the stream before they are shaded. The primitives come from near to far, which for
 * most cells is the order of every sample. Each sample has the depth of its last fragment to tell. Once a
 * fragment arrives in front of that, its cell turns to lists, and is left for the end. */
#include "pipeline/blending/streamed_cell.h"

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

INLINE size_t admit_in_turn(tile_state *tile, range blocks, bool has_depth, sample_counts counts) {
    covered_block *const ordered = tile->space->ordered.items;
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

size_t admit_blocks(tile_state *tile, range blocks) {
    if (tile->layers->is_in_order) {
        if (tile->has_depth)
            WITH_SAMPLE_COUNTS(drop_hidden_lanes, tile, blocks);
        return blocks.end;
    }
    return tile->has_depth ? WITH_SAMPLE_COUNTS(admit_in_turn, tile, blocks, true)
                           : WITH_SAMPLE_COUNTS(admit_in_turn, tile, blocks, false);
}
