/* Stage 7: packs fragments into full vectors of one surface, so that no lane is shaded in vain. The queue
 * remembers where they came from. */
#ifndef PIPELINE_RASTER_FRAGMENT_QUEUE_H
#define PIPELINE_RASTER_FRAGMENT_QUEUE_H

#include "pipeline/raster/raster.h"

INLINE queue_fill empty_fill(void) {
    return (queue_fill){BATCH_SIZE, BATCH_SIZE, 0};
}

/* Whether it has no room for that many more vectors. */
INLINE bool is_full(queue_fill fill, int vectors) {
    return fill.end - fill.first > (size_t)(BATCH_SIZE - vectors * LANES);
}

/* The lanes may be none. It has no branch, since all, some and none come in any order. */
INLINE void enqueue(fragment_queue *queue, queue_fill *fill, vint planes, packed_xy position, size_t block,
                    unsigned lanes) {
    INVARIANT(!is_full(*fill, 1));
    const size_t count = (size_t)__builtin_popcount(lanes);
    const size_t whole = count & LANES; /* LANES or 0 */
    fill->first -= whole;
    const size_t at = whole ? fill->first : fill->end;
    fill->end += count - whole;

    vi_store(&queue->planes[at], planes);
    vi_store(&queue->position[at], vi_compress_bits(lanes, position.word));
    queue->groups[fill->groups] = (fragment_group){(uint32_t)block, (uint16_t)lanes, (uint16_t)at};
    fill->groups += count != 0;
}

/* Gives the tile's batch the queue's surface and positions. Returns the float4s of the attribute planes. */
INLINE const uint32_t *place_queue(tile_state *tile, fragment_queue *queue) {
    fill_out_vector(queue->planes, queue->fill.end);
    fill_out_vector(queue->position, queue->fill.end);
    tile->batch.surface = &tile->space->surfaces.items[queue->surface];
    tile->batch.vectors = divide_up(queue->fill.end - queue->fill.first, LANES);
    place_fragments(tile, &queue->position[queue->fill.first]);
    return &queue->planes[queue->fill.first];
}

/* Where the batch's results start, if counted as the queue's arrays are. */
INLINE const float *results_of_queue(tile_state *tile, const fragment_queue *queue) {
    return floats_of(tile->batch.result[0]) - queue->fill.first;
}

/* One channel of those, back in the lanes that a group came from. The other lanes mean nothing. */
INLINE vfloat result_of_group(const float *results, fragment_group group, size_t channel) {
    return v_expand_bits(group.lanes, results + channel * BATCH_SIZE + group.at);
}

#endif
