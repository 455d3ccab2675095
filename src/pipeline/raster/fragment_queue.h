/* Stage 7: packs visible fragments into full vectors of one surface each, so that no lane is shaded in vain.
 * Each surface has a queue, and a full queue is shaded. The queue remembers where its fragments came from. */
#ifndef PIPELINE_RASTER_FRAGMENT_QUEUE_H
#define PIPELINE_RASTER_FRAGMENT_QUEUE_H

#include "pipeline/raster/raster.h"

/* Shades a queue, takes the colours back to where they belong, and empties it. */
typedef void queue_flush(tile_state *tile, fragment_queue *queue);

/* Readies the tile's batch for shading. */
INLINE void load_queue(tile_state *tile, fragment_queue *queue) {
    fill_out_vector(queue->id, queue->count);
    fill_out_vector(queue->position, queue->count);
    tile->batch.surface = &tile->space->surfaces.items[queue->surface];
    tile->batch.vectors = divide_up(queue->count, LANES);
    interpolate(tile, queue->id, queue->position);
}

typedef struct fragments {
    vint id;
    packed_xy position;
    uint32_t origin; /* the caller's number for where they came from */
} fragments;

INLINE void enqueue(tile_state *tile, uint32_t surface, fragments from, vmask lanes, queue_flush *flush) {
    fragment_queue *queue = &tile->queues[surface % QUEUE_COUNT];
    const size_t count = mask_count(lanes);
    if (queue->count && (queue->surface != surface || queue->count + count > BATCH_SIZE))
        flush(tile, queue);
    const size_t at = queue->count, group = queue->group_count;
    vi_store(&queue->id[at], vi_compress(lanes, from.id));
    vi_store(&queue->position[at], vi_compress(lanes, from.position.word));
    queue->origin[group] = from.origin;
    queue->lanes[group] = (uint16_t)mask_bits(lanes);
    queue->surface = surface;
    queue->count = at + count;
    queue->group_count = group + 1;
}

/* The PLANES_SURFACE of each lane's primitive. */
INLINE vint gather_surface_words(const tile_state *tile, vint id) {
    const lane_indices words = spill_indices(id * 4 + PLANES_SURFACE);
    vint surfaces, unused;
    vi_gather_pairs((const uint32_t *)(const void *)tile->space->attribute_planes.items, words.lane,
                    &surfaces, &unused);
    return surfaces;
}

INLINE void enqueue_by_surface(tile_state *tile, fragments from, vmask lanes, queue_flush *flush) {
    if (tile->space->surfaces.count == 1) {
        enqueue(tile, 0, from, lanes, flush);
        return;
    }
    const int32_t first = from.id[first_lane(mask_bits(lanes))];
    if (!mask_any(lanes & mask_not(vi_equal(from.id, vi_splat(first))))) {
        const uint32_t word =
            planes_word(tile->space->attribute_planes.items, (uint32_t)first, PLANES_SURFACE);
        enqueue(tile, word & INT32_MAX, from, lanes, flush);
        return;
    }
    const vint surfaces = gather_surface_words(tile, from.id) & INT32_MAX;
    do {
        const int32_t surface = surfaces[first_lane(mask_bits(lanes))];
        const vmask alike = lanes & vi_equal(surfaces, vi_splat(surface));
        enqueue(tile, (uint32_t)surface, from, alike, flush);
        lanes &= mask_not(alike);
    } while (mask_any(lanes));
}

INLINE void flush_queues(tile_state *tile, queue_flush *flush) {
    for (fragment_queue *queue = tile->queues; queue < tile->queues + QUEUE_COUNT; queue++)
        if (queue->count)
            flush(tile, queue);
}

#endif
