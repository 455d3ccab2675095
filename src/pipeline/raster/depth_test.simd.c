/* Ties in depth. The meshlets come in any order, so the order of the draws has to be looked up. */
#include "pipeline/raster/depth_test.h"

static bool comes_first(const tile_state *tile, uint32_t id, uint32_t other_id) {
    uint32_t number, other_number;
    const draw_item *item = source_of_id(tile, id, &number);
    const draw_item *other = source_of_id(tile, other_id, &other_number);
    if (item->order != other->order)
        return item->order < other->order;
    if (number != other_number)
        return number < other_number;
    /* The lines or points of one triangle get their ids in order. */
    return item != other ? item < other : id < other_id;
}

/* Where two surfaces coincide, most lanes hold the same pair, so each pair is looked up once. */
unsigned drawn_earlier(const tile_state *tile, unsigned lanes, vint id, vint other_id) {
    unsigned earlier = 0;
    while (lanes) {
        const int32_t first = id[first_lane(lanes)];
        const int32_t second = other_id[first_lane(lanes)];
        const unsigned same_pair =
            lanes & mask_bits(vi_equal(id, vi_splat(first)) & vi_equal(other_id, vi_splat(second)));
        if (first && second && comes_first(tile, (uint32_t)first, (uint32_t)second))
            earlier |= same_pair;
        lanes &= ~same_pair;
    }
    return earlier;
}
