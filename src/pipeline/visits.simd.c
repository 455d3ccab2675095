#include "pipeline/visits.h"

#include "base/sort.h"

#include <limits.h>

/* Solid and cut-out meshlets come before blended ones, and near before far, so that many are hidden when
 * their turn comes. The order changes no pixel. Only 23 bits of the depth are kept, so that with the flag
 * they take three of the sort's four passes. */
static uint64_t visit_key(const render_pass *pass, const binned_meshlet *binned) {
    const uint32_t blended = is_blended(&pass->items[binned->item]);
    return (uint64_t)(blended << 23 | near_to_far_key(binned->nearest) >> 9) << 32;
}

/* A stencil depends on the order of the draws. The sort keeps the order within each run of them. */
static void sort_by_run(const render_pass *pass, workspace *space) {
    uint64_t *keys = space->visit_order.items;
    const size_t count = space->visits.count;
    for (size_t i = 0; i < count; i++)
        keys[i] = (uint64_t)pass->items[visit_at(space, i)->item].run << 32 | (uint32_t)keys[i];
    sort_by_upper_half(keys, keys + count, count);
}

bool collect_visits(const render_pass *pass, workspace *space, size_t number) {
    const meshlet_bin *const bins = pass->bins;
    const size_t count = meshlets_in_tile(pass, number);
    const bool fits_source_word = count >> (32 - MESHLET_SHIFT) == 0;
    if (!fits_source_word || !ARRAY_RESIZE(&space->visits, count) ||
        !ARRAY_RESERVE(&space->visit_order, 2 * count))
        return false;
    if (!count)
        return true;

    size_t next = 0;
    for (const meshlet_bin *bin = bins; bin < bins + pass->bin_count; bin++)
        for (uint32_t i = bin->starts.items[number]; i < bin->starts.items[number + 1]; i++, next++) {
            const binned_meshlet *binned = &bin->meshlets.items[bin->listed.items[i]];
            __builtin_prefetch(binned->meshlet);
            space->visits.items[next] = binned;
            space->visit_order.items[next] = visit_key(pass, binned) | next;
        }
    sort_by_upper_half(space->visit_order.items, space->visit_order.items + count, count);
    if (pass->has_stencil)
        sort_by_run(pass, space);
    return true;
}

/* It keeps to a grid from the tile's corner, so that its rows are still written as whole cache lines. */
rastra_rect area_of_visits(const render_pass *pass, const workspace *space, rastra_rect tile) {
    enum { GRID = 16 };
    int left = INT_MAX, top = INT_MAX, right = 0, bottom = 0;
    for (size_t i = 0; i < space->visits.count; i++) {
        const binned_meshlet *binned = space->visits.items[i];
        left = min_int(left, binned->left);
        top = min_int(top, binned->top);
        right = max_int(right, binned->right);
        bottom = max_int(bottom, binned->bottom);
    }
    if (!space->visits.count)
        return (rastra_rect){tile.x, tile.y, 0, 0};

    left = max_int(left - pass->apron - tile.x, 0) & -GRID;
    top = max_int(top - pass->apron - tile.y, 0) & -GRID;
    right = min_int((right + pass->apron - tile.x + GRID) & -GRID, tile.width);
    bottom = min_int((bottom + pass->apron - tile.y + GRID) & -GRID, tile.height);
    return (rastra_rect){tile.x + left, tile.y + top, right - left, bottom - top};
}

/* A tile that is drawn in pieces has the visits of them all. */
static bool misses_piece(const tile_state *tile, const binned_meshlet *binned) {
    return binned->right < tile->x || binned->left >= tile->x + tile->width || binned->bottom < tile->y ||
           binned->top >= tile->y + tile->height;
}

/* Occlusion culling: whether every sample that the meshlet may touch already has something nearer. */
static bool is_occluded(const tile_state *tile, const binned_meshlet *binned) {
    const int first_column = max_int(binned->left - tile->x, 0) / CELL_WIDTH;
    const int last_column = min_int(binned->right - tile->x, tile->width - 1) / CELL_WIDTH;
    const int first_row = max_int(binned->top - tile->y, 0) / CELL_HEIGHT;
    const int last_row = min_int(binned->bottom - tile->y, tile->height - 1) / CELL_HEIGHT;
    const int samples = tile->pass->samples;
    const int blocks_across = (last_column - first_column + 1) * samples;

    for (int row = first_row; row <= last_row; row++) {
        const visibility_block *blocks =
            &tile->blocks[(ptrdiff_t)(row * tile->columns + first_column) * samples];
        vfloat farthest = v_min(blocks[0].nearest.depth, blocks[blocks_across - 1].nearest.depth);
        for (int i = 1; i + 1 < blocks_across; i += 2)
            farthest = v_min(farthest, v_min(blocks[i].nearest.depth, blocks[i + 1].nearest.depth));
        if (mask_any(v_at_most(farthest, v_splat(binned->nearest))))
            return false;
    }
    return true;
}

static bool may_be_culled(const tile_state *tile, const binned_meshlet *binned) {
    const render_pass *pass = tile->pass;
    return tile->has_depth &&
           !((pass->has_stencil || pass->has_alpha) && lists_hidden(&pass->items[binned->item]));
}

INLINE void prefetch(const void *start, size_t bytes) {
    enum { CACHE_LINE = 64 };
    for (size_t at = 0; at < bytes + CACHE_LINE - 1; at += CACHE_LINE)
        __builtin_prefetch((const char *)start + at);
}

/* The mesh is asked for now, as it is seldom in the cache. */
size_t next_visit(const tile_state *tile, size_t rank) {
    for (; rank < tile->space->visits.count; rank++) {
        const binned_meshlet *binned = visit_at(tile->space, rank);
        if (misses_piece(tile, binned) || (may_be_culled(tile, binned) && is_occluded(tile, binned)))
            continue;

        const packed_meshlet *meshlet = binned->meshlet;
        if (!binned->band && meshlet->vertices) {
            prefetch(meshlet->vertices,
                     6 * sizeof(float) * meshlet->vertex_count); /* positions and normals */
            prefetch(meshlet->primitives, 2 * sizeof(uint32_t) * meshlet->count);
        }
        break;
    }
    return rank;
}
