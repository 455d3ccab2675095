/* Blends fragments as they are drawn. The primitives come from near to far, which for most cells is the order
 * of every sample. Each sample has the depth of its last fragment to tell. Once a fragment arrives in front
 * of that, its cell turns to lists, and keeps the colours of those that follow. */
#include "pipeline/blending/layer_stack.h"
#include "pipeline/shading/shading.h"

/* The counts of samples, which are passed along so that the compiler can know them. */
typedef struct sample_counts {
    int color, all;
} sample_counts;

/* After shading. */

static void keep_group(tile_state *tile, const listed_queue *queue, listed_group group, bool is_earliest) {
    workspace *space = tile->space;
    const size_t first_color = space->kept_colors.count;
    const uint32_t number = (uint32_t)space->kept_groups.count;
    const kept_group kept = {.block = group.block,
                             .lanes = group.lanes,
                             .samples = (uint8_t)group.samples,
                             .linear = blends_in_linear(tile->pass, tile->batch.surface),
                             .first_color = (uint32_t)first_color,
                             .next = NO_GROUP};
    if (first_color > INT32_MAX / 2 - LANES || !ARRAY_RESERVE(&space->kept_colors, first_color + LANES) ||
        !ARRAY_PUSH(&space->kept_groups, kept)) {
        space->failed = true;
        return;
    }

    vfloat channels[4];
    UNROLLED
    for (size_t i = 0; i < 4; i++)
        channels[i] = v_saturate(v_load(floats_of(tile->batch.result[i]) + (group.at - queue->first)));
    v_store_quads_in_a_row(&space->kept_colors.items[first_color], channels);
    space->kept_colors.count += (size_t)__builtin_popcount(group.lanes);

    layered_cell *cell = &tile->layers->cells[space->ordered.items[group.block].cell];
    if (!cell->kept_count++) {
        cell->first_kept = cell->last_kept = number;
    } else if (is_earliest) {
        space->kept_groups.items[number].next = cell->first_kept;
        cell->first_kept = number;
    } else {
        space->kept_groups.items[cell->last_kept].next = number;
        cell->last_kept = number;
    }
}

/* Where no light gets through any more, the z-buffer is told, so that it can cull what is behind. Fragments
 * that come later can only let less through, so that holds whatever their order. Out of order, it is the
 * fragments so far that hide, together, unless the last is solid by itself. */
static void hide_behind(tile_state *tile, const covered_block *block, int sample, vmask closed,
                        vfloat alpha) {
    depth_and_rank depth =
        listed_depth(tile, &tile->space->listed.items[block->primitive], block->cell, sample);
    if (tile->layers->cells[block->cell].way == WAY_LISTS)
        depth = select_depth(v_less(1 - alpha, v_splat(LEAST_TRANSMITTANCE)), depth,
                             samples_of_cell(tile, block->cell, tile->pass->color_samples)[sample].farthest);

    depth_and_rank *nearest = &block_at(tile, block->cell, sample)->nearest;
    *nearest = select_depth(closed & is_in_front(depth, *nearest), depth, *nearest);
    tile->has_depth = true;
}

/* Whether the group would change every sample of its cell alike. */
INLINE bool is_even(const covered_block *blocks, listed_group group, int samples) {
    bool even = group.samples == samples;
    for (int sample = 1; even && sample < samples; sample++)
        even = blocks[sample].lanes == blocks[0].lanes;
    return even;
}

/* A cell with lists is blended too, but only to learn what it hides. Another order would round the product of
 * the transmittances otherwise, so it keeps a margin. */
INLINE void blend_group(tile_state *tile, const listed_queue *queue, listed_group group,
                        sample_counts counts) {
    const covered_block *blocks = &tile->space->ordered.items[group.block];
    layered_cell *cell = &tile->layers->cells[blocks->cell];
    layered_sample *samples = samples_of_cell(tile, blocks->cell, counts.color);
    const int first = counts.color == 1 ? 0 : (int)(group.block % (uint32_t)counts.all);
    float least = LEAST_TRANSMITTANCE;
    if (cell->way == WAY_LISTS) {
        keep_group(tile, queue, group, false);
        least /= 2;
    } else {
        cell->streamed_until = group.block + 1;
    }

    if (counts.color > 1 && !cell->is_split && !is_even(blocks, group, counts.color)) {
        for (int sample = 1; sample < counts.color; sample++)
            samples[sample].layers = samples[0].layers;
        cell->is_split = true;
    }

    shading_batch *batch = &tile->batch;
    const v3 color =
        v3_saturate((v3){result_of_group(batch, queue, group, 0), result_of_group(batch, queue, group, 1),
                         result_of_group(batch, queue, group, 2)});
    const vfloat alpha = v_saturate(result_of_group(batch, queue, group, 3));
    for (int i = 0; i < (counts.color > 1 && cell->is_split ? group.samples : 1); i++) {
        const vmask lanes = mask_from_bits(counts.color == 1 ? group.lanes : blocks[i].lanes);
        blended_layers *layers = &samples[first + i].layers;
        blend_under(layers, color, v_or_zero(lanes, alpha), least);

        const vmask closed = lanes & v_equal(layers->transmittance, v_splat(0));
        for (int k = i; mask_any(closed) && k < (cell->is_split ? i + 1 : counts.color); k++)
            hide_behind(tile, &blocks[k], first + k, closed, alpha);
    }
}

INLINE void blend_groups(tile_state *tile, const listed_queue *queue, sample_counts counts) {
    for (size_t i = 0, count = queue->group_count; i < count; i++)
        blend_group(tile, queue, queue->groups[i], counts);
}

/* `again` is for fragments that were blended before their cell turned to lists. They come from last to first.
 */
static void flush_queue(tile_state *tile, size_t number, bool again) {
    listed_queue *queue = &tile->layers->queues[number];
    if (!queue->group_count)
        return;

    interpolate(tile, place_queue(tile, queue));
    shade(&tile->batch, COLOR_AS_LIT);
    if (again)
        for (size_t i = 0; i < queue->group_count; i++)
            keep_group(tile, queue, queue->groups[i], true);
    else if (tile->pass->samples == 1)
        blend_groups(tile, queue, (sample_counts){1, 1});
    else
        blend_groups(tile, queue, (sample_counts){tile->pass->color_samples, tile->pass->samples});
    clear_queue(queue);
    tile->layers->turns[number]++;
}

static void flush_queues(tile_state *tile, bool again) {
    for (size_t i = 0; i < LISTED_QUEUES; i++)
        flush_queue(tile, i, again);
}

/* Before shading. */

/* A primitive in its turn. */
typedef struct streamed_primitive {
    listed_primitive listed;
    uint32_t number;
    uint8_t queue;
    bool linear;
    bool is_thin; /* under MSAA its varyings may differ wildly within a pixel, so each sample is shaded */
} streamed_primitive;

INLINE streamed_primitive take_primitive(tile_state *tile, uint32_t number, bool again,
                                         sample_counts counts) {
    const listed_primitive *listed = &tile->space->listed.items[number];
    const shading_state *surface = &tile->space->surfaces.items[listed->surface];
    const uint8_t queue = listed->surface % LISTED_QUEUES;
    if (tile->layers->queues[queue].surface != listed->surface) {
        flush_queue(tile, queue, again);
        tile->layers->queues[queue].surface = listed->surface;
    }
    const bool is_thin =
        counts.color > 1 && (int32_t)planes_word(tile, (uint32_t)listed->id, PLANES_SURFACE) & THIN_BIT;
    return (streamed_primitive){*listed, number, queue, blends_in_linear(tile->pass, surface), is_thin};
}

/* A cell's fragments must leave the queues in the order in which they entered. */
INLINE void enqueue_cell(tile_state *tile, const streamed_primitive *primitive, size_t first,
                         const vmask *lanes, bool again, sample_counts counts) {
    layer_stack *stack = tile->layers;
    const size_t number = tile->space->ordered.items[first].cell;
    layered_cell *cell = &stack->cells[number];
    listed_queue *queue = &stack->queues[primitive->queue];
    if (cell->queue != primitive->queue && cell->turn == stack->turns[cell->queue])
        flush_queue(tile, cell->queue, again);

    vmask pixels = lanes[0];
    for (int sample = 1; sample < counts.color; sample++)
        pixels |= lanes[sample];
    for (int sample = 0; sample < (primitive->is_thin ? counts.color : 1); sample++) {
        if (is_full(queue, 1))
            flush_queue(tile, primitive->queue, again);
        const packed_xy position = packed_add(cell_corner(tile, number), tile->sample_offsets[sample]);
        enqueue_listed(queue, &primitive->listed, position, primitive->is_thin ? lanes[sample] : pixels,
                       first + (size_t)sample, primitive->is_thin ? 1 : counts.color);
    }
    cell->queue = primitive->queue;
    cell->turn = stack->turns[primitive->queue];
}

INLINE void start_cell(tile_state *tile, size_t number, const streamed_primitive *primitive,
                       int color_samples) {
    const bool streams = !(tile->pass->input->shortcuts_off & SHORTCUT_STREAM);
    tile->layers->cells[number] = (layered_cell){
        .way = streams ? WAY_STREAM : WAY_LISTS, .linear = primitive->linear, .queue = primitive->queue};
    tile->layers->has_lists |= !streams;

    layered_sample *samples = samples_of_cell(tile, number, color_samples);
    samples[0].layers = no_layers();
    for (int sample = 0; sample < color_samples; sample++)
        samples[sample].farthest = (depth_and_rank){v_splat(INFINITY), vi_splat(0)};
}

/* Tests a cell's depth and order, and leaves its blocks the lanes that are seen. Layers of the other colour
 * space cannot join a stream either. */
INLINE void admit_cell(tile_state *tile, const streamed_primitive *primitive, size_t first,
                       sample_counts counts) {
    covered_block *blocks = &tile->space->ordered.items[first];
    const size_t number = blocks->cell;
    layered_cell *cell = &tile->layers->cells[number];
    if (cell->way == WAY_NONE)
        start_cell(tile, number, primitive, counts.color);

    layered_sample *samples = samples_of_cell(tile, number, counts.color);
    vmask seen[MAX_COLOR_SAMPLES], too_late = mask_from_bits(0);
    UNROLLED_BY_FOUR
    for (int sample = 0; sample < counts.color; sample++) {
        const depth_and_rank fragment = listed_depth(tile, &primitive->listed, number, sample);
        seen[sample] = mask_from_bits(blocks[sample].lanes);
        if (tile->has_depth) {
            seen[sample] =
                unhidden(&tile->blocks[number * (size_t)counts.all + (size_t)sample], seen[sample], fragment);
            blocks[sample].lanes = (uint16_t)mask_bits(seen[sample]);
        }
        const vmask in_order = seen[sample] & is_in_front(samples[sample].farthest, fragment);
        samples[sample].farthest = select_depth(in_order, fragment, samples[sample].farthest);
        too_late |= seen[sample] ^ in_order;
    }

    if (mask_any(too_late) || cell->linear != primitive->linear) {
        cell->way = WAY_LISTS;
        tile->layers->has_lists = true;
    }
    enqueue_cell(tile, primitive, first, seen, false, counts);
}

INLINE void stream_blocks(tile_state *tile, size_t first, sample_counts counts) {
    const covered_block *const blocks = tile->space->ordered.items;
    const size_t end = tile->space->ordered.count;
    while (first < end && !is_overfull(tile)) {
        const streamed_primitive primitive = take_primitive(tile, blocks[first].primitive, false, counts);
        for (; first < end && blocks[first].primitive == primitive.number; first += (size_t)counts.all)
            admit_cell(tile, &primitive, first, counts);
    }
}

/* The usual cases each get a copy of the loop, in which the compiler knows them. */
void stream_layers(tile_state *tile, size_t first) {
    const sample_counts counts = {tile->pass->color_samples, tile->pass->samples};
    if (counts.color == 1)
        stream_blocks(tile, first, (sample_counts){1, counts.all});
    else if (counts.color == 4)
        stream_blocks(tile, first, (sample_counts){4, counts.all});
    else
        stream_blocks(tile, first, (sample_counts){MAX_COLOR_SAMPLES, counts.all});
    flush_queues(tile, false);
}

/* A thin primitive's samples are groups of their own, and the cell may have turned to lists between two of
 * them. */
void complete_lists(tile_state *tile) {
    const sample_counts counts = {tile->pass->color_samples, tile->pass->samples};
    const covered_block *const blocks = tile->space->ordered.items;
    for (size_t end = tile->space->ordered.count; end > 0; end -= (size_t)counts.all) {
        const size_t first = end - (size_t)counts.all;
        const layered_cell *cell = &tile->layers->cells[blocks[first].cell];
        if (cell->way != WAY_LISTS || first >= cell->streamed_until)
            continue;
        if (is_overfull(tile))
            break;

        const streamed_primitive primitive = take_primitive(tile, blocks[first].primitive, true, counts);
        vmask lanes[MAX_COLOR_SAMPLES] = {mask_from_bits(blocks[first].lanes)};
        for (size_t sample = 1; sample < (size_t)counts.color; sample++) {
            const bool streamed = !primitive.is_thin || first + sample < cell->streamed_until;
            lanes[sample] = mask_from_bits(streamed ? blocks[first + sample].lanes : 0);
        }
        enqueue_cell(tile, &primitive, first, lanes, true, counts);
    }
    flush_queues(tile, true);
}
