#include "pipeline/blending/layer_chunk.h"

#include "pipeline/raster/raster.h"
#include "pipeline/shading/shading.h"

/* Blocks in a row that have one surface. */
typedef struct surface_runs {
    uint16_t first[CHUNK_CELLS + 1];
    uint32_t surface[CHUNK_CELLS + 1];
    size_t count;
} surface_runs;

#define NO_SURFACE UINT32_MAX

INLINE void find_runs(const tile_state *tile, const layer_chunk *chunk, surface_runs *runs,
                      sample_counts counts) {
    const listed_primitive *const primitives = tile->space->listed.items;
    const size_t end = tile->space->surfaces.count == 1 ? 1 : chunk->count;
    size_t count = 0;
    uint32_t last = NO_SURFACE;
    for (size_t i = 0; i < end; i += (size_t)counts.color) {
        const uint32_t surface = primitives[chunk->blocks[i].primitive].surface;
        if (surface == last)
            continue;
        runs->first[count] = (uint16_t)i;
        runs->surface[count++] = last = surface;
    }
    runs->first[count] = (uint16_t)chunk->count;
    runs->count = count;
}

/* Puts some lanes of block i at `at`, and returns where the next go. */
INLINE size_t pack_lanes(const tile_state *tile, layer_chunk *chunk, size_t i, int sample, unsigned lanes,
                         vint planes, size_t at) {
    const packed_xy position = sample_position(tile, chunk->blocks[i].cell, sample);
    vi_store(&chunk->planes[at], planes);
    vi_store(&chunk->position[at], vi_compress_bits(lanes, position.word));
    chunk->shaded[i].at = (uint16_t)at;
    chunk->shaded[i].lanes = (uint16_t)lanes;
    return at + (size_t)__builtin_popcount(lanes);
}

INLINE size_t pack_run(const tile_state *tile, layer_chunk *chunk, range run, size_t at,
                       sample_counts counts) {
    const listed_primitive *const primitives = tile->space->listed.items;
    for (size_t i = run.begin; i < run.end; i += (size_t)counts.color) {
        const covered_block *blocks = &chunk->blocks[i];
        const listed_primitive *primitive = &primitives[blocks->primitive];
        const vint planes = planes_of_ids(vi_splat(primitive->id));
        const bool thin = is_thin(tile, primitive, counts);
        if (counts.color > 1)
            chunk->is_thin[i] = thin;

        if (!thin)
            at = pack_lanes(tile, chunk, i, 0, lanes_of_cell(blocks, counts), planes, at);
        for (int sample = 0; thin && sample < counts.color; sample++)
            at = pack_lanes(tile, chunk, i + (size_t)sample, sample, blocks[sample].lanes, planes, at);
    }
    return at;
}

/* The blocks of a plain surface all share the one vector at `at`. */
INLINE void point_run(layer_chunk *chunk, range run, size_t at, sample_counts counts) {
    for (size_t i = run.begin; i < run.end; i += (size_t)counts.color) {
        chunk->shaded[i] = (shaded_lanes){(uint16_t)lanes_of_cell(&chunk->blocks[i], counts), (uint16_t)at};
        if (counts.color > 1)
            chunk->is_thin[i] = false;
    }
}

static void shade_fragments(tile_state *tile, layer_chunk *chunk, range fragments) {
    shading_batch *batch = &tile->batch;
    if (fragments.begin == fragments.end) /* a stencil has left nothing */
        return;

    fill_out_vector(chunk->planes, fragments.end);
    fill_out_vector(chunk->position, fragments.end);
    for (size_t first = fragments.begin; first < fragments.end; first += BATCH_SIZE) {
        const size_t vectors = divide_up(min_size(fragments.end - first, BATCH_SIZE), LANES);
        batch->vectors = vectors;
        place_fragments(tile, &chunk->position[first]);
        interpolate(tile, &chunk->planes[first]);
        shade(batch, COLOR_AS_LIT);

        for (size_t i = 0; i < vectors; i++) {
            UNROLLED
            for (size_t channel = 0; channel < 4; channel++)
                v_store(&chunk->color[channel][first + i * LANES], v_saturate(batch->result[channel][i]));
        }
    }
}

/* Shades the runs that have the surface of that one, and crosses them out. Their fragments start at `at`.
 * Returns where they end. */
INLINE size_t shade_surface(tile_state *tile, layer_chunk *chunk, surface_runs *runs, size_t first, size_t at,
                            sample_counts counts) {
    const uint32_t number = runs->surface[first];
    const shading_state *surface = tile->batch.surface = &tile->space->surfaces.items[number];
    size_t end = at;
    if (surface->is_plain)
        end = pack_lanes(tile, chunk, runs->first[first], 0, ALL_LANES, vi_splat(0), at);

    for (size_t i = first; i < runs->count; i++) {
        if (runs->surface[i] != number)
            continue;
        runs->surface[i] = NO_SURFACE;
        const range run = {runs->first[i], runs->first[i + 1]};
        if (surface->is_plain)
            point_run(chunk, run, at, counts);
        else
            end = pack_run(tile, chunk, run, end, counts);
    }
    shade_fragments(tile, chunk, (range){at, end});
    return end;
}

INLINE void shade_runs(tile_state *tile, layer_chunk *chunk, sample_counts counts) {
    surface_runs runs;
    find_runs(tile, chunk, &runs, counts);
    size_t at = 0;
    for (size_t i = 0; i < runs.count; i++)
        if (runs.surface[i] != NO_SURFACE)
            at = divide_up(shade_surface(tile, chunk, &runs, i, at, counts), LANES) * LANES;

    /* The last block's other lanes may read these, and no alpha of 0 would cancel a NaN. */
    INVARIANT(at + LANES <= CHUNK_FRAGMENTS);
    for (size_t channel = 0; channel < 4; channel++)
        v_store(&chunk->color[channel][at], v_splat(0));
}

void shade_chunk(tile_state *tile, layer_chunk *chunk) {
    if (chunk->count)
        WITH_SAMPLE_COUNTS(shade_runs, tile, chunk);
}
