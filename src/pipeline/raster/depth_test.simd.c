/* The rare turns of the depth test: ties, and see-through surfaces, which are kept in layers. */
#include "pipeline/raster/depth_test.h"

static bool comes_first(const tile_state *tile, uint32_t id, uint32_t other_id) {
    uint32_t number, other_number;
    const draw_item *own = source_of_id(tile, id, &number);
    const draw_item *other = source_of_id(tile, other_id, &other_number);
    return own->order != other->order ? own->order < other->order
           : number != other_number   ? number < other_number
                                      : own < other;
}

unsigned drawn_later(const tile_state *tile, unsigned lanes, const visibility_block *holder, uint32_t id) {
    unsigned later = 0;
    for (; lanes; lanes &= lanes - 1) {
        const uint32_t held = (uint32_t)holder->id[first_lane(lanes)];
        if (held && id && comes_first(tile, id, held))
            later |= lanes & -lanes;
    }
    return later;
}

static bool append_layer(tile_state *tile, size_t after) {
    workspace *space = tile->space;
    const size_t samples = (size_t)tile->pass->samples, cells = tile->cell_count + 1;
    if (cells > UINT32_MAX || !ARRAY_RESERVE(&space->next_layer, cells) ||
        !ARRAY_RESERVE(&space->visibility,
                       divide_up(cells * samples * sizeof(visibility_block), sizeof(widest_vector)))) {
        space->failed = true;
        return false;
    }
    tile->blocks = (visibility_block *)space->visibility.items;
    memset(&tile->blocks[tile->cell_count * samples], 0, samples * sizeof(visibility_block));
    space->next_layer.items[tile->cell_count] = 0;
    space->next_layer.items[after] = (uint32_t)tile->cell_count++;
    return true;
}

/* An insertion sort in each lane. Once a lane has found its place, it pushes every later layer along. */
void insert_layer(tile_state *tile, size_t cell, int sample, vmask lanes, vfloat depth, uint32_t own_id) {
    vint id = vi_splat((int32_t)own_id);
    for (vmask pushing = mask_from_bits(0); mask_any(lanes);) {
        if (!tile->space->next_layer.items[cell] && !append_layer(tile, cell))
            return;
        cell = tile->space->next_layer.items[cell];
        visibility_block *layer = &tile->blocks[cell * (size_t)tile->pass->samples + (size_t)sample];
        const visibility_block held = *layer;
        const vmask taken = vi_nonzero(held.id);
        const unsigned tied = mask_bits(lanes & taken & v_equal(depth, held.depth) & mask_not(pushing));
        pushing |= lanes & (mask_not(taken) | v_less(depth, held.depth));
        if (tied)
            pushing |= mask_from_bits(drawn_later(tile, tied, layer, own_id));
        const vmask swap = lanes & pushing;
        layer->depth = v_select(swap, depth, held.depth);
        layer->id = vi_select(swap, id, held.id);
        depth = v_select(swap, held.depth, depth);
        id = vi_select(swap, held.id, id);
        lanes &= taken;
    }
}
