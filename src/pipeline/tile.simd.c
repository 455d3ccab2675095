/* A tile from start to finish: visibility, then shading, then the resolve. */
#include "base/sort.h"
#include "pipeline/effects/eye_dome.h"
#include "pipeline/effects/occlusion.h"
#include "pipeline/output/output.h"
#include "pipeline/primitives/primitives.h"
#include "pipeline/raster/raster.h"
#include "pipeline/raster/see_through.h"
#include "platform/clock.h"

/* So that an id fits a signed 32-bit number. */
#define MAX_PLANE_QUADS (1u << (31 - SURFACE_BITS))

/* What one worker may spend on see-through fragments, so that they stay near its cache. A tile that needs
 * more is drawn in pieces. */
#define SEE_THROUGH_BUDGET ((size_t)3 << 20)
enum { SMALLEST_PIECE = 4, BLENDED_RANK = 1 << 23 };

static rastra_rect tile_rect(const render_pass *pass, size_t number) {
    const int x = (int)(number % (size_t)pass->tile_columns) * pass->tile_width;
    const int y = (int)(number / (size_t)pass->tile_columns) * pass->tile_height;
    return (rastra_rect){pass->region.x + x, pass->region.y + y,
                         min_int(pass->tile_width, pass->region.width - x),
                         min_int(pass->tile_height, pass->region.height - y)};
}

static void place_tile(tile_state *tile, rastra_rect rect) {
    tile->x = rect.x;
    tile->y = rect.y;
    tile->width = rect.width;
    tile->height = rect.height;
    tile->columns = (rect.width + CELL_WIDTH - 1) / CELL_WIDTH;
    tile->rows = (rect.height + CELL_HEIGHT - 1) / CELL_HEIGHT;
    tile->inverse_columns = (uint32_t)divide_up(1 << 20, (size_t)tile->columns);
}

/* Solid and cut-out meshlets come before blended ones, and near before far, so that many are hidden when
 * their turn comes. The order changes no pixel. */
static uint64_t visit_rank(const render_pass *pass, const binned_meshlet *binned) {
    /* A float's bits grow with its size. Flipping those of the positive ones makes greater depths sort first.
     * Only 23 are kept, so that with the flag they take three of the sort's four passes. */
    const uint32_t bits = float_bits(binned->nearest);
    const uint32_t near_to_far = bits >> 31 ? bits : ~bits & INT32_MAX;
    const bool blended = is_blended(&pass->items[binned->item]);
    return (uint64_t)((blended ? BLENDED_RANK : 0) | near_to_far >> 9) << 32;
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
    tile->has_layers = tile->has_solids = tile->has_late_solids = false;
    tile->pending.count = tile->pending.room = tile->see_through_bytes = 0;
    const bool divisible = max_int(tile->width, tile->height) > SMALLEST_PIECE;
    tile->see_through_budget = divisible ? SEE_THROUGH_BUDGET : SIZE_MAX;
    tile->overfull = false;
    space->surfaces.count = 0;
    tile->next_planes = FIRST_PLANES;

    const size_t count = (size_t)tile->columns * (size_t)tile->rows * (size_t)tile->pass->samples;
    if (!RESERVE_VECTORS(&space->visibility, count * (sizeof(visibility_block) + sizeof(vint))))
        return false;
    visibility_block *blocks = tile->blocks = (visibility_block *)space->visibility.items;
    tile->colors = (vint *)(blocks + count);
    for (size_t i = 0; i < count; i++) {
        blocks[i].depth = v_splat(NO_DEPTH);
        blocks[i].id = vi_splat(0);
    }
    load_kept_depth(tile);
    return true;
}

/* Occlusion culling: whether every sample that the meshlet may touch already has something nearer. */
static bool is_occluded(const tile_state *tile, const binned_meshlet *binned) {
    if (binned->right < tile->x || binned->left >= tile->x + tile->width || binned->bottom < tile->y)
        return true; /* it is in another piece of the tile */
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

/* Finds the surfaces of the meshlet in hand, and makes room for the attribute planes of
 * all its primitives. */
static bool prepare_surfaces(tile_state *tile) {
    material_key key = tile->item->key;
    tile->plane_quads = 0;
    if (tile->pass->purpose != PURPOSE_DEPTH || key.opacity != OPACITY_SOLID) {
        if (!find_surface(tile, &key, &tile->surface[SIDE_FRONT]))
            return false;
        tile->surface[SIDE_BACK] = tile->surface[SIDE_FRONT];
        key.back = tile->pass->settings->two_sided && has_own_back(key.material);
        if (key.back && !find_surface(tile, &key, &tile->surface[SIDE_BACK]))
            return false;
        tile->plane_quads = (uint32_t)tile->space->surfaces.items[tile->surface[SIDE_FRONT]].plane_quads;
    }
    const size_t primitives = (key.filled ? 1 : 3) * (size_t)tile->meshlet->count; /* three lines or points */
    const size_t most = tile->next_planes + primitives * tile->plane_quads + PLANES_MAX_QUADS;
    return most < MAX_PLANE_QUADS && ARRAY_RESERVE(&tile->space->attribute_planes, most);
}

static bool draw_meshlet(tile_state *tile, uint32_t visit) {
    tile->visit = visit;
    tile->binned = tile->space->visits.items[visit];
    tile->item = &tile->pass->items[tile->binned->item];
    tile->meshlet = tile->binned->meshlet;
    const bool first_with_layers =
        is_blended(tile->item) && tile->pass->purpose != PURPOSE_DEPTH && !tile->has_layers;
    if (!prepare_surfaces(tile) || (first_with_layers && !start_layers(tile)))
        return false;

    if (tile->item->key.opacity != OPACITY_UNIFORM) {
        tile->has_solids = true;
        tile->has_late_solids |= tile->has_layers;
    }
    vertices_to_eye(&tile->vertices, tile->item, tile->meshlet, tile->pass->input->frame.time);
    vertices_to_screen(tile);
    draw_primitives(tile);
    for (face_side side = SIDE_FRONT; side <= SIDE_BACK; side++) {
        visible_primitives *visible = &tile->visible[side];
        if (tile->plane_quads && visible->small.count + visible->other.count > 0)
            write_attribute_planes(tile, side);
        visible->small.count = visible->other.count = 0;
    }
    if (tile->pending.count && !tile->overfull && !tile->space->failed)
        test_alpha(tile);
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

/* False if memory ran out. It also stops once the tile is overfull. */
static bool fill_visibility_buffer(tile_state *tile) {
    if (!clear_tile(tile))
        return false;
    for (size_t rank = next_visit(tile, 0), next; rank < tile->space->visits.count && !tile->overfull;
         rank = next) {
        next = next_visit(tile, rank + 1);
        if (!draw_meshlet(tile, (uint32_t)tile->space->visit_order.items[rank]))
            return false;
    }
    if (tile->has_layers && !tile->overfull)
        finish_layers(tile);
    return !tile->space->failed;
}

/* Adds the time since `*since` to a stage's, and starts on the next. */
static void charge(double *stage_ms, double *since) {
    const double now = clock_ms();
    *stage_ms += now - *since;
    *since = now;
}

static void shade_and_write(tile_state *tile, double *since) {
    workspace *space = tile->space;
    const bool picture = tile->pass->purpose != PURPOSE_DEPTH;
    if (tile->pass->stencil) {
        space->failed |= !space->lacks_texture && !update_stencil(tile);
        return;
    }
    if (keeps(tile->pass, RASTRA_PLANE_COLOR))
        load_kept_colors(tile);
    else if (picture && tile->pass->settings->environment_background)
        paint_sky(tile);
    if (picture && space->surfaces.count) {
        if (tile->has_solids)
            shade_opaque(tile);
        if (tile->has_layers)
            blend_layers(tile);
    }
    charge(&space->shading_ms, since);
    if (space->lacks_texture)
        return;
    if (picture)
        resolve_tile(tile);
    else
        write_depth_map(tile);
    if (writes_data_planes(tile->pass))
        write_data_planes(tile);
    charge(&space->resolve_ms, since);
}

/* Draws a rectangle of the tile, in halves if it is overfull. Its other parts are likely to be as full, so
 * `most_pixels` keeps them from trying that size again. False if memory ran out. */
static bool draw_piece(tile_state *tile, rastra_rect rect, int *most_pixels, double *since) {
    const bool wide = rect.width > rect.height;
    const int longer = wide ? rect.width : rect.height;
    if (rect.width * rect.height <= *most_pixels || longer <= SMALLEST_PIECE) {
        place_tile(tile, rect);
        if (!fill_visibility_buffer(tile))
            return false;
        charge(&tile->space->visibility_ms, since);
        if (!tile->overfull) {
            shade_and_write(tile, since);
            return true;
        }
        *most_pixels = rect.width * rect.height - 1;
    }
    const int half = (int)divide_up((size_t)longer, 2 * (size_t)SMALLEST_PIECE) * SMALLEST_PIECE;
    const rastra_rect first = {rect.x, rect.y, wide ? half : rect.width, wide ? rect.height : half};
    const rastra_rect second = wide ? (rastra_rect){rect.x + half, rect.y, rect.width - half, rect.height}
                                    : (rastra_rect){rect.x, rect.y + half, rect.width, rect.height - half};
    return draw_piece(tile, first, most_pixels, since) && draw_piece(tile, second, most_pixels, since);
}

static bool render_tile(const render_pass *pass, workspace *space, size_t number) {
    double since = clock_ms();
    tile_state *tile = space->tile;
    tile->pass = tile->batch.pass = pass;
    tile->space = tile->batch.space = space;
    space->lacks_texture = false;
    for (int i = 0; i < pass->samples; i++) {
        const vint x = lane_x() * SUBPIXELS + pass->sample_x[i], y = lane_y() * SUBPIXELS + pass->sample_y[i];
        tile->sample_offsets[i] = pack_xy(x, y);
        tile->sample_x[i] = v_from_int(x);
        tile->sample_y[i] = v_from_int(y);
    }

    bool ok = !space->failed && collect_visits(tile, number);
    if (ok && !space->visits.count && pass->purpose != PURPOSE_DEPTH && !has_varying_background(pass) &&
        !pass->stencil) {
        place_tile(tile, tile_rect(pass, number));
        resolve_empty_tile(tile);
        clear_data_planes(tile);
        charge(&space->resolve_ms, &since);
    } else if (ok) {
        ok = draw_piece(tile, tile_rect(pass, number), &(int){MAX_TILE_SIZE * MAX_TILE_SIZE}, &since);
    }
    space->failed |= !ok;
    return !space->failed && !space->lacks_texture;
}

extern const kernel_table kernels PER_ISA(kernels);
const kernel_table kernels = {sizeof(tile_state), cull_meshlets,  render_tile, find_distances,
                              measure_occlusion,  blur_occlusion, darken_rows};
