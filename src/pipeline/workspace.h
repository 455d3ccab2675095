/* One worker's memory. It only grows, so that a steady frame allocates nothing. */
#ifndef PIPELINE_WORKSPACE_H
#define PIPELINE_WORKSPACE_H

#include "pipeline/shading/shading_state.h"

/* Room for vectors of any instruction set. */
typedef struct widest_vector {
    _Alignas(64) float lanes[16];
} widest_vector;

#define RESERVE_VECTORS(array, bytes) ARRAY_RESERVE(array, divide_up(bytes, sizeof(widest_vector)))

/* One sample of a cell, for a primitive that has passed the depth test and waits for the alpha test. */
typedef struct pending_fragments {
    uint32_t id;
    uint16_t cell, sample;
    unsigned lanes;
} pending_fragments;

/* A fragment with its place in the order of drawing, for the stencil. */
typedef struct ranked_fragment {
    uint64_t rank;
    float depth;
} ranked_fragment;

typedef struct texture_request {
    const rastra_texture *texture;
    int level;
} texture_request;

typedef struct workspace {
    _Alignas(64) struct tile_state *tile; /* its layout is the kernels' own */

    /* The contents of the tile in hand. */
    ARRAY(const struct binned_meshlet *) visits;
    ARRAY(uint64_t) visit_order;
    ARRAY(shading_state) surfaces;
    ARRAY(quad) attribute_planes;
    ARRAY(widest_vector) visibility, layers, layer_lengths, pending_depths;
    ARRAY(pending_fragments) pending;
    ARRAY(ranked_fragment) ranked;

    ARRAY(texture_request) requests; /* of the whole pass */
    bool lacks_texture;              /* the tile in hand does */

    double visibility_ms, shading_ms, resolve_ms;
    bool failed; /* memory ran out */
} workspace;

/* Asks for a mip level that is not in memory. */
void request_texture(workspace *space, const rastra_texture *texture, int level);

/* NULL if memory ran out. */
workspace *workspaces_create(size_t count, size_t tile_bytes);
/* Gives each as much room as the fullest has, since next time any worker may get the fullest tile. */
bool workspaces_level(workspace *spaces, size_t count);
void workspaces_free(workspace *spaces, size_t count);

#endif
