/* Stage 7 for listed coverage: packs its fragments into full vectors of one surface, and remembers their
 * order. */
#ifndef PIPELINE_RASTER_LISTED_QUEUE_H
#define PIPELINE_RASTER_LISTED_QUEUE_H

#include "pipeline/raster/coverage.h"
#include "pipeline/raster/raster.h"

/* Some lanes of one cell, which are shaded once for `samples` blocks in a row. */
typedef struct listed_group {
    uint32_t block; /* the first */
    uint16_t lanes;
    uint16_t samples; /* the alpha test, whose groups are all one block, notes here which sample that is */
    uint32_t at;      /* in the queue's arrays */
} listed_group;

/* Whole vectors fill the arrays downwards from the middle, and so stay aligned. The rest fill them upwards.
 */
typedef struct listed_queue {
    _Alignas(64) uint32_t planes[2 * BATCH_SIZE + LANES];
    uint32_t position[2 * BATCH_SIZE + LANES];
    listed_group groups[BATCH_SIZE];
    uint32_t first, end, group_count;
    uint32_t surface;
} listed_queue;

/* Surfaces that take turns need not wait for one another. */
enum { LISTED_QUEUES = 4 };

INLINE void clear_queue(listed_queue *queue) {
    queue->first = queue->end = BATCH_SIZE;
    queue->group_count = 0;
}

/* Whether it has no room for that many more vectors. */
INLINE bool is_full(const listed_queue *queue, int vectors) {
    return queue->end - queue->first > (uint32_t)(BATCH_SIZE - vectors * LANES);
}

/* The lanes may be none. */
INLINE void enqueue_listed(listed_queue *queue, const listed_primitive *primitive, packed_xy position,
                           vmask lanes, size_t block, int samples) {
    INVARIANT(!is_full(queue, 1) && primitive->surface == queue->surface);
    const unsigned bits = mask_bits(lanes);
    const uint32_t count = (uint32_t)__builtin_popcount(bits);
    const uint32_t whole = count & LANES; /* LANES or 0 */
    const uint32_t first = queue->first - whole, at = whole ? first : queue->end;

    vi_store(&queue->planes[at], vi_splat(primitive->id >> SURFACE_BITS));
    vi_store(&queue->position[at], vi_compress(lanes, position.word));
    queue->groups[queue->group_count] =
        (listed_group){(uint32_t)block, (uint16_t)bits, (uint16_t)samples, at};
    queue->group_count += bits != 0;
    queue->first = first;
    queue->end += count - whole;
}

/* Gives the tile's batch the queue's surface and positions. Returns the quads of the attribute planes. */
INLINE const uint32_t *place_queue(tile_state *tile, listed_queue *queue) {
    fill_out_vector(queue->planes, queue->end);
    fill_out_vector(queue->position, queue->end);
    tile->batch.surface = &tile->space->surfaces.items[queue->surface];
    tile->batch.vectors = divide_up(queue->end - queue->first, LANES);
    place_fragments(tile, &queue->position[queue->first]);
    return &queue->planes[queue->first];
}

/* One channel of the batch's result, back in the lanes that a group came from. The other lanes mean nothing.
 */
INLINE vfloat result_of_group(shading_batch *batch, const listed_queue *queue, listed_group group,
                              int channel) {
    return v_expand(mask_from_bits(group.lanes),
                    floats_of(batch->result[channel]) + (group.at - queue->first));
}

#endif
