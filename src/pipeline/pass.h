/* A pass is one trip through the stages, for the picture or for a map of depth. */
#ifndef PIPELINE_PASS_H
#define PIPELINE_PASS_H

#include "pipeline/programs/clip_space.h"
#include "pipeline/programs/shaded_meshlet.h"
#include "pipeline/splats/splat_pass.h"
#include "pipeline/workspace.h"

/* Eight for MSAA, and one more at the centre for the data planes. */
enum { MAX_COLOR_SAMPLES = 8, MAX_SAMPLES = MAX_COLOR_SAMPLES + 1, MAX_TILE_SIZE = 128 };

/* A meshlet that has survived culling. */
typedef struct binned_meshlet {
    const packed_meshlet *meshlet; /* if its item shades vertices, the start of a shaded_meshlet */
    uint32_t item;
    float nearest;                     /* no depth of it is greater */
    uint16_t left, top, right, bottom; /* the pixels that it may touch, inclusive */
    bool may_clip;
    uint16_t bin;
    uint32_t band; /* if not 0, it was assembled ahead, and its bin has the reaches of one row of tiles from
                      here */
} binned_meshlet;

/* The words of a band. After the header comes the reach of each primitive: its first pixel along x in the
 * lower half, and its last in the upper. */
enum { BAND_FIRST_PRIMITIVE, BAND_PRIMITIVE_COUNT, BAND_TILE_ROW, BAND_HEADER, NO_REACH = 0xffff };

/* What one job found among its share of the meshlets, listed by tile. */
typedef struct meshlet_bin {
    ARRAY(binned_meshlet) meshlets;
    ARRAY(uint32_t) starts, listed; /* tile t has meshlets[listed[starts[t] .. starts[t + 1]]] */
    primitive_list primitives;      /* of the meshlets that were assembled ahead */
    ARRAY(uint32_t) reaches;
    meshlet_store shaded;
    uint16_t number;
    bool failed;
} meshlet_bin;

static inline const uint32_t *band_header(const meshlet_bin *bin, const binned_meshlet *binned) {
    return &bin->reaches.items[binned->band - BAND_HEADER];
}

typedef struct render_pass {
    /* Set by the caller. */
    const pipeline_frame *input;
    camera_view view;
    unprojection rays; /* of that view */
    rastra_rect region;
    pass_purpose purpose;
    draw_selection selection;
    float *depth_map;                /* where a depth pass goes, a row after another */
    const texture_sampler *backdrop; /* what glass shows */
    const struct edge_marks *edges;  /* if not NULL, the pass finds those for outlines */
    int apron;                       /* the pixels that a tile draws beyond its own, on each side */
    bool wants_backdrop;             /* set, with nothing drawn, if there is glass and no backdrop */
    bool leaves_data;                /* set if the data planes and the stencil need a pass of their own */

    const rastra_settings *settings;
    const frame_lighting *lighting;
    int color_samples;                                /* 0 in a pass that makes no picture */
    int samples;                                      /* those, and maybe one more at the centre */
    int sample_x[MAX_SAMPLES], sample_y[MAX_SAMPLES]; /* in subpixels from the pixel's corner */
    int tile_width, tile_height, tile_columns, tile_rows;
    const draw_item *items;
    bool has_strokes; /* some item is drawn as lines or points */
    bool has_alpha;   /* some item is not solid */
    bool has_stencil;
    bool has_fragment_loops; /* of a program */
    clip_space clip;         /* if some item has a program */
    const meshlet_bin *bins;
    size_t bin_count;
    int attempt; /* from 0; tiles that lacked a texture are drawn again */
} render_pass;

static inline size_t tile_count(const render_pass *pass) {
    return (size_t)pass->tile_columns * (size_t)pass->tile_rows;
}

/* A rectangle of the region with its apron, as far as that lies in the image. */
static inline rastra_rect with_apron(const render_pass *pass, rastra_rect rect) {
    const int left = max_int(rect.x - pass->apron, 0), top = max_int(rect.y - pass->apron, 0);
    const int right = min_int(rect.x + rect.width + pass->apron, pass->view.width);
    const int bottom = min_int(rect.y + rect.height + pass->apron, pass->view.height);
    return (rastra_rect){left, top, right - left, bottom - top};
}

static inline rastra_rect drawn_area(const render_pass *pass) {
    return with_apron(pass, pass->region);
}

static inline rastra_rect own_pixels(const render_pass *pass, int column, int row) {
    const int x = column * pass->tile_width, y = row * pass->tile_height;
    return (rastra_rect){pass->region.x + x, pass->region.y + y,
                         min_int(pass->tile_width, pass->region.width - x),
                         min_int(pass->tile_height, pass->region.height - y)};
}

static inline rastra_rect tile_rect(const render_pass *pass, int column, int row) {
    return with_apron(pass, own_pixels(pass, column, row));
}

typedef enum screen_axis { AXIS_X, AXIS_Y } screen_axis;

/* The columns or the rows of the tiles that draw any of the pixels from `first` to `last`. */
static inline range tiles_under(const render_pass *pass, screen_axis axis, int first, int last) {
    const int start = axis == AXIS_X ? pass->region.x : pass->region.y;
    const int size = axis == AXIS_X ? pass->tile_width : pass->tile_height;
    const int count = axis == AXIS_X ? pass->tile_columns : pass->tile_rows;
    return (range){(size_t)(max_int(first - pass->apron - start, 0) / size),
                   (size_t)min_int((last + pass->apron - start) / size + 1, count)};
}

static inline bool has_data_planes(const rastra_image *target) {
    return target->depth || target->normals || target->ids || target->objects || target->positions ||
           target->barycentrics;
}

static inline bool writes_data_planes(const render_pass *pass) {
    return pass->purpose != PURPOSE_DEPTH && !pass->leaves_data && has_data_planes(pass->input->target);
}

/* Whether it matters which primitive a pixel shows, and not just what colour. */
static inline bool names_primitives(const render_pass *pass) {
    return pass->purpose == PURPOSE_SURFACES || writes_data_planes(pass);
}

static inline bool is_probed(const render_pass *pass) {
    return pass->input->probe && pass->purpose == PURPOSE_PICTURE && tile_count(pass) == 1;
}

static inline bool keeps(const render_pass *pass, rastra_plane plane) {
    return pass->purpose != PURPOSE_DEPTH && pass->input->frame.kept_planes & plane;
}

/* Whether what lies behind the surfaces differs from pixel to pixel. */
static inline bool has_varying_background(const render_pass *pass) {
    return pass->settings->environment_background || keeps(pass, RASTRA_PLANE_COLOR);
}

/* What a worker takes at one time: any tile, and before it perhaps some that are empty. */
enum { TILES_IN_A_JOB = 3 };
typedef struct tile_job {
    size_t tiles[TILES_IN_A_JOB], count;
} tile_job;

/* The ways into the code that is compiled for each instruction set. */
typedef struct kernel_table {
    size_t tile_bytes;
    /* Stage 2: adds those of an item's meshlets that may be seen to a bin. */
    bool (*cull_meshlets)(const render_pass *pass, workspace *space, uint32_t item_number, range meshlets,
                          meshlet_bin *bin);
    /* Stages 3 to 9. `done` counts each tile's pixels that are finished, from one attempt to the next. */
    void (*render_tiles)(const render_pass *pass, workspace *space, const tile_job *job, int *done);
    void (*find_distances)(const occlusion_map *map, int row);
    void (*measure_occlusion)(const occlusion_map *map, int row);
    void (*blur_occlusion)(const occlusion_map *map, int row);
    pool_range_job *darken_rows;
    size_t (*project_splats)(const splat_pass *pass, range blocks);
    bool (*blend_splats)(const splat_pass *pass, splat_scratch *scratch, rastra_rect tile);
} kernel_table;

typedef struct shadow_casters {
    ARRAY(box3) boxes; /* of the frame's draws, in the world */
    ARRAY(rastra_draw) chosen;
} shadow_casters;

struct pipeline {
    pool *workers;
    rastra_isa isa;
    const kernel_table *kernels;
    workspace *spaces; /* one for each worker */
    draw_item_list items;
    ARRAY(uint32_t) program_tables;
    ARRAY(meshlet_bin) bins;
    ARRAY(int) finished_pixels; /* by tile */
    ARRAY(uint64_t) tile_order;
    frame_lighting lighting;
    ARRAY(float) shadow_depths, occlusion_planes, contact_planes;
    shadow_casters casters;
    ARRAY(uint32_t) band_words;
    ARRAY(uint64_t) edge_words;
    splat_pass splats;
    rastra_image *backdrop_image;
    rastra_texture *backdrop;
    rastra_error failure; /* why the frame failed, unless it was for lack of memory */
};

/* Sets the size and the count of its tiles, as run_pass will. */
void choose_tiles(render_pass *pass, size_t workers);

/* These are false if they failed. `statistics` may be NULL. */
bool run_pass(pipeline *state, render_pass *pass, rastra_statistics *statistics);
bool render_depth(pipeline *state, const pipeline_frame *input, const camera_view *view,
                  draw_selection selection, float *depth_map);

/* picture.c: the picture's pass, with those that glass and the data planes need. */
bool draw_picture(pipeline *state, const render_pass *picture, rastra_statistics *statistics);

/* binning.c */
bool bin_meshlets(pipeline *state, render_pass *pass);
size_t meshlets_in_tile(const render_pass *pass, size_t tile);
void bins_free(pipeline *state);

/* texture_requests.c */
bool has_texture_requests(const pipeline *state);
bool serve_texture_requests(pipeline *state, const pipeline_frame *input);

#endif
