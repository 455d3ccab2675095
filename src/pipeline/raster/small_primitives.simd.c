/* Stage 5 for small primitives: the test of each job's samples. small_primitives.h has the steps before it.
 */
#include "pipeline/raster/small_primitives.h"

INLINE void run_jobs(tile_state *tile, small_batch *batch, int corners, raster_mode mode) {
    raster_target target;
    if (!open_target(tile, batch->job_count, mode, &target))
        return;

    for (size_t i = 0, count = batch->job_count; i < count; i++) {
        const size_t number = (size_t)batch->job[i] % SMALL_BATCH;
        const size_t cell = (size_t)batch->job[i] / SMALL_BATCH;
        const packed_xy corner = {vi_splat(batch->job_corner[i])};
        const drawn_primitive primitive = {
            {batch->plane[0][number], batch->plane[1][number], batch->plane[2][number]},
            batch->rank[number],
            batch->tag[number]};
        edge_functions edges;
        UNROLLED
        for (int edge = 0; edge < corners; edge++) {
            edges.gradient[edge].word = vi_splat(batch->gradient[edge][number]);
            edges.threshold[edge] = vi_splat(batch->threshold[edge][number]);
        }

        vmask seen = mask_from_bits(0);
        UNROLLED_BY_FOUR
        for (int sample = 0; sample < mode.samples; sample++) {
            const packed_xy point = packed_add(corner, tile->sample_offsets[sample]);
            const vmask covered = inside_all(&edges, corners, point);
            if (mode.samples == 1) /* several would share the unpacking of the corner */
                seen |= draw_at(&target, &primitive, cell, v_from_int(packed_x(point)),
                                v_from_int(packed_y(point)), sample, covered, mode);
            else
                seen |= draw_sample(&target, &primitive, cell, v_from_int(packed_x(corner)),
                                    v_from_int(packed_y(corner)), sample, covered, mode);
        }
        batch->visible[number] |= (int32_t)end_cell(&target, seen, mode);
    }
    close_target(tile, &target, mode);
}

void run_small_jobs(tile_state *tile, small_batch *batch) {
    if (corner_count(tile->visit.item) == 3)
        WITH_RASTER_MODE(tile, run_jobs, tile, batch, 3);
    else
        WITH_RASTER_MODE(tile, run_jobs, tile, batch, 4);
    batch->job_count = 0;
}
