/* Sorts a list of layers in each lane at once. Meshlets arrive roughly from near to far, so most lists are
 * nearly sorted, and insertion finishes them in one pass. A jumbled list goes through a sorting network, in
 * which all lanes compare the same two layers. Very long lists are sorted in runs and merged, at n log n. */
#include "pipeline/raster/see_through.h"

enum { LONGEST_SORT_IN_PLACE = 1024 };

typedef struct layer_sorter {
    const tile_state *tile;
    layer_block *layers, *spare;
    vint *ranks, *spare_ranks; /* in the order of the draws */
    size_t count, stride;
    bool ranked;
} layer_sorter;

INLINE layer_block *layer_of(const layer_sorter *sorter, size_t number) {
    return &sorter->layers[number * sorter->stride];
}

/* Where surfaces coincide, every comparison is a tie. So at the first tie each fragment's place in the order
 * of the draws is looked up, once. A rank that does not fit leaves a tie to the usual, slow look-up. */
static void rank_layers(layer_sorter *sorter) {
    for (size_t number = 0; number < sorter->count; number++) {
        const layer_block *layer = layer_of(sorter, number);
        vint ranks = vi_splat(0);
        for (vmask left = vi_nonzero(layer->id); mask_any(left);) {
            const int32_t id = layer->id[first_lane(mask_bits(left))];
            uint32_t primitive;
            const uint64_t rank =
                source_of_id(sorter->tile, (uint32_t)id, &primitive)->first_rank + primitive;
            const vmask same = vi_equal(layer->id, vi_splat(id));
            ranks = vi_select(same, vi_splat(rank < INT32_MAX ? (int32_t)rank : INT32_MAX), ranks);
            left &= mask_not(same);
        }
        sorter->ranks[number] = ranks;
    }
    sorter->ranked = true;
}

INLINE vmask ties(vmask lanes, const layer_block *a, const layer_block *b) {
    return lanes & vi_nonzero(a->id) & v_equal(a->depth, b->depth);
}

INLINE vmask wins_tie(const layer_sorter *sorter, vmask tied, vint id, vint rank, vint other_id,
                      vint other_rank) {
    const unsigned unranked = mask_bits(tied & vi_equal(rank, other_rank));
    const unsigned looked_up = unranked ? drawn_earlier(sorter->tile, unranked, id, other_id) : 0;
    return (tied & vi_less(rank, other_rank)) | mask_from_bits(looked_up);
}

INLINE void swap_lanes(vmask mask, vint *a, vint *b) {
    const vint old_a = *a;
    *a = vi_select(mask, *b, old_a);
    *b = vi_select(mask, old_a, *b);
}

/* Puts the nearer of two layers first, in the given lanes. Returns those that changed places. */
INLINE vmask compare_and_swap(layer_sorter *sorter, vmask lanes, size_t i, size_t j) {
    layer_block *first = layer_of(sorter, i), *second = layer_of(sorter, j);
    const vmask tied = ties(lanes, second, first);
    vmask swapped = lanes & v_less(first->depth, second->depth);
    if (mask_any(tied)) {
        if (!sorter->ranked)
            rank_layers(sorter);
        swapped |= wins_tie(sorter, tied, second->id, sorter->ranks[j], first->id, sorter->ranks[i]);
    }
    if (!mask_any(swapped))
        return swapped;
    swap_lanes(swapped, (vint *)&first->depth, (vint *)&second->depth);
    swap_lanes(swapped, (vint *)&first->alpha, (vint *)&second->alpha);
    swap_lanes(swapped, &first->id, &second->id);
    if (sorter->ranked)
        swap_lanes(swapped, &sorter->ranks[i], &sorter->ranks[j]);
    return swapped;
}

/* Gives up, and returns false, when it has taken as many steps as a small network would. */
static bool insertion_sort(layer_sorter *sorter, size_t first, size_t end) {
    size_t steps = 0;
    for (size_t i = first + 1; i < end; i++) {
        vmask moving = mask_from_bits(ALL_LANES);
        for (size_t at = i; at > first && mask_any(moving); at--, steps++)
            moving = compare_and_swap(sorter, moving, at - 1, at);
        if (steps > 64 + 3 * (end - first))
            return false;
    }
    return true;
}

/* Batcher's merge exchange, with the letters of Knuth's algorithm 5.2.2M. */
static void network_sort(layer_sorter *sorter, size_t first, size_t end) {
    const size_t n = end - first, half = (size_t)1 << (63 - __builtin_clzll(n - 1));
    for (size_t p = half; p > 0; p /= 2)
        for (size_t q = half, r = 0, d = p; d > 0; d = q - p, q /= 2, r = p)
            for (size_t i = r; i + d < n; i += (i + 1) & (p - 1) ? 1 : p + 1)
                compare_and_swap(sorter, mask_from_bits(ALL_LANES), first + i, first + i + d);
}

/* From a different layer in each lane. */
INLINE layer_block gather_layer(const layer_sorter *sorter, vint number) {
    const layer_block *layers = sorter->layers;
    const vint index =
        number * (int32_t)(sorter->stride * sizeof(layer_block) / sizeof(float)) + vi_lane_numbers();
    return (layer_block){.depth = (vfloat)vi_gather(&layers->depth, index),
                         .alpha = (vfloat)vi_gather(&layers->alpha, index),
                         .id = vi_gather(&layers->id, index)};
}

INLINE vint gather_ranks(const layer_sorter *sorter, vint number) {
    return sorter->ranked ? vi_gather(sorter->ranks, number * LANES + vi_lane_numbers()) : vi_splat(0);
}

/* Merges [first, middle) with [middle, end) into the spare blocks. Each lane has its own place in each of the
 * two runs. False if it met a tie that needs ranks. */
static bool merge_into_spare(const layer_sorter *sorter, size_t first, size_t middle, size_t end) {
    const vint a_end = vi_splat((int32_t)middle), b_end = vi_splat((int32_t)end);
    vint a_at = vi_splat((int32_t)first), b_at = a_end;
    for (size_t i = first; i < end; i++) {
        const layer_block a = gather_layer(sorter, a_at);
        const layer_block b = gather_layer(sorter, vi_min(b_at, b_end - 1));
        const vint a_rank = gather_ranks(sorter, a_at),
                   b_rank = gather_ranks(sorter, vi_min(b_at, b_end - 1));
        const vmask a_used_up = vi_equal(a_at, a_end);
        const vmask both_left = mask_not(a_used_up) & vi_less(b_at, b_end), tied = ties(both_left, &b, &a);
        if (!sorter->ranked && mask_any(tied))
            return false;
        const vmask take_b = a_used_up | (both_left & v_less(a.depth, b.depth)) |
                             wins_tie(sorter, tied, b.id, b_rank, a.id, a_rank);
        sorter->spare[i] = (layer_block){v_select(take_b, b.depth, a.depth),
                                         v_select(take_b, b.alpha, a.alpha), vi_select(take_b, b.id, a.id)};
        sorter->spare_ranks[i] = vi_select(take_b, b_rank, a_rank);
        a_at = vi_select(take_b, a_at, a_at + 1);
        b_at = vi_select(take_b, b_at + 1, b_at);
    }
    return true;
}

static void merge_sort(layer_sorter *sorter, size_t first, size_t end) {
    if (end - first <= LONGEST_SORT_IN_PLACE) {
        if (!insertion_sort(sorter, first, end))
            network_sort(sorter, first, end);
        return;
    }
    const size_t middle = (first + end) / 2;
    merge_sort(sorter, first, middle);
    merge_sort(sorter, middle, end);
    const layer_block *last_of_a = layer_of(sorter, middle - 1), *first_of_b = layer_of(sorter, middle);
    if (!mask_any(vi_nonzero(first_of_b->id) & v_at_most(last_of_a->depth, first_of_b->depth)))
        return;
    while (!merge_into_spare(sorter, first, middle, end))
        rank_layers(sorter);
    for (size_t i = first; i < end; i++) {
        *layer_of(sorter, i) = sorter->spare[i];
        sorter->ranks[i] = sorter->spare_ranks[i];
    }
}

void sort_layers(const tile_state *tile, layer_block *layers, size_t count, size_t stride,
                 layer_block *spare) {
    vint *ranks = (vint *)(void *)(spare + count);
    layer_sorter sorter = {.tile = tile,
                           .layers = layers,
                           .spare = spare,
                           .ranks = ranks,
                           .spare_ranks = ranks + count,
                           .count = count,
                           .stride = stride};
    merge_sort(&sorter, 0, count);
}
