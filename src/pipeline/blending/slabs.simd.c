/* Layers that need no sorting, and no test of their order. The meshlets come from near to far. Where all so
 * far lie in front of all the rest, a slab ends. If no sample is covered twice within a slab, as with
 * separate panes or the fronts of separate shells, then the coverage list is in order as it stands. */
#include "pipeline/blending/layer_stack.h"

/* A stencil reorders the list, and so does any blending before the end. */
static bool may_be_in_order(const tile_state *tile) {
    const layer_stack *stack = tile->layers;
    const bool has_begun = stack && (stack->is_counted || stack->waiting || tile->space->ordered.count);
    return !has_begun && !tile->pass->has_stencil &&
           !(tile->pass->input->shortcuts_off & (SHORTCUT_SLABS | SHORTCUT_STREAM));
}

void start_slab(tile_state *tile) {
    meshlet_visit *visit = &tile->visit;
    visit->seeks_slabs = is_blended(visit->item) && may_be_in_order(tile);
    visit->listed_nearest = v_splat(-INFINITY);
    visit->listed_farthest = v_splat(INFINITY);
}

void end_slab(tile_state *tile) {
    layer_stack *stack = tile->layers;
    const meshlet_visit *visit = &tile->visit;
    stack->ways |= visit->way;
    if (!visit->seeks_slabs)
        return;

    const float nearest = v_greatest_lane(visit->listed_nearest);
    depth_slab slab = {v_least_lane(visit->listed_farthest), tile->space->coverage.count};
    while (stack->slab_count > 0) {
        const depth_slab last = stack->slabs[stack->slab_count - 1];
        if (nearest < last.farthest && stack->slab_count < MOST_SLABS)
            break;
        slab.farthest = min_float(slab.farthest, last.farthest);
        stack->slab_count--;
    }
    stack->slabs[stack->slab_count++] = slab;
}

/* A sample's word has the last slab that covered it, and below that the lanes. Slabs count from 1, so the
 * greater of the word and the slab's own number leaves just the lanes of this slab. The cells that are met
 * for the first time go to `touched`. */
INLINE bool are_disjoint(tile_state *tile, uint32_t *words, sample_counts counts) {
    layer_stack *const stack = tile->layers;
    const covered_block *block = tile->space->coverage.items;
    uint16_t *touched = stack->touched;
    for (size_t i = 0; i < stack->slab_count; i++) {
        const covered_block *const end = tile->space->coverage.items + stack->slabs[i].end;
        const uint32_t number = (uint32_t)(i + 1) << 16;
        for (; block < end; block += counts.all) {
            uint32_t *const own = &words[block->cell * (size_t)counts.color];
            *touched = block->cell;
            touched += own[0] == 0;

            UNROLLED_BY_FOUR
            for (int sample = 0; sample < counts.color; sample++) {
                const uint32_t word = own[sample] > number ? own[sample] : number;
                if (word & block[sample].lanes)
                    return false;
                own[sample] = word | block[sample].lanes;
            }
        }
    }
    stack->touched_count = (size_t)(touched - stack->touched);
    return true;
}

bool is_in_order(tile_state *tile) {
    const render_pass *pass = tile->pass;
    layer_stack *const stack = tile->layers;
    if (!may_be_in_order(tile) || stack->ways == WAY_LISTS)
        return false;
    INVARIANT(stack->slabs[stack->slab_count - 1].end == tile->space->coverage.count);

    uint32_t *const words = (uint32_t *)stack->sums; /* which are not yet in use */
    memset(words, 0, cell_count(tile) * (size_t)pass->color_samples * sizeof *words);
    if (!WITH_SAMPLE_COUNTS(are_disjoint, tile, words))
        return false;

    for (size_t i = 0, count = stack->touched_count; i < count; i++) {
        stack->cells[stack->touched[i]].way = (uint8_t)stack->ways;
        stack->sums[stack->touched[i] * (size_t)pass->color_samples] = no_layers();
    }
    return true;
}
