/* The rare turns of the depth test: ties, and see-through surfaces, which are kept in layers. */
#include "pipeline/depth_test.h"

static bool comes_first(const tile *in, uint32_t id, uint32_t other_id) {
    uint32_t number, other_number;
    const item *own = source_of_record(in, id, &number),
               *other = source_of_record(in, other_id, &other_number);
    return own->order != other->order ? own->order < other->order
           : number != other_number   ? number < other_number
                                      : own < other;
}

unsigned drawn_later(const tile *in, unsigned lanes, const block *holder, uint32_t id) {
    unsigned later = 0;
    for (; lanes; lanes &= lanes - 1) {
        const uint32_t held = (uint32_t)holder->id[first_lane(lanes)];
        if (held && id && comes_first(in, id, held))
            later |= lanes & -lanes;
    }
    return later;
}

static bool append_layer(tile *in, size_t after) {
    workspace *space = in->space;
    const size_t samples = (size_t)in->run->samples, cells = in->cell_count + 1;
    if (cells > UINT32_MAX || !ARRAY_RESERVE(&space->next_layer, cells) ||
        !ARRAY_RESERVE(&space->blocks, divide_up(cells * samples * sizeof(block), sizeof(widest_vector)))) {
        space->failed = true;
        return false;
    }
    in->blocks = (block *)space->blocks.items;
    memset(&in->blocks[in->cell_count * samples], 0, samples * sizeof(block));
    space->next_layer.items[in->cell_count] = 0;
    space->next_layer.items[after] = (uint32_t)in->cell_count++;
    return true;
}

/* An insertion sort in each lane. Once a lane has found its place, it pushes every later layer along. */
void insert_layer(tile *in, size_t cell, int sample, vmask lanes, vfloat key, uint32_t own_id) {
    vint id = vi_splat((int32_t)own_id);
    for (vmask pushing = mask_from_bits(0); mask_any(lanes);) {
        if (!in->space->next_layer.items[cell] && !append_layer(in, cell))
            return;
        cell = in->space->next_layer.items[cell];
        block *layer = &in->blocks[cell * (size_t)in->run->samples + (size_t)sample];
        const block held = *layer;
        const vmask taken = vi_nonzero(held.id);
        const unsigned tied = mask_bits(lanes & taken & v_equal(key, held.key) & mask_not(pushing));
        pushing |= lanes & (mask_not(taken) | v_less(key, held.key));
        if (tied)
            pushing |= mask_from_bits(drawn_later(in, tied, layer, own_id));
        const vmask swap = lanes & pushing;
        layer->key = v_select(swap, key, held.key);
        layer->id = vi_select(swap, id, held.id);
        key = v_select(swap, held.key, key);
        id = vi_select(swap, held.id, id);
        lanes &= taken;
    }
}
