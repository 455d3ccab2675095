/* Stage 5: the scanline rasterizer. It walks the edges in exact integers to find each row's span, and then
 * fills the spans of a row of cells together. It computes depth and nothing else. */
#include "pipeline/raster/depth_test.h"
#include "pipeline/raster/raster.h"

/* Row y covers the pixels from left[y] up to but not including right[y], counted from the tile's corner. */
typedef struct span_list {
    int32_t left[MAX_TILE_SIZE + 16], right[MAX_TILE_SIZE + 16];
    int first_row, end_row;
} span_list;

typedef struct division {
    int64_t quotient, remainder;
} division;

/* Rounds down, where C rounds towards zero. The divisor is above 0. */
static division divide_down(int64_t dividend, int64_t divisor) {
    const division truncated = {dividend / divisor, dividend % divisor};
    if (truncated.remainder >= 0)
        return truncated;
    return (division){truncated.quotient - 1, truncated.remainder + divisor};
}

/* Narrows the spans by the edge from a to b of a clockwise triangle. (x, y) is the tile's first sample.
 * False if nothing is left.
 *
 *                b
 *       .  .  . /#  #  #      The edge function   E(p) = (a.y - b.y) (p.x - a.x) + (b.x - a.x) (p.y - a.y)
 *       .  .  ./ #  #  #      is twice the area of the triangle a, b, p. It is positive on the inner side
 * (#), .  .  /  #  #  #      and 0 on the edge. It is linear, so from sample to sample it changes by .  . /#
 * #  #  #      `per_column` along a row, and by `per_row` down a column.
 *           a
 *
 * The fill rule: a sample exactly on an edge is inside if that is a left edge or a level top one. So two
 * triangles that share an edge never both cover a sample, nor both miss it. A left edge, as drawn, has its
 * inside to the right and tests E >= 0. A right edge tests E > 0, which in whole numbers is E - 1 >= 0.
 *
 * Coordinates are within 2^23 subpixels of each other, so the products fit 64 bits with room to spare. */
static bool walk_edge(span_list *spans, int width, const screen_vertex *a, const screen_vertex *b, int x,
                      int y) {
    const int64_t gradient_x = a->y - b->y, gradient_y = b->x - a->x;
    if (gradient_x == 0)
        return true; /* the first and last row see to a level edge */
    const bool is_left = gradient_x > 0;
    const int64_t per_column = gradient_x * SUBPIXELS, per_row = gradient_y * SUBPIXELS;
    const int64_t bias = is_left ? 0 : -1;
    const int64_t start =
        gradient_x * (x - a->x) + gradient_y * (y - a->y) + per_row * spans->first_row + bias;

    /* Over the rectangle of these rows, E is greatest and least at two opposite corners. If the greatest is
     * outside, all is: a trivial reject. If the least is inside, the edge narrows nothing: a trivial accept.
     */
    const int64_t across = per_column * (width - 1);
    const int64_t down = per_row * (spans->end_row - 1 - spans->first_row);
    const int64_t greatest = start + (across > 0 ? across : 0) + (down > 0 ? down : 0);
    const int64_t least = start + (across > 0 ? 0 : across) + (down > 0 ? 0 : down);
    if (greatest < 0)
        return false;
    if (least >= 0)
        return true;

    /* Column i is inside where E + i per_column >= 0. With q = floor(E / |per_column|), that is i >= -q for
     * a left edge, and i <= q for a right one. Each row adds per_row to E. Rather than divide again, we add
     * its quotient and its remainder, and carry one when the remainders overflow, as Bresenham's lines do. */
    const int64_t divisor = is_left ? per_column : -per_column;
    const division step = divide_down(per_row, divisor);
    division crossing = divide_down(start, divisor);
    for (int row = spans->first_row; row < spans->end_row; row++) {
        const int64_t bound = is_left ? -crossing.quotient : crossing.quotient + 1;
        const int32_t column = (int32_t)(bound < 0 ? 0 : bound > width ? width : bound);
        if (is_left)
            spans->left[row] = max_int(spans->left[row], column);
        else
            spans->right[row] = min_int(spans->right[row], column);

        crossing.remainder += step.remainder;
        const int64_t carry = crossing.remainder >= divisor;
        crossing.quotient += step.quotient + carry;
        crossing.remainder -= divisor & -carry;
    }
    return true;
}

/* How many samples, at `start` and every pixel after it, come before `position`. */
static int samples_before(int position, int start, int most) {
    return clamp_int((position - start + SUBPIXELS - 1) >> SUBPIXEL_BITS, 0, most);
}

static bool find_spans(const tile_state *tile, const screen_vertex *const v[3], int x, int y,
                       span_list *spans) {
    spans->first_row = samples_before(min_int(min_int(v[0]->y, v[1]->y), v[2]->y), y, tile->height);
    spans->end_row = samples_before(max_int(max_int(v[0]->y, v[1]->y), v[2]->y), y, tile->height);
    if (spans->first_row >= spans->end_row)
        return false;

    /* The rows start as wide as the tile, and those that only fill out a cell as empty. */
    for (int row = spans->first_row & -CELL_HEIGHT; row < spans->end_row + CELL_HEIGHT; row += LANES) {
        const vint rows = vi_lane_numbers() + row;
        const vmask used =
            vi_less(vi_splat(spans->first_row - 1), rows) & vi_less(rows, vi_splat(spans->end_row));
        vi_store(&spans->left[row], vi_splat(0));
        vi_store(&spans->right[row], vi_select(used, vi_splat(tile->width), vi_splat(0)));
    }
    return walk_edge(spans, tile->width, v[0], v[1], x, y) &&
           walk_edge(spans, tile->width, v[1], v[2], x, y) && walk_edge(spans, tile->width, v[2], v[0], x, y);
}

/* (x, y) is the tile's first sample, from the plane's origin. */
INLINE bool fill_spans(tile_state *tile, const span_list *spans, int sample, depth_plane plane, int x, int y,
                       bool layered) {
    const uint32_t id = tile->plane_quads ? tile->next_id : 0;
    const float nearest = tile->binned->nearest;
    const size_t samples = (size_t)tile->pass->samples;
    visibility_block *const blocks = tile->blocks + sample;
    vmask visible = mask_from_bits(0);
    for (int row = spans->first_row & -CELL_HEIGHT; row < spans->end_row; row += CELL_HEIGHT) {
        int first = MAX_TILE_SIZE, end = 0;
        for (int i = row; i < row + CELL_HEIGHT; i++) {
            const bool any = spans->left[i] < spans->right[i];
            first = min_int(first, any ? spans->left[i] : MAX_TILE_SIZE);
            end = max_int(end, any ? spans->right[i] : 0);
        }
        const vint before = vi_lookup16(&spans->left[row], lane_y()) - 1;
        const vint right = vi_lookup16(&spans->right[row], lane_y());
        const vfloat down = v_from_int((lane_y() + row) * SUBPIXELS + y);
        size_t cell = (size_t)row / CELL_HEIGHT * (size_t)tile->columns + (size_t)first / CELL_WIDTH;
        for (int at = first & -CELL_WIDTH; at < end; at += CELL_WIDTH, cell++) {
            const vint columns = lane_x() + at;
            const vmask covered = vi_less(before, columns) & vi_less(columns, right);
            const vfloat depth = depth_at(plane, v_from_int(columns * SUBPIXELS + x), down, nearest);
            visible |= layered ? draw_layered(tile, cell, sample, covered, depth, id)
                               : draw_opaque(tile, &blocks[cell * samples], covered, depth, id);
        }
    }
    return mask_any(visible);
}

/* As find_gradient, step for step, so that both rasterizers round alike. */
static depth_plane plane_through(const screen_vertex *a, const screen_vertex *b, const screen_vertex *c,
                                 int64_t area) {
    const float inverse_area = 1 / (float)area;
    const float rise1 = b->depth - a->depth, rise2 = c->depth - a->depth;
    const float dx1 = (float)(b->x - a->x), dy1 = (float)(b->y - a->y);
    const float dx2 = (float)(c->x - a->x), dy2 = (float)(c->y - a->y);
    return (depth_plane){.at_origin = a->depth,
                         .per_x = (rise1 * dy2 - rise2 * dy1) * inverse_area,
                         .per_y = (rise2 * dx1 - rise1 * dx2) * inverse_area};
}

static bool fill_triangle(tile_state *tile, const screen_vertex *a, const screen_vertex *b,
                          const screen_vertex *c, int64_t area) {
    const screen_vertex *const clockwise[3] = {a, area > 0 ? b : c, area > 0 ? c : b};
    const depth_plane plane = plane_through(a, b, c, area);
    bool visible = false;
    for (int sample = 0; sample < tile->pass->samples; sample++) {
        const int x = tile->x * SUBPIXELS + tile->pass->sample_x[sample];
        const int y = tile->y * SUBPIXELS + tile->pass->sample_y[sample];
        span_list spans;
        if (!find_spans(tile, clockwise, x, y, &spans))
            continue;
        visible |= tile->item->key.layered
                       ? fill_spans(tile, &spans, sample, plane, x - a->x, y - a->y, true)
                       : fill_spans(tile, &spans, sample, plane, x - a->x, y - a->y, false);
    }
    return visible;
}

/* As a fan of triangles. */
bool fill_polygon(tile_state *tile, const screen_polygon *polygon) {
    const screen_vertex *v = polygon->vertices;
    const bool clockwise = polygon_twice_area(polygon) > 0;
    bool visible = false;
    for (size_t i = 2; i < polygon->count; i++) {
        /* Snapping can turn a sliver of a clipped polygon over, on to its neighbours. */
        const int64_t area = twice_area(&v[0], &v[i - 1], &v[i]);
        if (area != 0 && (area > 0) == clockwise)
            visible |= fill_triangle(tile, &v[0], &v[i - 1], &v[i], area);
    }
    return visible;
}

/* A point is a square at one depth. By the fill rule it has its left and top sides, but not the others. */
bool fill_square(tile_state *tile, const screen_vertex *top_left, const screen_vertex *bottom_right) {
    const int left = top_left->x - tile->x * SUBPIXELS, right = bottom_right->x - tile->x * SUBPIXELS;
    const int top = top_left->y - tile->y * SUBPIXELS, bottom = bottom_right->y - tile->y * SUBPIXELS;
    const int last_column = min_int(right >> SUBPIXEL_BITS, tile->width - 1);
    const int last_row = min_int(bottom >> SUBPIXEL_BITS, tile->height - 1);
    const vfloat depth = v_splat(min_float(top_left->depth, tile->binned->nearest));
    const uint32_t id = tile->plane_quads ? tile->next_id : 0;
    const int samples = tile->pass->samples;

    vmask visible = mask_from_bits(0);
    for (int row = max_int(top >> SUBPIXEL_BITS, 0) & -CELL_HEIGHT; row <= last_row; row += CELL_HEIGHT)
        for (int at = max_int(left >> SUBPIXEL_BITS, 0) & -CELL_WIDTH; at <= last_column; at += CELL_WIDTH) {
            const size_t cell = (size_t)row / CELL_HEIGHT * (size_t)tile->columns + (size_t)at / CELL_WIDTH;
            for (int sample = 0; sample < samples; sample++) {
                const vint x = packed_x(tile->sample_offsets[sample]) + at * SUBPIXELS;
                const vint y = packed_y(tile->sample_offsets[sample]) + row * SUBPIXELS;
                const vmask covered = vi_less(vi_splat(left - 1), x) & vi_less(x, vi_splat(right)) &
                                      vi_less(vi_splat(top - 1), y) & vi_less(y, vi_splat(bottom));
                visibility_block *block = &tile->blocks[cell * (size_t)samples + (size_t)sample];
                visible |= tile->item->key.layered ? draw_layered(tile, cell, sample, covered, depth, id)
                                                   : draw_opaque(tile, block, covered, depth, id);
            }
        }
    return mask_any(visible);
}
