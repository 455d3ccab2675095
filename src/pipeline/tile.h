/* A tile in the making. Every stage from the vertices to the resolve works on this, while it is in cache. */
#ifndef PIPELINE_TILE_H
#define PIPELINE_TILE_H

#include "pipeline/primitives/screen_vertex.h"
#include "pipeline/raster/barycentrics.h"
#include "pipeline/raster/packed_xy.h"
#include "pipeline/shading/batch.h"

/* A cell is the pixels that one vector holds: 4 x 4, 4 x 2 or 4 x 1. */
enum {
    CELL_WIDTH = 4,
    CELL_HEIGHT = LANES / CELL_WIDTH,
    CELL_SUBPIXELS_X = CELL_WIDTH * SUBPIXELS,
    CELL_SUBPIXELS_Y = CELL_HEIGHT * SUBPIXELS,
    MAX_CELLS = MAX_TILE_SIZE * MAX_TILE_SIZE / LANES,
};

_Static_assert(MAX_TILE_SIZE <= 32768 / SUBPIXELS, "a position in a tile fits a packed_xy");

/* Each lane's pixel in its cell. */
INLINE vint lane_x(void) {
    return vi_lane_numbers() & (CELL_WIDTH - 1);
}
INLINE vint lane_y(void) {
    return vi_lane_numbers() / CELL_WIDTH;
}

/* The visibility buffer, for one sample of each pixel of a cell. It holds which primitive is seen there, so
 * that shading can wait until that is settled. */
typedef struct visibility_block {
    vfloat depth;
    vint id;
} visibility_block;

/* An id is the number of the quad at which a primitive's attribute planes start, followed by the low bits of
 * its surface's number. Those sort fragments by surface without a look at the planes. Id 0 is nothing. */
enum { SURFACE_BITS = 4, SURFACE_MASK = (1 << SURFACE_BITS) - 1 };

INLINE vint planes_of_ids(vint ids) {
    return ids >> SURFACE_BITS;
}

/* One see-through fragment before each pixel of a cell, for one sample. Id 0 is none. */
typedef struct layer_block {
    vfloat depth, alpha;
    vint id;
} layer_block;

/* A cell's layers, each of which has a block for every sample. */
typedef struct layer_list {
    uint32_t first; /* among the tile's blocks of layers */
    uint32_t count, capacity;
    uint32_t check_at;                /* the count at which it is next pruned, and grown if need be */
    uint16_t free_lanes[MAX_SAMPLES]; /* of the last layer */
} layer_list;

/* Fragments that wait for the alpha test. The workspace owns the arrays. */
typedef struct pending_list {
    pending_fragments *items;
    vfloat *depths;
    size_t count, room;
} pending_list;

/* The cells whose layers are being blended, and their samples' colours so far. */
enum { BLEND_GROUP = 1024 / LANES };

typedef struct blended_cell {
    uint32_t cell, layers_left;
    int32_t corner;                   /* a word of a packed_xy */
    const layer_block *layer;         /* the one in hand */
    uint16_t thin[MAX_COLOR_SAMPLES]; /* the lanes where its primitive is thin */
} blended_cell;

typedef struct blended_sample {
    v4 color;        /* premultiplied, from 0 to 255 */
    unsigned linear; /* the lanes that are in linear light */
} blended_sample;

enum { VERTEX_ROOM = MESHLET_VERTICES + VECTOR_SLACK, VARYING_QUADS = (SLOT_EDGE + 3) / 4 };

/* The vertices of the meshlet in hand. */
typedef struct vertex_stage {
    _Alignas(64) float eye[3][VERTEX_ROOM];
    screen_vertex screen[VERTEX_ROOM];
    quad varyings[VARYING_QUADS][VERTEX_ROOM];
    /* Each component in the mesh, or as a vertex shader left it; NULL where there is none. */
    const float *component[SLOT_COUNT];
    _Alignas(64) float shaded[SLOT_COUNT][VERTEX_ROOM];
    size_t count;
} vertex_stage;

/* A mesh with no colours is white, and whatever else it lacks is 0. */
INLINE vfloat absent_component(size_t slot) {
    return v_splat(slot >= SLOT_COLOR && slot < SLOT_CUSTOM ? 1.0f : 0.0f);
}

/* Primitives of the meshlet in hand that passed the depth test somewhere, and so need attribute planes. */
typedef struct visible_list {
    _Alignas(64) uint32_t corners[VERTEX_ROOM]; /* as the meshlet has them, in one word */
    uint32_t planes[VERTEX_ROOM], source[VERTEX_ROOM];
    size_t count;
} visible_list;

typedef struct visible_primitives {
    visible_list small, other;
    _Alignas(64) float barycentrics[BARY_FIELDS][VERTEX_ROOM]; /* of the others */
} visible_primitives;

/* Fragments of one surface that wait to be shaded. They came in groups, each from some lanes of one vector.
 * Whole vectors fill the arrays downwards from the middle, and so stay aligned. The rest
 * fill them upwards. */
typedef struct fragment_queue {
    _Alignas(64) uint32_t planes[2 * BATCH_SIZE + LANES];
    uint32_t position[2 * BATCH_SIZE + LANES];
    uint32_t origin[BATCH_VECTORS + BATCH_SIZE];
    uint16_t lanes[BATCH_VECTORS + BATCH_SIZE];
    size_t whole_vectors, loose_groups, loose_count;
    uint32_t surface;
} fragment_queue;

/* The planes before FIRST_PLANES belong to nothing: unused lanes write there. */
enum { QUEUE_COUNT = 1 << SURFACE_BITS, SURFACE_CACHE_SIZE = 256, FIRST_PLANES = PLANES_MAX_QUADS };
typedef enum face_side { SIDE_FRONT, SIDE_BACK } face_side;

typedef struct tile_state {
    vertex_stage vertices;
    visible_primitives visible[2]; /* by face_side */
    fragment_queue queues[QUEUE_COUNT];
    shading_batch batch;
    blended_sample blended_samples[BLEND_GROUP * MAX_COLOR_SAMPLES];
    blended_cell blended_cells[BLEND_GROUP];
    vint sky[MAX_CELLS];                                 /* the background of each cell, if that varies */
    packed_xy sample_offsets[MAX_SAMPLES];               /* from the corner of a cell */
    vfloat sample_x[MAX_SAMPLES], sample_y[MAX_SAMPLES]; /* the same, unpacked */

    const render_pass *pass;
    workspace *space;
    int x, y, width, height;  /* in pixels of the image */
    int columns, rows;        /* in cells */
    uint32_t inverse_columns; /* 2^20 / columns, rounded up */
    visibility_block *blocks; /* cell c has those from c * samples; cells run row after row */
    vint *colors;             /* one for each block, which shading fills in */
    uint32_t next_planes;     /* the first free quad */
    uint32_t surface_cache[SURFACE_CACHE_SIZE];

    /* What is see-through; see_through.h explains. */
    layer_block *layers;
    layer_list layer_lists[MAX_CELLS];
    bool has_layers;      /* if not, the lists mean nothing */
    bool has_solids;      /* the visibility buffer may hold something */
    bool has_late_solids; /* which may have arrived after layers that it hides */
    size_t layer_blocks;
    pending_list pending;
    size_t see_through_bytes, see_through_budget;
    bool overfull;

    /* The meshlet in hand. */
    uint32_t visit;
    const binned_meshlet *binned;
    const draw_item *item;
    const packed_meshlet *meshlet;
    uint32_t surface[2];  /* by face_side */
    uint32_t plane_quads; /* the size of a primitive's attribute planes; 0 if it is not to be shaded */
} tile_state;

INLINE visibility_block *block_at(const tile_state *tile, size_t cell, int sample) {
    return &tile->blocks[cell * (size_t)tile->pass->samples + (size_t)sample];
}

INLINE uint32_t layer_count(const tile_state *tile, size_t cell) {
    return tile->has_layers ? tile->layer_lists[cell].count : 0;
}

/* The block of its first sample. */
INLINE layer_block *layer_at(const tile_state *tile, const layer_list *list, uint32_t number) {
    return &tile->layers[list->first + number * (size_t)tile->pass->samples];
}

/* The product stands for a division, and is exact since a cell's number times the columns is under 2^20. */
INLINE packed_xy cell_corner(const tile_state *tile, uint32_t cell) {
    const int row = (int)((uint64_t)cell * tile->inverse_columns >> 20);
    const int column = (int)cell - row * tile->columns;
    return packed_splat(column * CELL_SUBPIXELS_X, row * CELL_SUBPIXELS_Y);
}

/* The PLANES_SOURCE of a primitive of the meshlet in hand. */
INLINE uint32_t source_word(const tile_state *tile, size_t primitive) {
    return tile->visit << MESHLET_SHIFT | (uint32_t)primitive;
}

/* That of the next primitive. A depth pass needs none. */
INLINE uint32_t next_id(const tile_state *tile, face_side side) {
    return tile->plane_quads ? tile->next_planes << SURFACE_BITS | (tile->surface[side] & SURFACE_MASK) : 0;
}

INLINE uint32_t planes_word(const tile_state *tile, uint32_t id, int field) {
    return float_bits(
        tile->space->attribute_planes.items[(id >> SURFACE_BITS) + (uint32_t)field / 4].f[field % 4]);
}

/* The item that an id is of, and the primitive's number in its mesh. */
INLINE const draw_item *source_of_id(const tile_state *tile, uint32_t id, uint32_t *number) {
    const uint32_t source = planes_word(tile, id, PLANES_SOURCE);
    const binned_meshlet *binned = tile->space->visits.items[source >> MESHLET_SHIFT];
    *number = meshlet_source_number(binned->meshlet, source % MESHLET_SIZE);
    return &tile->pass->items[binned->item];
}

/* The vertex at one corner of each lane's primitive. */
INLINE vint corner_vertices(vint corners, int corner_number) {
    return corners >> CORNER_BITS * corner_number & CORNER_MASK;
}

/* The four values that a table has for those vertices. */
INLINE void load_corner(const void *table, vint corners, int corner_number, vfloat out[4]) {
    const lane_indices vertices = spill_indices(corner_vertices(corners, corner_number));
    v_load_quads(table, vertices.lane, out);
}

#endif
