/* Stage 5: the scanline rasterizer. It finds the exact span of each row, a vector of rows at a time, and then
 * visits just the cells that those spans touch. It computes depth and nothing else. */
#include "pipeline/raster/raster.h"
#include "pipeline/raster/see_through.h"

/* The edge from a to b of a clockwise triangle, over the samples of a tile.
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

/* What bounds the spans of one sample. A triangle has up to two edges on each side. */
typedef struct span_bounds {
    row_range rows;
    edge_walker edges[2][3]; /* by whether they are left edges; the third is only scratch */
    int edge_count[2];
} span_bounds;

/* (x, y) is the tile's first sample. False if the edge leaves nothing of the rows. */
INLINE bool add_edge(span_bounds *bounds, const screen_vertex *a, const screen_vertex *b, int x, int y,
                     int width) {
    const int64_t per_column = a->y - b->y, per_row = b->x - a->x;
    const bool is_left = per_column > 0;
    const int64_t bias = is_left ? 0 : -1;
    const int64_t start = (per_column * (x - a->x) + per_row * (y - a->y) + bias) >> SUBPIXEL_BITS;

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

typedef struct triangle_spans {
    span_list of_sample[MAX_SAMPLES];
    span_list around;                      /* the spans of all samples together */
    int32_t cell_rows[MAX_TILE_SIZE + 16]; /* the first rows of the cells that have any span */
    size_t cell_row_count;
} triangle_spans;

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

/* The heights between which a triangle lies within the tile's columns, or a little more. A slanted sliver is
 * there for only part of its own height. Each edge is there between its ends, slid along it
 * into the columns. */
INLINE row_range heights_in_columns(const tile_state *tile, const screen_vertex *const v[3]) {
    const float left = (float)(tile->x * SUBPIXELS), right = (float)((tile->x + tile->width) * SUBPIXELS);
    float top = 0x1p30f, bottom = -0x1p30f;
    UNROLLED
    for (int i = 0; i < 3; i++) {
        const screen_vertex *a = v[i], *b = v[(i + 1) % 3];
        const float xa = (float)a->x, xb = (float)b->x;
        if (max_float(xa, xb) < left || min_float(xa, xb) > right)
            continue;
        const float slope = a->x != b->x ? (float)(b->y - a->y) / (xb - xa) : 0;
        const float ya = (float)a->y + (min_float(max_float(xa, left), right) - xa) * slope;
        const float yb = (float)b->y + (min_float(max_float(xb, left), right) - xb) * slope;
        top = min_float(top, min_float(ya, yb));
        bottom = max_float(bottom, max_float(ya, yb));
    }
    return (row_range){(int)top - SUBPIXELS,
                       (int)bottom + SUBPIXELS}; /* a pixel is far more than the rounding */
}

/* Returns the rows in which any sample may have a span. */
INLINE row_range find_bounds(const tile_state *tile, const screen_vertex *const v[3], int samples,
                             span_bounds *bounds) {
    const row_range heights = heights_in_columns(tile, v);
    const int top = max_int(min_int(min_int(v[0]->y, v[1]->y), v[2]->y), heights.first);
    const int bottom = min_int(max_int(max_int(v[0]->y, v[1]->y), v[2]->y), heights.end);
    row_range all = {MAX_TILE_SIZE, 0};
    for (int sample = 0; sample < samples; sample++, bounds++) {
        const int x = tile->x * SUBPIXELS + tile->pass->sample_x[sample];
        const int y = tile->y * SUBPIXELS + tile->pass->sample_y[sample];
        bounds->rows =
            (row_range){samples_before(top, y, tile->height), samples_before(bottom, y, tile->height)};
        bounds->edge_count[0] = bounds->edge_count[1] = 0;
        bool any = bounds->rows.first < bounds->rows.end;
        UNROLLED
        for (int i = 0; i < 3; i++)
            any &= add_edge(bounds, v[i], v[(i + 1) % 3], x, y, tile->width);
        if (!any)
            bounds->rows = (row_range){MAX_TILE_SIZE, 0};
        all = (row_range){min_int(all.first, bounds->rows.first), max_int(all.end, bounds->rows.end)};
    }
    return all;
}

/* False if there are none. An empty span runs from the tile's right side to its left, so
 * it widens nothing. */
INLINE bool find_spans(const tile_state *tile, const screen_vertex *const v[3], int samples,
                       triangle_spans *spans) {
    span_bounds bounds_of[MAX_SAMPLES];
    const row_range all = find_bounds(tile, v, samples, bounds_of);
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

INLINE depth_plane yield_if_back(const draw_item *item, depth_plane plane, int64_t area) {
    if (item->backs_yield && (area > 0) != item->mirrored)
        plane.at_origin -= BACK_FACE_SUBPIXELS * (fabsf(plane.per_x) + fabsf(plane.per_y)) +
                           BACK_FACE_ROUNDING * fabsf(plane.at_origin);
    return plane;
}

/* How a triangle's fragments are drawn. The first leaves ties in depth unsettled. */
typedef enum fill_mode { FILL_SOLID_QUICKLY, FILL_SOLID, FILL_SEE_THROUGH } fill_mode;

/* The spans of one row of cells. */
typedef struct cell_row {
    int first, end;                               /* pixels that take in all of them */
    vint before[MAX_SAMPLES], right[MAX_SAMPLES]; /* a lane is covered between these columns */
    vint all_before, all_right;                   /* the same, for every sample at once */
} cell_row;

INLINE void load_cell_row(const triangle_spans *spans, int row, int samples, cell_row *cells) {
    cells->first = MAX_TILE_SIZE, cells->end = 0;
    UNROLLED
    for (int k = 0; k < CELL_HEIGHT; k++) {
        cells->first = min_int(cells->first, spans->around.left[row + k] & -CELL_WIDTH);
        cells->end = max_int(cells->end, spans->around.right[row + k]);
    }
    cells->all_before = vi_splat(-1), cells->all_right = vi_splat(MAX_TILE_SIZE);
    for (int sample = 0; sample < samples; sample++) {
        cells->before[sample] = vi_spread_by_four(&spans->of_sample[sample].left[row]) - 1;
        cells->right[sample] = vi_spread_by_four(&spans->of_sample[sample].right[row]);
        cells->all_before = vi_max(cells->all_before, cells->before[sample]);
        cells->all_right = vi_min(cells->all_right, cells->right[sample]);
    }
}

/* Coordinates from the plane's origin are whole numbers that floats hold and add exactly. */
INLINE depth_outcome fill_spans(tile_state *tile, const triangle_spans *spans, depth_plane plane,
                                const screen_vertex *origin, vint id, int samples, fill_mode mode) {
    const float nearest = tile->binned->nearest;
    const size_t cells_across = (size_t)tile->columns;
    visibility_block *const blocks = tile->blocks;
    const bool even_layer =
        mode == FILL_SEE_THROUGH && samples > 1 && tile->item->key.opacity == OPACITY_UNIFORM;
    const int corner_x = tile->x * SUBPIXELS - origin->x, corner_y = tile->y * SUBPIXELS - origin->y;

    depth_outcome outcome = no_outcome();
    for (size_t i = 0; i < spans->cell_row_count; i++) {
        const int row = spans->cell_rows[i];
        cell_row cells;
        load_cell_row(spans, row, samples, &cells);
        vfloat sample_x[MAX_SAMPLES], y[MAX_SAMPLES];
        for (int sample = 0; sample < samples; sample++) {
            sample_x[sample] = tile->sample_x[sample];
            y[sample] = tile->sample_y[sample] + (float)(corner_y + row * SUBPIXELS);
        }
        vint columns = lane_x() + cells.first;
        vfloat x = v_splat((float)(corner_x + cells.first * SUBPIXELS));
        const size_t row_start = (size_t)row / CELL_HEIGHT * cells_across;
        const size_t end = row_start + divide_up((size_t)cells.end, CELL_WIDTH);
        for (size_t cell = row_start + (size_t)cells.first / CELL_WIDTH; cell < end;
             cell++, columns += CELL_WIDTH, x += CELL_SUBPIXELS_X) {
            if (even_layer &&
                mask_all(vi_less(cells.all_before, columns) & vi_less(columns, cells.all_right))) {
                vfloat depths[MAX_SAMPLES];
                for (int sample = 0; sample < samples; sample++)
                    depths[sample] = depth_at(plane, x + sample_x[sample], y[sample], nearest);
                if (add_whole_layer(tile, cell, depths, id, samples)) {
                    outcome.passed = mask_from_bits(ALL_LANES);
                    continue;
                }
            }
            UNROLLED_BY_FOUR
            for (int sample = 0; sample < samples; sample++) {
                const vmask covered =
                    vi_less(cells.before[sample], columns) & vi_less(columns, cells.right[sample]);
                const vfloat depth = depth_at(plane, x + sample_x[sample], y[sample], nearest);
                if (mode == FILL_SOLID_QUICKLY)
                    draw_if_nearer(&blocks[cell * (size_t)samples + (size_t)sample], covered, depth, id,
                                   &outcome);
                else
                    outcome.passed |= draw_sample(tile, blocks, (sample_address){cell, sample, samples},
                                                  covered, depth, id, mode == FILL_SOLID);
            }
        }
    }
    return outcome;
}

__attribute__((noinline)) static vmask settle_ties(tile_state *tile, const triangle_spans *spans,
                                                   depth_plane plane, const screen_vertex *origin, vint id) {
    return fill_spans(tile, spans, plane, origin, id, tile->pass->samples, FILL_SOLID).passed;
}

INLINE bool fill_triangle_with(tile_state *tile, const screen_vertex *a, const screen_vertex *b,
                               const screen_vertex *c, int64_t area, uint32_t id, int samples, bool solid) {
    const screen_vertex *const clockwise[3] = {a, area > 0 ? b : c, area > 0 ? c : b};
    triangle_spans spans;
    if (!find_spans(tile, clockwise, samples, &spans))
        return false;
    const depth_plane plane = yield_if_back(tile->item, plane_through(a, b, c, area), area);
    const vint ids = vi_splat((int32_t)id);
    depth_outcome outcome =
        fill_spans(tile, &spans, plane, a, ids, samples, solid ? FILL_SOLID_QUICKLY : FILL_SEE_THROUGH);
    if (mask_any(outcome.tied))
        outcome.passed |= settle_ties(tile, &spans, plane, a, ids);
    return mask_any(outcome.passed);
}

/* The usual cases each get a copy of the loops, in which the compiler knows them. */
static bool fill_triangle(tile_state *tile, const screen_vertex *a, const screen_vertex *b,
                          const screen_vertex *c, int64_t area, uint32_t id) {
    const int samples = tile->pass->samples;
    const bool solid = tile->item->key.opacity == OPACITY_SOLID;
    if (samples == 1)
        return solid ? fill_triangle_with(tile, a, b, c, area, id, 1, true)
                     : fill_triangle_with(tile, a, b, c, area, id, 1, false);
    if (samples == 4 && solid)
        return fill_triangle_with(tile, a, b, c, area, id, 4, true);
    return solid ? fill_triangle_with(tile, a, b, c, area, id, samples, true)
                 : fill_triangle_with(tile, a, b, c, area, id, samples, false);
}

/* As a fan of triangles. */
bool fill_polygon(tile_state *tile, const screen_polygon *polygon, uint32_t id) {
    const screen_vertex *v = polygon->vertices;
    const bool clockwise = polygon_twice_area(polygon) > 0;
    bool visible = false;
    for (size_t i = 2; i < polygon->count; i++) {
        /* Snapping can turn a sliver of a clipped polygon over, on to its neighbours. */
        const int64_t area = twice_area(&v[0], &v[i - 1], &v[i]);
        if (area != 0 && (area > 0) == clockwise)
            visible |= fill_triangle(tile, &v[0], &v[i - 1], &v[i], area, id);
    }
    return visible;
}
