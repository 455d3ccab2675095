/* Blends fragments as they are drawn, in the cells where admission.simd.c finds them to be in order. */
#include "pipeline/background.h"
#include "pipeline/blending/streamed_cell.h"

INLINE void blend_chunk(tile_state *tile, sample_counts counts) {
    layer_stack *const stack = tile->layers;
    const layer_chunk *const chunk = &stack->chunk;
    for (size_t i = 0, count = chunk->count; i < count; i += (size_t)counts.color) {
        /* With one sample the lanes are the block's, which spares the blending a second look at them. */
        const shaded_lanes shaded = {counts.color > 1 ? chunk->shaded[i].lanes : chunk->blocks[i].lanes,
                                     chunk->shaded[i].at};
        blend_cell(tile, stack, &chunk->blocks[i], color_of_lanes(chunk, shaded),
                   counts.color > 1 && chunk->is_thin[i] ? &chunk->shaded[i] : NULL, counts);
    }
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
        const size_t admitted = admit_blocks(tile, tested);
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
