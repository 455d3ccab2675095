/* Layers of one colour and one alpha, as in an X-ray view or a plot of a million points, come to the same in
 * any order. So each sample only counts them, and the counts are then looked up. */
#include "pipeline/blending/layer_stack.h"
#include "pipeline/shading/shading.h"
#include "pipeline/surfaces.h"

/* While they are counted, the samples need no farthest depths, and their counts take that room. */
INLINE vint *counts_of(const tile_state *tile) {
    return (vint *)tile->layers->farthest;
}

/* Takes the colour of the first surface, and compares the others with it. False if one differs, or has no one
 * colour. */
static bool has_same_color(tile_state *tile, const shading_state *surface, bool is_first) {
    if (!surface->is_plain)
        return false;

    shading_batch *batch = &tile->batch;
    batch->surface = surface;
    batch->vectors = 1;
    shade(batch, COLOR_AS_LIT);
    float color[4];
    for (size_t i = 0; i < 4; i++)
        color[i] = v_saturate(batch->result[i][0])[0];

    layer_stack *stack = tile->layers;
    const cell_way way = stream_way(tile->pass, surface);
    if (is_first) {
        memcpy(stack->color, color, sizeof color);
        stack->way = way;
    }
    return stack->way == way && stack->color[0] == color[0] && stack->color[1] == color[1] &&
           stack->color[2] == color[2] && stack->color[3] == color[3];
}

/* The blended visits come last. */
bool choose_counting(tile_state *tile) {
    workspace *space = tile->space;
    bool alike = !tile->pass->has_stencil && !(tile->pass->input->shortcuts_off & SHORTCUT_COUNTING);
    const draw_item *last = NULL;
    for (size_t rank = space->visits.count; alike && rank > 0; rank--) {
        const draw_item *item = &tile->pass->items[visit_at(space, rank - 1)->item];
        if (!is_blended(item))
            break;
        if (item == last)
            continue;

        uint32_t surfaces[2];
        if (!find_surfaces(tile, item, surfaces))
            return false;
        alike = has_same_color(tile, &space->surfaces.items[surfaces[SIDE_FRONT]], !last) &&
                has_same_color(tile, &space->surfaces.items[surfaces[SIDE_BACK]], false);
        last = item;
    }

    tile->layers->is_counted = alike;
    for (size_t i = 0; alike && i < cell_count(tile) * (size_t)tile->pass->color_samples; i++)
        counts_of(tile)[i] = vi_splat(0);
    return true;
}

INLINE void count_blocks(tile_state *tile, int color_samples, bool has_depth) {
    const covered_block *const blocks = tile->space->coverage.items;
    const listed_primitive *const primitives = tile->space->listed.items;
    vint *const counts = counts_of(tile);
    const size_t stride = (size_t)tile->pass->samples;
    for (size_t first = 0, end = tile->space->coverage.count; first < end; first += stride)
        for (int sample = 0; sample < color_samples; sample++) {
            const covered_block block = blocks[first + (size_t)sample];
            vmask lanes = mask_from_bits(block.lanes);
            if (has_depth)
                lanes = unhidden(block_at(tile, block.cell, sample), lanes,
                                 listed_depth(tile, &primitives[block.primitive], block.cell, sample));
            counts[block.cell * (size_t)color_samples + (size_t)sample] += vi_one_if(lanes);
        }
}

/* The usual case gets a copy of the loop, in which the compiler knows it. */
void count_layers(tile_state *tile) {
    if (tile->pass->color_samples == 1 && !tile->has_depth)
        count_blocks(tile, 1, false);
    else
        count_blocks(tile, tile->pass->color_samples, tile->has_depth);
    tile->space->coverage.count = tile->space->listed.count = 0;
}

/* Entry n is what n layers come to. The table ends at `most`, or where more would change nothing. */
static bool extend_table(tile_state *tile, size_t most) {
    workspace *space = tile->space;
    const float *color = tile->layers->color;
    while (space->kept_colors.count <= most) {
        const float4 last = space->kept_colors.items[space->kept_colors.count - 1];
        blended_layers layers = {v3_splat(last.f), v_splat(last.f[3])};
        blend_under(&layers, v3_splat(color), v_splat(color[3]), v_splat(LEAST_TRANSMITTANCE));
        if (layers.transmittance[0] == last.f[3])
            break;
        if (!ARRAY_PUSH(&space->kept_colors, (float4){{layers.color.x[0], layers.color.y[0],
                                                       layers.color.z[0], layers.transmittance[0]}}))
            return false;
    }
    return true;
}

bool blend_counted(tile_state *tile) {
    const int samples = tile->pass->color_samples;
    workspace *space = tile->space;
    count_layers(tile);

    vint most = vi_splat(0);
    for (size_t i = 0; i < cell_count(tile) * (size_t)samples; i++)
        most = vi_max(most, counts_of(tile)[i]);
    space->kept_colors.count = 0;
    if (!ARRAY_PUSH(&space->kept_colors, (float4){{0, 0, 0, 1}}) ||
        !extend_table(tile, (size_t)v_greatest_lane(v_from_int(most))))
        return false;

    layer_stack *stack = tile->layers;
    stack->hides = space->kept_colors.items[space->kept_colors.count - 1].f[3] == 0;
    const vint last_entry = vi_splat((int32_t)space->kept_colors.count - 1);
    for (size_t number = 0; number < cell_count(tile); number++) {
        const vint *own = &counts_of(tile)[number * (size_t)samples];
        vint differences = vi_splat(0);
        for (int sample = 1; sample < samples; sample++)
            differences |= own[sample] ^ own[0];
        if (!mask_any(vi_nonzero(differences | own[0])))
            continue;

        const bool is_split = mask_any(vi_nonzero(differences));
        stack->cells[number] = (layered_cell){.way = (uint8_t)stack->way, .is_split = is_split};
        stack->touched[stack->touched_count++] = (uint16_t)number;
        for (int sample = 0; sample < (is_split ? samples : 1); sample++) {
            vfloat entry[4];
            v_load_records(space->kept_colors.items, vi_min(own[sample], last_entry), 1, entry);
            sums_of_cell(tile, number)[sample] = (blended_layers){{entry[0], entry[1], entry[2]}, entry[3]};
        }
    }
    return true;
}
