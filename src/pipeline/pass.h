/* A pass is one trip through the stages, for the picture or for a map of depth. */
#ifndef PIPELINE_PASS_H
#define PIPELINE_PASS_H

#include "pipeline/workspace.h"

/* Eight for MSAA, and one more at the centre for the data planes. */
enum { MAX_COLOR_SAMPLES = 8, MAX_SAMPLES = MAX_COLOR_SAMPLES + 1, MAX_TILE_SIZE = 128 };

/* A meshlet that has survived culling. */
typedef struct binned_meshlet {
    const packed_meshlet *meshlet;
    uint32_t item;
    float nearest;                     /* no depth of it is greater */
    uint16_t left, top, right, bottom; /* the pixels that it may touch, inclusive */
    bool may_clip;
} binned_meshlet;

/* What one job found among its share of the meshlets, listed by tile. */
typedef struct meshlet_bin {
    ARRAY(binned_meshlet) meshlets;
    ARRAY(uint32_t) starts, listed; /* tile t has meshlets[listed[starts[t] .. starts[t + 1]]] */
    bool failed;
} meshlet_bin;

typedef struct render_pass {
    /* Set by the caller. */
    const pipeline_frame *input;
    camera_view view;
    rastra_rect region;
    pass_purpose purpose;
    draw_selection selection;
    float *depth_map;                /* where a depth pass goes, a row after another */
    const texture_sampler *backdrop; /* what glass shows */
    const rastra_stencil *stencil;   /* if not NULL, the pass only updates the stencil */
    uint8_t *passed;                 /* and sets this plane where a fragment passed */
    bool wants_backdrop;             /* set, with nothing drawn, if there is glass and no backdrop */

    const rastra_settings *settings;
    const frame_lighting *lighting;
    int color_samples, samples;
    int sample_x[MAX_SAMPLES], sample_y[MAX_SAMPLES]; /* in subpixels from the pixel's corner */
    int tile_width, tile_height, tile_columns, tile_rows;
    const draw_item *items;
    bool has_strokes; /* some item is drawn as lines or points */
    const meshlet_bin *bins;
    size_t bin_count;
    int attempt; /* from 0; tiles that lacked a texture are drawn again */
} render_pass;

static inline size_t tile_count(const render_pass *pass) {
    return (size_t)pass->tile_columns * (size_t)pass->tile_rows;
}

static inline bool writes_data_planes(const render_pass *pass) {
    const rastra_image *target = pass->input->target;
    return pass->purpose != PURPOSE_DEPTH && !pass->stencil &&
           (target->depth || target->normals || target->ids || target->positions || target->barycentrics);
}

static inline bool keeps(const render_pass *pass, rastra_plane plane) {
    return pass->purpose != PURPOSE_DEPTH && pass->input->frame.kept_planes & plane;
}

/* Whether what lies behind the surfaces differs from pixel to pixel. */
static inline bool has_varying_background(const render_pass *pass) {
    return pass->settings->environment_background || keeps(pass, RASTRA_PLANE_COLOR);
}

/* The ways into the code that is compiled for each instruction set. */
typedef struct kernel_table {
    size_t tile_bytes;
    /* Stage 2: adds those of an item's meshlets that may be seen to a bin. */
    bool (*cull_meshlets)(const render_pass *pass, workspace *space, uint32_t item_number, range meshlets,
                          meshlet_bin *bin);
    /* Stages 3 to 9, on one tile. False if it is not finished. */
    bool (*render_tile)(const render_pass *pass, workspace *space, size_t number);
    void (*find_distances)(const occlusion_map *map, int row);
    void (*measure_occlusion)(const occlusion_map *map, int row);
    void (*blur_occlusion)(const occlusion_map *map, int row);
    pool_range_job *darken_rows;
} kernel_table;

struct pipeline {
    pool *workers;
    rastra_isa isa;
    const kernel_table *kernels;
    workspace *spaces; /* one for each worker */
    draw_item_list items;
    ARRAY(meshlet_bin) bins;
    ARRAY(bool) finished_tiles;
    frame_lighting lighting;
    ARRAY(float) shadow_depths, occlusion_planes, contact_planes;
    ARRAY(uint32_t) band_words;
    ARRAY(float) spare_depth;
    ARRAY(uint8_t) stencil_planes;
    rastra_image *backdrop_image;
    rastra_texture *backdrop;
    rastra_error failure; /* why the frame failed, unless it was for lack of memory */
};

/* These are false if they failed. `statistics` may be NULL. */
bool run_pass(pipeline *state, render_pass *pass, rastra_statistics *statistics);
bool render_depth(pipeline *state, const pipeline_frame *input, const camera_view *view,
                  draw_selection selection, float *depth_map);

/* picture.c: the picture's pass, with those that glass and the data planes need. */
bool draw_picture(pipeline *state, render_pass *picture, rastra_statistics *statistics);
/* stencil_passes.c: the same, in as many passes as the draws' stencils need. */
bool draw_with_stencils(pipeline *state, const render_pass *picture, rastra_statistics *statistics);

/* binning.c */
bool bin_meshlets(pipeline *state, render_pass *pass);
void bins_free(pipeline *state);

/* texture_requests.c */
bool has_texture_requests(const pipeline *state);
bool serve_texture_requests(pipeline *state, const pipeline_frame *input);

#endif
