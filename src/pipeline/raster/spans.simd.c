/* Stage 5: the scanline rasterizer. It finds the exact span of each row, a vector of rows at a time, and then
 * visits just the cells that those spans touch. It computes depth and nothing else. */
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
typedef struct edge_walker {
    uint32_t start, per_row; /* unsigned, since outside the rows in use they may wrap */
    int32_t divisor;         /* |per_column| */
    float inverse_divisor;
} edge_walker;

typedef struct row_range {
    int first, end;
} row_range;

/* What bounds the spans of one sample. Rounding can leave a rectangle three edges on one side. */
typedef struct span_bounds {
    row_range rows;
    edge_walker edges[2][4]; /* by whether they are left edges; the last is only scratch */
    int edge_count[2];
} span_bounds;

typedef struct corner {
    int x, y;
} corner;

/* A triangle's last corner comes twice. */
INLINE corner corner_of(const screen_primitive *primitive, int number) {
    return (corner){primitive->x[number % 4], primitive->y[number % 4]};
}

/* (x, y) is the tile's first sample. False if the edge leaves nothing of the rows. */
INLINE bool add_edge(span_bounds *bounds, corner a, corner b, int x, int y, int width) {
    const int64_t per_column = a.y - b.y, per_row = b.x - a.x;
    const bool is_left = per_column > 0;
    const int64_t bias = is_left ? 0 : -1;
    const int64_t start = (per_column * (x - a.x) + per_row * (y - a.y) + bias) >> SUBPIXEL_BITS;

    /* Over the rectangle of these rows, E is greatest and least at two opposite corners. If the greatest is
     * outside, all is: a trivial reject. If the least is inside, the edge bounds no span: a trivial accept.
     * Nor does a level edge, since the range of rows has already seen to it. */
    const int64_t top_left = start + per_row * bounds->rows.first;
    const int64_t across = per_column * (width - 1);
    const int64_t down = per_row * (bounds->rows.end - 1 - bounds->rows.first);
    const int64_t greatest = top_left + (across > 0 ? across : 0) + (down > 0 ? down : 0);
    const int64_t least = top_left + (across > 0 ? 0 : across) + (down > 0 ? 0 : down);
    const bool accepted = (least >= 0) | (per_column == 0);

    const int32_t divisor = max_int((int)(is_left ? per_column : -per_column), 1);
    bounds->edges[is_left][bounds->edge_count[is_left]] =
        (edge_walker){(uint32_t)start, (uint32_t)per_row, divisor, 1 / (float)divisor};
    bounds->edge_count[is_left] += !accepted;
    return accepted | (greatest >= 0);
}

/* Finds where an edge crosses a vector of rows. With E the edge function in column 0, this returns
 * q = floor(E / |per_column|). The columns inside are then i >= -q for a left edge, and i <= q for a right
 * one.
 *
 * Vectors cannot divide integers. But a float quotient is far within a half of the truth, so the integer
 * nearest to it is q or q + 1. The exact remainder tells which: it is negative for q + 1. */
INLINE vint walk_edge(const edge_walker *edge, vint rows) {
    const vuint value = edge->start + (vuint)rows * edge->per_row;
    const vfloat estimate = v_from_int((vint)value) * edge->inverse_divisor;
    const vint nearest = vi_round(v_clamp(estimate, -2 * MAX_TILE_SIZE, 2 * MAX_TILE_SIZE));
    const vint remainder = (vint)(value - (vuint)nearest * (uint32_t)edge->divisor);
    return nearest + (remainder >> 31);
}

/* Row y covers the pixels from left[y] up to but not including right[y], counted from the tile's corner. */
typedef struct span_list {
    _Alignas(64) int32_t left[MAX_TILE_SIZE + 2 * 16];
    int32_t right[MAX_TILE_SIZE + 2 * 16];
} span_list;

typedef struct primitive_spans {
    span_list of_sample[MAX_SAMPLES];
    span_list around;                      /* the spans of all samples together */
    int32_t cell_rows[MAX_TILE_SIZE + 16]; /* the first rows of the cells that have any span */
    size_t cell_row_count;
} primitive_spans;

/* How many samples, at `start` and every pixel after it, come before `position`. */
INLINE int samples_before(int position, int start, int most) {
    return clamp_int((position - start + SUBPIXELS - 1) >> SUBPIXEL_BITS, 0, most);
}

/* Adds the rows of cells in which a vector of rows has any span, which are the bits of `filled`. */
INLINE size_t list_cell_rows(int32_t *list, vint rows, unsigned filled) {
    for (int shift = 1; shift < CELL_HEIGHT; shift *= 2)
        filled |= filled >> shift;
    const vmask starts_cell = vi_equal(vi_lane_numbers() & (CELL_HEIGHT - 1), vi_splat(0));
    const vmask listed = starts_cell & mask_from_bits(filled);
    vi_store(list, vi_compress(listed, rows));
    return mask_count(listed);
}

/* The heights between which a primitive lies within the tile's columns, or a little more. A slanted one is
 * there for only part of its own height. Each edge is there between its ends, slid along it into the columns.
 */
INLINE row_range heights_in_columns(const tile_state *tile, const screen_primitive *primitive) {
    const float left = (float)(tile->x * SUBPIXELS), right = (float)((tile->x + tile->width) * SUBPIXELS);
    float top = 0x1p30f, bottom = -0x1p30f;
    int least = INT32_MAX, most = INT32_MIN;
    UNROLLED
    for (int i = 0; i < 4; i++) {
        const corner a = corner_of(primitive, i), b = corner_of(primitive, i + 1);
        const float xa = (float)a.x, xb = (float)b.x;
        least = min_int(least, a.y);
        most = max_int(most, a.y);
        if (max_float(xa, xb) < left || min_float(xa, xb) > right)
            continue;

        const float slope = a.x != b.x ? (float)(b.y - a.y) / (xb - xa) : 0;
        const float ya = (float)a.y + (min_float(max_float(xa, left), right) - xa) * slope;
        const float yb = (float)b.y + (min_float(max_float(xb, left), right) - xb) * slope;
        top = min_float(top, min_float(ya, yb));
        bottom = max_float(bottom, max_float(ya, yb));
    }
    /* A pixel is far more than the rounding. */
    return (row_range){max_int((int)top - SUBPIXELS, least), min_int((int)bottom + SUBPIXELS, most)};
}

/* Returns the rows in which any sample may have a span. */
INLINE row_range find_bounds(const tile_state *tile, const screen_primitive *primitive, int samples,
                             span_bounds *bounds) {
    const row_range heights = heights_in_columns(tile, primitive);
    row_range all = {MAX_TILE_SIZE, 0};
    for (int sample = 0; sample < samples; sample++, bounds++) {
        const int x = tile->x * SUBPIXELS + tile->pass->sample_x[sample];
        const int y = tile->y * SUBPIXELS + tile->pass->sample_y[sample];
        bounds->rows = (row_range){samples_before(heights.first, y, tile->height),
                                   samples_before(heights.end, y, tile->height)};
        bounds->edge_count[0] = bounds->edge_count[1] = 0;

        bool any = bounds->rows.first < bounds->rows.end;
        UNROLLED
        for (int i = 0; i < 4; i++)
            if (i != 2 || corner_count(tile->visit.item) == 4)
                any &=
                    add_edge(bounds, corner_of(primitive, i), corner_of(primitive, i + 1), x, y, tile->width);
        if (!any)
            bounds->rows = (row_range){MAX_TILE_SIZE, 0};
        all = (row_range){min_int(all.first, bounds->rows.first), max_int(all.end, bounds->rows.end)};
    }
    return all;
}

/* False if there are none. An empty span runs from the tile's right side to its left, so
 * it widens nothing. */
INLINE bool find_spans(const tile_state *tile, const screen_primitive *primitive, int samples,
                       primitive_spans *spans) {
    span_bounds bounds_of[MAX_SAMPLES];
    const row_range all = find_bounds(tile, primitive, samples, bounds_of);
    size_t listed = 0;
    for (int row = all.first & -CELL_HEIGHT; row < all.end; row += LANES) {
        const vint rows = vi_lane_numbers() + row;
        vint leftmost = vi_splat(MAX_TILE_SIZE), rightmost = vi_splat(0);
        for (int sample = 0; sample < samples; sample++) {
            const span_bounds *bounds = &bounds_of[sample];
            vint left = vi_splat(0), right = vi_splat(tile->width);
            for (int i = 0; i < bounds->edge_count[true]; i++)
                left = vi_max(left, -walk_edge(&bounds->edges[true][i], rows));
            for (int i = 0; i < bounds->edge_count[false]; i++)
                right = vi_min(right, walk_edge(&bounds->edges[false][i], rows) + 1);

            const vmask in_range =
                vi_less(vi_splat(bounds->rows.first - 1), rows) & vi_less(rows, vi_splat(bounds->rows.end));
            const vmask filled = in_range & vi_less(left, right);
            left = vi_select(filled, left, vi_splat(MAX_TILE_SIZE));
            right = vi_select(filled, right, vi_splat(0));
            vi_store(&spans->of_sample[sample].left[row], left);
            vi_store(&spans->of_sample[sample].right[row], right);
            leftmost = vi_min(leftmost, left);
            rightmost = vi_max(rightmost, right);
        }
        vi_store(&spans->around.left[row], leftmost);
        vi_store(&spans->around.right[row], rightmost);
        listed += list_cell_rows(&spans->cell_rows[listed], rows, mask_bits(vi_less(leftmost, rightmost)));
    }
    spans->cell_row_count = listed;
    return listed > 0;
}

/* The spans of one row of cells. */
typedef struct cell_row {
    int first, end;                               /* the columns of cells that take in all of them */
    vint before[MAX_SAMPLES], right[MAX_SAMPLES]; /* a lane is covered between these pixels */
} cell_row;

INLINE void load_cell_row(const primitive_spans *spans, int row, int samples, cell_row *cells) {
    int left = MAX_TILE_SIZE, right = 0;
    UNROLLED
    for (int k = 0; k < CELL_HEIGHT; k++) {
        left = min_int(left, spans->around.left[row + k]);
        right = max_int(right, spans->around.right[row + k]);
    }
    cells->first = left / CELL_WIDTH;
    cells->end = (right + CELL_WIDTH - 1) / CELL_WIDTH;

    for (int sample = 0; sample < samples; sample++) {
        cells->before[sample] = vi_spread_by_four(&spans->of_sample[sample].left[row]) - 1;
        cells->right[sample] = vi_spread_by_four(&spans->of_sample[sample].right[row]);
    }
}

/* `origin` is the primitive's first corner, in subpixels of the tile. True if it may be seen. */
INLINE bool fill_spans(raster_target *target, const primitive_spans *spans, const drawn_primitive *primitive,
                       corner origin, raster_mode mode) {
    unsigned visible = 0;
    for (size_t i = 0; i < spans->cell_row_count; i++) {
        const int row = spans->cell_rows[i];
        cell_row cells;
        load_cell_row(spans, row, mode.samples, &cells);

        const vfloat y = v_splat((float)(row * SUBPIXELS - origin.y));
        vfloat x = v_splat((float)(cells.first * CELL_SUBPIXELS_X - origin.x));
        vint pixels = lane_x() + cells.first * CELL_WIDTH;
        const size_t row_start = (size_t)(row / CELL_HEIGHT) * (size_t)target->tile->columns;
        for (size_t cell = row_start + (size_t)cells.first; cell < row_start + (size_t)cells.end; cell++) {
            vmask seen = mask_from_bits(0);
            UNROLLED_BY_FOUR
            for (int sample = 0; sample < mode.samples; sample++) {
                const vmask covered =
                    vi_less(cells.before[sample], pixels) & vi_less(pixels, cells.right[sample]);
                seen |= draw_sample(target, primitive, cell, x, y, sample, covered, mode);
            }
            visible |= end_cell(target, seen, mode);
            x += CELL_SUBPIXELS_X;
            pixels += CELL_WIDTH;
        }
    }
    return visible;
}

INLINE bool scan_primitive(tile_state *tile, const screen_primitive *primitive, int32_t tag,
                           raster_mode mode) {
    primitive_spans spans;
    raster_target target;
    if (!find_spans(tile, primitive, mode.samples, &spans) ||
        !open_target(tile, spans.cell_row_count * (size_t)tile->columns, mode, &target))
        return false;

    const drawn_primitive drawn = {primitive->plane, primitive->rank, tag};
    const corner origin = {primitive->x[0] - tile->x * SUBPIXELS, primitive->y[0] - tile->y * SUBPIXELS};
    bool visible;
    if (mode.listed && mode.samples == 1 && !target.drops_hidden) {
        target.drops_hidden = false; /* so that this copy of the loop is known to need no depth */
        visible = fill_spans(&target, &spans, &drawn, origin, mode);
    } else {
        visible = fill_spans(&target, &spans, &drawn, origin, mode);
    }

    const size_t before = tile->space->coverage.count;
    close_target(tile, &target, mode);
    if (mode.listed)
        tile->space->listed.items[tag].run =
            (uint16_t)((tile->space->coverage.count - before) / (size_t)mode.samples);
    return visible;
}

bool draw_spans(tile_state *tile, const screen_primitive *primitive, int32_t tag) {
    return WITH_RASTER_MODE(tile, scan_primitive, tile, primitive, tag);
}
