/* Shares a pass among the workers: first the clusters, which are binned by tile, and then the tiles. */
#include "pipeline/pass.h"

#include "base/clock.h"

enum { CLUSTERS_PER_BIN = 1024, BINS_PER_WORKER = 4, TILES_PER_WORKER = 12 };

static void place_samples(pass *run) {
    /* In sixteenths of a pixel: the standard patterns of Direct3D and Vulkan. */
    static const int four[][2] = {{6, 14}, {14, 10}, {2, 6}, {10, 2}};
    static const int eight[][2] = {{9, 5}, {7, 11}, {13, 9}, {5, 3}, {3, 13}, {1, 7}, {11, 15}, {15, 1}};
    const rastra_image *target = run->input->target;
    const int count = run->purpose == PURPOSE_DEPTH ? 1 : run->settings->samples;
    run->color_samples = count;
    run->samples = count + (count > 1 && (target->depth || target->normals || target->ids));
    for (int i = 0; i < run->samples; i++) {
        const int *place = count == 1 || i == count ? (const int[]){8, 8} : count == 4 ? four[i] : eight[i];
        run->sample_x[i] = place[0] * (SUBPIXELS / 16);
        run->sample_y[i] = place[1] * (SUBPIXELS / 16);
    }
}

/* A tile must stay in cache, and there must be enough of them to keep every worker busy. */
static void choose_tiles(pass *run, size_t workers) {
    int width = 128, height = run->samples > 1 ? 64 : 128;
    for (;; *(width > height ? &width : &height) /= 2) {
        run->tile_columns = (run->region.width + width - 1) / width;
        run->tile_rows = (run->region.height + height - 1) / height;
        if (width <= 32 || workers == 1 ||
            (size_t)run->tile_columns * (size_t)run->tile_rows >= TILES_PER_WORKER * workers)
            break;
    }
    run->tile_width = width;
    run->tile_height = height;
}

static size_t tile_count(const pass *run) {
    return (size_t)run->tile_columns * (size_t)run->tile_rows;
}

/* Counts an entry in each tile that it touches, or with `listed` set, lists it there. */
static void visit_tiles(const pass *run, const bin *in, uint32_t number, uint32_t *listed) {
    const entry *each = &in->entries.items[number];
    const int x_shift = __builtin_ctz((unsigned)run->tile_width),
              y_shift = __builtin_ctz((unsigned)run->tile_height);
    for (int row = (each->top - run->region.y) >> y_shift; row <= (each->bottom - run->region.y) >> y_shift;
         row++)
        for (int column = (each->left - run->region.x) >> x_shift;
             column <= (each->right - run->region.x) >> x_shift; column++) {
            uint32_t *start = &in->starts.items[row * run->tile_columns + column];
            if (listed)
                listed[--*start] = number;
            else
                ++*start;
        }
}

static bool list_by_tile(const pass *run, bin *in) {
    const size_t tiles = tile_count(run);
    if (in->entries.count > UINT32_MAX || !ARRAY_RESIZE(&in->starts, tiles + 1))
        return false;
    memset(in->starts.items, 0, (tiles + 1) * sizeof(uint32_t));
    for (uint32_t i = 0; i < in->entries.count; i++)
        visit_tiles(run, in, i, NULL);
    size_t total = 0;
    for (size_t tile = 0; tile <= tiles; tile++)
        in->starts.items[tile] = (uint32_t)(total += in->starts.items[tile]);
    if (total > UINT32_MAX || !ARRAY_RESIZE(&in->listed, total + 1))
        return false;
    for (uint32_t i = (uint32_t)in->entries.count; i-- > 0;)
        visit_tiles(run, in, i, in->listed.items);
    return true;
}

typedef struct shared {
    pipeline *state;
    const pass *run;
} shared;

static size_t item_of_cluster(const item_list *list, size_t number) {
    size_t low = 0;
    for (size_t high = list->items.count; low + 1 < high;) {
        const size_t middle = (low + high) / 2;
        if (list->first_cluster.items[middle] <= number)
            low = middle;
        else
            high = middle;
    }
    return low;
}

static void fill_bin(void *context, size_t index, size_t worker) {
    const shared *work = context;
    const item_list *list = &work->state->items;
    const size_t *first = list->first_cluster.items;
    const range share = range_of_job(first[list->items.count], work->run->bin_count, index);
    bin into = work->state->bins.items[index]; /* a copy, as neighbours would share a cache line */
    into.entries.count = 0;
    bool ok = true;
    for (size_t i = item_of_cluster(list, share.begin); ok && first[i] < share.end; i++) {
        const range clusters = {max_size(share.begin, first[i]) - first[i],
                                min_size(share.end, first[i + 1]) - first[i]};
        ok = work->state->kernels->cull_clusters(work->run, &work->state->spaces[worker], (uint32_t)i,
                                                 clusters, &into);
    }
    into.failed = !ok || !list_by_tile(work->run, &into);
    work->state->bins.items[index] = into;
}

static bool bin_clusters(pipeline *state, pass *run) {
    const size_t clusters = state->items.first_cluster.items[state->items.items.count];
    run->bin_count =
        min_size(divide_up(clusters, CLUSTERS_PER_BIN), BINS_PER_WORKER * pool_size(state->workers));
    while (state->bins.count < run->bin_count)
        if (!ARRAY_PUSH(&state->bins, (bin){.failed = false}))
            return false;
    run->bins = state->bins.items;
    pool_run(state->workers, run->bin_count, fill_bin, &(shared){state, run});
    for (size_t i = 0; i < run->bin_count; i++)
        if (run->bins[i].failed)
            return false;
    return true;
}

/* From the middle outwards, so that the last tiles tend to be the emptiest. */
static void run_tile(void *context, size_t index, size_t worker) {
    const shared *work = context;
    const size_t middle = tile_count(work->run) / 2;
    work->state->kernels->render_tile(work->run, &work->state->spaces[worker],
                                      index % 2 ? middle - 1 - index / 2 : middle + index / 2);
}

static bool reserve_as_much(workspace *space, const workspace *other) {
#define MATCH(array)                                   \
    (space->array.capacity >= other->array.capacity || \
     (ARRAY_FREE(&space->array), ARRAY_RESERVE(&space->array, other->array.capacity)))
    return MATCH(visits) && MATCH(visit_order) && MATCH(surfaces) && MATCH(records) && MATCH(blocks) &&
           MATCH(next_layer);
#undef MATCH
}

/* Next time any worker may draw the fullest tile. */
static bool level_workspaces(pipeline *state) {
    bool ok = true;
    for (size_t i = 1; i < pool_size(state->workers); i++)
        ok &= reserve_as_much(&state->spaces[0], &state->spaces[i]);
    for (size_t i = 1; i < pool_size(state->workers); i++)
        ok &= reserve_as_much(&state->spaces[i], &state->spaces[0]);
    return ok;
}

static bool render_tiles(pipeline *state, const pass *run, rastra_statistics *statistics) {
    const double start = clock_ms();
    pool_run(state->workers, tile_count(run), run_tile, &(shared){state, run});
    workspace sum = {0};
    for (workspace *space = state->spaces; space < state->spaces + pool_size(state->workers); space++) {
        sum.failed |= space->failed;
        sum.visibility_ms += space->visibility_ms;
        sum.shading_ms += space->shading_ms;
        sum.resolve_ms += space->resolve_ms;
        space->failed = false;
        space->visibility_ms = space->shading_ms = space->resolve_ms = 0;
    }
    if (statistics) { /* the stages overlap, so each gets its share of the wall-clock time */
        const double share =
            (clock_ms() - start) / max_double(sum.visibility_ms + sum.shading_ms + sum.resolve_ms, 1e-9);
        statistics->visibility_ms += share * sum.visibility_ms;
        statistics->shading_ms += share * sum.shading_ms;
        statistics->resolve_ms += share * sum.resolve_ms;
    }
    return !sum.failed && level_workspaces(state);
}

bool pass_run(pipeline *state, pass *run, rastra_statistics *statistics) {
    const double start = clock_ms();
    run->settings = run->input->frame.settings;
    run->lit = &state->lit;
    place_samples(run);
    choose_tiles(run, pool_size(state->workers));
    if (!items_prepare(&state->items, run->input, &run->seen, run->selection, state->workers))
        return false;
    run->items = state->items.items.items;
    if (!bin_clusters(state, run))
        return false;
    if (statistics)
        statistics->binning_ms += clock_ms() - start;
    return render_tiles(state, run, statistics);
}

bool render_depth(pipeline *state, const pipeline_frame *input, const view *seen, selection wanted,
                  float *keys) {
    pass run = {.input = input,
                .seen = *seen,
                .region = {0, 0, seen->width, seen->height},
                .purpose = PURPOSE_DEPTH,
                .selection = wanted};
    run.keys = keys;
    return pass_run(state, &run, NULL);
}
