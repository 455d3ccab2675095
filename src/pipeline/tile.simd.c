/* A tile from start to finish: visibility, then shading, then the resolve. */
#include "base/sort.h"
#include "pipeline/effects/occlusion.h"
#include "pipeline/output/output.h"
#include "pipeline/primitives/primitives.h"
#include "pipeline/raster/raster.h"
#include "platform/clock.h"

/* The floats of the attribute planes are gathered by a signed 32-bit index. */
#define MAX_PLANE_QUADS (1u << 29)

static void place_tile(tile_state *tile, const render_pass *pass, workspace *space, size_t number) {
    const int x = (int)(number % (size_t)pass->tile_columns) * pass->tile_width;
    const int y = (int)(number / (size_t)pass->tile_columns) * pass->tile_height;
    tile->pass = tile->batch.pass = pass;
    tile->space = space;
    tile->x = pass->region.x + x;
    tile->y = pass->region.y + y;
    tile->width = min_int(pass->tile_width, pass->region.width - x);
    tile->height = min_int(pass->tile_height, pass->region.height - y);
    tile->columns = (tile->width + CELL_WIDTH - 1) / CELL_WIDTH;
    tile->rows = (tile->height + CELL_HEIGHT - 1) / CELL_HEIGHT;
    for (int i = 0; i < pass->samples; i++)
        tile->sample_offsets[i] =
            pack_xy(lane_x() * SUBPIXELS + pass->sample_x[i], lane_y() * SUBPIXELS + pass->sample_y[i]);
}

/* Opaque meshlets come before layered ones, and near before far, so that many are hidden when their turn
 * comes. The order changes no pixel. */
static uint64_t visit_rank(const render_pass *pass, const binned_meshlet *binned) {
    /* A float's bits grow with its size. Flipping those of the positive ones makes greater depths sort first.
     * Only 23 are kept, so that with the flag they take three of the sort's four passes. */
    const uint32_t bits = float_bits(binned->nearest);
    const uint32_t near_to_far = bits >> 31 ? bits : ~bits & INT32_MAX;
    const uint32_t layered = pass->items[binned->item].key.layered;
    return (uint64_t)(layered << 23 | near_to_far >> 9) << 32;
}

/* Gathers the tile's meshlets from every bin, and sorts them. */
static bool collect_visits(tile_state *tile, size_t number) {
    workspace *space = tile->space;
    const meshlet_bin *const bins = tile->pass->bins;
    size_t count = 0;
    for (size_t i = 0; i < tile->pass->bin_count; i++)
        count += bins[i].starts.items[number + 1] - bins[i].starts.items[number];
    const bool fits_source_word = count >> (32 - MESHLET_SHIFT) == 0;
    if (!fits_source_word || !ARRAY_RESIZE(&space->visits, count) ||
        !ARRAY_RESERVE(&space->visit_order, 2 * count))
        return false;
    if (!count)
        return true;

    size_t next = 0;
    for (const meshlet_bin *bin = bins; bin < bins + tile->pass->bin_count; bin++)
        for (uint32_t i = bin->starts.items[number]; i < bin->starts.items[number + 1]; i++, next++) {
            const binned_meshlet *binned = &bin->meshlets.items[bin->listed.items[i]];
            __builtin_prefetch(binned->meshlet);
            space->visits.items[next] = binned;
            space->visit_order.items[next] = visit_rank(tile->pass, binned) | next;
        }
    sort_by_upper_half(space->visit_order.items, space->visit_order.items + count, count);
    return true;
}

static bool clear_tile(tile_state *tile) {
    workspace *space = tile->space;
    tile->cell_count = (size_t)tile->columns * (size_t)tile->rows;
    const size_t count = tile->cell_count * (size_t)tile->pass->samples;
    if (!ARRAY_RESERVE(&space->visibility,
                       divide_up(count * sizeof(visibility_block), sizeof(widest_vector))) ||
        !ARRAY_RESERVE(&space->next_layer, tile->cell_count))
        return false;
    visibility_block *blocks = tile->blocks = (visibility_block *)space->visibility.items;
    for (size_t i = 0; i < count; i++) {
        blocks[i].depth = v_splat(NO_DEPTH);
        blocks[i].id = vi_splat(0);
    }
    memset(space->next_layer.items, 0, tile->cell_count * sizeof(uint32_t));
    space->surfaces.count = 0;
    tile->next_id = FIRST_ID;
    return true;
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
        vfloat farthest = blocks[0].depth;
        for (int i = 1; i < blocks_across; i++)
            farthest = v_min(farthest, blocks[i].depth);
        if (mask_any(v_at_most(farthest, v_splat(binned->nearest))))
            return false;
    }
    return true;
}

/* Finds a key's shading state in the tile, or adds it. A key that the cache has lost merely gets a second. */
static bool find_surface(tile_state *tile, const material_key *key, uint32_t *number) {
    workspace *space = tile->space;
    uint64_t words[sizeof *key / 8], hash = 0;
    memcpy(words, key, sizeof words);
    for (size_t i = 0; i < COUNT_OF(words); i++)
        hash = (hash ^ words[i]) * 0x9e3779b97f4a7c15; /* Fibonacci hashing */

    uint32_t *cached = &tile->surface_cache[(hash >> 48) % SURFACE_CACHE_SIZE];
    if (*cached >= space->surfaces.count ||
        memcmp(&space->surfaces.items[*cached].key, key, sizeof *key) != 0) {
        if (!ARRAY_RESERVE(&space->surfaces, space->surfaces.count + 1))
            return false;
        *cached = (uint32_t)space->surfaces.count++;
        shading_state_prepare(&space->surfaces.items[*cached], key, tile->pass->settings,
                              tile->pass->purpose);
    }
    *number = *cached;
    return true;
}

/* Finds the surfaces of the meshlet in hand, and makes room for the attribute planes of all its primitives.
 */
static bool prepare_surfaces(tile_state *tile) {
    material_key key = tile->item->key;
    tile->plane_quads = 0;
    if (tile->pass->purpose != PURPOSE_DEPTH || key.layered) {
        if (!find_surface(tile, &key, &tile->surface[SIDE_FRONT]))
            return false;
        tile->surface[SIDE_BACK] = tile->surface[SIDE_FRONT];
        key.back = tile->pass->settings->two_sided && has_own_back(key.material);
        if (key.back && !find_surface(tile, &key, &tile->surface[SIDE_BACK]))
            return false;
        tile->plane_quads = (uint32_t)tile->space->surfaces.items[tile->surface[SIDE_FRONT]].plane_quads;
    }
    const size_t primitives = (key.filled ? 1 : 3) * (size_t)tile->meshlet->count; /* three lines or points */
    const size_t most = tile->next_id + primitives * tile->plane_quads + PLANES_MAX_QUADS;
    return most < MAX_PLANE_QUADS && ARRAY_RESERVE(&tile->space->attribute_planes, most);
}

static bool draw_meshlet(tile_state *tile, uint32_t visit) {
    tile->visit = visit;
    tile->binned = tile->space->visits.items[visit];
    tile->item = &tile->pass->items[tile->binned->item];
    tile->meshlet = tile->binned->meshlet;
    if (!prepare_surfaces(tile))
        return false;

    vertices_to_eye(&tile->vertices, tile->item, tile->meshlet, tile->pass->input->frame.time);
    vertices_to_screen(tile);
    draw_primitives(tile);
    for (face_side side = SIDE_FRONT; side <= SIDE_BACK; side++) {
        visible_primitives *visible = &tile->visible[side];
        if (tile->plane_quads && visible->small.count + visible->other.count > 0)
            write_attribute_planes(tile, side);
        visible->small.count = visible->other.count = 0;
    }
    return !tile->space->failed;
}

INLINE void prefetch(const void *start, size_t bytes) {
    enum { CACHE_LINE = 64 };
    for (size_t at = 0; at < bytes + CACHE_LINE - 1; at += CACHE_LINE)
        __builtin_prefetch((const char *)start + at);
}

/* The next visit from there that is not occluded. Its mesh is asked for now, as it is seldom in the cache. */
static size_t next_visit(const tile_state *tile, size_t rank) {
    const workspace *space = tile->space;
    for (; rank < space->visits.count; rank++) {
        const binned_meshlet *binned = space->visits.items[(uint32_t)space->visit_order.items[rank]];
        if (is_occluded(tile, binned))
            continue;
        const packed_meshlet *meshlet = binned->meshlet;
        prefetch(meshlet->vertices, 6 * sizeof(float) * meshlet->vertex_count); /* positions and normals */
        prefetch(meshlet->primitives, sizeof(uint32_t) * meshlet->count);
        break;
    }
    return rank;
}

static bool fill_visibility_buffer(tile_state *tile) {
    bool ok = clear_tile(tile);
    for (size_t rank = ok ? next_visit(tile, 0) : 0, next; ok && rank < tile->space->visits.count;
         rank = next) {
        next = next_visit(tile, rank + 1);
        ok = draw_meshlet(tile, (uint32_t)tile->space->visit_order.items[rank]);
    }
    return ok;
}

/* False if memory ran out. */
static bool run_stages(tile_state *tile, size_t number) {
    workspace *space = tile->space;
    const bool picture = tile->pass->purpose != PURPOSE_DEPTH;
    const bool data = writes_data_planes(tile->pass);
    const double start = clock_ms();
    if (!collect_visits(tile, number))
        return false;
    if (picture && !data && !space->visits.count) {
        resolve_empty_tile(tile);
        space->resolve_ms += clock_ms() - start;
        return true;
    }

    if (!fill_visibility_buffer(tile))
        return false;
    const double visibility_done = clock_ms();
    if (space->surfaces.count)
        shade_tile(tile);
    const double shading_done = clock_ms();
    if (picture)
        resolve_tile(tile);
    else
        write_depth_map(tile);
    if (data)
        write_data_planes(tile);

    space->visibility_ms += visibility_done - start;
    space->shading_ms += shading_done - visibility_done;
    space->resolve_ms += clock_ms() - shading_done;
    return true;
}

static void render_tile(const render_pass *pass, workspace *space, size_t number) {
    place_tile(space->tile, pass, space, number);
    space->failed = space->failed || !run_stages(space->tile, number);
}

extern const kernel_table kernels PER_ISA(kernels);
const kernel_table kernels = {sizeof(tile_state), cull_meshlets, render_tile, measure_occlusion,
                              blur_occlusion};
