/* Decides when a tile's layers are blended, and in which way. */
#include "pipeline/blending/blending.h"

#include "pipeline/blending/layer_stack.h"

/* The layers over the whole tile that are gathered before any is blended. More give a better order. Fewer let
 * dense layers hide the meshlets behind them sooner. */
enum { GATHERED_LAYERS = 3 };

bool start_layers(tile_state *tile) {
    workspace *space = tile->space;
    const size_t samples = cell_count(tile) * (size_t)tile->pass->color_samples;
    if (!RESERVE_VECTORS(&space->layers, sizeof(layer_stack) + samples * sizeof(layered_sample)) ||
        !ARRAY_RESIZE(&space->kept_colors, 1))
        return false;

    layer_stack *stack = tile->layers = (layer_stack *)space->layers.items;
    space->kept_colors.items[0] = (float4){{0}}; /* for the lanes that have no fragment */
    for (uint32_t i = 0; i < LAYER_QUEUES; i++) {
        stack->queues[i].fill = empty_fill();
        stack->queues[i].surface = 0;
        stack->tickets[i] = LAYER_QUEUES + i;
    }
    for (size_t i = 0; i < cell_count(tile); i++)
        stack->cells[i].way = WAY_NONE;
    stack->first_way = tile->pass->input->shortcuts_off & SHORTCUT_STREAM ? WAY_LISTS : WAY_NONE;
    stack->waiting = 0;
    return choose_counting(tile);
}

static bool stream_until(tile_state *tile, float bound) {
    const size_t first = tile->space->ordered.count;
    if (!order_by_depth(tile, 0, bound))
        return false;
    tile->layers->waiting = tile->space->coverage.count;
    stream_layers(tile, first);
    return !tile->space->failed;
}

bool blend_some_layers(tile_state *tile, float bound) {
    if (tile->layers->is_counted) {
        count_layers(tile);
        return true;
    }
    /* What must wait is sorted again each time, so the list has to double first. */
    const size_t gathered = GATHERED_LAYERS * cell_count(tile) * (size_t)tile->pass->samples;
    return tile->space->coverage.count < gathered + 2 * tile->layers->waiting || stream_until(tile, bound);
}

/* A pixel's samples share their shading, so only a whole pixel is taken out. */
static void drop_hidden_surfaces(tile_state *tile) {
    const int samples = tile->pass->color_samples;
    for (size_t number = 0; number < cell_count(tile); number++) {
        const layered_cell *cell = &tile->layers->cells[number];
        if (cell->way == WAY_NONE)
            continue;

        const layered_sample *own = samples_of_cell(tile, number, samples);
        vfloat most = own[0].layers.transmittance;
        for (int sample = 1; cell->is_split && sample < samples; sample++)
            most = v_max(most, own[sample].layers.transmittance);
        for (int sample = 0; sample < samples; sample++) {
            visibility_block *block = block_at(tile, number, sample);
            block->id = vi_select(v_positive(most), block->id, vi_splat(0));
        }
    }
}

bool finish_layers(tile_state *tile) {
    if (!(tile->layers->is_counted ? blend_counted(tile) : stream_until(tile, NO_DEPTH)))
        return false;
    if (!tile->layers->is_counted && !is_overfull(tile))
        complete_lists(tile);
    if (tile->has_solids && !tile->pass->has_fragment_loops)
        drop_hidden_surfaces(tile);
    return !tile->space->failed;
}
