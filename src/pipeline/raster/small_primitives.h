/* Stage 5 for small primitives, which most are. This is a half-space rasterizer (Pineda, 1988). It works in
 * three steps, of which the first two are here:
 *
 *   1. With a primitive in each lane, it sets up their edge functions.
 *   2. Still so, it walks their boxes and lists the cells that each may touch. Those are its jobs.
 *   3. With a pixel in each lane, it tests each job's samples against the edges.
 *
 * An edge function is gradient . (p - a), for an edge that starts at a. The gradient is the edge turned a
 * quarter turn inwards, so the function is positive inside and 0 on the edge. Moving what is constant to the
 * other side leaves the test
 *
 *     gradient . p > threshold
 *
 * where p counts from the primitive's first corner, and so fits a packed_xy. */
#ifndef PIPELINE_RASTER_SMALL_PRIMITIVES_H
#define PIPELINE_RASTER_SMALL_PRIMITIVES_H

#include "pipeline/raster/rasterizers.h"

/* A value for each primitive of a batch: written by vector, and read by primitive. */
enum { SMALL_BATCH = MESHLET_SIZE, JOB_ROOM = 1024 };
typedef int32_t int_per_primitive[SMALL_BATCH + LANES];
typedef float float_per_primitive[SMALL_BATCH + LANES];

typedef struct small_batch {
    _Alignas(64) int_per_primitive gradient[4], threshold[4]; /* a gradient is a packed_xy */
    float_per_primitive plane[3];
    int_per_primitive rank, tag;
    int_per_primitive visible; /* not 0 once a job has found that it may be seen */

    /* One flat loop over jobs has no branch to mispredict, as a loop for each primitive would. */
    int32_t job[JOB_ROOM + LANES];        /* the cell times SMALL_BATCH, plus the primitive */
    int32_t job_corner[JOB_ROOM + LANES]; /* a packed_xy: the cell's corner, from the primitive's first */
    size_t job_count;
} small_batch;

/* small_primitives.simd.c: step 3, for the jobs so far. */
void run_small_jobs(tile_state *tile, small_batch *batch) PER_ISA(run_small_jobs);

typedef struct edge_functions {
    packed_xy gradient[4];
    vint threshold[4];
} edge_functions;

INLINE vmask inside_all(const edge_functions *edges, int corners, packed_xy point) {
    vmask inside = vi_less(edges->threshold[0], packed_dot(edges->gradient[0], point));
    UNROLLED
    for (int edge = 1; edge < corners; edge++)
        inside &= vi_less(edges->threshold[edge], packed_dot(edges->gradient[edge], point));
    return inside;
}

/* Along one axis of a cell: where its sample lies that is farthest along a gradient of that sign. */
INLINE vint innermost_sample(vint gradient, int cell_size, int inset) {
    return vi_select(vi_less(gradient, vi_splat(0)), vi_splat(inset), vi_splat(cell_size - inset));
}

/* Step 1. A cell is wholly outside an edge if its sample that lies farthest along the gradient is. This
 * returns edge functions that make that trivial reject, when they are given the cell's corner. */
INLINE edge_functions set_up_edges(small_batch *batch, size_t first, const placed_primitives *placed,
                                   int corners, int inset) {
    const vint *x = placed->outline.x, *y = placed->outline.y;
    edge_functions for_cells;
    UNROLLED
    for (int a = 0; a < corners; a++) {
        const edge_gradient inwards = gradient_of_edge(placed, a, corners);
        const packed_xy gradient = pack_xy(inwards.x, inwards.y);
        const bool has_first_corner = a == 0 || a == corners - 1;
        const vint on_edge =
            has_first_corner ? vi_splat(0) : packed_dot(gradient, pack_xy(x[a] - x[0], y[a] - y[0]));

        /* In whole numbers, "at least n" is "more than n - 1". */
        const vint threshold = vi_select(inwards.owns_ties, on_edge - 1, on_edge);
        vi_store(&batch->gradient[a][first], gradient.word);
        vi_store(&batch->threshold[a][first], threshold);

        const packed_xy innermost = pack_xy(innermost_sample(inwards.x, CELL_SUBPIXELS_X, inset),
                                            innermost_sample(inwards.y, CELL_SUBPIXELS_Y, inset));
        for_cells.gradient[a] = gradient;
        for_cells.threshold[a] = (vint)((vuint)threshold - (vuint)packed_dot(gradient, innermost));
    }
    return for_cells;
}

/* Step 2. Each lane walks its own box, row by row, until the largest is done. */
INLINE void list_jobs(tile_state *tile, small_batch *batch, size_t first, const placed_primitives *placed,
                      vmask walking, const edge_functions *edges, int corners) {
    const cell_range columns = placed->columns, rows = placed->rows;
    const packed_xy first_corner =
        pack_xy((columns.first * CELL_WIDTH + tile->x) * SUBPIXELS - placed->outline.x[0],
                (rows.first * CELL_HEIGHT + tile->y) * SUBPIXELS - placed->outline.y[0]);
    const vint steps_across = vi_select(walking, columns.last - columns.first, vi_splat(0));
    const vint steps_down = vi_select(walking, rows.last - rows.first, vi_splat(0));
    const vint last_x = steps_across * CELL_SUBPIXELS_X;
    const packed_xy last_corner = pack_xy(last_x, steps_down * CELL_SUBPIXELS_Y);

    /* From the end of a row to the start of the next. */
    const vint job_to_next_row = (tile->columns - steps_across) * SMALL_BATCH;
    const vint corner_to_next_row = packed_splat(0, CELL_SUBPIXELS_Y).word - last_x;

    const vint first_cell = rows.first * tile->columns + columns.first;
    vint job = first_cell * SMALL_BATCH + vi_lane_numbers() + (int32_t)first;
    packed_xy corner = packed_splat(0, 0);
    do {
        if (batch->job_count > JOB_ROOM)
            run_small_jobs(tile, batch);

        const packed_xy from_vertex = packed_add(first_corner, corner);
        const vmask touched = walking & inside_all(edges, corners, from_vertex);
        const size_t count = batch->job_count;
        vi_store(&batch->job[count], vi_compress(touched, job));
        vi_store(&batch->job_corner[count], vi_compress(touched, from_vertex.word));
        batch->job_count = count + mask_count(touched);

        walking &= vi_less(corner.word, last_corner.word);
        const vmask row_ends = vi_equal(packed_x(corner), last_x);
        const vint corner_step = vi_select(row_ends, corner_to_next_row, vi_splat(CELL_SUBPIXELS_X));
        job += vi_select(row_ends, job_to_next_row, vi_splat(SMALL_BATCH));
        corner.word = (vint)((vuint)corner.word + (vuint)corner_step); /* a finished lane may wrap */
    } while (mask_any(walking));
}

/* Takes those lanes into the batch, at the places from `first` on. */
INLINE void add_small_primitives(tile_state *tile, small_batch *batch, size_t first,
                                 const placed_primitives *placed, vmask lanes, int corners) {
    for (size_t i = 0; i < 3; i++)
        v_store(&batch->plane[i][first], placed->outline.plane[i]);
    vi_store(&batch->rank[first], placed->outline.rank);
    vi_store(&batch->tag[first], placed->tag);

    const edge_functions edges = set_up_edges(batch, first, placed, corners, sample_inset(tile->pass));
    list_jobs(tile, batch, first, placed, lanes, &edges, corners);
}

#endif
