/* Decides when a tile's layers are blended, and in which way. */
#include "pipeline/blending/blending.h"

#include "pipeline/blending/layer_stack.h"

/* The layers over the whole tile that are gathered before any is blended. More give a better order. Fewer let
 * dense layers hide the meshlets behind them sooner, and stay in the cache. */
enum { FEWEST_GATHERED = 3, MOST_GATHERED = 12 };

/* n layers of alpha a let (1 - a)^n through, which is about e^(-n a / (1 - a / 2)). */
static size_t layers_to_close(float alpha) {
    const float log_of_least = 8.3f; /* -ln LEAST_TRANSMITTANCE */
    return alpha < 1 ? (size_t)(log_of_least * (1 - alpha / 2) / max_float(alpha, 1e-3f)) : 1;
}

/* The blended visits come last, unless a stencil has them in the order of their draws. */
static layer_survey survey_layers(const tile_state *tile) {
    float densest = 0;
    bool even = true;
    for (size_t rank = tile->space->visits.count; rank > 0; rank--) {
        const draw_item *item = &tile->pass->items[visit_at(tile->space, rank - 1)->item];
        if (!is_blended(item) && !tile->pass->has_stencil)
            break;
        if (!is_blended(item))
            continue;

        densest = max_float(item->key.material->opacity, densest);
        even &= item->key.opacity == OPACITY_UNIFORM && item->key.role != ROLE_GROUND && !item->program;
    }

    const size_t layers = layers_to_close(densest);
    return (layer_survey){.layers_to_close = layers,
                          .most_passed_over = tile->pass->has_fragment_loops ? SIZE_MAX : layers / 2,
                          .has_even_alphas = even};
}

bool start_layers(tile_state *tile) {
    workspace *space = tile->space;
    const size_t samples = cell_count(tile) * (size_t)tile->pass->color_samples;
    if (!RESERVE_VECTORS(&space->layers,
                         sizeof(layer_stack) + samples * (sizeof(blended_layers) + sizeof(depth_and_rank))))
        return false;

    layer_stack *stack = tile->layers = (layer_stack *)space->layers.items;
    stack->farthest = (depth_and_rank *)(stack->sums + samples);
    memset(stack->cells, 0, cell_count(tile) * sizeof(layered_cell));
    stack->touched_count = stack->waiting = stack->slab_count = 0;
    stack->ways = WAY_NONE;
    stack->survey = survey_layers(tile);
    stack->hides = stack->has_lists = stack->is_in_order = false;
    stack->first_depth = tile->pass->input->shortcuts_off & SHORTCUT_STREAM ? -INFINITY : INFINITY;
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

static bool stream_the_rest(tile_state *tile) {
    workspace *space = tile->space;
    tile->layers->is_in_order = is_in_order(tile);
    if (!tile->layers->is_in_order)
        return stream_until(tile, NO_DEPTH);

    if (!ARRAY_RESIZE(&space->ordered, space->coverage.count))
        return false;
    memcpy(space->ordered.items, space->coverage.items, space->coverage.count * sizeof(covered_block));
    space->coverage.count = 0;
    stream_layers(tile, 0);
    return !space->failed;
}

bool blend_some_layers(tile_state *tile, float bound) {
    if (tile->layers->is_counted) {
        count_layers(tile);
        return true;
    }
    /* What must wait is sorted again each time, so the list has to double first. */
    const size_t harmless = tile->layers->survey.layers_to_close / 2;
    const size_t layers = min_size(max_size(harmless, FEWEST_GATHERED), MOST_GATHERED);
    const size_t gathered = layers * cell_count(tile) * (size_t)tile->pass->samples;
    return tile->space->coverage.count < gathered + 2 * tile->layers->waiting || stream_until(tile, bound);
}

/* A pixel's samples share their shading, so only a whole pixel is taken out. */
static void drop_hidden_surfaces(tile_state *tile) {
    const int samples = tile->pass->color_samples;
    for (size_t i = 0; i < tile->layers->touched_count; i++) {
        const size_t number = tile->layers->touched[i];
        const layered_cell *cell = &tile->layers->cells[number];
        const blended_layers *own = sums_of_cell(tile, number);
        vfloat most = own[0].transmittance;
        for (int sample = 1; cell->is_split && sample < samples; sample++)
            most = v_max(most, own[sample].transmittance);
        for (int sample = 0; sample < samples; sample++) {
            visibility_block *block = block_at(tile, number, sample);
            block->id = vi_select(v_positive(most), block->id, vi_splat(0));
        }
    }
}

bool finish_layers(tile_state *tile) {
    if (!(tile->layers->is_counted ? blend_counted(tile) : stream_the_rest(tile)))
        return false;
    if (tile->has_solids && tile->layers->hides && !tile->pass->has_fragment_loops)
        drop_hidden_surfaces(tile);
    return !tile->space->failed;
}
