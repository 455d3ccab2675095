/* A tile from start to finish, while it is in cache: visibility, then shading, then the resolve. */
#include "pipeline/tile.h"

#include "base/clock.h"
#include "base/sort.h"

/* A record's fields are gathered by a 32-bit index. */
#define MAX_RECORD_QUADS (1u << 29)

static void place_tile(tile *in, const pass *run, workspace *space, size_t number) {
    const int x = (int)(number % (size_t)run->tile_columns) * run->tile_width,
              y = (int)(number / (size_t)run->tile_columns) * run->tile_height;
    in->run = in->batch.run = run;
    in->space = space;
    in->x = run->region.x + x;
    in->y = run->region.y + y;
    in->width = min_int(run->tile_width, run->region.width - x);
    in->height = min_int(run->tile_height, run->region.height - y);
    in->columns = (in->width + CELL_WIDTH - 1) / CELL_WIDTH;
    in->rows = (in->height + CELL_HEIGHT - 1) / CELL_HEIGHT;
    for (int i = 0; i < run->samples; i++)
        in->sample_places[i] =
            (lane_x() * SUBPIXELS + run->sample_x[i]) | (lane_y() * SUBPIXELS + run->sample_y[i]) << 16;
}

/* Opaque clusters come before layered ones, and near before far, so that many are hidden when their turn
 * comes. The order changes no pixel. */
static uint64_t visit_rank(const pass *run, const entry *visit) {
    const uint32_t bits = float_bits(visit->nearest), descending = bits >> 31 ? bits : ~bits & INT32_MAX;
    return (uint64_t)((uint32_t)run->items[visit->item].look.layered << 23 | descending >> 9) << 32;
}

static bool collect_visits(tile *in, size_t number) {
    workspace *space = in->space;
    size_t count = 0;
    for (size_t i = 0; i < in->run->bin_count; i++)
        count += in->run->bins[i].starts.items[number + 1] - in->run->bins[i].starts.items[number];
    if (count >> (32 - CLUSTER_SHIFT) || !ARRAY_RESIZE(&space->visits, count) ||
        !ARRAY_RESERVE(&space->visit_order, 2 * count))
        return false;
    if (!count)
        return true;
    size_t next = 0;
    for (const bin *from = in->run->bins; from < in->run->bins + in->run->bin_count; from++)
        for (uint32_t i = from->starts.items[number]; i < from->starts.items[number + 1]; i++, next++) {
            space->visits.items[next] = &from->entries.items[from->listed.items[i]];
            __builtin_prefetch(space->visits.items[next]->cluster);
            space->visit_order.items[next] = visit_rank(in->run, space->visits.items[next]) | next;
        }
    sort_by_upper_half(space->visit_order.items, space->visit_order.items + count, count);
    return true;
}

static bool clear_tile(tile *in) {
    workspace *space = in->space;
    in->cell_count = (size_t)in->columns * (size_t)in->rows;
    const size_t count = in->cell_count * (size_t)in->run->samples;
    if (!ARRAY_RESERVE(&space->blocks, divide_up(count * sizeof(block), sizeof(widest_vector))) ||
        !ARRAY_RESERVE(&space->next_layer, in->cell_count))
        return false;
    block *blocks = in->blocks = (block *)space->blocks.items;
    for (size_t i = 0; i < count; i++) {
        blocks[i].key = v_splat(NO_DEPTH);
        blocks[i].id = vi_splat(0);
    }
    memset(space->next_layer.items, 0, in->cell_count * sizeof(uint32_t));
    space->surfaces.count = 0;
    in->next_id = FIRST_ID;
    return true;
}

/* Whether every sample that the cluster may touch already has something nearer. */
static bool is_hidden(const tile *in, const entry *visit) {
    const int first_column = max_int(visit->left - in->x, 0) / CELL_WIDTH,
              last_column = min_int(visit->right - in->x, in->width - 1) / CELL_WIDTH;
    const int first_row = max_int(visit->top - in->y, 0) / CELL_HEIGHT,
              last_row = min_int(visit->bottom - in->y, in->height - 1) / CELL_HEIGHT;
    const int samples = in->run->samples, across = (last_column - first_column + 1) * samples;
    for (int row = first_row; row <= last_row; row++) {
        const block *blocks = &in->blocks[(ptrdiff_t)(row * in->columns + first_column) * samples];
        vfloat farthest = blocks[0].key;
        for (int i = 1; i < across; i++)
            farthest = v_min(farthest, blocks[i].key);
        if (mask_any(v_at_most(farthest, v_splat(visit->nearest))))
            return false;
    }
    return true;
}

/* Finds the look's surface in the tile, or adds it. A look that the cache has lost merely gets a second one.
 */
static bool find_surface(tile *in, const look *wanted, uint32_t *number) {
    workspace *space = in->space;
    uint64_t words[sizeof *wanted / 8], hash = 0;
    memcpy(words, wanted, sizeof words);
    for (size_t i = 0; i < COUNT_OF(words); i++)
        hash = (hash ^ words[i]) * 0x9e3779b97f4a7c15;
    uint32_t *cached = &in->surface_cache[(hash >> 48) % SURFACE_CACHE_SIZE];
    if (*cached >= space->surfaces.count ||
        memcmp(&space->surfaces.items[*cached].look, wanted, sizeof *wanted) != 0) {
        if (!ARRAY_RESERVE(&space->surfaces, space->surfaces.count + 1))
            return false;
        *cached = (uint32_t)space->surfaces.count++;
        surface_prepare(&space->surfaces.items[*cached], wanted, in->run->settings, in->run->purpose);
    }
    *number = *cached;
    return true;
}

static bool prepare_records(tile *in) {
    look wanted = in->item->look;
    in->record_quads = 0;
    if (in->run->purpose != PURPOSE_DEPTH || wanted.layered) {
        if (!find_surface(in, &wanted, &in->surface[SIDE_FRONT]))
            return false;
        in->surface[SIDE_BACK] = in->surface[SIDE_FRONT];
        wanted.back = in->run->settings->two_sided && look_has_own_back(&wanted);
        if (wanted.back && !find_surface(in, &wanted, &in->surface[SIDE_BACK]))
            return false;
        in->record_quads = (uint32_t)in->space->surfaces.items[in->surface[SIDE_FRONT]].record_quads;
    }
    const size_t most = in->next_id +
                        (wanted.filled ? 1 : 3) * (size_t)in->cluster->count * in->record_quads +
                        RECORD_MAX_QUADS;
    return most < MAX_RECORD_QUADS && ARRAY_RESERVE(&in->space->records, most);
}

static bool draw_visit(tile *in, uint32_t number) {
    in->visit = number;
    in->entry = in->space->visits.items[number];

    in->item = &in->run->items[in->entry->item];
    in->cluster = in->entry->cluster;
    if (!prepare_records(in))
        return false;
    vertices_to_eye(&in->vertices, in->item, in->cluster, in->run->input->frame.time);
    vertices_to_screen(in);
    draw_primitives(in);
    for (side which = SIDE_FRONT; which <= SIDE_BACK; which++) {
        winners *won = &in->won[which];
        if (in->record_quads && won->small.count + won->other.count > 0)
            write_records(in, which);
        won->small.count = won->other.count = 0;
    }
    return !in->space->failed;
}

INLINE void prefetch(const void *from, size_t bytes) {
    for (size_t at = 0; at < bytes + 63; at += 64)
        __builtin_prefetch((const char *)from + at);
}

/* The next visit from there that is not hidden. Its mesh is asked for now, as it is seldom in the cache. */
static size_t next_visit(const tile *in, size_t from) {
    const workspace *space = in->space;
    for (; from < space->visits.count; from++) {
        const entry *visit = space->visits.items[(uint32_t)space->visit_order.items[from]];
        if (is_hidden(in, visit))
            continue;
        prefetch(visit->cluster->vertices, 6 * sizeof(float) * visit->cluster->vertex_count);
        prefetch(visit->cluster->primitives, sizeof(uint32_t) * visit->cluster->count);
        break;
    }
    return from;
}

static bool find_visible(tile *in) {
    if (!clear_tile(in))
        return false;
    bool ok = true;
    for (size_t now = next_visit(in, 0), next; ok && now < in->space->visits.count; now = next) {
        next = next_visit(in, now + 1);
        ok = draw_visit(in, (uint32_t)in->space->visit_order.items[now]);
    }
    return ok;
}

/* False if memory ran out. */
static bool run_stages(tile *in, size_t number) {
    workspace *space = in->space;
    const rastra_image *target = in->run->input->target;
    const bool picture = in->run->purpose != PURPOSE_DEPTH,
               data = picture && (target->depth || target->normals || target->ids);
    const double start = clock_ms();
    if (!collect_visits(in, number))
        return false;
    if (picture && !data && !space->visits.count) {
        resolve_empty_tile(in);
        space->resolve_ms += clock_ms() - start;
        return true;
    }
    if (!find_visible(in))
        return false;
    const double found = clock_ms();
    if (space->surfaces.count)
        shade_tile(in);
    const double shaded = clock_ms();
    if (picture)
        resolve_tile(in);
    else
        write_depth_keys(in);
    if (data)
        write_data_planes(in);
    space->visibility_ms += found - start;
    space->shading_ms += shaded - found;
    space->resolve_ms += clock_ms() - shaded;
    return true;
}

static void render_tile(const pass *run, workspace *space, size_t number) {
    place_tile(space->tile, run, space, number);
    space->failed = space->failed || !run_stages(space->tile, number);
}

extern const kernels tile_kernels PER_ISA(tile_kernels);
const kernels tile_kernels = {sizeof(tile), cull_clusters, render_tile, measure_occlusion, blur_occlusion};
