/* Stage 7 for the alpha test: packs its fragments into full vectors of one surface, and remembers their
 * order. */
#ifndef PIPELINE_RASTER_LISTED_QUEUE_H
#define PIPELINE_RASTER_LISTED_QUEUE_H

#include "pipeline/raster/coverage.h"
#include "pipeline/raster/raster.h"

/* Some lanes of one listed block. */
typedef struct listed_group {
    uint32_t block;
    uint16_t lanes;
    uint16_t at; /* in the queue's arrays */
} listed_group;

/* How full a queue is. A loop can keep a copy of this in registers. */
typedef struct queue_fill {
    size_t first, end, groups;
} queue_fill;

/* Whole vectors fill the arrays downwards from the middle, and so stay aligned. The rest fill them upwards.
 */
typedef struct listed_queue {
    _Alignas(64) uint32_t planes[2 * BATCH_SIZE + LANES];
    uint32_t position[2 * BATCH_SIZE + LANES];
    listed_group groups[BATCH_SIZE];
    uint8_t samples[BATCH_SIZE]; /* of each group, if the pass has several */
    queue_fill fill;
    uint32_t surface;
} listed_queue;

INLINE queue_fill empty_fill(void) {
    return (queue_fill){BATCH_SIZE, BATCH_SIZE, 0};
}

/* Whether it has no room for that many more vectors. */
INLINE bool is_full(queue_fill fill, int vectors) {
    return fill.end - fill.first > (size_t)(BATCH_SIZE - vectors * LANES);
}

/* The lanes may be none. */
INLINE void enqueue_listed(listed_queue *queue, queue_fill *fill, vint planes, packed_xy position,
                           size_t block, unsigned lanes) {
    INVARIANT(!is_full(*fill, 1));
    const size_t count = (size_t)__builtin_popcount(lanes);
    const size_t whole = count & LANES; /* LANES or 0 */
    fill->first -= whole;
    const size_t at = whole ? fill->first : fill->end;
    fill->end += count - whole;

    vi_store(&queue->planes[at], planes);
    vi_store(&queue->position[at], vi_compress_bits(lanes, position.word));
    queue->groups[fill->groups] = (listed_group){(uint32_t)block, (uint16_t)lanes, (uint16_t)at};
    fill->groups += count != 0;
}

/* Gives the tile's batch the queue's surface and positions. Returns the float4s of the attribute planes. */
INLINE const uint32_t *place_queue(tile_state *tile, listed_queue *queue) {
    fill_out_vector(queue->planes, queue->fill.end);
    fill_out_vector(queue->position, queue->fill.end);
    tile->batch.surface = &tile->space->surfaces.items[queue->surface];
    tile->batch.vectors = divide_up(queue->fill.end - queue->fill.first, LANES);
    place_fragments(tile, &queue->position[queue->fill.first]);
    return &queue->planes[queue->fill.first];
}

/* Where the batch's results start, if counted as the queue's arrays are. */
INLINE const float *results_of_queue(tile_state *tile, const listed_queue *queue) {
    return floats_of(tile->batch.result[0]) - queue->fill.first;
}

/* One channel of those, back in the lanes that a group came from. The other lanes mean nothing. */
INLINE vfloat result_of_group(const float *results, listed_group group, size_t channel) {
    return v_expand_bits(group.lanes, results + channel * BATCH_SIZE + group.at);
}

#endif
