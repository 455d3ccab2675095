/* One worker's memory. It only grows, so that a steady frame allocates nothing. */
#ifndef PIPELINE_WORKSPACE_H
#define PIPELINE_WORKSPACE_H

#include "pipeline/primitives/screen_primitive.h"
#include "pipeline/shading/shading_state.h"

/* Room for vectors of any instruction set. */
typedef struct widest_vector {
    _Alignas(64) float lanes[16];
} widest_vector;

#define RESERVE_VECTORS(array, bytes) ARRAY_RESERVE(array, divide_up(bytes, sizeof(widest_vector)))

/* The lanes that a listed primitive covers in one block. A cell's samples come in a row. */
typedef struct covered_block {
    uint32_t primitive; /* among the listed */
    uint16_t cell, lanes;
} covered_block;

typedef ARRAY(covered_block) coverage_list;

/* What is kept of a primitive while its coverage is in a list. The kernels write it a float4 at a time. */
typedef struct listed_primitive {
    _Alignas(16) depth_plane plane;
    float nearest;
    float corner_x, corner_y; /* the tile's, in subpixels from the plane's origin */
    int32_t rank, id;
    uint32_t surface;
    uint16_t way;   /* the cell_way of a stream in its colour space */
    uint16_t run;   /* how many cells it has in the list, if those are known to be in a row; else 0 */
    uint64_t tally; /* for sorting the list, and else 0 */
} listed_primitive;

enum { LISTED_FLOAT4S = sizeof(listed_primitive) / sizeof(float4) };

typedef struct texture_request {
    const rastra_texture *texture;
    level_request needed;
} texture_request;

typedef struct workspace {
    _Alignas(64) struct tile_state *tile; /* its layout is the kernels' own */

    /* The contents of the tile in hand. */
    ARRAY(const struct binned_meshlet *) visits;
    ARRAY(uint64_t) visit_order;
    ARRAY(shading_state) surfaces;
    ARRAY(float4) attribute_planes;
    ARRAY(float4) normal_cones; /* in a pass that marks edges */
    primitive_list assembled;   /* from the meshlet in hand */
    ARRAY(widest_vector) visibility, stencil, layers, slots;
    ARRAY(listed_primitive) listed;
    coverage_list coverage, ordered; /* as it was rasterized, and then in the order in which it is used */
    ARRAY(uint64_t) sort_keys;
    ARRAY(float4) kept_colors;

    /* For programs. */
    ARRAY(double) uniform_values;
    ARRAY(widest_vector) machine_blocks, patch_rows;
    struct stage_buffers *stage_buffers; /* its layout is the kernels' own */
    const linked_stage *runaway;         /* whose loop did not end */
    uint32_t runaway_limit;

    ARRAY(texture_request) requests; /* of the whole pass */
    bool lacks_texture;              /* the tile in hand does */

    double visibility_ms, shading_ms, resolve_ms;
    bool failed; /* memory ran out, or a loop ran away */
} workspace;

/* The meshlet at that place in the order of the tile's visits. */
static inline const struct binned_meshlet *visit_at(const workspace *space, size_t rank) {
    return space->visits.items[(uint32_t)space->visit_order.items[rank]];
}

/* Asks for a mip level that is not in memory. */
void request_texture(workspace *space, const rastra_texture *texture, level_request needed);

/* NULL if memory ran out. */
workspace *workspaces_create(size_t count, size_t tile_bytes);
/* Gives each as much room as the fullest has, since next time any worker may get the fullest tile. */
bool workspaces_level(workspace *spaces, size_t count);
void workspaces_free(workspace *spaces, size_t count);

#endif
