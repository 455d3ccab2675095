/* Blends fragments as they are drawn. The primitives come from near to far, which for most cells is the order
 * of every sample. Each sample has the depth of its last fragment to tell. Once a fragment arrives in front
 * of that, its cell turns to lists, and keeps the colours of those that follow. */
#include "pipeline/blending/layer_stack.h"
#include "pipeline/shading/shading.h"

/* The counts of samples, which are passed along so that the compiler can know them. */
typedef struct sample_counts {
    int color, all;
} sample_counts;

/* So that they can be gathered. */
enum { MOST_KEPT_COLORS = 1 << 27 };

/* After shading. */

/* A group of a queue, with the samples that it stands for. */
typedef struct shaded_group {
    listed_group listed;
    size_t cell;
    int first_sample, samples;
} shaded_group;

INLINE shaded_group group_at(const listed_queue *queue, size_t i, const covered_block *ordered,
                             int color_samples) {
    const listed_group listed = queue->groups[i];
    const bool is_alone = color_samples > 1 && queue->samples[i] != EVERY_SAMPLE;
    return (shaded_group){listed, ordered[listed.block].cell, is_alone ? queue->samples[i] : 0,
                          is_alone ? 1 : color_samples};
}

/* The earliest of a cell's groups goes to the front of its ring, and any other to the end. */
INLINE void link_group(workspace *space, layered_cell *cell, uint32_t number, bool is_earliest) {
    kept_group *const groups = space->kept_groups.items;
    if (!cell->kept_count++) {
        groups[number].next = cell->last_kept = number;
        return;
    }
    groups[number].next = groups[cell->last_kept].next;
    groups[cell->last_kept].next = number;
    if (!is_earliest)
        cell->last_kept = number;
}

/* So that all of a queue's groups can be kept. */
static bool make_room_to_keep(workspace *space, const listed_queue *queue) {
    const size_t colors = space->kept_colors.count + BATCH_SIZE + LANES;
    space->failed |= colors > MOST_KEPT_COLORS || !ARRAY_RESERVE(&space->kept_colors, colors) ||
                     !ARRAY_RESERVE(&space->kept_groups, space->kept_groups.count + queue->fill.groups);
    return !space->failed;
}

INLINE void keep_group(tile_state *tile, const float *results, shaded_group group, bool is_earliest) {
    workspace *space = tile->space;
    const size_t first_color = space->kept_colors.count, number = space->kept_groups.count++;
    const bool linear = stream_way(tile->pass, tile->batch.surface) == WAY_LINEAR_STREAM;
    space->kept_groups.items[number] = (kept_group){.block = group.listed.block,
                                                    .lanes = group.listed.lanes,
                                                    .first_sample = (uint8_t)group.first_sample,
                                                    .samples = (uint8_t)group.samples,
                                                    .first_color = (uint32_t)(2 * first_color + linear)};
    space->kept_colors.count += (size_t)__builtin_popcount(group.listed.lanes);
    link_group(space, &tile->layers->cells[group.cell], (uint32_t)number, is_earliest);

    vfloat channels[4];
    UNROLLED
    for (size_t i = 0; i < 4; i++)
        channels[i] = v_saturate(v_load(results + i * BATCH_SIZE + group.listed.at));
    v_store_float4s_in_a_row(&space->kept_colors.items[first_color], channels);
}

static void keep_as_earliest(tile_state *tile, const listed_queue *queue) {
    const float *const results = results_of_queue(tile, queue);
    for (size_t i = 0; i < queue->fill.groups; i++)
        keep_group(tile, results, group_at(queue, i, tile->space->ordered.items, tile->pass->color_samples),
                   true);
}

/* Where no light gets through any more, the z-buffer is told, so that it can cull what is behind. Fragments
 * that come later can only let less through, so that holds whatever their order. Out of order, it is the
 * fragments so far that hide, together, unless the last is solid by itself. */
static void hide_behind(tile_state *tile, const covered_block *block, int sample, vmask closed,
                        vfloat alpha) {
    if (tile->pass->has_fragment_loops) /* which fragments run them must not depend on the order */
        return;
    const workspace *space = tile->space;
    const listed_primitive *primitive = &space->listed.items[block->primitive];
    depth_and_rank depth = listed_depth(tile, primitive, block->cell, sample);
    if (tile->layers->cells[block->cell].way == WAY_LISTS)
        depth = select_depth(v_less(1 - alpha, v_splat(LEAST_TRANSMITTANCE)), depth,
                             samples_of_cell(tile, block->cell, tile->pass->color_samples)[sample].farthest);

    depth_and_rank *nearest = &block_at(tile, block->cell, sample)->nearest;
    *nearest = select_depth(closed & is_in_front(depth, *nearest), depth, *nearest);
    tile->has_depth = true;
}

/* A cell stays whole for as long as each group changes all its samples alike. */
INLINE bool split_if_uneven(layered_cell *cell, layered_sample *samples, const covered_block *blocks,
                            shaded_group group, int color_samples) {
    if (cell->is_split)
        return true;

    bool even = group.samples == color_samples;
    for (int sample = 1; even && sample < color_samples; sample++)
        even = blocks[sample].lanes == blocks[0].lanes;
    for (int sample = 1; !even && sample < color_samples; sample++)
        samples[sample].layers = samples[0].layers;
    return cell->is_split = !even;
}

/* Returns the lanes that let nothing through any more. */
INLINE vmask blend_lanes(blended_layers *layers, unsigned bits, v4 color, vfloat least) {
    const vmask lanes = mask_from_bits(bits);
    blend_under(layers, color.rgb, v_or_zero(lanes, color.a), least);
    return lanes & v_equal(layers->transmittance, v_splat(0));
}

/* A cell with lists is blended too, but only to learn what it hides. Another order would round the product of
 * the transmittances otherwise, so it keeps a margin. */
INLINE void blend_groups(tile_state *tile, const listed_queue *queue, int color_samples) {
    layer_stack *const stack = tile->layers;
    const covered_block *const ordered = tile->space->ordered.items;
    const float *const results = results_of_queue(tile, queue);
    for (size_t number = 0, count = queue->fill.groups; number < count; number++) {
        const shaded_group group = group_at(queue, number, ordered, color_samples);
        const covered_block *blocks = &ordered[group.listed.block];
        layered_cell *cell = &stack->cells[group.cell];
        vfloat least = v_splat(LEAST_TRANSMITTANCE);
        if (__builtin_expect(cell->way == WAY_LISTS, 0)) {
            keep_group(tile, results, group, false);
            least *= 0.5f;
        } else {
            cell->streamed_until = group.listed.block + 1;
        }

        const v3 rgb = {result_of_group(results, group.listed, 0), result_of_group(results, group.listed, 1),
                        result_of_group(results, group.listed, 2)};
        const v4 color = {v3_saturate(rgb), v_saturate(result_of_group(results, group.listed, 3))};
        layered_sample *samples = &stack->samples[group.cell * (size_t)color_samples];
        if (color_samples == 1 || !split_if_uneven(cell, samples, blocks, group, color_samples)) {
            const vmask closed = blend_lanes(&samples->layers, group.listed.lanes, color, least);
            for (int sample = 0; __builtin_expect(mask_any(closed), 0) && sample < color_samples; sample++)
                hide_behind(tile, blocks, sample, closed, color.a);
            continue;
        }

        UNROLLED_BY_FOUR
        for (int i = 0; i < group.samples; i++) {
            const int sample = group.first_sample + i;
            const vmask closed = blend_lanes(&samples[sample].layers, blocks[i].lanes, color, least);
            if (__builtin_expect(mask_any(closed), 0))
                hide_behind(tile, blocks, sample, closed, color.a);
        }
    }
}

/* `again` is for fragments that were blended before their cell turned to lists. They come from last to first.
 */
static void flush_queue(tile_state *tile, size_t number, bool again) {
    listed_queue *queue = &tile->layers->queues[number];
    if (!queue->fill.groups)
        return;

    interpolate(tile, place_queue(tile, queue));
    shade(&tile->batch, COLOR_AS_LIT);
    if (!make_room_to_keep(tile->space, queue))
        queue->fill = empty_fill();

    if (again)
        keep_as_earliest(tile, queue);
    else if (tile->pass->color_samples == 1)
        blend_groups(tile, queue, 1);
    else
        blend_groups(tile, queue, tile->pass->color_samples);
    queue->fill = empty_fill();
    tile->layers->tickets[number] += LAYER_QUEUES;
}

static void flush_queues(tile_state *tile, bool again) {
    for (size_t i = 0; i < LAYER_QUEUES; i++)
        flush_queue(tile, i, again);
}

/* Before shading. */

INLINE void start_cell(layered_cell *cell, layered_sample *samples, cell_way way, int color_samples) {
    *cell = (layered_cell){.way = (uint8_t)way};
    samples[0].layers = no_layers();
    for (int sample = 0; sample < color_samples; sample++)
        samples[sample].farthest = (depth_and_rank){v_splat(INFINITY), vi_splat(0)};
}

/* A primitive in its turn. */
typedef struct streamed_primitive {
    listed_primitive listed;
    vint planes;
    bool is_thin; /* under MSAA its varyings may differ wildly within a pixel */
} streamed_primitive;

INLINE streamed_primitive take_primitive(const tile_state *tile, uint32_t number, int color_samples) {
    const listed_primitive *listed = &tile->space->listed.items[number];
    const bool is_thin =
        color_samples > 1 && (int32_t)planes_word(tile, (uint32_t)listed->id, PLANES_SURFACE) & THIN_BIT;
    return (streamed_primitive){*listed, planes_of_ids(vi_splat(listed->id)), is_thin};
}

/* Tests the depth and the order of a cell's blocks, and leaves them the lanes that are seen. `buffer` is the
 * cell's part of the visibility buffer, or NULL if that hides nothing. Returns the way that they ask for. */
INLINE cell_way admit_blocks(const tile_state *tile, const listed_primitive *primitive, size_t cell,
                             covered_block *blocks, const visibility_block *buffer, layered_sample *samples,
                             int color_samples) {
    unsigned too_late = 0;
    UNROLLED_BY_FOUR
    for (int sample = 0; sample < color_samples; sample++) {
        const depth_and_rank fragment = listed_depth(tile, primitive, cell, sample);
        vmask seen = mask_from_bits(blocks[sample].lanes);
        if (buffer) {
            seen = unhidden(&buffer[sample], seen, fragment);
            blocks[sample].lanes = (uint16_t)mask_bits(seen);
        }

        const vmask in_order = seen & is_in_front(samples[sample].farthest, fragment);
        samples[sample].farthest = select_depth(in_order, fragment, samples[sample].farthest);
        too_late |= blocks[sample].lanes ^ mask_bits(in_order);
    }
    return too_late ? WAY_LISTS : (cell_way)primitive->space;
}

/* A primitive is shaded once for each pixel, unless it is thin. */
INLINE void enqueue_cell(const tile_state *tile, listed_queue *queue, queue_fill *fill,
                         const streamed_primitive *primitive, size_t cell, const covered_block *blocks,
                         size_t first, int color_samples) {
    for (int sample = 0; primitive->is_thin && sample < color_samples; sample++) {
        queue->samples[fill->groups] = (uint8_t)sample;
        enqueue_listed(queue, fill, primitive->planes, sample_position(tile, cell, sample),
                       first + (size_t)sample, blocks[sample].lanes);
    }
    if (primitive->is_thin)
        return;

    unsigned lanes = blocks[0].lanes;
    for (int sample = 1; sample < color_samples; sample++)
        lanes |= blocks[sample].lanes;
    if (color_samples > 1)
        queue->samples[fill->groups] = EVERY_SAMPLE;
    enqueue_listed(queue, fill, primitive->planes, sample_position(tile, cell, 0), first, lanes);
}

/* A cell's fragments must leave the queues in the order in which they entered. */
INLINE bool waits_elsewhere(const layer_stack *stack, const layered_cell *cell, size_t queue) {
    const size_t other = cell->ticket % LAYER_QUEUES;
    return other != queue && stack->tickets[other] == cell->ticket;
}

/* Flushes whatever is in the way of an ordered block, and returns the number of its queue. */
INLINE size_t make_way(tile_state *tile, const covered_block *block, bool again) {
    layer_stack *stack = tile->layers;
    const uint32_t surface = tile->space->listed.items[block->primitive].surface;
    const size_t number = surface % LAYER_QUEUES;
    const layered_cell *cell = &stack->cells[block->cell];
    listed_queue *queue = &stack->queues[number];
    if (cell->way != WAY_NONE && waits_elsewhere(stack, cell, number)) {
        const size_t other = cell->ticket % LAYER_QUEUES;
        flush_queue(tile, other, again);
        stack->tickets[other] += LAYER_QUEUES; /* it may have been empty */
    }
    if (queue->surface != surface || is_full(queue->fill, tile->pass->color_samples))
        flush_queue(tile, number, again);
    queue->surface = surface;
    return number;
}

/* Takes the ordered blocks of one primitive from `first` on, until something is in their way. Returns where
 * it stopped. */
INLINE size_t enqueue_primitive(tile_state *tile, size_t first, size_t number, bool has_depth,
                                sample_counts counts) {
    layer_stack *const stack = tile->layers;
    listed_queue *const queue = &stack->queues[number];
    covered_block *const ordered = tile->space->ordered.items;
    const visibility_block *const buffer = tile->blocks;
    const size_t end = tile->space->ordered.count;
    const uint32_t ticket = stack->tickets[number], own = ordered[first].primitive;
    const streamed_primitive primitive = take_primitive(tile, own, counts.color);

    queue_fill fill = queue->fill;
    do {
        covered_block *blocks = &ordered[first];
        const size_t at = blocks->cell;
        layered_cell *cell = &stack->cells[at];
        layered_sample *samples = &stack->samples[at * (size_t)counts.color];
        if (cell->way == WAY_NONE)
            start_cell(cell, samples, stack->first_way, counts.color);
        else if (waits_elsewhere(stack, cell, number))
            break;

        const visibility_block *solids = has_depth ? &buffer[at * (size_t)counts.all] : NULL;
        cell->way |=
            (uint8_t)admit_blocks(tile, &primitive.listed, at, blocks, solids, samples, counts.color);
        cell->ticket = ticket;
        enqueue_cell(tile, queue, &fill, &primitive, at, blocks, first, counts.color);
        first += (size_t)counts.all;
    } while (first < end && ordered[first].primitive == own && !is_full(fill, counts.color));
    queue->fill = fill;
    return first;
}

INLINE void stream_blocks(tile_state *tile, size_t first, sample_counts counts) {
    while (first < tile->space->ordered.count) {
        const size_t number = make_way(tile, &tile->space->ordered.items[first], false);
        if (!tile->layers->queues[number].fill.groups && is_overfull(tile))
            return;
        first = tile->has_depth ? enqueue_primitive(tile, first, number, true, counts)
                                : enqueue_primitive(tile, first, number, false, counts);
    }
}

/* The usual cases each get a copy of the loops, in which the compiler knows them. */
void stream_layers(tile_state *tile, size_t first) {
    const sample_counts counts = {tile->pass->color_samples, tile->pass->samples};
    if (counts.all == 1)
        stream_blocks(tile, first, (sample_counts){1, 1});
    else if (counts.color == 4)
        stream_blocks(tile, first, (sample_counts){4, counts.all});
    else
        stream_blocks(tile, first, counts);
    flush_queues(tile, false);
}

static size_t end_of_streamed(const tile_state *tile) {
    size_t end = 0;
    for (const layered_cell *cell = tile->layers->cells; cell < tile->layers->cells + cell_count(tile);
         cell++)
        if (cell->way == WAY_LISTS)
            end = max_size(end, cell->streamed_until);
    return end;
}

void complete_lists(tile_state *tile) {
    layer_stack *const stack = tile->layers;
    const size_t samples = (size_t)tile->pass->samples;
    const covered_block *const ordered = tile->space->ordered.items;
    for (size_t end = divide_up(end_of_streamed(tile), samples) * samples; end > 0; end -= samples) {
        const covered_block *blocks = &ordered[end - samples];
        layered_cell *cell = &stack->cells[blocks->cell];
        if (cell->way != WAY_LISTS || end - samples >= cell->streamed_until)
            continue;
        if (is_overfull(tile))
            break;

        const size_t number = make_way(tile, blocks, true);
        listed_queue *queue = &stack->queues[number];
        cell->ticket = stack->tickets[number];
        const streamed_primitive primitive =
            take_primitive(tile, blocks->primitive, tile->pass->color_samples);
        enqueue_cell(tile, queue, &queue->fill, &primitive, blocks->cell, blocks, end - samples,
                     tile->pass->color_samples);
    }
    flush_queues(tile, true);
}
