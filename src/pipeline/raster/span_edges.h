/* The edges of a vector of primitives, made ready for the scanline rasterizer. */
#ifndef PIPELINE_RASTER_SPAN_EDGES_H
#define PIPELINE_RASTER_SPAN_EDGES_H

#include "pipeline/raster/rasterizers.h"

/* The edge from a to b of a clockwise outline, over the samples of a tile.
 *
 *                b
 *       .  .  . /#  #  #     The edge function  E(p) = (a.y - b.y) (p.x - a.x) + (b.x - a.x) (p.y - a.y)
 *       .  .  ./ #  #  #     is twice the area of the triangle a, b, p. It is positive on the inner
 *       .  .  /  #  #  #     side (#), and 0 on the edge. It is linear, so from sample to sample it
 *       .  . /#  #  #  #     changes by a fixed step along a row, and by another down a column.
 *           a
 *
 * The fill rule: a sample exactly on an edge is inside if that is a left edge or a level top one. So two
 * triangles that share an edge never both cover a sample, nor both miss it. A left edge, as drawn, has its
 * inside to the right and tests E >= 0. A right edge tests E > 0, which in whole numbers is E - 1 >= 0.
 *
 * Samples are whole pixels apart, so both steps are multiples of SUBPIXELS. Dividing everything by that, and
 * rounding down, changes no sign. Then the sample in column i and row j is inside where
 *
 *     start + i per_column + j per_row >= 0
 *
 * A step is within 2^23, and an edge that crosses the tile is within 127 of each of them, which
 * fits 32 bits. */
typedef struct span_edge {
    vuint start[MAX_SAMPLES], per_row; /* unsigned, since outside the rows in use they may wrap */
    vint divisor;                      /* |per_column| */
    vfloat inverse_divisor;
    vint off_left[MAX_SAMPLES],
        off_right[MAX_SAMPLES]; /* 0 for the end of a span that it bounds; else FAR_OFF */
} span_edge;

enum { FAR_OFF = 8 * MAX_TILE_SIZE };

typedef struct row_range {
    vint first, end;
} row_range;

typedef struct span_edges {
    span_edge edges[4];
    row_range rows[MAX_SAMPLES], all_rows;
} span_edges;

/* The heights between which each lies within the tile's columns, or a little more. A slanted primitive is
 * there for only part of its own height. Each edge is there between its ends, slid along it into the columns.
 */
INLINE row_range heights_in_columns(const tile_state *tile, const primitive_vector *outline, int corners) {
    const float left = (float)(tile->x * SUBPIXELS), right = (float)((tile->x + tile->width) * SUBPIXELS);
    vfloat top = v_splat(0x1p30f), bottom = -top;
    UNROLLED
    for (int a = 0; a < corners; a++) {
        const int b = a + 1 < corners ? a + 1 : 0;
        const vfloat xa = v_from_int(outline->x[a]), xb = v_from_int(outline->x[b]);
        const vfloat ya = v_from_int(outline->y[a]), yb = v_from_int(outline->y[b]);
        const vfloat slope = v_select(v_equal(xa, xb), v_splat(0), (yb - ya) / (xb - xa));
        const vfloat from = ya + (v_clamp(xa, left, right) - xa) * slope;
        const vfloat to = yb + (v_clamp(xb, left, right) - xb) * slope;

        const vmask misses = v_less(v_max(xa, xb), v_splat(left)) | v_less(v_splat(right), v_min(xa, xb));
        top = v_select(misses, top, v_min(v_min(from, to), top));
        bottom = v_select(misses, bottom, v_max(v_max(from, to), bottom));
    }

    /* A pixel is far more than the rounding. */
    const box_vector box = box_of(outline->x, outline->y, corners, (rastra_rect){0});
    return (row_range){vi_max(vi_from_float(top) - SUBPIXELS, box.top),
                       vi_min(vi_from_float(bottom) + SUBPIXELS, box.bottom)};
}

/* How many samples, at `start` and every pixel after it, come before each position. */
INLINE vint samples_before(vint position, int start, int most) {
    return vi_min(vi_max((position - start + SUBPIXELS - 1) >> SUBPIXEL_BITS, vi_splat(0)), vi_splat(most));
}

/* From the middle of the largest tile's samples, E changes by no more than `reach`. If that cannot bring it
 * to 0, the edge leaves nothing of the tile or all of it: a trivial reject or accept. Floats can tell, since
 * their error is far under the margin. A level edge bounds no span either, as the rows have seen to it. */
INLINE void set_up_span_edge(const tile_state *tile, const placed_primitives *placed, int number, int corners,
                             span_edges *spans) {
    const edge_gradient gradient = gradient_of_edge(placed, number, corners);
    const vint x = placed->outline.x[number], y = placed->outline.y[number];
    const vfloat per_column = v_from_int(gradient.x), per_row = v_from_int(gradient.y);
    span_edge *edge = &spans->edges[number];
    edge->per_row = (vuint)gradient.y;
    edge->divisor = vi_max(vi_max(gradient.x, -gradient.x), vi_splat(1));
    edge->inverse_divisor = 1 / v_from_int(edge->divisor);

    enum { TO_MIDDLE = (MAX_TILE_SIZE - 1) * SUBPIXELS / 2 };
    const vfloat reach = (v_abs(per_column) + v_abs(per_row)) * (TO_MIDDLE + SUBPIXELS / 4.0f);
    const vuint at_tile = edge_at_tile(tile, gradient, x, y);
    for (int sample = 0; sample < tile->pass->samples; sample++) {
        const int middle_x = tile->x * SUBPIXELS + tile->pass->sample_x[sample] + TO_MIDDLE;
        const int middle_y = tile->y * SUBPIXELS + tile->pass->sample_y[sample] + TO_MIDDLE;
        const vfloat middle = per_column * v_from_int(middle_x - x) + per_row * v_from_int(middle_y - y);
        const vint side = vi_select(v_less(reach, middle), vi_splat(0), gradient.x);

        edge->start[sample] = at_tile + (vuint)edge_at_sample(tile, gradient, x, y, sample);
        edge->off_left[sample] = vi_select(vi_less(vi_splat(0), side), vi_splat(0), vi_splat(FAR_OFF));
        edge->off_right[sample] = vi_select(vi_less(side, vi_splat(0)), vi_splat(0), vi_splat(FAR_OFF));
        spans->rows[sample].end = vi_select(v_less(middle, -reach), vi_splat(0), spans->rows[sample].end);
    }
}

INLINE void set_up_spans(const tile_state *tile, const placed_primitives *placed, int corners,
                         span_edges *spans) {
    const row_range heights = heights_in_columns(tile, &placed->outline, corners);
    for (int sample = 0; sample < tile->pass->samples; sample++) {
        const int y = tile->y * SUBPIXELS + tile->pass->sample_y[sample];
        spans->rows[sample] = (row_range){samples_before(heights.first, y, tile->height),
                                          samples_before(heights.end, y, tile->height)};
    }
    for (int i = 0; i < corners; i++)
        set_up_span_edge(tile, placed, i, corners, spans);

    spans->all_rows = spans->rows[0];
    for (int sample = 1; sample < tile->pass->samples; sample++)
        spans->all_rows = (row_range){vi_min(spans->all_rows.first, spans->rows[sample].first),
                                      vi_max(spans->all_rows.end, spans->rows[sample].end)};
}

#endif
