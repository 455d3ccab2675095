/* Stage 7: finds what is to be shaded, once for each distinct primitive in a pixel, and packs it into full
 * vectors of one surface each. The colours then go back to the samples that they came from. */
#include "pipeline/raster/raster.h"
#include "pipeline/shading/shading.h"

static void shade_queue(tile_state *tile, fragment_queue *waiting) {
    shading_batch *fragments = &tile->batch;
    /* The last fragment fills out its vector. */
    vi_store(&waiting->id[waiting->count], vi_splat((int32_t)waiting->id[waiting->count - 1]));
    vi_store(&waiting->position[waiting->count], vi_splat((int32_t)waiting->position[waiting->count - 1]));
    fragments->surface = &tile->space->surfaces.items[waiting->surface];
    fragments->vectors = divide_up(waiting->count, LANES);
    interpolate(tile, waiting->id, waiting->position);
    shade(fragments);

    uint32_t *colors = waiting->id;
    for (size_t i = 0; i < fragments->vectors; i++)
        vi_store(&colors[i * LANES], v4_pack((v4){GET_V3(fragments->result, i), fragments->result[3][i]}));
    for (size_t i = 0, count = waiting->block_count; i < count; i++) {
        const vmask lanes = mask_from_bits(waiting->lanes[i]);
        visibility_block *to = waiting->block[i];
        to->color = vi_select(lanes, vi_expand(lanes, vi_load(colors)), to->color);
        colors += __builtin_popcount(waiting->lanes[i]);
    }
    waiting->count = waiting->block_count = 0;
}

INLINE void enqueue(tile_state *tile, uint32_t surface_number, visibility_block *from, vmask lanes,
                    vint position) {
    fragment_queue *waiting = &tile->queues[surface_number % QUEUE_COUNT];
    const size_t count = mask_count(lanes);
    if (waiting->count && (waiting->surface != surface_number || waiting->count + count > BATCH_SIZE))
        shade_queue(tile, waiting);
    const size_t at = waiting->count, block_number = waiting->block_count;
    vi_store(&waiting->id[at], vi_compress(lanes, from->id));
    vi_store(&waiting->position[at], vi_compress(lanes, position));
    waiting->block[block_number] = from;
    waiting->lanes[block_number] = (uint16_t)mask_bits(lanes);
    waiting->surface = surface_number;
    waiting->count = at + count;
    waiting->block_count = block_number + 1;
}

INLINE void enqueue_by_surface(tile_state *tile, visibility_block *from, vmask lanes, vint position) {
    const quad *planes = tile->space->attribute_planes.items;
    const int32_t first = from->id[first_lane(mask_bits(lanes))];
    if (tile->space->surfaces.count == 1 ||
        !mask_any(lanes & mask_not(vi_equal(from->id, vi_splat(first))))) {
        enqueue(tile, planes_word(planes, (uint32_t)first, PLANES_SURFACE) & INT32_MAX, from, lanes,
                position);
        return;
    }
    const lane_indices words = spill_indices(from->id * 4 + PLANES_SURFACE);
    vint surfaces, sources;
    vi_gather_pairs((const uint32_t *)(const void *)planes, words.lane, &surfaces, &sources);
    surfaces &= INT32_MAX;
    do {
        const int32_t number = surfaces[first_lane(mask_bits(lanes))];
        const vmask alike = lanes & vi_equal(surfaces, vi_splat(number));
        enqueue(tile, (uint32_t)number, from, alike, position);
        lanes &= mask_not(alike);
    } while (mask_any(lanes));
}

/* A primitive is shaded at the first of a pixel's samples that it holds. */
INLINE void enqueue_cell(tile_state *tile, size_t cell, int corner, int samples) {
    visibility_block *blocks = &tile->blocks[cell * (size_t)samples];
    for (int sample = 0; sample < samples; sample++) {
        vmask repeated = vi_equal(blocks[sample].id, vi_splat(0));
        for (int earlier = 0; earlier < sample; earlier++)
            repeated |= vi_equal(blocks[sample].id, blocks[earlier].id);
        if (!mask_all(repeated))
            enqueue_by_surface(tile, &blocks[sample], mask_not(repeated),
                               tile->sample_offsets[sample].word + corner);
    }
}

INLINE void enqueue_tile(tile_state *tile, int samples, bool layered) {
    const uint32_t *next_layer = tile->space->next_layer.items;
    size_t cell = 0;
    for (int row = 0, rows = tile->rows, columns = tile->columns; row < rows; row++)
        for (int across = 0; across < columns; across++, cell++) {
            const int corner = across * CELL_WIDTH * SUBPIXELS | row * CELL_HEIGHT * SUBPIXELS << 16;
            size_t layer = cell;
            do
                enqueue_cell(tile, layer, corner, samples);
            while (layered && (layer = next_layer[layer]));
        }
}

void shade_tile(tile_state *tile) {
    if (tile->pass->samples == 1 && !has_layers(tile))
        enqueue_tile(tile, 1, false);
    else if (tile->pass->samples == 4 && !has_layers(tile))
        enqueue_tile(tile, 4, false);
    else
        enqueue_tile(tile, tile->pass->samples, has_layers(tile));
    for (fragment_queue *waiting = tile->queues; waiting < tile->queues + QUEUE_COUNT; waiting++)
        if (waiting->count)
            shade_queue(tile, waiting);
}
