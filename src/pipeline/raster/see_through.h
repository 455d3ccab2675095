/* Where the fragments of a surface that is not solid go.
 *
 *   rasterizer -> depth test -+- one alpha all over --------------------------> layers
 *                             +- alpha varies -> pending -> alpha test -+- 0 -> nowhere
 *                                                                       +- 1 -> visibility buffer
 *                                                                       +- between -> layers
 *
 * So a cut-out, and the solid part of a blended texture, hide what is behind them and are shaded once. */
#ifndef PIPELINE_RASTER_SEE_THROUGH_H
#define PIPELINE_RASTER_SEE_THROUGH_H

#include "pipeline/raster/depth_test.h"

/* Whether the tile may take so much more memory for them. If not, it is drawn again in smaller pieces. */
INLINE bool within_budget(tile_state *tile, size_t bytes) {
    tile->see_through_bytes += bytes;
    tile->overfull |= tile->see_through_bytes > tile->see_through_budget;
    return !tile->overfull;
}

/* layers.simd.c. The first two are false if there is no room. */
bool start_layers(tile_state *tile) PER_ISA(start_layers);
bool make_room_for_layer(tile_state *tile, size_t cell) PER_ISA(make_room_for_layer);
/* Sorts every cell's layers, and drops what cannot be seen. */
void finish_layers(tile_state *tile) PER_ISA(finish_layers);

/* layer_sort.simd.c: from near to far in each lane. The layers are `stride` blocks apart. `spare` has room
 * for twice `count` blocks. */
void sort_layers(const tile_state *tile, layer_block *layers, size_t count, size_t stride, layer_block *spare)
    PER_ISA(sort_layers);

/* alpha_test.simd.c */
bool grow_pending(tile_state *tile, size_t needed) PER_ISA(grow_pending);
/* Settles the pending fragments of the meshlet in hand, once it has its attribute planes. */
void test_alpha(tile_state *tile) PER_ISA(test_alpha);

/* One sample of a cell. The count of samples is passed along, so that the compiler can know it. */
typedef struct sample_address {
    size_t cell;
    int sample, samples;
} sample_address;

INLINE size_t block_number(sample_address at) {
    return at.cell * (size_t)at.samples + (size_t)at.sample;
}

INLINE void store_in_layer(layer_block *layer, unsigned lanes, const layer_block *fragments) {
    const vmask mask = mask_from_bits(lanes);
    layer->depth = v_select(mask, fragments->depth, layer->depth);
    layer->alpha = v_select(mask, fragments->alpha, layer->alpha);
    layer->id = vi_select(mask, fragments->id, layer->id);
}

INLINE void add_to_layers(tile_state *tile, sample_address at, unsigned lanes, layer_block fragments) {
    layer_list *list = &tile->layer_lists[at.cell];
    const unsigned fitting = lanes & list->free_lanes[at.sample];
    if (fitting) {
        layer_block *last = &tile->layers[list->first + (list->count - 1) * (size_t)at.samples];
        store_in_layer(&last[at.sample], fitting, &fragments);
        list->free_lanes[at.sample] ^= (uint16_t)fitting;
        lanes ^= fitting;
    }
    if (!lanes || (list->count == list->check_at && !make_room_for_layer(tile, at.cell)))
        return;

    layer_block *added = &tile->layers[list->first + list->count++ * (size_t)at.samples];
    for (int sample = 0; sample < at.samples; sample++) {
        const unsigned taken = sample == at.sample ? lanes : 0;
        added[sample].depth = v_select(mask_from_bits(taken), fragments.depth, v_splat(NO_DEPTH));
        added[sample].alpha = fragments.alpha;
        added[sample].id = vi_select(mask_from_bits(taken), fragments.id, vi_splat(0));
        list->free_lanes[sample] = (uint16_t)(ALL_LANES ^ taken);
    }
}

/* The same for a surface of one alpha that fills a cell, for all its samples at once. False, with nothing
 * added, if any of them may be hidden. */
INLINE bool add_whole_layer(tile_state *tile, size_t cell, const vfloat *depths, vint id, int samples) {
    const visibility_block *blocks = block_at(tile, cell, 0);
    vmask in_front = mask_from_bits(ALL_LANES);
    for (int sample = 0; sample < samples; sample++)
        in_front &= v_less(blocks[sample].depth, depths[sample]);
    layer_list *list = &tile->layer_lists[cell];
    if (!mask_all(in_front) || (list->count == list->check_at && !make_room_for_layer(tile, cell)))
        return false;
    layer_block *added = &tile->layers[list->first + list->count++ * (size_t)samples];
    for (int sample = 0; sample < samples; sample++) {
        added[sample] = (layer_block){.depth = depths[sample], .alpha = v_splat(tile->item->alpha), .id = id};
        list->free_lanes[sample] = 0;
    }
    return true;
}

/* For a surface of one alpha. Like the next two, it returns the lanes that passed the depth test. */
INLINE vmask draw_even_layer(tile_state *tile, sample_address at, vmask covered, vfloat depth, vint id) {
    const vmask passed =
        tile->has_solids ? test_depth(tile, &tile->blocks[block_number(at)], covered, depth, id) : covered;
    if (mask_any(passed))
        add_to_layers(tile, at, mask_bits(passed),
                      (layer_block){.depth = depth, .alpha = v_splat(tile->item->alpha), .id = id});
    return passed;
}

INLINE bool reserve_pending(tile_state *tile, size_t more) {
    return tile->pending.count + more <= tile->pending.room || grow_pending(tile, tile->pending.count + more);
}

/* There must be room for one more. A tie passes for now, since depth is tested again after the alpha. */
INLINE vmask add_pending(pending_list *list, const visibility_block *blocks, sample_address at, vmask covered,
                         vfloat depth, uint32_t id) {
    const vmask passed = covered & v_at_most(blocks[block_number(at)].depth, depth);
    list->depths[list->count] = depth;
    list->items[list->count] =
        (pending_fragments){id, (uint16_t)at.cell, (uint16_t)at.sample, mask_bits(passed)};
    list->count += mask_any(passed);
    return passed;
}

INLINE vmask draw_sample(tile_state *tile, visibility_block *blocks, sample_address at, vmask covered,
                         vfloat depth, vint id, bool solid) {
    if (solid)
        return draw_opaque(tile, &blocks[block_number(at)], covered, depth, id);
    if (tile->item->key.opacity == OPACITY_UNIFORM)
        return draw_even_layer(tile, at, covered, depth, id);
    return reserve_pending(tile, 1) ? add_pending(&tile->pending, blocks, at, covered, depth, (uint32_t)id[0])
                                    : covered;
}

#endif
