/* Stage 7: packs visible fragments into full vectors of one surface each, so that no lane is shaded in vain.
 * Each surface has a queue, and a full queue is shaded. The queue remembers where its fragments came from. */
#ifndef PIPELINE_RASTER_FRAGMENT_QUEUE_H
#define PIPELINE_RASTER_FRAGMENT_QUEUE_H

#include "pipeline/raster/raster.h"

/* Shades a queue, and takes the colours back to where they belong. */
typedef void queue_flush(tile_state *tile, fragment_queue *queue);

INLINE size_t queue_size(const fragment_queue *queue) {
    return queue->whole_vectors * LANES + queue->loose_count;
}

/* Readies the tile's batch for shading. Returns the numbers of the groups, which are in its order. */
INLINE range load_queue(tile_state *tile, fragment_queue *queue) {
    const size_t first = BATCH_SIZE - queue->whole_vectors * LANES;
    fill_out_vector(queue->planes, BATCH_SIZE + queue->loose_count);
    fill_out_vector(queue->position, BATCH_SIZE + queue->loose_count);
    tile->batch.surface = &tile->space->surfaces.items[queue->surface];
    tile->batch.vectors = divide_up(queue_size(queue), LANES);
    place_fragments(tile, &queue->position[first]);
    interpolate(tile, &queue->planes[first]);
    return (range){BATCH_VECTORS - queue->whole_vectors, BATCH_VECTORS + queue->loose_groups};
}

INLINE void flush_queue(tile_state *tile, fragment_queue *queue, queue_flush *flush) {
    if (queue_size(queue))
        flush(tile, queue);
    queue->whole_vectors = queue->loose_groups = queue->loose_count = 0;
}

typedef struct fragments {
    vint id;
    packed_xy position;
    uint32_t origin; /* the caller's number for where they came from */
} fragments;

INLINE void enqueue(tile_state *tile, uint32_t surface, fragments from, vmask lanes, queue_flush *flush) {
    fragment_queue *queue = &tile->queues[surface % QUEUE_COUNT];
    if (queue->surface != surface || queue_size(queue) > BATCH_SIZE - LANES) {
        flush_queue(tile, queue, flush);
        queue->surface = surface;
    }
    size_t group;
    if (mask_all(lanes)) {
        group = BATCH_VECTORS - ++queue->whole_vectors;
        vi_store(&queue->planes[group * LANES], planes_of_ids(from.id));
        vi_store(&queue->position[group * LANES], from.position.word);
    } else {
        const size_t at = BATCH_SIZE + queue->loose_count;
        group = BATCH_VECTORS + queue->loose_groups++;
        queue->loose_count += mask_count(lanes);
        vi_store(&queue->planes[at], vi_compress(lanes, planes_of_ids(from.id)));
        vi_store(&queue->position[at], vi_compress(lanes, from.position.word));
    }
    queue->origin[group] = from.origin;
    queue->lanes[group] = (uint16_t)mask_bits(lanes);
}

/* The PLANES_SURFACE of each lane's primitive. */
INLINE vint gather_surface_words(const tile_state *tile, vint id) {
    const lane_indices words = spill_indices(planes_of_ids(id) * 4 + PLANES_SURFACE);
    vint surfaces, unused;
    vi_gather_pairs((const uint32_t *)(const void *)tile->space->attribute_planes.items, words.lane,
                    &surfaces, &unused);
    return surfaces;
}

/* The tile has `surface_count` surfaces. */
INLINE void enqueue_by_surface(tile_state *tile, size_t surface_count, fragments from, vmask lanes,
                               queue_flush *flush) {
    if (surface_count == 1) {
        enqueue(tile, 0, from, lanes, flush);
        return;
    }
    const vint surfaces = surface_count <= 1 << SURFACE_BITS
                              ? from.id & SURFACE_MASK
                              : gather_surface_words(tile, from.id) & INT32_MAX;
    const lane_indices numbers = spill_indices(surfaces);
    do {
        const uint32_t surface = numbers.lane[first_lane(mask_bits(lanes))];
        const vmask alike = lanes & vi_equal(surfaces, vi_splat((int32_t)surface));
        enqueue(tile, surface, from, alike, flush);
        lanes &= mask_not(alike);
    } while (mask_any(lanes));
}

INLINE void flush_queues(tile_state *tile, queue_flush *flush) {
    for (size_t i = 0; i < min_size(tile->space->surfaces.count, QUEUE_COUNT); i++)
        flush_queue(tile, &tile->queues[i], flush);
}

#endif
