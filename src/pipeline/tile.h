/* A tile in the making, and the stages that work on it. */
#ifndef PIPELINE_TILE_H
#define PIPELINE_TILE_H

#include "pipeline/batch.h"
#include "pipeline/clip.h"

/* A vector holds a cell of pixels, four wide. */
enum { CELL_WIDTH = 4, CELL_HEIGHT = LANES / CELL_WIDTH, MAX_TILE_SIZE = 128 };

INLINE vint lane_x(void) {
    return vi_lane_numbers() & (CELL_WIDTH - 1);
}
INLINE vint lane_y(void) {
    return vi_lane_numbers() / CELL_WIDTH;
}

/* One sample of each pixel of a cell. Id 0 is nothing. */
typedef struct block {
    vfloat key;
    vint id, color;
} block;

enum { VERTEX_ROOM = CLUSTER_VERTICES + VECTOR_SLACK, VARYING_QUADS = (SLOT_EDGE + 3) / 4 };

/* The vertices of the cluster in hand. */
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
INLINE vfloat absent_component(size_t which) {
    return v_splat(which >= SLOT_COLOR && which < SLOT_CUSTOM ? 1.0f : 0.0f);
}

/* Primitives of the cluster in hand that won a sample, and so need a record. */
typedef struct winner_list {
    _Alignas(64) uint32_t word[VERTEX_ROOM];
    uint32_t id[VERTEX_ROOM], source[VERTEX_ROOM];
    size_t count;
} winner_list;

typedef struct winners {
    winner_list small, other;
    _Alignas(64) float basis[BASIS_FIELDS][VERTEX_ROOM]; /* of the others */
} winners;

/* Fragments of one surface that wait to be shaded, and the blocks that they came from. */
typedef struct queue {
    _Alignas(64) uint32_t id[BATCH_SIZE + LANES];
    uint32_t place[BATCH_SIZE + LANES];
    block *block[BATCH_SIZE];
    uint16_t lanes[BATCH_SIZE];
    size_t count, block_count;
    uint32_t surface;
} queue;

enum { QUEUE_COUNT = 16, SURFACE_CACHE_SIZE = 256, FIRST_ID = RECORD_MAX_QUADS };
typedef enum side { SIDE_FRONT, SIDE_BACK } side;

typedef struct tile {
    vertex_stage vertices;
    winners won[2]; /* by side */
    queue queues[QUEUE_COUNT];
    batch batch;
    vint sample_places[MAX_SAMPLES]; /* subpixels from the corner of a cell: x below, y above */

    const pass *run;
    workspace *space;
    int x, y, width, height; /* in pixels of the image */
    int columns, rows;       /* in cells */
    /* Cell c has the blocks from c * samples. The opaque cells come first, a row after another. Each heads a
     * list, through `next_layer`, of the see-through layers before it from far to near. */
    block *blocks;
    size_t cell_count;
    uint32_t next_id;
    uint32_t surface_cache[SURFACE_CACHE_SIZE];

    /* The cluster in hand. */
    uint32_t visit;
    const entry *entry;
    const item *item;
    const cluster *cluster;
    uint32_t surface[2];   /* by side */
    uint32_t record_quads; /* 0 if it is not to be shaded */
} tile;

INLINE bool has_layers(const tile *of) {
    return of->cell_count > (size_t)of->columns * (size_t)of->rows;
}

INLINE uint32_t record_word(const quad *records, uint32_t id, enum record_field field) {
    return float_bits(records[id].f[field]);
}

/* The item and the number in its source of the primitive that a record is of. */
INLINE const item *source_of_record(const tile *in, uint32_t id, uint32_t *number) {
    const uint32_t source = record_word(in->space->records.items, id, RECORD_SOURCE);
    const entry *visit = in->space->visits.items[source >> CLUSTER_SHIFT];
    const item *from = &in->run->items[visit->item];
    *number = cluster_source_number(visit->cluster, source % CLUSTER_SIZE);
    return from;
}

/* The colour of one sample of a cell, which is that of the first sample with the same primitive. */
INLINE vint sample_color(const block *cell, int sample, vint where_empty) {
    vint color = cell[sample].color;
    for (int earlier = sample - 1; earlier >= 0; earlier--)
        color = vi_select(vi_equal(cell[sample].id, cell[earlier].id), cell[earlier].color, color);
    return vi_select(vi_equal(cell[sample].id, vi_splat(0)), where_empty, color);
}

/* cull.c */
bool cull_clusters(const pass *run, workspace *space, uint32_t item_number, range clusters, bin *into)
    PER_ISA(cull_clusters);
/* vertices.c */
void vertices_to_eye(vertex_stage *into, const item *from, const cluster *shape, double time)
    PER_ISA(vertices_to_eye);
void vertices_to_screen(tile *in) PER_ISA(vertices_to_screen);
/* user_shader.c */
void run_vertex_shader(vertex_stage *of, const item *from, double time) PER_ISA(run_vertex_shader);
/* primitives.c: draws the cluster in hand. */
void draw_primitives(tile *in) PER_ISA(draw_primitives);
/* small_triangles.c: draws those that are small, and gives the lanes of each vector that are left to do. */
enum { CLUSTER_VECTORS = CLUSTER_SIZE / LANES };
void draw_small_triangles(tile *in, unsigned left_to_do[CLUSTER_VECTORS]) PER_ISA(draw_small_triangles);
void basis_of_small_triangles(const tile *in, vint words, vfloat basis[BASIS_FIELDS])
    PER_ISA(basis_of_small_triangles);
/* spans.c: true if they won a sample. */
bool fill_polygon(tile *in, const screen_polygon *polygon) PER_ISA(fill_polygon);
bool fill_square(tile *in, const screen_vertex *top_left, const screen_vertex *bottom_right)
    PER_ISA(fill_square);
/* records.c */
void write_records(tile *in, side which) PER_ISA(write_records);
/* fragments.c */
void shade_tile(tile *in) PER_ISA(shade_tile);
/* resolve.c and data_planes.c */
void resolve_tile(const tile *in) PER_ISA(resolve_tile);
void resolve_empty_tile(const tile *in) PER_ISA(resolve_empty_tile);
void write_data_planes(const tile *in) PER_ISA(write_data_planes);
void write_depth_keys(const tile *in) PER_ISA(write_depth_keys);

/* The x, y and z (or w) of one corner of each lane's primitive. */
INLINE void load_corner(const void *vertices, vint words, int corner_number, vfloat out[4]) {
    const lane_indices index = indices_of(words >> CORNER_BITS * corner_number & CORNER_MASK);
    v_load_quads(vertices, index.of, out);
}

#endif
