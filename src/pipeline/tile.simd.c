/* A tile from start to finish: visibility, then shading, then the resolve. */
#include "pipeline/background.h"
#include "pipeline/effects/eye_dome.h"
#include "pipeline/effects/outlines.h"
#include "pipeline/output/output.h"
#include "pipeline/primitives/primitives.h"
#include "pipeline/raster/coverage.h"
#include "pipeline/raster/raster.h"
#include "pipeline/raster/stencil.h"
#include "pipeline/shading/even_light.h"
#include "pipeline/shading/occlusion.h"
#include "pipeline/splats/kernels.h"
#include "pipeline/visibility.h"
#include "pipeline/visits.h"
#include "platform/clock.h"

static void place_tile(tile_state *tile, rastra_rect rect) {
    tile->x = rect.x;
    tile->y = rect.y;
    tile->width = rect.width;
    tile->height = rect.height;
}

/* A vector that runs past the end of a row is written over by the next. */
static void lay_out_cells(tile_state *tile) {
    const int columns = (tile->width + CELL_WIDTH - 1) / CELL_WIDTH;
    const int rows = (tile->height + CELL_HEIGHT - 1) / CELL_HEIGHT;
    const bool is_known = columns == tile->columns && rows <= tile->rows;
    tile->columns = columns;
    tile->rows = rows;
    for (int row = 0; !is_known && row < rows; row++)
        for (int column = 0; column < columns; column += LANES) {
            const int cell = row * columns + column;
            const vint x = (vi_lane_numbers() + column) * CELL_SUBPIXELS_X,
                       y = vi_splat(row * CELL_SUBPIXELS_Y);
            v_store(&tile->cell_x[cell], v_from_int(x));
            v_store(&tile->cell_y[cell], v_from_int(y));
            vi_store(&tile->cell_corners[cell], pack_xy(x, y).word);
        }
}

static bool clear_tile(tile_state *tile) {
    workspace *space = tile->space;
    space->surfaces.count = space->listed.count = space->coverage.count = space->ordered.count = 0;
    tile->layers = NULL;
    tile->has_depth = tile->has_solids = false;
    tile->next_planes = FIRST_PLANES;

    const size_t count = cell_count(tile) * (size_t)tile->pass->samples;
    if (!RESERVE_VECTORS(&space->visibility, count * (sizeof(visibility_block) + sizeof(vint))))
        return false;
    visibility_block *blocks = tile->blocks = (visibility_block *)space->visibility.items;
    tile->colors = (vint *)(blocks + count);
    for (size_t i = 0; i < count; i++)
        blocks[i] = (visibility_block){{v_splat(NO_DEPTH), vi_splat(0)}, vi_splat(0)};

    load_kept_depth(tile);
    return !tile->pass->has_stencil || load_stencil(tile);
}

/* Adds the time since `*since` to a stage's, and starts on the next. */
static void charge(double *stage_ms, double *since) {
    const double now = clock_ms();
    *stage_ms += now - *since;
    *since = now;
}

static bool shade_tile(tile_state *tile) {
    if (keeps(tile->pass, RASTRA_PLANE_COLOR))
        load_kept_colors(tile);
    else if (tile->pass->settings->environment_background)
        paint_sky(tile);

    if (tile->has_solids)
        shade_opaque(tile);
    return !tile->layers || composite_layers(tile);
}

static void write_tile(const tile_state *tile, rastra_rect own) {
    const render_pass *pass = tile->pass;
    if (pass->purpose == PURPOSE_DEPTH)
        write_depth_map(tile);
    if (pass->color_samples)
        resolve_tile(tile);
    if (writes_data_planes(pass))
        write_data_planes(tile);
    if (pass->has_stencil && !pass->leaves_data)
        store_stencil(tile);
    if (pass->edges)
        mark_edges(tile, own);
}

/* A tile that lacks a texture is drawn again. What it has written over the target's own colours or stencil
 * cannot be taken back, so the pieces that were finished by then are passed over. Those are always the first.
 */
typedef struct tile_progress {
    rastra_rect own; /* the tile without its apron */
    int most_pixels; /* that a piece may have. The others are likely to be as full as one that had to be
                        halved. */
    int passed;      /* the pixels of the pieces so far */
    int *done;       /* of those that have been written, in any attempt */
    double since;
} tile_progress;

static bool draw_piece(tile_state *tile, rastra_rect rect, tile_progress *progress);

static bool draw_halves(tile_state *tile, rastra_rect rect, tile_progress *progress) {
    const bool wide = rect.width > rect.height;
    const int longer = wide ? rect.width : rect.height;
    const int half = (int)divide_up((size_t)longer, 2 * (size_t)SMALLEST_PIECE) * SMALLEST_PIECE;
    const rastra_rect first = {rect.x, rect.y, wide ? half : rect.width, wide ? rect.height : half};
    const rastra_rect second = wide ? (rastra_rect){rect.x + half, rect.y, rect.width - half, rect.height}
                                    : (rastra_rect){rect.x, rect.y + half, rect.width, rect.height - half};
    return draw_piece(tile, first, progress) && draw_piece(tile, second, progress);
}

/* Draws a rectangle of the tile, in halves if it is overfull. False if memory ran out. */
static bool draw_piece(tile_state *tile, rastra_rect rect, tile_progress *progress) {
    workspace *space = tile->space;
    const int pixels = rect.width * rect.height;
    if (progress->passed + pixels <= *progress->done) {
        progress->passed += pixels;
        return true;
    }
    const bool partly_done = progress->passed < *progress->done;
    if (partly_done || (pixels > progress->most_pixels && max_int(rect.width, rect.height) > SMALLEST_PIECE))
        return draw_halves(tile, rect, progress);

    place_tile(tile, rect);
    lay_out_cells(tile);
    if (!clear_tile(tile) || !draw_visits(tile))
        return false;
    charge(&space->visibility_ms, &progress->since);
    if (is_overfull(tile)) {
        progress->most_pixels = pixels - 1;
        return draw_halves(tile, rect, progress);
    }

    if (tile->pass->color_samples && !shade_tile(tile))
        return false;
    charge(&space->shading_ms, &progress->since);
    progress->passed += pixels;
    if (space->lacks_texture)
        return true;

    write_tile(tile, progress->own);
    *progress->done = progress->passed;
    charge(&space->resolve_ms, &progress->since);
    return true;
}

static void start_tile(tile_state *tile, const render_pass *pass, workspace *space, rastra_rect rect) {
    tile->pass = tile->batch.pass = pass;
    start_even_lights(&tile->batch, rect);
    tile->space = tile->batch.space = tile->vertices.space = space;
    space->lacks_texture = false;
    for (int i = 0; i < pass->samples; i++) {
        const vint x = lane_x() * SUBPIXELS + pass->sample_x[i];
        const vint y = lane_y() * SUBPIXELS + pass->sample_y[i];
        tile->sample_offsets[i] = pack_xy(x, y);
        tile->sample_x[i] = v_from_int(x);
        tile->sample_y[i] = v_from_int(y);
        tile->from_first_x[i] = tile->sample_x[i] - tile->sample_x[0];
        tile->from_first_y[i] = tile->sample_y[i] - tile->sample_y[0];
    }
}

static void write_empty(tile_state *tile, rastra_rect rect) {
    if (rect.width <= 0 || rect.height <= 0)
        return;
    place_tile(tile, rect);
    if (tile->pass->color_samples)
        owe_background(tile);
    if (writes_data_planes(tile->pass))
        clear_data_planes(tile);
}

/* Above and below the part that is drawn, and then beside it. */
static void write_empty_around(tile_state *tile, rastra_rect rect, rastra_rect drawn) {
    const int right = drawn.x + drawn.width, bottom = drawn.y + drawn.height;
    write_empty(tile, (rastra_rect){rect.x, rect.y, rect.width, drawn.y - rect.y});
    write_empty(tile, (rastra_rect){rect.x, bottom, rect.width, rect.y + rect.height - bottom});
    write_empty(tile, (rastra_rect){rect.x, drawn.y, drawn.x - rect.x, drawn.height});
    write_empty(tile, (rastra_rect){right, drawn.y, rect.x + rect.width - right, drawn.height});
}

/* Whether a pixel that no meshlet touches can be written without a look at it. */
static bool knows_empty_pixels(const render_pass *pass) {
    return pass->purpose != PURPOSE_DEPTH && !(pass->color_samples && has_varying_background(pass)) &&
           !(pass->input->shortcuts_off & SHORTCUT_EMPTY_PIXELS);
}

static void render_tile(const render_pass *pass, workspace *space, size_t number, int *done) {
    const size_t columns = (size_t)pass->tile_columns;
    const rastra_rect own = own_pixels(pass, (int)(number % columns), (int)(number / columns));
    const rastra_rect rect = with_apron(pass, own);
    if (space->failed || *done == rect.width * rect.height)
        return;

    tile_state *tile = space->tile;
    tile_progress progress = {
        .own = own, .most_pixels = MAX_TILE_SIZE * MAX_TILE_SIZE, .done = done, .since = clock_ms()};
    start_tile(tile, pass, space, rect);
    if (!collect_visits(pass, space, number)) {
        space->failed = true;
        return;
    }

    const rastra_rect drawn = knows_empty_pixels(pass) ? area_of_visits(pass, space, rect) : rect;
    write_empty_around(tile, rect, drawn);
    charge(&space->resolve_ms, &progress.since);
    if (drawn.width)
        space->failed |= !draw_piece(tile, drawn, &progress);
    if (!space->lacks_texture)
        *done = rect.width * rect.height;
}

static void render_tiles(const render_pass *pass, workspace *space, const tile_job *job, int *done) {
    for (size_t i = 0; i < job->count; i++)
        render_tile(pass, space, job->tiles[i], &done[job->tiles[i]]);

    double since = clock_ms();
    finish_background(space->tile);
    finish_streaming();
    charge(&space->resolve_ms, &since);
}

static bool cull_in_workspace(const render_pass *pass, workspace *space, uint32_t item, range meshlets,
                              meshlet_bin *bin) {
    vertex_stage *vertices = &space->tile->vertices;
    vertices->space = space;
    if (shades_vertices(&pass->items[item]))
        return bin_shaded_meshlets(pass, vertices, item, meshlets, bin);
    return cull_meshlets(pass, vertices, item, meshlets, bin);
}

extern const kernel_table kernels PER_ISA(kernels);
const kernel_table kernels = {sizeof(tile_state), cull_in_workspace, render_tiles,
                              find_distances,     measure_occlusion, blur_occlusion,
                              darken_rows,        project_splats,    blend_splats};
