/* One trip through the stages, for the picture or for a map of depth. */
#ifndef PIPELINE_PASS_H
#define PIPELINE_PASS_H

#include "pipeline/surface.h"

/* Eight, and one more at the centre for the data planes. */
enum { MAX_SAMPLES = 9 };

/* A cluster that may be seen. */
typedef struct entry {
    const cluster *cluster;
    uint32_t item;
    float nearest;                     /* no key of it is greater */
    uint16_t left, top, right, bottom; /* the pixels that it may touch, inclusive */
    bool may_clip;
} entry;

/* What one job found among its share of the clusters, listed by tile. */
typedef struct bin {
    ARRAY(entry) entries;
    ARRAY(uint32_t) starts, listed; /* tile t has entries[listed[starts[t] .. starts[t + 1]]] */
    bool failed;
} bin;

typedef struct pass {
    /* Set by the caller. */
    const pipeline_frame *input;
    const rastra_settings *settings;
    const lighting *lit;
    view seen;
    rastra_rect region;
    purpose purpose;
    selection selection;
    float *keys; /* where a depth pass goes, a row after another */

    int color_samples, samples;
    int sample_x[MAX_SAMPLES], sample_y[MAX_SAMPLES]; /* in subpixels from the pixel's corner */
    int tile_width, tile_height, tile_columns, tile_rows;
    const item *items;
    const bin *bins;
    size_t bin_count;
} pass;

typedef struct widest_vector {
    _Alignas(64) float lanes[16];
} widest_vector;

/* One worker's memory. It only grows, so that a steady frame allocates nothing. */
typedef struct workspace {
    _Alignas(64) struct tile *tile; /* the kernels' own */
    ARRAY(const entry *) visits;
    ARRAY(uint64_t) visit_order;
    ARRAY(surface) surfaces;
    ARRAY(quad) records;
    ARRAY(widest_vector) blocks;
    ARRAY(uint32_t) next_layer;
    double visibility_ms, shading_ms, resolve_ms;
    bool failed;
} workspace;

/* The stages that are compiled for each instruction set. */
typedef struct kernels {
    size_t tile_bytes;
    /* Stage 2: adds an entry for each of an item's clusters that may be seen. */
    bool (*cull_clusters)(const pass *run, workspace *space, uint32_t item_number, range clusters, bin *into);
    /* Stages 3 to 9, on one tile. */
    void (*render_tile)(const pass *run, workspace *space, size_t number);
    void (*measure_occlusion)(const occlusion_map *map, int row);
    void (*blur_occlusion)(const occlusion_map *map, int row);
} kernels;

struct pipeline {
    pool *workers;
    rastra_isa isa;
    const kernels *kernels;
    workspace *spaces;
    item_list items;
    ARRAY(bin) bins;
    lighting lit;
    ARRAY(float) shadow_keys, occlusion_planes;
};

/* These are false if memory ran out. `statistics` may be NULL. */
bool pass_run(pipeline *state, pass *run, rastra_statistics *statistics);
bool render_depth(pipeline *state, const pipeline_frame *input, const view *seen, selection wanted,
                  float *keys);
bool render_shadow_maps(pipeline *state, const pipeline_frame *input, const view *seen);
bool render_occlusion_map(pipeline *state, const pipeline_frame *input);

#endif
