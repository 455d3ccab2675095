/* Stage 5 for long lines and long thin triangles. Most of their spans would be a pixel long, or empty. So
 * this walks along each one, cell by cell, and tests the samples against its edges.
 *
 *       . . . . # #
 *       . . # # # .       The walk takes one step of a cell at a time along the major axis, on which
 *       # # # . . .       the sliver is longer. At each step, the cells to look at lie between two
 *       --> major         parallel lines that enclose it.
 *
 * The edge functions are those of spans.simd.c, divided by SUBPIXELS. They may wrap far from the sliver,
 * but near it they fit 32 bits, and so they are right wherever they are tested. */
#include "pipeline/raster/rasterizers.h"

/* One edge's function. At a sample it is the sum of the parts for the cell, the pixel within that, and the
 * sample. */
typedef struct sliver_edge {
    vuint start, per_major, per_minor;
    vint gradient_x, gradient_y;
    vint at_sample[MAX_SAMPLES];
    vint most_in_cell; /* of the last two parts together */
} sliver_edge;

typedef struct sliver_walks {
    cell_range major, minor;
    vfloat slope, low, high; /* step i may touch from low + slope i up to high + slope i, in cells */
    vint cells_per_major, cells_per_minor; /* the steps of a cell's number */
    sliver_edge edges[4];
} sliver_walks;

INLINE cell_range select_range(vmask mask, cell_range a, cell_range b) {
    return (cell_range){vi_select(mask, a.first, b.first), vi_select(mask, a.last, b.last)};
}

/* Any slope would do, but that of the longest edge brings the two lines closest together. */
INLINE void enclose(const vfloat major[4], const vfloat minor[4], int corners, sliver_walks *walks) {
    const float slack = 0.02f; /* of a cell: far more than the rounding */
    vfloat run = v_splat(0), rise = run;
    UNROLLED
    for (int a = 0; a < 3; a++) {
        const int b = a + 1 < corners ? a + 1 : 0;
        const vmask longer = v_less(v_abs(run), v_abs(major[b] - major[a]));
        run = v_select(longer, major[b] - major[a], run);
        rise = v_select(longer, minor[b] - minor[a], rise);
    }

    const vfloat slope = v_select(v_less(v_abs(rise), v_abs(run) * 1e-6f), v_splat(1e-6f), rise / run);
    vfloat low = minor[0] - slope * major[0], high = low;
    UNROLLED
    for (int i = 1; i < corners; i++) {
        low = v_min(minor[i] - slope * major[i], low);
        high = v_max(minor[i] - slope * major[i], high);
    }
    walks->slope = slope;
    walks->low = low + v_min(slope, v_splat(0)) - slack;
    walks->high = high + v_at_least(slope, 0) + slack;

    /* The walk also ends where the lines leave the range of the minor axis. */
    const vfloat enters = (v_from_int(walks->minor.first) - walks->high) / slope;
    const vfloat leaves = (v_from_int(walks->minor.last + 1) - walks->low) / slope;
    const vint first = vi_from_float(v_clamp(v_min(enters, leaves), 0, MAX_TILE_SIZE));
    const vint last = vi_from_float(v_clamp(v_max(enters, leaves), -1, MAX_TILE_SIZE));
    walks->major = (cell_range){vi_max(walks->major.first, first), vi_min(walks->major.last, last)};
}

/* floor((gradient . offset + bias) / SUBPIXELS), for an offset of under a pixel each way. The whole products
 * might not fit 32 bits. So the gradient is split into a multiple of SUBPIXELS, which needs no rounding, and
 * the rest. */
INLINE vint edge_within_pixel(edge_gradient gradient, vint x, vint y) {
    const vint whole = (gradient.x >> SUBPIXEL_BITS) * x + (gradient.y >> SUBPIXEL_BITS) * y;
    const packed_xy rest = pack_xy(gradient.x & (SUBPIXELS - 1), gradient.y & (SUBPIXELS - 1));
    const vint bias = vi_select(gradient.owns_ties, vi_splat(0), vi_splat(-1));
    return whole + ((packed_dot(rest, pack_xy(x, y)) + bias) >> SUBPIXEL_BITS);
}

INLINE void set_up_edge(const tile_state *tile, const placed_primitives *slivers, int number, int corners,
                        vmask steep, sliver_edge *edge) {
    const edge_gradient gradient = gradient_of_edge(slivers, number, corners);
    const vint x = slivers->outline.x[number], y = slivers->outline.y[number];
    const vint per_column = gradient.x * CELL_WIDTH, per_row = gradient.y * CELL_HEIGHT;
    edge->start = (vuint)gradient.x * (vuint)(tile->x - (x >> SUBPIXEL_BITS)) +
                  (vuint)gradient.y * (vuint)(tile->y - (y >> SUBPIXEL_BITS));
    edge->per_major = (vuint)vi_select(steep, per_row, per_column);
    edge->per_minor = (vuint)vi_select(steep, per_column, per_row);
    edge->gradient_x = gradient.x;
    edge->gradient_y = gradient.y;

    vint most = vi_splat(INT32_MIN);
    for (int sample = 0; sample < tile->pass->samples; sample++) {
        edge->at_sample[sample] =
            edge_within_pixel(gradient, tile->pass->sample_x[sample] - (x & (SUBPIXELS - 1)),
                              tile->pass->sample_y[sample] - (y & (SUBPIXELS - 1)));
        most = vi_max(most, edge->at_sample[sample]);
    }
    edge->most_in_cell =
        most + vi_max(per_column - gradient.x, vi_splat(0)) + vi_max(per_row - gradient.y, vi_splat(0));
}

INLINE void set_up_walks(const tile_state *tile, const placed_primitives *slivers, int corners,
                         sliver_walks *walks) {
    const vint *x = slivers->outline.x, *y = slivers->outline.y;
    const box_vector box = box_of(x, y, corners, area_of(tile));
    const vmask steep = vi_less((box.right - box.left) * CELL_HEIGHT, (box.bottom - box.top) * CELL_WIDTH);
    vfloat major[4], minor[4];
    UNROLLED
    for (int i = 0; i < corners; i++) {
        const vfloat column = v_from_int(x[i] - tile->x * SUBPIXELS) * (1.0f / CELL_SUBPIXELS_X);
        const vfloat row = v_from_int(y[i] - tile->y * SUBPIXELS) * (1.0f / CELL_SUBPIXELS_Y);
        major[i] = v_select(steep, row, column);
        minor[i] = v_select(steep, column, row);
        set_up_edge(tile, slivers, i, corners, steep, &walks->edges[i]);
    }

    walks->major = select_range(steep, slivers->rows, slivers->columns);
    walks->minor = select_range(steep, slivers->columns, slivers->rows);
    walks->cells_per_major = vi_select(steep, vi_splat(tile->columns), vi_splat(1));
    walks->cells_per_minor = vi_select(steep, vi_splat(1), vi_splat(tile->columns));
    enclose(major, minor, corners, walks);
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
INLINE void list_jobs(const sliver_walks *walks, int lane, int corners, job_list *jobs) {
    size_t count = 0;
    for (int first = walks->major.first[lane]; first <= walks->major.last[lane]; first += LANES) {
        const vint step = vi_lane_numbers() + first;
        const vfloat rise = v_from_int(step) * walks->slope[lane];
        vint at = vi_max(vi_from_float(rise + walks->low[lane]), vi_splat(walks->minor.first[lane]));
        const vint end =
            vi_min(vi_from_float(rise + walks->high[lane] + 1), vi_splat(walks->minor.last[lane] + 1));

        vint cell = step * walks->cells_per_major[lane] + at * walks->cells_per_minor[lane];
        vuint values[4];
        UNROLLED
        for (int i = 0; i < corners; i++) {
            const sliver_edge *edge = &walks->edges[i];
            values[i] = edge->start[lane] + (uint32_t)edge->most_in_cell[lane] +
                        (vuint)step * edge->per_major[lane] + (vuint)at * edge->per_minor[lane];
        }

        vmask walking = vi_less(step, vi_splat(walks->major.last[lane] + 1)) & vi_less(at, end);
        while (mask_any(walking)) {
            const vuint signs = values[0] | values[1] | values[2] | values[corners - 1];
            const vmask touched = walking & vi_less(vi_splat(-1), (vint)signs);
            INVARIANT(count <= MOST_JOBS);
            vi_store(&jobs->cells[count], vi_compress(touched, cell));
            UNROLLED
            for (int i = 0; i < corners; i++) {
                vi_store(&jobs->edges[i][count], vi_compress(touched, (vint)values[i]));
                values[i] += walks->edges[i].per_minor[lane];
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
INLINE bool run_jobs(tile_state *tile, const placed_primitives *slivers, const sliver_walks *walks, int lane,
                     const job_list *jobs, int corners, raster_mode mode) {
    raster_target target;
    if (!open_target(tile, jobs->count, mode, &target))
        return false;

    vint in_cell[MAX_SAMPLES][4];
    UNROLLED
    for (int i = 0; i < corners; i++) {
        const sliver_edge *edge = &walks->edges[i];
        const vint at_pixel = lane_x() * edge->gradient_x[lane] + lane_y() * edge->gradient_y[lane];
        for (int sample = 0; sample < mode.samples; sample++)
            in_cell[sample][i] = at_pixel + (edge->at_sample[sample][lane] - edge->most_in_cell[lane]);
    }
    const primitive_vector *outline = &slivers->outline;
    const drawn_primitive primitive = {
        {outline->plane[0][lane], outline->plane[1][lane], outline->plane[2][lane]},
        outline->rank[lane],
        slivers->tag[lane]};
    const float tile_x = (float)(tile->x * SUBPIXELS - outline->x[0][lane]);
    const float tile_y = (float)(tile->y * SUBPIXELS - outline->y[0][lane]);

    unsigned visible = 0;
    for (size_t i = 0, count = jobs->count; i < count; i++) {
        const size_t cell = (uint32_t)jobs->cells[i];
        const vfloat x = v_from_int(packed_x(cell_corner(tile, cell))) + tile_x;
        const vfloat y = v_from_int(packed_y(cell_corner(tile, cell))) + tile_y;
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
    sliver_walks walks;
    set_up_walks(tile, slivers, corners, &walks);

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
