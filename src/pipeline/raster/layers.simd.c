/* An A-buffer (Carpenter, 1984): each sample keeps a list of the see-through fragments before it.
 *
 * A cell's lists are stored side by side, as an array of layers with a block for each sample. A new fragment
 * goes into the last layer if its lane is free there, and else starts a new layer. Whenever the array has
 * doubled it is sorted and pruned. That closes the gaps, costs n log n for n layers in all, and stops
 * collecting what can no longer be seen. */
#include "pipeline/raster/see_through.h"

/* Room for most lists, which are then sorted once and never moved. An odd number spreads
 * them over the cache. */
enum { FIRST_CAPACITY = 9 };

/* The floats of the layers are gathered by a signed 32-bit index. */
#define MAX_LAYER_BLOCKS (INT32_MAX / (sizeof(layer_block) / sizeof(float)))

/* Makes room past the end. The layers may move. */
INLINE bool reserve_blocks(tile_state *tile, size_t more) {
    workspace *space = tile->space;
    const size_t blocks = tile->layer_blocks + more;
    if (blocks > MAX_LAYER_BLOCKS || !RESERVE_VECTORS(&space->layers, blocks * sizeof(layer_block))) {
        space->failed = true;
        return false;
    }
    tile->layers = (layer_block *)space->layers.items;
    return true;
}

bool start_layers(tile_state *tile) {
    const uint32_t cells = (uint32_t)(tile->columns * tile->rows);
    const uint32_t blocks_per_cell = FIRST_CAPACITY * (uint32_t)tile->pass->samples;
    tile->layer_blocks = 0;
    if (!reserve_blocks(tile, (size_t)cells * blocks_per_cell))
        return false;
    for (uint32_t cell = 0; cell < cells; cell++)
        tile->layer_lists[cell] = (layer_list){
            .first = cell * blocks_per_cell, .capacity = FIRST_CAPACITY, .check_at = FIRST_CAPACITY};
    tile->layer_blocks = (size_t)cells * blocks_per_cell;
    tile->has_layers = true;
    return true;
}

/* Moves the list to a larger place. Capacity that is never used is never touched, so it grows
 * in large steps. */
static bool grow_list(tile_state *tile, layer_list *list) {
    const size_t samples = (size_t)tile->pass->samples;
    const uint32_t capacity = list->capacity * (list->capacity < 64 ? 4 : 2);
    if (!within_budget(tile, capacity * samples * sizeof(layer_block)) ||
        !reserve_blocks(tile, capacity * samples))
        return false;
    memcpy(&tile->layers[tile->layer_blocks], &tile->layers[list->first],
           list->count * samples * sizeof(layer_block));
    list->first = (uint32_t)tile->layer_blocks;
    list->capacity = capacity;
    tile->layer_blocks += capacity * samples;
    return true;
}

/* Walks one sample's sorted layers from the front. It ends at the opaque surface, or at the layer that lets
 * too little through, which then becomes the opaque surface. More fragments can only let less through, so
 * pruning early ends where pruning once at the end would. */
INLINE void drop_hidden(tile_state *tile, visibility_block *opaque, layer_block *layer, uint32_t count,
                        int stride) {
    vfloat transmittance = v_splat(1);
    for (uint32_t number = 0; number < count; number++, layer += stride) {
        const vmask present = vi_nonzero(layer->id);
        vmask open = test_depth(tile, opaque, present, layer->depth, layer->id);
        transmittance *= v_or_zero(present, 1 - layer->alpha);
        const vmask closes = open & v_less(transmittance, v_splat(LEAST_TRANSMITTANCE));
        if (mask_any(closes)) {
            write_visibility(opaque, closes, layer->depth, layer->id);
            tile->has_solids = tile->has_late_solids = true;
        }
        open &= mask_not(closes);

        layer->depth = v_select(open, layer->depth, v_splat(NO_DEPTH));
        layer->id = vi_select(open, layer->id, vi_splat(0));
    }
}

/* Whether the layers arrived from near to far, left no gaps, and let enough light through. */
INLINE bool is_in_order(const layer_block *layer, uint32_t count, int stride) {
    vmask in_order = mask_from_bits(ALL_LANES);
    vfloat transmittance = 1 - v_or_zero(vi_nonzero(layer->id), layer->alpha);
    for (uint32_t number = 1; number < count; number++, layer += stride) {
        const layer_block *next = layer + stride;
        const vmask absent = vi_equal(next->id, vi_splat(0));
        in_order &= absent | v_less(next->depth, layer->depth);
        transmittance *= v_select(absent, v_splat(1), 1 - next->alpha);
    }
    return mask_all(in_order & v_at_most(v_splat(LEAST_TRANSMITTANCE), transmittance));
}

INLINE uint32_t count_in_use(const layer_block *layers, uint32_t count, int stride) {
    while (count > 0 && !mask_any(vi_nonzero(layers[(count - 1) * (size_t)stride].id)))
        count--;
    return count;
}

/* A layer passed the depth test when it arrived, and needs another only if solids have come since. */
INLINE void prune(tile_state *tile, size_t cell, int samples) {
    layer_list *list = &tile->layer_lists[cell];
    const uint32_t count = list->count;
    if (!reserve_blocks(tile, 2 * (size_t)count))
        return;
    list->count = 0;
    for (int sample = 0; sample < samples; sample++) {
        layer_block *layers = &tile->layers[list->first + (size_t)sample];
        const bool in_order = is_in_order(layers, count, samples);
        if (!in_order)
            sort_layers(tile, layers, count, (size_t)samples, &tile->layers[tile->layer_blocks]);
        if (!in_order || tile->has_late_solids)
            drop_hidden(tile, block_at(tile, cell, sample), layers, count, samples);
        list->count = (uint32_t)max_size(list->count, count_in_use(layers, count, samples));
    }
}

bool make_room_for_layer(tile_state *tile, size_t cell) {
    layer_list *list = &tile->layer_lists[cell];
    prune(tile, cell, tile->pass->samples);
    const uint32_t doubled = (uint32_t)max_size(2 * (size_t)list->count, FIRST_CAPACITY);
    if (tile->space->failed || (doubled > list->capacity && !grow_list(tile, list))) {
        list->check_at = list->count;
        memset(list->free_lanes, 0, sizeof list->free_lanes);
        return false;
    }
    list->check_at = doubled;
    return true;
}

void finish_layers(tile_state *tile) {
    const uint32_t fewest_to_check = tile->has_late_solids ? 1 : 2;
    const int samples = tile->pass->samples;
    for (size_t cell = 0, cells = (size_t)tile->columns * (size_t)tile->rows; cell < cells; cell++) {
        if (tile->layer_lists[cell].count < fewest_to_check)
            continue;
        if (samples == 1) /* which gets a copy of the loops */
            prune(tile, cell, 1);
        else
            prune(tile, cell, samples);
    }
}
