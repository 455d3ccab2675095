/* Stage 5 for long lines and long thin triangles. Most of their spans would be a few pixels long. So this
 * walks along each one, cell by cell, and tests the samples against its edges. */
#include "pipeline/raster/sliver_walk.h"

/* What a walk by cells adds to the set-up. */
typedef struct cell_walks {
    sliver_walks shared;
    vfloat low, high;                      /* step i may touch from low + slope i up to high + slope i */
    vint cells_per_major, cells_per_minor; /* the steps of a cell's number */
    vint most_in_cell[4]; /* that each edge's function has above its value at the first pixel */
} cell_walks;

INLINE void set_up_cell_walks(const tile_state *tile, const placed_primitives *slivers, int corners,
                              cell_walks *walks) {
    const sliver_walks *shared = &walks->shared;
    set_up_walks(tile, slivers, corners, (step_size){CELL_WIDTH, CELL_HEIGHT}, &walks->shared);
    walks->low = shared->low + v_min(shared->slope, v_splat(0));
    walks->high = shared->high + v_at_least(shared->slope, 0);
    walks->cells_per_major = 1 + shared->is_steep * (tile->columns - 1);
    walks->cells_per_minor = tile->columns + 1 - walks->cells_per_major;

    UNROLLED
    for (int i = 0; i < corners; i++) {
        const sliver_edge *edge = &shared->edges[i];
        vint most = edge->at_sample[0];
        for (int sample = 1; sample < tile->pass->samples; sample++)
            most = vi_max(most, edge->at_sample[sample]);
        walks->most_in_cell[i] = most + vi_max(edge->gradient_x, vi_splat(0)) * (CELL_WIDTH - 1) +
                                 vi_max(edge->gradient_y, vi_splat(0)) * (CELL_HEIGHT - 1);
    }
}

/* The cells that one sliver may touch. A walk has no more steps than a tile has rows of cells. A step crosses
 * the sliver's width, with a cell more for the slope, one for each end, and one for the slack. */
enum { MOST_JOBS = MAX_TILE_SIZE / CELL_HEIGHT * (SLIVER_WIDTH / CELL_SUBPIXELS_Y + 5) };

typedef struct job_list {
    _Alignas(
        64) int32_t edges[4][MOST_JOBS + LANES]; /* the cell's part of each function, with `most_in_cell` */
    int32_t cells[MOST_JOBS + LANES];
    size_t count;
} job_list;

/* Each lane takes one step of the walk. */
INLINE void list_jobs(const cell_walks *walks, int lane, int corners, job_list *jobs) {
    size_t count = 0;
    for (int first = walks->shared.major.first[lane]; first <= walks->shared.major.last[lane];
         first += LANES) {
        const vint step = vi_lane_numbers() + first;
        const vfloat rise = v_from_int(step) * walks->shared.slope[lane];
        vint at = vi_max(vi_from_float(rise + walks->low[lane]), vi_splat(walks->shared.minor.first[lane]));
        const vint end =
            vi_min(vi_from_float(rise + walks->high[lane] + 1), vi_splat(walks->shared.minor.last[lane] + 1));

        vint cell = step * walks->cells_per_major[lane] + at * walks->cells_per_minor[lane];
        vuint values[4];
        UNROLLED
        for (int i = 0; i < corners; i++) {
            const sliver_edge *edge = &walks->shared.edges[i];
            values[i] = edge->start[lane] + (uint32_t)walks->most_in_cell[i][lane] +
                        (vuint)step * edge->per_major[lane] + (vuint)at * edge->per_minor[lane];
        }

        vmask walking = vi_less(step, vi_splat(walks->shared.major.last[lane] + 1)) & vi_less(at, end);
        while (mask_any(walking)) {
            const vuint signs = values[0] | values[1] | values[2] | values[corners - 1];
            const vmask touched = walking & vi_less(vi_splat(-1), (vint)signs);
            INVARIANT(count <= MOST_JOBS);
            vi_store(&jobs->cells[count], vi_compress(touched, cell));
            UNROLLED
            for (int i = 0; i < corners; i++) {
                vi_store(&jobs->edges[i][count], vi_compress(touched, (vint)values[i]));
                values[i] += walks->shared.edges[i].per_minor[lane];
            }
            count += mask_count(touched);

            cell += walks->cells_per_minor[lane];
            at += 1;
            walking &= vi_less(at, end);
        }
    }
    jobs->count = count;
}

/* True if it may be seen. */
INLINE bool run_jobs(tile_state *tile, const placed_primitives *slivers, const cell_walks *walks, int lane,
                     const job_list *jobs, int corners, raster_mode mode) {
    raster_target target;
    if (!open_target(tile, jobs->count, mode, &target))
        return false;

    vint in_cell[MAX_SAMPLES][4];
    UNROLLED
    for (int i = 0; i < corners; i++) {
        const sliver_edge *edge = &walks->shared.edges[i];
        const vint at_pixel = lane_x() * edge->gradient_x[lane] + lane_y() * edge->gradient_y[lane];
        for (int sample = 0; sample < mode.samples; sample++)
            in_cell[sample][i] = at_pixel + (edge->at_sample[sample][lane] - walks->most_in_cell[i][lane]);
    }
    const primitive_vector *outline = &slivers->outline;
    const drawn_primitive primitive = primitive_in_lane(slivers, lane);
    const float tile_x = (float)(tile->x * SUBPIXELS - outline->x[0][lane]);
    const float tile_y = (float)(tile->y * SUBPIXELS - outline->y[0][lane]);

    unsigned visible = 0;
    for (size_t i = 0, count = jobs->count; i < count; i++) {
        const size_t cell = (uint32_t)jobs->cells[i];
        const vfloat x = v_splat(tile->cell_x[cell]) + tile_x;
        const vfloat y = v_splat(tile->cell_y[cell]) + tile_y;
        vmask seen = mask_from_bits(0);
        UNROLLED_BY_FOUR
        for (int sample = 0; sample < mode.samples; sample++) {
            vint signs = in_cell[sample][0] + jobs->edges[0][i];
            UNROLLED
            for (int edge = 1; edge < corners; edge++)
                signs |= in_cell[sample][edge] + jobs->edges[edge][i];
            seen |= draw_sample(&target, &primitive, cell, x, y, sample, vi_less(vi_splat(-1), signs), mode);
        }
        visible |= end_cell(&target, seen, mode);
    }
    close_target(tile, &target, mode);
    return visible;
}

INLINE unsigned walk_slivers(tile_state *tile, const placed_primitives *slivers, unsigned lanes,
                             int corners) {
    cell_walks walks;
    set_up_cell_walks(tile, slivers, corners, &walks);

    unsigned visible = 0;
    for (; lanes; lanes &= lanes - 1) {
        const int lane = first_lane(lanes);
        job_list jobs;
        list_jobs(&walks, lane, corners, &jobs);
        if (jobs.count && WITH_RASTER_MODE(tile, run_jobs, tile, slivers, &walks, lane, &jobs, corners))
            visible |= 1u << lane;
    }
    return visible;
}

unsigned draw_slivers(tile_state *tile, const placed_primitives *slivers, unsigned lanes) {
    if (corner_count(tile->visit.item) == 3)
        return walk_slivers(tile, slivers, lanes, 3);
    return walk_slivers(tile, slivers, lanes, 4);
}
