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

/* Copies of what every block of one primitive needs, which the compiler can then keep in registers. */
typedef struct admitted_primitive {
    listed_sample first_sample;
    const visibility_block *solids;
    depth_and_rank *farthest;
} admitted_primitive;

/* Moves the last fragment of each sample on to this one. False if this one comes too late for any. */
INLINE bool follow(const tile_state *tile, const admitted_primitive *primitive, covered_block *blocks,
                   bool has_depth, sample_counts counts) {
    const size_t cell = blocks->cell;
    const listed_sample first = move_to_cell(tile, primitive->first_sample, cell);
    vmask too_late = mask_from_bits(0);
    UNROLLED_BY_FOUR
    for (size_t i = 0; i < (size_t)counts.color; i++) {
        const depth_and_rank fragment = depth_of_sample(tile, &first, i);
        const vmask seen =
            has_depth ? keep_seen(&blocks[i], &primitive->solids[cell * (size_t)counts.all + i], fragment)
                      : mask_from_bits(blocks[i].lanes);

        depth_and_rank *last = &primitive->farthest[cell * (size_t)counts.color + i];
        const vmask in_order = seen & is_in_front(*last, fragment);
        *last = select_depth(in_order, fragment, *last);
        too_late |= seen ^ in_order;
    }
    return !mask_any(too_late);
}

/* Admits the blocks of one primitive, and returns where they end. `*end` follows those that are not passed
 * over. */
INLINE size_t admit_primitive(tile_state *tile, range blocks, bool has_depth, sample_counts counts,
                              size_t *end) {
    layer_stack *const stack = tile->layers;
    covered_block *const ordered = tile->space->ordered.items;
    const uint32_t number = ordered[blocks.begin].primitive;
    const listed_primitive *listed = &tile->space->listed.items[number];
    const admitted_primitive primitive = {sample_of_listed(tile, listed, 0), tile->blocks, stack->farthest};
    const cell_way way = listed->way;

    size_t i = blocks.begin;
    for (; i < blocks.end && ordered[i].primitive == number; i += (size_t)counts.all) {
        layered_cell *cell = &stack->cells[ordered[i].cell];
        if (cell->way != way) {
            if (cell->way == WAY_NONE)
                start_cell(stack, ordered[i].cell, way, counts);
            else if (!is_deep(stack, cell, i))
                continue;
        }

        *end = i + (size_t)counts.all;
        const bool in_order = follow(tile, &primitive, &ordered[i], has_depth, counts);
        if (__builtin_expect(cell->way == WAY_LISTS, 0)) {
            if (stack->survey.has_even_alphas)
                dim_cell(tile, &ordered[i], counts);
        } else if (__builtin_expect(!in_order, 0)) {
            turn_to_lists(stack, cell);
        }
    }
    return i;
}

INLINE size_t admit_in_turn(tile_state *tile, range blocks, bool has_depth, sample_counts counts) {
    size_t end = blocks.begin;
    while (blocks.begin < blocks.end)
        blocks.begin = admit_primitive(tile, blocks, has_depth, counts, &end);
    return end;
}

/* The test of the depth alone, for blocks that are known to be in order. */
INLINE void drop_hidden_lanes(tile_state *tile, range blocks, sample_counts counts) {
    covered_block *const ordered = tile->space->ordered.items;
    const listed_primitive *const primitives = tile->space->listed.items;
    const visibility_block *const solids = tile->blocks;
    for (size_t i = blocks.begin; i < blocks.end; i += (size_t)counts.all) {
        const size_t cell = ordered[i].cell;
        const listed_sample first =
            move_to_cell(tile, sample_of_listed(tile, &primitives[ordered[i].primitive], 0), cell);
        UNROLLED_BY_FOUR
        for (size_t sample = 0; sample < (size_t)counts.color; sample++)
            keep_seen(&ordered[i + sample], &solids[cell * (size_t)counts.all + sample],
                      depth_of_sample(tile, &first, sample));
    }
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
