/* Stage 5 for long thin triangles. Most of their spans would be a pixel long, or empty. So this walks along
 * each one, cell by cell, and tests the samples against its three edges.
 *
 *       . . . . # #
 *       . . # # # .       The walk takes one step of a cell at a time along the major axis, on which
 *       # # # . . .       the triangle is longer. At each step, the cells to look at lie between two
 *       --> major         parallel lines that enclose the triangle.
 *
 * The edge functions are those of spans.simd.c, divided by SUBPIXELS. They may wrap far from the triangle,
 * but near it they fit 32 bits, and so they are right wherever they are tested. */
#include "pipeline/raster/slivers.h"

#include "pipeline/raster/see_through.h"

/* A value that is linear over the cells of the tile. */
typedef struct cell_function {
    vuint start, per_major, per_minor;
} cell_function;

/* What a job knows of its cell's corner. X and Y are subpixels from the triangle's first vertex. */
enum { JOB_EDGE, JOB_X = JOB_EDGE + 3, JOB_Y, JOB_CELL, JOB_FIELDS };

typedef struct sliver_walks {
    cell_range major, minor;
    vfloat slope, low, high; /* step i may touch from low + slope i up to high + slope i, in cells */
    cell_function fields[JOB_FIELDS];
    /* At a sample p of a cell, an edge's function is its field plus (gradient . p + rest) / SUBPIXELS. */
    vint gradient_x[3], gradient_y[3], rest[3];
    vint most_in_cell[3]; /* of that addition */
} sliver_walks;

INLINE cell_function function_of(vmask steep, vuint start, vint per_column, vint per_row) {
    return (cell_function){start, (vuint)vi_select(steep, per_row, per_column),
                           (vuint)vi_select(steep, per_column, per_row)};
}

INLINE cell_range select_range(vmask mask, cell_range a, cell_range b) {
    return (cell_range){vi_select(mask, a.first, b.first), vi_select(mask, a.last, b.last)};
}

/* Any slope would do, but that of the longest edge brings the two lines closest together. */
INLINE void enclose(const vfloat major[3], const vfloat minor[3], sliver_walks *walks) {
    const float slack = 0.02f; /* of a cell: far more than the rounding */
    vfloat run = v_splat(0), rise = run;
    UNROLLED
    for (int a = 0; a < 3; a++) {
        const vfloat along = major[(a + 1) % 3] - major[a];
        const vmask longer = v_less(v_abs(run), v_abs(along));
        run = v_select(longer, along, run);
        rise = v_select(longer, minor[(a + 1) % 3] - minor[a], rise);
    }
    const vfloat slope = v_select(v_less(v_abs(rise), v_abs(run) * 1e-5f), v_splat(1e-5f), rise / run);
    const vfloat heights[3] = {minor[0] - slope * major[0], minor[1] - slope * major[1],
                               minor[2] - slope * major[2]};
    walks->slope = slope;
    walks->low = v_min(v_min(heights[0], heights[1]), heights[2]) + v_min(slope, v_splat(0)) - slack;
    walks->high = v_max(v_max(heights[0], heights[1]), heights[2]) + v_at_least(slope, 0) + slack;

    /* The walk also ends where the lines leave the range of the minor axis. */
    const vfloat enters = (v_from_int(walks->minor.first) - walks->high) / slope;
    const vfloat leaves = (v_from_int(walks->minor.last + 1) - walks->low) / slope;
    const vint first = vi_from_float(v_clamp(v_min(enters, leaves), 0, MAX_TILE_SIZE));
    const vint last = vi_from_float(v_clamp(v_max(enters, leaves), -1, MAX_TILE_SIZE));
    walks->major = (cell_range){vi_max(walks->major.first, first), vi_min(walks->major.last, last)};
}

/* From the edge's start to the tile's corner is split into whole pixels and a remainder. That is taken two
 * pixels short, which keeps its products with the gradient within 31 bits all over a cell. */
INLINE void set_up_edge(const tile_state *tile, const sliver_vector *slivers, int edge, vmask steep,
                        sliver_walks *walks) {
    const triangle_vector *t = &slivers->corners;
    const edge_gradient gradient = gradient_of_edge(t, edge, slivers->clockwise);
    const vint x = tile->x * SUBPIXELS - t->x[edge], y = tile->y * SUBPIXELS - t->y[edge];
    const vint whole_x = (x >> SUBPIXEL_BITS) + 2, whole_y = (y >> SUBPIXEL_BITS) + 2;
    const vuint gx = (vuint)gradient.x, gy = (vuint)gradient.y;
    const vuint bias = (vuint)vi_select(gradient.owns_ties, vi_splat(0), vi_splat(-1));
    const vuint rest = gx * (vuint)(x - whole_x * SUBPIXELS) + gy * (vuint)(y - whole_y * SUBPIXELS) + bias;

    const int inset = sample_inset(tile->pass);
    const vint innermost_x = innermost_sample(gradient.x, CELL_SUBPIXELS_X, inset);
    const vint innermost_y = innermost_sample(gradient.y, CELL_SUBPIXELS_Y, inset);
    walks->most_in_cell[edge] =
        (vint)(gx * (vuint)innermost_x + gy * (vuint)innermost_y + rest) >> SUBPIXEL_BITS;
    walks->gradient_x[edge] = gradient.x;
    walks->gradient_y[edge] = gradient.y;
    walks->rest[edge] = (vint)rest;
    walks->fields[JOB_EDGE + edge] = function_of(steep, gx * (vuint)whole_x + gy * (vuint)whole_y,
                                                 gradient.x * CELL_WIDTH, gradient.y * CELL_HEIGHT);
}

static void set_up_walks(const tile_state *tile, const sliver_vector *slivers, sliver_walks *walks) {
    const triangle_vector *t = &slivers->corners;
    const vmask steep = vi_less((max_of_three(t->x) - min_of_three(t->x)) * CELL_HEIGHT,
                                (max_of_three(t->y) - min_of_three(t->y)) * CELL_WIDTH);
    vfloat major[3], minor[3];
    UNROLLED
    for (int i = 0; i < 3; i++) {
        const vfloat column = v_from_int(t->x[i] - tile->x * SUBPIXELS) * (1.0f / CELL_SUBPIXELS_X);
        const vfloat row = v_from_int(t->y[i] - tile->y * SUBPIXELS) * (1.0f / CELL_SUBPIXELS_Y);
        major[i] = v_select(steep, row, column);
        minor[i] = v_select(steep, column, row);
        set_up_edge(tile, slivers, i, steep, walks);
    }
    walks->major = select_range(steep, slivers->rows, slivers->columns);
    walks->minor = select_range(steep, slivers->columns, slivers->rows);
    enclose(major, minor, walks);

    const vint zero = vi_splat(0);
    walks->fields[JOB_X] =
        function_of(steep, (vuint)(tile->x * SUBPIXELS - t->x[0]), vi_splat(CELL_SUBPIXELS_X), zero);
    walks->fields[JOB_Y] =
        function_of(steep, (vuint)(tile->y * SUBPIXELS - t->y[0]), zero, vi_splat(CELL_SUBPIXELS_Y));
    walks->fields[JOB_CELL] = function_of(steep, (vuint)zero, vi_splat(1), vi_splat(tile->columns));
}

/* The cells that one sliver may touch. A walk has no more steps than a tile has rows of cells. A step crosses
 * the sliver's width, with a cell more for the slope, one for each end, and one for the slack. */
enum { MOST_JOBS = MAX_TILE_SIZE / CELL_HEIGHT * (SLIVER_WIDTH / CELL_SUBPIXELS_Y + 4) };

typedef struct job_list {
    _Alignas(64) int32_t fields[JOB_FIELDS][MOST_JOBS + LANES];
    size_t count;
} job_list;

/* Each lane takes one step of the walk. */
static void list_jobs(const sliver_walks *walks, int lane, job_list *jobs) {
    size_t count = 0;
    for (int first = walks->major.first[lane]; first <= walks->major.last[lane]; first += LANES) {
        const vint step = vi_lane_numbers() + first;
        const vfloat rise = v_from_int(step) * walks->slope[lane];
        vint at = vi_max(vi_from_float(rise + walks->low[lane]), vi_splat(walks->minor.first[lane]));
        const vint end =
            vi_min(vi_from_float(rise + walks->high[lane] + 1), vi_splat(walks->minor.last[lane] + 1));
        vuint fields[JOB_FIELDS];
        UNROLLED
        for (int i = 0; i < JOB_FIELDS; i++) {
            const cell_function *field = &walks->fields[i];
            fields[i] = field->start[lane] + (vuint)step * field->per_major[lane] +
                        (vuint)at * field->per_minor[lane];
        }
        vmask walking = vi_less(step, vi_splat(walks->major.last[lane] + 1)) & vi_less(at, end);
        for (; mask_any(walking); at += 1, walking &= vi_less(at, end)) {
            vuint signs = {0};
            UNROLLED
            for (int edge = 0; edge < 3; edge++)
                signs |= fields[JOB_EDGE + edge] + (uint32_t)walks->most_in_cell[edge][lane];
            const vmask touched = walking & vi_less(vi_splat(-1), (vint)signs);
            UNROLLED
            for (int i = 0; i < JOB_FIELDS; i++) {
                const vint value =
                    i == JOB_X || i == JOB_Y ? (vint)v_from_int((vint)fields[i]) : (vint)fields[i];
                vi_store(&jobs->fields[i][count], vi_compress(touched, value));
                fields[i] += walks->fields[i].per_minor[lane];
            }
            count += mask_count(touched);
        }
    }
    jobs->count = count;
}

/* `quickly` is for a solid sliver, and leaves ties in depth unsettled. */
INLINE depth_outcome run_jobs(tile_state *tile, const sliver_vector *slivers, const sliver_walks *walks,
                              int lane, const job_list *jobs, int samples, bool quickly) {
    vint in_cell[MAX_SAMPLES][3];
    for (int sample = 0; sample < samples; sample++) {
        const vuint x = (vuint)packed_x(tile->sample_offsets[sample]),
                    y = (vuint)packed_y(tile->sample_offsets[sample]);
        UNROLLED
        for (int edge = 0; edge < 3; edge++)
            in_cell[sample][edge] =
                (vint)(x * (uint32_t)walks->gradient_x[edge][lane] +
                       y * (uint32_t)walks->gradient_y[edge][lane] + (uint32_t)walks->rest[edge][lane]) >>
                SUBPIXEL_BITS;
    }
    const depth_plane plane = {slivers->depth[0][lane], slivers->depth[1][lane], slivers->depth[2][lane]};
    const float nearest = tile->binned->nearest;
    const vint id = vi_splat(slivers->id[lane]);
    const bool solid = tile->item->key.opacity == OPACITY_SOLID;
    visibility_block *const blocks = tile->blocks;

    depth_outcome outcome = no_outcome();
    for (size_t i = 0, count = jobs->count; i < count; i++) {
        const size_t cell = (uint32_t)jobs->fields[JOB_CELL][i];
        const vfloat x = (vfloat)vi_splat(jobs->fields[JOB_X][i]),
                     y = (vfloat)vi_splat(jobs->fields[JOB_Y][i]);
        const vint edges[3] = {vi_splat(jobs->fields[JOB_EDGE][i]), vi_splat(jobs->fields[JOB_EDGE + 1][i]),
                               vi_splat(jobs->fields[JOB_EDGE + 2][i])};
        for (int sample = 0; sample < samples; sample++) {
            const vint signs = (edges[0] + in_cell[sample][0]) | (edges[1] + in_cell[sample][1]) |
                               (edges[2] + in_cell[sample][2]);
            const vmask covered = vi_less(vi_splat(-1), signs);
            const vfloat depth =
                depth_at(plane, x + tile->sample_x[sample], y + tile->sample_y[sample], nearest);
            if (quickly)
                draw_if_nearer(&blocks[cell * (size_t)samples + (size_t)sample], covered, depth, id,
                               &outcome);
            else
                outcome.passed |= draw_sample(tile, blocks, (sample_address){cell, sample, samples}, covered,
                                              depth, id, solid);
        }
    }
    return outcome;
}

unsigned draw_slivers(tile_state *tile, const sliver_vector *slivers, unsigned lanes) {
    const int samples = tile->pass->samples;
    const bool solid = tile->item->key.opacity == OPACITY_SOLID;
    sliver_walks walks;
    set_up_walks(tile, slivers, &walks);
    unsigned visible = 0;
    for (; lanes; lanes &= lanes - 1) {
        const int lane = first_lane(lanes);
        job_list jobs;
        list_jobs(&walks, lane, &jobs);
        depth_outcome outcome = no_outcome();
        if (solid && samples == 1) /* the usual case gets a copy of the loop */
            outcome = run_jobs(tile, slivers, &walks, lane, &jobs, 1, true);
        else if (solid)
            outcome = run_jobs(tile, slivers, &walks, lane, &jobs, samples, true);
        if (!solid || mask_any(outcome.tied))
            outcome.passed |= run_jobs(tile, slivers, &walks, lane, &jobs, samples, false).passed;
        visible |= (unsigned)mask_any(outcome.passed) << lane;
    }
    return visible;
}
