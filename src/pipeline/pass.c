/* Runs a pass: prepares the draws, bins their meshlets, and shares the tiles among the workers. */
#include "pipeline/pass.h"

#include "base/sort.h"
#include "pipeline/programs/prepare.h"
#include "platform/clock.h"

enum { MIN_TILE_WIDTH = 32, TILES_PER_WORKER = 8 };

static void place_samples(render_pass *pass, bool has_layers) {
    /* In sixteenths of a pixel from its top left corner. Eight samples are the standard pattern of Direct3D
     * and Vulkan. Four are that pattern mirrored from top to bottom, as OpenGL has it in llvmpipe. */
    static const int four[][2] = {{6, 14}, {14, 10}, {2, 6}, {10, 2}};
    static const int eight[][2] = {{9, 5}, {7, 11}, {13, 9}, {5, 3}, {3, 13}, {1, 7}, {11, 15}, {15, 1}};
    static const int center[2] = {8, 8};

    /* Without MSAA the one sample is at the centre already. But a see-through surface must not hide anything
     * there. */
    const bool makes_picture =
        pass->purpose == PURPOSE_PICTURE || pass->purpose == PURPOSE_PICTURE_AND_NORMALS;
    const int count = makes_picture ? pass->settings->samples : 0;
    const bool needs_center = writes_data_planes(pass) || pass->has_stencil;
    pass->color_samples = count;
    pass->samples = count + (count == 0 || (needs_center && (count > 1 || has_layers)));
    for (int i = 0; i < pass->samples; i++) {
        const int *position = center;
        if (count > 1 && i < count)
            position = count == 4 ? four[i] : eight[i];
        pass->sample_x[i] = position[0] * (SUBPIXELS / 16);
        pass->sample_y[i] = position[1] * (SUBPIXELS / 16);
    }
}

/* A tile must stay in cache, and there must be enough of them to keep every worker busy. */
void choose_tiles(render_pass *pass, size_t workers) {
    int width = MAX_TILE_SIZE, height = pass->samples > 1 ? MAX_TILE_SIZE / 2 : MAX_TILE_SIZE;
    for (;;) {
        pass->tile_width = width - 2 * pass->apron;
        pass->tile_height = height - 2 * pass->apron;
        pass->tile_columns = (pass->region.width + pass->tile_width - 1) / pass->tile_width;
        pass->tile_rows = (pass->region.height + pass->tile_height - 1) / pass->tile_height;
        const bool enough = workers == 1 || tile_count(pass) >= TILES_PER_WORKER * workers;
        if (enough || width <= MIN_TILE_WIDTH)
            return;
        if (width > height)
            width /= 2;
        else
            height /= 2;
    }
}

/* The tiles are in the lower halves of `order`. The first `busy` have meshlets. Each of those takes its share
 * of the next `taken`, so that their background can be written while it is drawn. */
typedef struct tile_jobs {
    pipeline *state;
    const render_pass *pass;
    const uint64_t *order;
    size_t busy, taken;
} tile_jobs;

/* The fullest come first, so that no worker is left with one at the end. Tiles that are within a factor of
 * two stay next to their neighbours, whose meshlets and texels they share. */
static bool order_tiles(pipeline *state, const render_pass *pass, tile_jobs *jobs) {
    const size_t count = tile_count(pass);
    if (!ARRAY_RESERVE(&state->tile_order, 2 * count))
        return false;

    uint64_t *order = state->tile_order.items;
    size_t busy = 0;
    for (size_t tile = 0; tile < count; tile++) {
        const uint64_t meshlets = meshlets_in_tile(pass, tile);
        order[tile] = (uint64_t)__builtin_clzll(2 * meshlets + 1) << 32 | tile;
        busy += meshlets > 0;
    }
    sort_by_upper_half(order, order + count, count);
    *jobs = (tile_jobs){state, pass, order, busy, min_size(count - busy, (TILES_IN_A_JOB - 1) * busy)};
    return true;
}

static void run_job(void *context, size_t index, size_t worker) {
    const tile_jobs *jobs = context;
    tile_job job = {.count = 0};
    for (size_t empty = index; index < jobs->busy && empty < jobs->taken; empty += jobs->busy)
        job.tiles[job.count++] = (uint32_t)jobs->order[jobs->busy + empty];
    job.tiles[job.count++] = (uint32_t)jobs->order[index < jobs->busy ? index : index + jobs->taken];

    pipeline *state = jobs->state;
    state->kernels->render_tiles(jobs->pass, &state->spaces[worker], &job, state->finished_pixels.items);
}

static bool render_tiles(pipeline *state, const render_pass *pass, rastra_statistics *statistics) {
    const double start = clock_ms();
    const size_t workers = pool_size(state->workers);
    tile_jobs jobs;
    if (!order_tiles(state, pass, &jobs))
        return false;
    pool_run(state->workers, tile_count(pass) - jobs.taken, run_job, &jobs);

    bool failed = false;
    double visibility = 0, shading = 0, resolve = 0;
    for (workspace *space = state->spaces; space < state->spaces + workers; space++) {
        failed |= space->failed;
        visibility += space->visibility_ms;
        shading += space->shading_ms;
        resolve += space->resolve_ms;
        space->visibility_ms = space->shading_ms = space->resolve_ms = 0;
    }
    if (statistics) { /* the stages overlap, so each gets its share of the wall-clock time */
        const double share = (clock_ms() - start) / max_double(visibility + shading + resolve, 1e-9);
        statistics->visibility_ms += share * visibility;
        statistics->shading_ms += share * shading;
        statistics->resolve_ms += share * resolve;
    }
    return !failed && workspaces_level(state->spaces, workers);
}

/* Only a solid surface gets a toon outline, which shows even where the surface itself does not. So whether
 * its textures have alpha must be known before anything is drawn. */
static void request_outlined_textures(pipeline *state) {
    for (size_t i = 0; state->items.has_outlines && i < state->items.items.count; i++) {
        const material_key *key = &state->items.items.items[i].key;
        const rastra_texture *textures[2] = {usable_texture(&key->material->texture),
                                             usable_texture(&key->material->opacity_map)};
        for (size_t k = 0; k < 2 && key->shading == RASTRA_SHADING_TOON && key->opacity != OPACITY_SOLID; k++)
            if (textures[k] && !is_decoded(texture_chain(textures[k])))
                request_texture(&state->spaces[0], textures[k], whole_level(textures[k]->levels - 1));
    }
}

/* The first attempt settles these. A texture that is decoded later can only turn out to need less. */
static bool lay_out_pass(pipeline *state, render_pass *pass) {
    const pipeline_frame *input = pass->input;
    const bool data_is_hidden =
        pass->purpose != PURPOSE_DEPTH && (input->guide_count || state->items.has_outlines);
    pass->has_stencil = state->items.has_stencil;
    pass->leaves_data =
        data_is_hidden && (has_data_planes(input->target) || (pass->has_stencil && input->target->stencil));
    place_samples(pass, state->items.has_layers);
    choose_tiles(pass, pool_size(state->workers));

    if (!ARRAY_RESIZE(&state->finished_pixels, tile_count(pass)))
        return false;
    memset(state->finished_pixels.items, 0, tile_count(pass) * sizeof(int));
    return true;
}

static bool attempt_pass(pipeline *state, render_pass *pass, rastra_statistics *statistics) {
    const double start = clock_ms();
    for (size_t i = 0; i < pool_size(state->workers); i++) {
        state->spaces[i].failed = false;
        state->spaces[i].runaway = NULL;
        state->spaces[i].requests.count = 0;
    }
    if (!draw_items_prepare(&state->items, pass->input, &pass->view, pass->selection, state->workers))
        return false;
    pass->items = state->items.items.items;
    pass->has_strokes = state->items.has_strokes;
    pass->has_alpha = state->items.has_alpha;
    if (pass->attempt == 0 && !lay_out_pass(state, pass))
        return false;

    pass->wants_backdrop = state->items.has_glass && pass->color_samples && !pass->backdrop;
    if (pass->wants_backdrop)
        return true;
    if (state->items.has_programs && !prepare_programs(state, pass))
        return false;
    request_outlined_textures(state);
    if (has_texture_requests(state) || state->spaces[0].failed)
        return !state->spaces[0].failed;

    if (!bin_meshlets(state, pass))
        return false;
    if (statistics)
        statistics->binning_ms += clock_ms() - start;
    return render_tiles(state, pass, statistics);
}

/* The pass itself finds out which mip levels of which textures it samples. Once those are decoded, the tiles
 * that lacked one are drawn again. */
bool run_pass(pipeline *state, render_pass *pass, rastra_statistics *statistics) {
    pass->settings = pass->input->frame.settings;
    pass->lighting = &state->lighting;
    pass->rays = unprojection_of(&pass->view);
    for (pass->attempt = 0; attempt_pass(state, pass, statistics); pass->attempt++) {
        if (!has_texture_requests(state))
            return true;
        if (!serve_texture_requests(state, pass->input))
            return false;
    }
    report_runaways(state);
    return false;
}

bool render_depth(pipeline *state, const pipeline_frame *input, const camera_view *view,
                  draw_selection selection, float *depth_map) {
    render_pass pass = {.input = input,
                        .view = *view,
                        .region = {0, 0, view->width, view->height},
                        .purpose = PURPOSE_DEPTH,
                        .selection = selection};
    pass.depth_map = depth_map;
    return run_pass(state, &pass, NULL);
}
