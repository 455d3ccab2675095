/* An A-buffer (Carpenter, 1984): each sample keeps a list of the see-through fragments before it.
 *
 * A cell's lists are stored side by side, as an array of layers with a block for each sample. A new fragment
 * goes into the last layer if its lane is free there, and else starts a new layer. Whenever the array has
 * doubled it is sorted and pruned. That closes the gaps, costs n log n for n layers in all, and stops
 * collecting what can no longer be seen. */
#include "pipeline/raster/see_through.h"

enum { FIRST_CAPACITY = 4 };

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
 * pruning early ends where pruning once at the end would. Returns how many layers are still in use. */
INLINE uint32_t drop_hidden(tile_state *tile, visibility_block *opaque, layer_block *layer, uint32_t count,
                            int stride) {
    vfloat transmittance = v_splat(1);
    vmask open = mask_from_bits(ALL_LANES);
    uint32_t used = 0;
    for (uint32_t number = 0; number < count; number++, layer += stride) {
        open = test_depth(tile, opaque, open & vi_nonzero(layer->id), layer->depth, layer->id);
        transmittance *= v_or_zero(open, 1 - layer->alpha);
        const vmask closes = open & v_less(transmittance, v_splat(LEAST_TRANSMITTANCE));
        if (mask_any(closes)) {
            write_visibility(opaque, closes, layer->depth, layer->id);
            tile->has_solids = true;
        }
        open &= mask_not(closes);

        layer->depth = v_select(open, layer->depth, v_splat(NO_DEPTH));
        layer->id = vi_select(open, layer->id, vi_splat(0));
        used += mask_any(open);
    }
    return used;
}

INLINE void prune(tile_state *tile, size_t cell, int samples) {
    layer_list *list = &tile->layer_lists[cell];
    const uint32_t count = list->count;
    if (count > 1 && !reserve_blocks(tile, 2 * (size_t)count))
        return;
    uint32_t used = 0;
    for (int sample = 0; sample < samples; sample++) {
        layer_block *layers = &tile->layers[list->first + (size_t)sample];
        visibility_block *opaque = &tile->blocks[cell * (size_t)samples + (size_t)sample];
        if (count > 1)
            sort_layers(tile, layers, count, (size_t)samples, &tile->layers[tile->layer_blocks]);
        used = (uint32_t)max_size(used, drop_hidden(tile, opaque, layers, count, samples));
    }
    list->count = used;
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

/* Whether the layers arrived from near to far, left no gaps, and let enough light through. */
INLINE bool is_in_order(const layer_block *layer, uint32_t count) {
    vmask in_order = mask_from_bits(ALL_LANES);
    vfloat transmittance = 1 - v_or_zero(vi_nonzero(layer->id), layer->alpha);
    for (uint32_t number = 1; number < count; number++, layer++) {
        const layer_block *next = layer + 1;
        const vmask absent = vi_equal(next->id, vi_splat(0));
        in_order &= absent | v_less(next->depth, layer->depth);
        transmittance *= v_select(absent, v_splat(1), 1 - next->alpha);
    }
    return mask_all(in_order & v_at_most(v_splat(LEAST_TRANSMITTANCE), transmittance));
}

/* A layer passed the depth test when it arrived, and needs another only if solids have been drawn since. */
void finish_layers(tile_state *tile) {
    const bool late_solids = tile->has_late_solids;
    const uint32_t fewest_to_check = late_solids ? 1 : 2;
    const int samples = tile->pass->samples;
    for (size_t cell = 0, cells = (size_t)tile->columns * (size_t)tile->rows; cell < cells; cell++) {
        const layer_list *list = &tile->layer_lists[cell];
        if (list->count < fewest_to_check)
            continue;
        if (samples > 1)
            prune(tile, cell, samples);
        else if (late_solids || !is_in_order(&tile->layers[list->first], list->count))
            prune(tile, cell, 1);
    }
}
