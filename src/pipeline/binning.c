/* Stage 2: culls the meshlets, and lists the rest by tile. Each job fills a bin of its own, so none locks. */
#include "base/search.h"
#include "pipeline/pass.h"

enum { MESHLETS_PER_BIN = 32, BINS_PER_WORKER = 4 };

/* Counts a meshlet in each tile that it touches, or with `listed` set, lists it there. */
static void visit_tiles(const render_pass *pass, const meshlet_bin *bin, uint32_t number, uint32_t *listed) {
    const binned_meshlet *meshlet = &bin->meshlets.items[number];
    const range columns = tiles_under(pass, AXIS_X, meshlet->left, meshlet->right);
    range rows = tiles_under(pass, AXIS_Y, meshlet->top, meshlet->bottom);
    if (meshlet->band) { /* the aprons of other rows reach it too, but they have bands of their own */
        rows.begin = band_header(bin, meshlet)[BAND_TILE_ROW];
        rows.end = rows.begin + 1;
    }

    for (size_t row = rows.begin; row < rows.end; row++)
        for (size_t column = columns.begin; column < columns.end; column++) {
            uint32_t *start = &bin->starts.items[row * (size_t)pass->tile_columns + column];
            if (listed)
                listed[--*start] = number;
            else
                ++*start;
        }
}

/* A counting sort. The running sums give each tile's end, and filling backwards leaves them at its start. */
static bool list_by_tile(const render_pass *pass, meshlet_bin *bin) {
    const size_t tiles = tile_count(pass);
    if (bin->meshlets.count > UINT32_MAX || !ARRAY_RESIZE(&bin->starts, tiles + 1))
        return false;
    memset(bin->starts.items, 0, (tiles + 1) * sizeof(uint32_t));
    for (uint32_t i = 0; i < bin->meshlets.count; i++)
        visit_tiles(pass, bin, i, NULL);

    size_t total = 0;
    for (size_t tile = 0; tile <= tiles; tile++) {
        total += bin->starts.items[tile];
        bin->starts.items[tile] = (uint32_t)total;
    }
    if (total > UINT32_MAX || !ARRAY_RESIZE(&bin->listed, total + 1))
        return false;
    for (uint32_t i = (uint32_t)bin->meshlets.count; i-- > 0;)
        visit_tiles(pass, bin, i, bin->listed.items);
    return true;
}

typedef struct binning {
    pipeline *state;
    const render_pass *pass;
} binning;

static void fill_bin(void *context, size_t index, size_t worker) {
    const binning *work = context;
    pipeline *state = work->state;
    const size_t *first = state->items.first_meshlet.items;
    const size_t item_count = state->items.items.count;
    const range share = range_of_job(first[item_count], work->pass->bin_count, index);

    meshlet_bin bin = state->bins.items[index]; /* a copy, as neighbours would share a cache line */
    bin.meshlets.count = bin.primitives.count = bin.reaches.count = 0;
    bin.shaded.filled_chunks = bin.shaded.used = 0;
    bin.number = (uint16_t)index;
    bool ok = true;
    for (size_t item = find_group(first, item_count, share.begin); ok && first[item] < share.end; item++) {
        const range meshlets = {max_size(share.begin, first[item]) - first[item],
                                min_size(share.end, first[item + 1]) - first[item]};
        ok =
            state->kernels->cull_meshlets(work->pass, &state->spaces[worker], (uint32_t)item, meshlets, &bin);
    }
    bin.failed = !ok || !list_by_tile(work->pass, &bin);
    state->bins.items[index] = bin;
}

bool bin_meshlets(pipeline *state, render_pass *pass) {
    const size_t meshlets = state->items.first_meshlet.items[state->items.items.count];
    const size_t per_bin = state->items.has_programs ? 1 : MESHLETS_PER_BIN; /* one may be much work */
    pass->bin_count = min_size(divide_up(meshlets, per_bin), BINS_PER_WORKER * pool_size(state->workers));
    while (state->bins.count < pass->bin_count)
        if (!ARRAY_PUSH(&state->bins, (meshlet_bin){.failed = false}))
            return false;
    pass->bins = state->bins.items;

    pool_run(state->workers, pass->bin_count, fill_bin, &(binning){state, pass});
    for (size_t i = 0; i < pass->bin_count; i++)
        if (pass->bins[i].failed)
            return false;
    return true;
}

size_t meshlets_in_tile(const render_pass *pass, size_t tile) {
    size_t count = 0;
    for (size_t i = 0; i < pass->bin_count; i++)
        count += pass->bins[i].starts.items[tile + 1] - pass->bins[i].starts.items[tile];
    return count;
}

void bins_free(pipeline *state) {
    for (size_t i = 0; i < state->bins.count; i++) {
        free(state->bins.items[i].meshlets.items);
        free(state->bins.items[i].starts.items);
        free(state->bins.items[i].listed.items);
        free(state->bins.items[i].primitives.items);
        free(state->bins.items[i].reaches.items);
        store_free(&state->bins.items[i].shaded);
    }
    free(state->bins.items);
}
