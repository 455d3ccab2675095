/* A tile in the making. Every stage from the vertices to the resolve works on this, while it is in cache. */
#ifndef PIPELINE_TILE_H
#define PIPELINE_TILE_H

#include "pipeline/primitives/screen_vertex.h"
#include "pipeline/raster/barycentrics.h"
#include "pipeline/raster/packed_xy.h"
#include "pipeline/shading/batch.h"

/* A cell is the pixels that one vector holds: 4 x 4, 4 x 2 or 4 x 1. */
enum { CELL_WIDTH = 4, CELL_HEIGHT = LANES / CELL_WIDTH };

_Static_assert(MAX_TILE_SIZE <= 32768 / SUBPIXELS, "a position in a tile fits a packed_xy");

/* Each lane's pixel in its cell. */
INLINE vint lane_x(void) {
    return vi_lane_numbers() & (CELL_WIDTH - 1);
}
INLINE vint lane_y(void) {
    return vi_lane_numbers() / CELL_WIDTH;
}

/* The visibility buffer, for one sample of each pixel of a cell. It holds which primitive is seen there, so
 * that shading can wait until that is settled. An id is where the primitive's attribute planes start, and
 * 0 is nothing. The colour is filled in by shading. */
typedef struct visibility_block {
    vfloat depth;
    vint id, color;
} visibility_block;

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
    uint32_t id[VERTEX_ROOM], source[VERTEX_ROOM];
    size_t count;
} visible_list;

typedef struct visible_primitives {
    visible_list small, other;
    _Alignas(64) float barycentrics[BARY_FIELDS][VERTEX_ROOM]; /* of the others */
} visible_primitives;

/* Fragments of one surface that wait to be shaded, and the blocks that they came from. */
typedef struct fragment_queue {
    _Alignas(64) uint32_t id[BATCH_SIZE + LANES];
    uint32_t position[BATCH_SIZE + LANES];
    visibility_block *block[BATCH_SIZE];
    uint16_t lanes[BATCH_SIZE];
    size_t count, block_count;
    uint32_t surface;
} fragment_queue;

/* The planes before FIRST_ID belong to nothing: unused lanes write there. */
enum { QUEUE_COUNT = 16, SURFACE_CACHE_SIZE = 256, FIRST_ID = PLANES_MAX_QUADS };
typedef enum face_side { SIDE_FRONT, SIDE_BACK } face_side;

typedef struct tile_state {
    vertex_stage vertices;
    visible_primitives visible[2]; /* by face_side */
    fragment_queue queues[QUEUE_COUNT];
    shading_batch batch;
    packed_xy sample_offsets[MAX_SAMPLES]; /* from the corner of a cell */

    const render_pass *pass;
    workspace *space;
    int x, y, width, height; /* in pixels of the image */
    int columns, rows;       /* in cells */
    /* Cell c has the blocks from c * samples. The opaque cells come first, a row after another. Each heads a
     * list, through `next_layer`, of the see-through layers before it from far to near. */
    visibility_block *blocks;
    size_t cell_count;
    uint32_t next_id;
    uint32_t surface_cache[SURFACE_CACHE_SIZE];

    /* The meshlet in hand. */
    uint32_t visit;
    const binned_meshlet *binned;
    const draw_item *item;
    const packed_meshlet *meshlet;
    uint32_t surface[2];  /* by face_side */
    uint32_t plane_quads; /* the size of a primitive's attribute planes; 0 if it is not to be shaded */
} tile_state;

INLINE bool has_layers(const tile_state *tile) {
    return tile->cell_count > (size_t)tile->columns * (size_t)tile->rows;
}

/* The PLANES_SOURCE of a primitive of the meshlet in hand. */
INLINE uint32_t source_word(const tile_state *tile, size_t primitive) {
    return tile->visit << MESHLET_SHIFT | (uint32_t)primitive;
}

INLINE uint32_t planes_word(const quad *planes, uint32_t id, enum planes_field field) {
    return float_bits(planes[id].f[field]);
}

/* The item that an id is of, and the primitive's number in its mesh. */
INLINE const draw_item *source_of_id(const tile_state *tile, uint32_t id, uint32_t *number) {
    const uint32_t source = planes_word(tile->space->attribute_planes.items, id, PLANES_SOURCE);
    const binned_meshlet *binned = tile->space->visits.items[source >> MESHLET_SHIFT];
    *number = meshlet_source_number(binned->meshlet, source % MESHLET_SIZE);
    return &tile->pass->items[binned->item];
}

/* The colour of one sample of a cell, which is that of the first sample with the same primitive. */
INLINE vint sample_color(const visibility_block *cell, int sample, vint where_empty) {
    vint color = cell[sample].color;
    for (int earlier = sample - 1; earlier >= 0; earlier--)
        color = vi_select(vi_equal(cell[sample].id, cell[earlier].id), cell[earlier].color, color);
    return vi_select(vi_equal(cell[sample].id, vi_splat(0)), where_empty, color);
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
