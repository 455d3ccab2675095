/* Stage 7: finds what is to be shaded, once for each distinct primitive in a pixel, and packs it into full
 * vectors of one surface each. The colours then go back to the samples that they came from. */
#include "pipeline/tile.h"

static void shade_queue(tile *in, queue *waiting) {
    batch *fragments = &in->batch;
    /* The last fragment fills out its vector. */
    vi_store(&waiting->id[waiting->count], vi_splat((int32_t)waiting->id[waiting->count - 1]));
    vi_store(&waiting->place[waiting->count], vi_splat((int32_t)waiting->place[waiting->count - 1]));
    fragments->surface = &in->space->surfaces.items[waiting->surface];
    fragments->vectors = divide_up(waiting->count, LANES);
    interpolate(fragments, in->space->records.items, waiting->id, waiting->place, in->x, in->y);
    shade(fragments);

    uint32_t *colors = waiting->id;
    for (size_t i = 0; i < fragments->vectors; i++)
        vi_store(&colors[i * LANES], v4_pack((v4){GET_V3(fragments->result, i), fragments->result[3][i]}));
    for (size_t i = 0, count = waiting->block_count; i < count; i++) {
        const vmask lanes = mask_from_bits(waiting->lanes[i]);
        block *to = waiting->block[i];
        to->color = vi_select(lanes, vi_expand(lanes, vi_load(colors)), to->color);
        colors += __builtin_popcount(waiting->lanes[i]);
    }
    waiting->count = waiting->block_count = 0;
}

INLINE void enqueue(tile *in, uint32_t surface_number, block *from, vmask lanes, vint place) {
    queue *waiting = &in->queues[surface_number % QUEUE_COUNT];
    const size_t count = mask_count(lanes);
    if (waiting->count && (waiting->surface != surface_number || waiting->count + count > BATCH_SIZE))
        shade_queue(in, waiting);
    const size_t at = waiting->count, block_number = waiting->block_count;
    vi_store(&waiting->id[at], vi_compress(lanes, from->id));
    vi_store(&waiting->place[at], vi_compress(lanes, place));
    waiting->block[block_number] = from;
    waiting->lanes[block_number] = (uint16_t)mask_bits(lanes);
    waiting->surface = surface_number;
    waiting->count = at + count;
    waiting->block_count = block_number + 1;
}

INLINE void enqueue_by_surface(tile *in, block *from, vmask lanes, vint place) {
    const quad *records = in->space->records.items;
    const int32_t first = from->id[first_lane(mask_bits(lanes))];
    if (in->space->surfaces.count == 1 || !mask_any(lanes & mask_not(vi_equal(from->id, vi_splat(first))))) {
        enqueue(in, record_word(records, (uint32_t)first, RECORD_SURFACE) & INT32_MAX, from, lanes, place);
        return;
    }
    const lane_indices words = indices_of(from->id * 4 + RECORD_SURFACE);
    vint surfaces, sources;
    vi_gather_pairs((const uint32_t *)(const void *)records, words.of, &surfaces, &sources);
    surfaces &= INT32_MAX;
    do {
        const int32_t number = surfaces[first_lane(mask_bits(lanes))];
        const vmask alike = lanes & vi_equal(surfaces, vi_splat(number));
        enqueue(in, (uint32_t)number, from, alike, place);
        lanes &= mask_not(alike);
    } while (mask_any(lanes));
}

/* A primitive is shaded at the first of a pixel's samples that it holds. */
INLINE void enqueue_cell(tile *in, size_t cell, int corner_place, int samples) {
    block *blocks = &in->blocks[cell * (size_t)samples];
    for (int sample = 0; sample < samples; sample++) {
        vmask repeated = vi_equal(blocks[sample].id, vi_splat(0));
        for (int earlier = 0; earlier < sample; earlier++)
            repeated |= vi_equal(blocks[sample].id, blocks[earlier].id);
        if (!mask_all(repeated))
            enqueue_by_surface(in, &blocks[sample], mask_not(repeated),
                               in->sample_places[sample] + corner_place);
    }
}

INLINE void enqueue_tile(tile *in, int samples, bool layered) {
    const uint32_t *next_layer = in->space->next_layer.items;
    size_t cell = 0;
    for (int row = 0, rows = in->rows, columns = in->columns; row < rows; row++)
        for (int across = 0; across < columns; across++, cell++) {
            const int corner_place = across * CELL_WIDTH * SUBPIXELS | row * CELL_HEIGHT * SUBPIXELS << 16;
            size_t layer = cell;
            do
                enqueue_cell(in, layer, corner_place, samples);
            while (layered && (layer = next_layer[layer]));
        }
}

void shade_tile(tile *in) {
    if (in->run->samples == 1 && !has_layers(in))
        enqueue_tile(in, 1, false);
    else if (in->run->samples == 4 && !has_layers(in))
        enqueue_tile(in, 4, false);
    else
        enqueue_tile(in, in->run->samples, has_layers(in));
    for (queue *waiting = in->queues; waiting < in->queues + QUEUE_COUNT; waiting++)
        if (waiting->count)
            shade_queue(in, waiting);
}
