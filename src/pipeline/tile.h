/* A tile in the making. Every stage from the vertices to the resolve works on this, while it is in cache. */
#ifndef PIPELINE_TILE_H
#define PIPELINE_TILE_H

#include "base/invariant.h"
#include "pipeline/primitives/vertex_stage.h"
#include "pipeline/raster/packed_xy.h"
#include "pipeline/shading/batch.h"

/* A cell is the pixels that one vector holds: 4 x 4, 4 x 2 or 4 x 1. */
enum {
    CELL_WIDTH = 4,
    CELL_HEIGHT = LANES / CELL_WIDTH,
    CELL_SUBPIXELS_X = CELL_WIDTH * SUBPIXELS,
    CELL_SUBPIXELS_Y = CELL_HEIGHT * SUBPIXELS,
    MAX_CELLS = MAX_TILE_SIZE * MAX_TILE_SIZE / LANES,
    CELL_ROOM = MAX_CELLS + LANES,
};

_Static_assert(MAX_TILE_SIZE <= 32768 / SUBPIXELS, "a position in a tile fits a packed_xy");

/* Each lane's pixel in its cell. */
INLINE vint lane_x(void) {
    return vi_lane_numbers() & (CELL_WIDTH - 1);
}
INLINE vint lane_y(void) {
    return vi_lane_numbers() / CELL_WIDTH;
}

/* Where a fragment lies along the line of sight. Of two at one depth, the one with the lower rank is in
 * front. Ranks follow the order of the draws and their primitives, so the order of drawing changes nothing.
 */
typedef struct depth_and_rank {
    vfloat depth;
    vint rank;
} depth_and_rank;

/* The visibility buffer, for one sample of each pixel of a cell. It holds which primitive is seen there, so
 * that shading can wait until that is settled. */
typedef struct visibility_block {
    depth_and_rank nearest;
    vint id;
} visibility_block;

/* An id is the number of the float4 at which a primitive's attribute planes start, followed by the low bits
 * of its surface's number. Those sort fragments by surface without a look at the planes. Id 0 is nothing. */
enum { SURFACE_BITS = 4, SURFACE_MASK = (1 << SURFACE_BITS) - 1 };

INLINE vint planes_of_ids(vint ids) {
    return vi_shift_right_unsigned(ids, SURFACE_BITS);
}

/* Small triangles that passed the depth test somewhere, and so need attribute planes. */
typedef struct visible_triangles {
    _Alignas(64) uint32_t numbers[MESHLET_SIZE + VECTOR_SLACK]; /* in the meshlet */
    uint32_t vertices[MESHLET_SIZE + VECTOR_SLACK], planes[MESHLET_SIZE + VECTOR_SLACK];
    size_t count;
} visible_triangles;

/* The same for assembled primitives. */
typedef struct visible_primitives {
    _Alignas(64) uint32_t numbers[MOST_PRIMITIVES + VECTOR_SLACK]; /* among the `assembled` */
    uint32_t planes[MOST_PRIMITIVES + VECTOR_SLACK];
    size_t count;
} visible_primitives;

/* The meshlet that is being drawn. */
typedef struct meshlet_visit {
    visible_triangles visible_small[2]; /* by face_side */
    visible_primitives visible_assembled[2];
    const screen_primitive *assembled;

    /* Between these lie the depths of its listed primitives, if the tile still `seeks_slabs`. */
    vfloat listed_nearest, listed_farthest;
    bool seeks_slabs;

    uint32_t number;
    const binned_meshlet *binned;
    const draw_item *item;
    uint32_t surface[2];    /* by face_side */
    uint32_t plane_float4s; /* the size of a primitive's attribute planes; 0 if it needs none of its own */
    uint32_t way;           /* as in a listed_primitive */
    bool is_listed;         /* its coverage goes to the tile's list, and not to the visibility buffer */
    bool lists_hidden;      /* even where it fails the depth test */
} meshlet_visit;

/* Some lanes of one block, of the visibility buffer or of the coverage list. */
typedef struct fragment_group {
    uint32_t block;
    uint16_t lanes;
    uint16_t at; /* in the queue's arrays */
} fragment_group;

/* How full a queue is. A loop can keep a copy of this in registers. */
typedef struct queue_fill {
    size_t first, end, groups;
} queue_fill;

/* Fragments of one surface that wait to be shaded. Whole vectors fill the arrays downwards from the middle,
 * and so stay aligned. The rest fill them upwards.
 */
typedef struct fragment_queue {
    _Alignas(64) uint32_t planes[2 * BATCH_SIZE + LANES];
    uint32_t position[2 * BATCH_SIZE + LANES];
    fragment_group groups[BATCH_SIZE];
    queue_fill fill;
    uint32_t surface;
} fragment_queue;

/* The planes before FIRST_PLANES belong to nothing: unused lanes write there. */
enum { QUEUE_COUNT = 1 << SURFACE_BITS, SURFACE_CACHE_SIZE = 256, FIRST_PLANES = PLANES_MAX_FLOAT4S };

/* Whether a primitive has one colour all over the tile, and which. */
typedef struct even_primitive {
    uint32_t id;
    int32_t color;
    bool is_even;
} even_primitive;

/* Rectangles of the target that are still to be filled with the background. A tile leaves up to four. */
typedef struct owed_rects {
    rastra_rect rects[4 * TILES_IN_A_JOB];
    size_t count;
} owed_rects;

typedef struct tile_state {
    vertex_stage vertices;
    meshlet_visit visit;
    fragment_queue queues[QUEUE_COUNT];
    shading_batch batch;
    vint sky[MAX_CELLS];                                 /* the background of each cell, if that varies */
    packed_xy sample_offsets[MAX_SAMPLES];               /* from the corner of a cell */
    vfloat sample_x[MAX_SAMPLES], sample_y[MAX_SAMPLES]; /* the same, unpacked */
    vfloat from_first_x[MAX_SAMPLES],
        from_first_y[MAX_SAMPLES];              /* the same, less those of the first sample */
    float cell_x[CELL_ROOM], cell_y[CELL_ROOM]; /* the corner of each, in subpixels */
    int32_t cell_corners[CELL_ROOM];            /* the same, as words of a packed_xy */

    const render_pass *pass;
    workspace *space;
    int x, y, width, height;  /* in pixels of the image */
    int columns, rows;        /* in cells */
    visibility_block *blocks; /* cell c has those from c * samples; cells run row after row */
    vint *colors;             /* one for each block, which shading fills in */
    bool has_depth;           /* the visibility buffer may hide something */
    bool has_solids;          /* and something to shade */
    uint32_t next_planes;     /* the first free float4 */
    uint32_t surface_cache[SURFACE_CACHE_SIZE];
    even_primitive even_primitives[8]; /* the last few that filled a square */
    owed_rects background;
    struct layer_stack *layers; /* NULL until the tile has see-through layers */
} tile_state;

INLINE rastra_rect area_of(const tile_state *tile) {
    return (rastra_rect){tile->x, tile->y, tile->width, tile->height};
}

/* Where the tile's corner lies in the target. */
INLINE int target_x(const tile_state *tile) {
    return tile->x - tile->pass->region.x + tile->pass->input->target_x;
}
INLINE int target_y(const tile_state *tile) {
    return tile->y - tile->pass->region.y + tile->pass->input->target_y;
}

INLINE size_t cell_count(const tile_state *tile) {
    return (size_t)tile->columns * (size_t)tile->rows;
}

INLINE visibility_block *block_at(const tile_state *tile, size_t cell, int sample) {
    INVARIANT(cell < cell_count(tile) && sample < tile->pass->samples);
    return &tile->blocks[cell * (size_t)tile->pass->samples + (size_t)sample];
}

/* The sample at the pixels' centres, if the pass has one, is the last. */
INLINE visibility_block *center_block(const tile_state *tile, size_t cell) {
    return block_at(tile, cell, tile->pass->samples - 1);
}

INLINE packed_xy cell_corner(const tile_state *tile, size_t cell) {
    return (packed_xy){vi_splat(tile->cell_corners[cell])};
}

INLINE packed_xy sample_position(const tile_state *tile, size_t cell, int sample) {
    return packed_add(cell_corner(tile, cell), tile->sample_offsets[sample]);
}

INLINE uint32_t planes_word(const tile_state *tile, uint32_t id, int field) {
    INVARIANT(id >> SURFACE_BITS < tile->next_planes);
    return float_bits(
        tile->space->attribute_planes.items[(id >> SURFACE_BITS) + (uint32_t)field / 4].f[field % 4]);
}

/* The meshlet that an id is of, and the primitive's number there. */
INLINE const binned_meshlet *source_of_id(const tile_state *tile, uint32_t id, uint32_t *number) {
    const uint32_t source = planes_word(tile, id, PLANES_SOURCE);
    *number = source % MESHLET_SIZE;
    return tile->space->visits.items[source >> MESHLET_SHIFT];
}

#endif
