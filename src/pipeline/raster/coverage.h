/* The two ways through a tile. The rasterizers find the cells that a primitive covers, and hand each to
 * draw_sample.
 *
 *   rasterizer -+- solid ----------------------------------------------> visibility buffer -> shading
 *               |                                                        ^
 *               +- the rest -> coverage list -> stencil -+- cut-out -> alpha test
 *                                                        +- blended -> shading -> blending
 *
 * The list holds no more than which samples are covered. That is small, and so it can be put into any order.
 */
#ifndef PIPELINE_RASTER_COVERAGE_H
#define PIPELINE_RASTER_COVERAGE_H

#include "pipeline/raster/depth_test.h"

/* What a rasterizer's loops are specialized for. */
typedef struct raster_mode {
    int samples;
    bool listed;
} raster_mode;

/* Calls function(..., mode). The usual modes each get a copy of it, in which the compiler knows them. */
#define WITH_RASTER_MODE(tile, function, ...)                                                   \
    ((tile)->visit.is_listed ? WITH_SAMPLES((tile)->pass->samples, true, function, __VA_ARGS__) \
                             : WITH_SAMPLES((tile)->pass->samples, false, function, __VA_ARGS__))
#define WITH_SAMPLES(samples, listed, function, ...)                    \
    ((samples) == 1   ? function(__VA_ARGS__, (raster_mode){1, listed}) \
     : (samples) == 4 ? function(__VA_ARGS__, (raster_mode){4, listed}) \
                      : function(__VA_ARGS__, (raster_mode){samples, listed}))

/* Copies of what every cell needs, which the compiler can then keep in registers. */
typedef struct raster_target {
    const tile_state *tile;
    visibility_block *blocks;
    covered_block *next;
    float nearest;
    bool drops_hidden;
} raster_target;

/* Makes room for that many cells. False if memory ran out. */
INLINE bool open_target(tile_state *tile, size_t cells, raster_mode mode, raster_target *target) {
    coverage_list *list = &tile->space->coverage;
    if (mode.listed && !ARRAY_RESERVE(list, list->count + (cells + 1) * (size_t)mode.samples)) {
        tile->space->failed = true;
        return false;
    }
    *target = (raster_target){.tile = tile,
                              .blocks = tile->blocks,
                              .next = mode.listed ? list->items + list->count : NULL,
                              .nearest = tile->visit.binned->nearest,
                              .drops_hidden = tile->has_depth && !tile->visit.lists_hidden};
    return true;
}

INLINE void close_target(tile_state *tile, const raster_target *target, raster_mode mode) {
    coverage_list *list = &tile->space->coverage;
    if (mode.listed)
        list->count = (size_t)(target->next - list->items);
    INVARIANT(list->count <= list->capacity);
}

/* What draw_sample needs to know of a primitive. */
typedef struct drawn_primitive {
    depth_plane plane;
    int32_t rank;
    int32_t tag; /* its id; or if it is listed, its number among the listed primitives */
} drawn_primitive;

/* Draws one sample of a cell, and returns the lanes that may be seen. Follow a cell's last sample with
 * end_cell. (x, y) is each lane's sample, from the primitive's first corner. */
INLINE vmask draw_at(raster_target *target, const drawn_primitive *primitive, size_t cell, vfloat x, vfloat y,
                     int sample, vmask covered, raster_mode mode) {
    INVARIANT(cell < cell_count(target->tile));
    visibility_block *block = &target->blocks[cell * (size_t)mode.samples + (size_t)sample];
    if (!mode.listed) {
        const vfloat depth = depth_at(spread(primitive->plane, target->nearest), x, y);
        return draw_opaque(block, covered, (depth_and_rank){depth, vi_splat(primitive->rank)},
                           vi_splat(primitive->tag));
    }

    /* A tie passes for now. Whatever takes it from the list tests the depth again. */
    if (target->drops_hidden)
        covered &= v_at_most(block->nearest.depth, depth_at(spread(primitive->plane, target->nearest), x, y));

    /* As one word, which takes one store where the fields would take three. */
    const uint64_t word = (uint32_t)primitive->tag | (uint64_t)cell << 8 * offsetof(covered_block, cell) |
                          (uint64_t)mask_bits(covered) << 8 * offsetof(covered_block, lanes);
    memcpy(&target->next[sample], &word, sizeof word);
    return covered;
}

/* The same, where (x, y) is the cell's corner. Whole numbers of this size add exactly as floats, so every
 * rasterizer gets the same depth. */
INLINE vmask draw_sample(raster_target *target, const drawn_primitive *primitive, size_t cell, vfloat x,
                         vfloat y, int sample, vmask covered, raster_mode mode) {
    const tile_state *tile = target->tile;
    return draw_at(target, primitive, cell, x + tile->sample_x[sample], y + tile->sample_y[sample], sample,
                   covered, mode);
}

/* Writes a block of one primitive for each lane. */
INLINE void store_blocks(covered_block *to, int32_t primitive, vint cells, vint lanes) {
    _Static_assert(offsetof(covered_block, cell) == 4 && offsetof(covered_block, lanes) == 6, "two words");
    vi_store_pairs(to, vi_splat(primitive), cells | vi_shift_left(lanes, 16));
}

/* A cell is always written to the list, and the end moves past it if it may be seen. That needs no branch. */
INLINE unsigned end_cell(raster_target *target, vmask seen, raster_mode mode) {
    const unsigned lanes = mask_bits(seen);
    if (mode.listed)
        target->next += (lanes != 0) * (size_t)mode.samples;
    return lanes;
}

/* What gives the depths of one sample of a listed primitive, in any cell. */
typedef struct listed_sample {
    spread_plane plane;
    vfloat x, y; /* from the plane's origin; in the tile's first cell until it is moved */
    vint rank;
} listed_sample;

INLINE listed_sample sample_of_listed(const tile_state *tile, const listed_primitive *primitive, int sample) {
    return (listed_sample){spread(primitive->plane, primitive->nearest),
                           tile->sample_x[sample] + primitive->corner_x,
                           tile->sample_y[sample] + primitive->corner_y, vi_splat(primitive->rank)};
}

INLINE listed_sample move_to_cell(const tile_state *tile, listed_sample sample, size_t cell) {
    sample.x += tile->cell_x[cell];
    sample.y += tile->cell_y[cell];
    return sample;
}

/* Of a sample that has been moved to its cell. If it is the first there, `later` may choose another. */
INLINE depth_and_rank depth_of_sample(const tile_state *tile, const listed_sample *moved, size_t later) {
    const vfloat x = later ? moved->x + tile->from_first_x[later] : moved->x;
    const vfloat y = later ? moved->y + tile->from_first_y[later] : moved->y;
    return (depth_and_rank){depth_at(moved->plane, x, y), moved->rank};
}

INLINE depth_and_rank depth_in_cell(const tile_state *tile, const listed_sample *sample, size_t cell) {
    const listed_sample moved = move_to_cell(tile, *sample, cell);
    return depth_of_sample(tile, &moved, 0);
}

INLINE depth_and_rank listed_depth(const tile_state *tile, const listed_primitive *primitive, size_t cell,
                                   int sample) {
    const listed_sample own = sample_of_listed(tile, primitive, sample);
    return depth_in_cell(tile, &own, cell);
}

/* Those of the lanes that the visibility buffer does not hide. A fragment does not hide itself. */
INLINE vmask unhidden(const visibility_block *block, vmask lanes, depth_and_rank fragment) {
    return lanes & mask_not(is_in_front(block->nearest, fragment));
}

/* Leaves one of a cell's blocks the lanes that the visibility buffer does not hide. */
INLINE vmask keep_seen(covered_block *block, const visibility_block *solids, depth_and_rank fragment) {
    const vmask seen = unhidden(solids, mask_from_bits(block->lanes), fragment);
    block->lanes = (uint16_t)mask_bits(seen);
    return seen;
}

INLINE const shading_state *surface_of_listed(const tile_state *tile, const covered_block *block) {
    return &tile->space->surfaces.items[tile->space->listed.items[block->primitive].surface];
}

/* For sort_by_upper_half, which takes the half to be unsigned. */
INLINE uint64_t rank_key(const listed_primitive *primitive, uint32_t payload) {
    return (uint64_t)((uint32_t)primitive->rank - FIRST_RANK) << 32 | payload;
}

/* The lists of a tile should stay near the cache. One that needs more is drawn again in pieces, down to this
 * size. A piece would have no apron, but a pass with one empties the lists after each meshlet. */
#define LIST_BUDGET ((size_t)12 << 20)
enum { SMALLEST_PIECE = 4 };

INLINE bool is_overfull(const tile_state *tile) {
    const workspace *space = tile->space;
    const size_t bytes = (space->coverage.count + space->ordered.count) * sizeof(covered_block) +
                         space->listed.count * sizeof(listed_primitive);
    const bool is_divisible = max_int(tile->width, tile->height) > SMALLEST_PIECE && !tile->pass->apron;
    return bytes > LIST_BUDGET && is_divisible;
}

/* coverage_order.simd.c. Each moves blocks from the coverage list, from `first` on, to the end of the ordered
 * one. They are false if memory ran out. */

/* In the order of the draws and their primitives. */
bool order_by_rank(tile_state *tile, size_t first) PER_ISA(order_by_rank);
/* The primitives from near to far, until the first that lies behind `bound`. The others stay where they are.
 */
bool order_by_depth(tile_state *tile, size_t first, float bound) PER_ISA(order_by_depth);

#endif
