/* The set-up for walking along long lines and long thin triangles, a vector of them at a time.
 *
 *       . . . . # #
 *       . . # # # .       A walk takes one step at a time along the major axis, on which the sliver
 *       # # # . . .       is longer. At each step, what it may cover lies between two parallel lines
 *       --> major         that enclose it. A step is a cell or a pixel.
 *
 * The edge functions are those of span_edges.h, divided by SUBPIXELS. They may wrap far from the sliver,
 * but near it they fit 32 bits, and so they are right wherever they are tested. */
#ifndef PIPELINE_RASTER_SLIVER_WALK_H
#define PIPELINE_RASTER_SLIVER_WALK_H

#include "pipeline/raster/rasterizers.h"

/* In pixels. */
typedef struct step_size {
    int x, y;
} step_size;

/* One edge's function. At a sample it is the sum of a part for its pixel and a part for its place there. */
typedef struct sliver_edge {
    vuint start, per_major, per_minor; /* at the first pixel of a step */
    vint gradient_x, gradient_y;       /* for one pixel */
    vint at_sample[MAX_SAMPLES];
} sliver_edge;

typedef struct sliver_walks {
    vint is_steep; /* 1 where the major axis is y */
    cell_range major, minor;
    vfloat slope, low,
        high; /* the two lines are low + slope t and high + slope t, in steps from the tile's corner */
    sliver_edge edges[4];
} sliver_walks;

INLINE cell_range select_range(vmask mask, cell_range a, cell_range b) {
    return (cell_range){vi_select(mask, a.first, b.first), vi_select(mask, a.last, b.last)};
}

/* Any slope would do, but that of the longest edge brings the two lines closest together. */
INLINE void enclose(const vfloat major[4], const vfloat minor[4], int corners, sliver_walks *walks) {
    const float slack = 0.02f; /* of a step: far more than the rounding */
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
    walks->low = low - slack;
    walks->high = high + slack;

    /* The walk also ends where the lines leave the range of the minor axis. */
    const vfloat enters = (v_from_int(walks->minor.first) - walks->high) / slope;
    const vfloat leaves = (v_from_int(walks->minor.last + 1) - walks->low) / slope;
    const vint first = vi_from_float(v_clamp(v_min(enters, leaves), 0, MAX_TILE_SIZE));
    const vint last = vi_from_float(v_clamp(v_max(enters, leaves), -1, MAX_TILE_SIZE));
    walks->major = (cell_range){vi_max(walks->major.first, first), vi_min(walks->major.last, last)};
}

INLINE void set_up_edge(const tile_state *tile, const placed_primitives *slivers, int number, int corners,
                        vmask steep, step_size step, sliver_edge *edge) {
    const edge_gradient gradient = gradient_of_edge(slivers, number, corners);
    const vint x = slivers->outline.x[number], y = slivers->outline.y[number];
    const vint per_column = gradient.x * step.x, per_row = gradient.y * step.y;
    edge->start = edge_at_tile(tile, gradient, x, y);
    edge->per_major = (vuint)vi_select(steep, per_row, per_column);
    edge->per_minor = (vuint)vi_select(steep, per_column, per_row);
    edge->gradient_x = gradient.x;
    edge->gradient_y = gradient.y;
    for (int sample = 0; sample < tile->pass->samples; sample++)
        edge->at_sample[sample] = edge_at_sample(tile, gradient, x, y, sample);
}

INLINE void set_up_walks(const tile_state *tile, const placed_primitives *slivers, int corners,
                         step_size step, sliver_walks *walks) {
    const vint *x = slivers->outline.x, *y = slivers->outline.y;
    const box_vector box = box_of(x, y, corners, area_of(tile));
    const vmask steep = vi_less((box.right - box.left) * step.y, (box.bottom - box.top) * step.x);
    vfloat major[4], minor[4];
    UNROLLED
    for (int i = 0; i < corners; i++) {
        const vfloat column = v_from_int(x[i] - tile->x * SUBPIXELS) * (1.0f / (float)(step.x * SUBPIXELS));
        const vfloat row = v_from_int(y[i] - tile->y * SUBPIXELS) * (1.0f / (float)(step.y * SUBPIXELS));
        major[i] = v_select(steep, row, column);
        minor[i] = v_select(steep, column, row);
        set_up_edge(tile, slivers, i, corners, steep, step, &walks->edges[i]);
    }

    const int inset = sample_inset(tile->pass);
    const cell_range columns = cells_under(box.left, box.right, inset, tile->width, step.x);
    const cell_range rows = cells_under(box.top, box.bottom, inset, tile->height, step.y);
    walks->is_steep = vi_one_if(steep);
    walks->major = select_range(steep, rows, columns);
    walks->minor = select_range(steep, columns, rows);
    enclose(major, minor, corners, walks);
}

#endif
