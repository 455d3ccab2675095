/* Stage 7 for the visibility buffer: shades once for each distinct primitive in a pixel, which is what makes
 * MSAA cheaper than supersampling. */
#include "pipeline/raster/fragment_queue.h"
#include "pipeline/shading/shading.h"

static void shade_queue(tile_state *tile, fragment_queue *queue) {
    shading_batch *batch = &tile->batch;
    load_queue(tile, queue);
    shade(batch, COLOR_ENCODED);

    uint32_t *colors = queue->id; /* the ids have been used */
    for (size_t i = 0; i < batch->vectors; i++)
        vi_store(&colors[i * LANES], v3_pack_opaque(GET_V3(batch->result, i)));
    visibility_block *blocks = tile->blocks;
    for (size_t i = 0, count = queue->group_count; i < count; i++) {
        const vmask lanes = mask_from_bits(queue->lanes[i]);
        visibility_block *block = &blocks[queue->origin[i]];
        block->color = vi_select(lanes, vi_expand(lanes, vi_load(colors)), block->color);
        colors += __builtin_popcount(queue->lanes[i]);
    }
    queue->count = queue->group_count = 0;
}

/* A primitive is shaded at the first of a pixel's samples that it holds. */
INLINE void enqueue_cell(tile_state *tile, uint32_t first_block, packed_xy corner, int samples) {
    const visibility_block *blocks = &tile->blocks[first_block];
    vint differences = vi_splat(0);
    UNROLLED
    for (int sample = 1; sample < samples; sample++)
        differences |= blocks[sample].id ^ blocks[0].id;
    const bool mixed = mask_any(vi_nonzero(differences));
    UNROLLED
    for (int sample = 0; sample < samples; sample++) {
        if (sample == 1 && !mixed)
            return;
        const vint id = blocks[sample].id;
        vmask skipped = vi_equal(id, vi_splat(0));
        UNROLLED
        for (int earlier = 0; earlier < sample; earlier++)
            skipped |= vi_equal(id, blocks[earlier].id);
        if (mask_all(skipped))
            continue;
        const fragments visible = {id, packed_add(corner, tile->sample_offsets[sample]),
                                   first_block + (uint32_t)sample};
        enqueue_by_surface(tile, visible, mask_not(skipped), shade_queue);
    }
}

INLINE void enqueue_tile(tile_state *tile, int color_samples) {
    const uint32_t blocks_per_cell = (uint32_t)tile->pass->samples;
    uint32_t block = 0;
    for (int row = 0, rows = tile->rows, columns = tile->columns; row < rows; row++)
        for (int column = 0; column < columns; column++, block += blocks_per_cell)
            enqueue_cell(tile, block, packed_splat(column * CELL_SUBPIXELS_X, row * CELL_SUBPIXELS_Y),
                         color_samples);
}

/* Each number of samples gets a copy of the loop, in which the compiler knows it. */
void shade_opaque(tile_state *tile) {
    const int samples = tile->pass->color_samples;
    if (samples == 1)
        enqueue_tile(tile, 1);
    else if (samples == 4)
        enqueue_tile(tile, 4);
    else
        enqueue_tile(tile, MAX_COLOR_SAMPLES);
    flush_queues(tile, shade_queue);
}
