/* Stage 5: the scanline rasterizer. It walks the edges in exact integers to find each row's span, and then
 * fills the spans of a row of cells together. It computes depth and nothing else.
 *
 * The fill rule: a sample is inside if it is on the inner side of all three edges, or exactly on a top or a
 * left one. Two triangles that share an edge thus never both cover a sample, nor both miss it. Coordinates
 * are within 2^23 subpixels of each other, so the products fit 64 bits with room to spare. */
#include "pipeline/depth_test.h"

/* Row y covers the pixels from left[y] up to but not including right[y], counted from the tile's corner. */
typedef struct spans {
    int32_t left[MAX_TILE_SIZE + 16], right[MAX_TILE_SIZE + 16];
    int first_row, end_row;
} spans;

/* A whole number of pixels and an exact remainder. */
typedef struct fraction {
    int64_t whole, rest;
} fraction;

static fraction divide_down(int64_t dividend, int64_t divisor) {
    const fraction truncated = {dividend / divisor, dividend % divisor};
    return truncated.rest < 0 ? (fraction){truncated.whole - 1, truncated.rest + divisor} : truncated;
}

/* Narrows the spans by the edge from a to b of a clockwise triangle. (x, y) is the tile's first sample.
 * False if nothing is left. */
static bool walk_edge(spans *rows, int width, const screen_vertex *a, const screen_vertex *b, int x, int y) {
    /* The sample of column i, in the first row, is inside where value + i * per_column >= 0. */
    const int64_t per_column = (int64_t)(a->y - b->y) * SUBPIXELS,
                  per_row = (int64_t)(b->x - a->x) * SUBPIXELS;
    if (per_column == 0)
        return true; /* the first and last row see to a level edge */
    const bool is_left = per_column > 0;
    const int64_t value = (int64_t)(a->y - b->y) * (x - a->x) + (int64_t)(b->x - a->x) * (y - a->y) +
                          per_row * rows->first_row - !is_left;

    const int64_t across = per_column * (width - 1), down = per_row * (rows->end_row - 1 - rows->first_row);
    if (value + (is_left ? across : 0) + (down > 0 ? down : 0) < 0)
        return false;
    if (value + (is_left ? 0 : across) + (down > 0 ? 0 : down) >= 0)
        return true;

    const int64_t divisor = is_left ? per_column : -per_column;
    const fraction step = divide_down(per_row, divisor);
    fraction at = divide_down(value, divisor);
    for (int row = rows->first_row; row < rows->end_row; row++) {
        const int64_t bound = is_left ? -at.whole : at.whole + 1;
        const int32_t column_number = (int32_t)(bound < 0 ? 0 : bound > width ? width : bound);
        if (is_left)
            rows->left[row] = max_int(rows->left[row], column_number);
        else
            rows->right[row] = min_int(rows->right[row], column_number);
        at.rest += step.rest;
        const int64_t carry = at.rest >= divisor;
        at.whole += step.whole + carry;
        at.rest -= divisor & -carry;
    }
    return true;
}

/* How many samples, at `start` and every pixel after it, come before `position`. */
static int samples_before(int position, int start, int most) {
    return clamp_int((position - start + SUBPIXELS - 1) >> SUBPIXEL_BITS, 0, most);
}

static bool find_spans(const tile *in, const screen_vertex *const v[3], int x, int y, spans *rows) {
    rows->first_row = samples_before(min_int(min_int(v[0]->y, v[1]->y), v[2]->y), y, in->height);
    rows->end_row = samples_before(max_int(max_int(v[0]->y, v[1]->y), v[2]->y), y, in->height);
    if (rows->first_row >= rows->end_row)
        return false;
    for (int row = rows->first_row & -CELL_HEIGHT; row < rows->end_row + CELL_HEIGHT; row += LANES) {
        const vint numbers = vi_lane_numbers() + row;
        vi_store(&rows->left[row], vi_splat(0));
        vi_store(&rows->right[row], vi_select(vi_less(numbers, vi_splat(rows->end_row)) &
                                                  vi_less(vi_splat(rows->first_row - 1), numbers),
                                              vi_splat(in->width), vi_splat(0)));
    }
    return walk_edge(rows, in->width, v[0], v[1], x, y) && walk_edge(rows, in->width, v[1], v[2], x, y) &&
           walk_edge(rows, in->width, v[2], v[0], x, y);
}

/* (x, y) is the tile's first sample, from the plane's origin. */
INLINE bool fill_spans(tile *in, const spans *rows, int sample, key_plane plane, int x, int y, bool layered) {
    const uint32_t id = in->record_quads ? in->next_id : 0;
    const float nearest = in->entry->nearest;
    const size_t samples = (size_t)in->run->samples;
    block *const blocks = in->blocks + sample;
    vmask won = mask_from_bits(0);
    for (int row = rows->first_row & -CELL_HEIGHT; row < rows->end_row; row += CELL_HEIGHT) {
        int first = MAX_TILE_SIZE, end = 0;
        for (int i = row; i < row + CELL_HEIGHT; i++) {
            const bool any = rows->left[i] < rows->right[i];
            first = min_int(first, any ? rows->left[i] : MAX_TILE_SIZE);
            end = max_int(end, any ? rows->right[i] : 0);
        }
        const vint before = vi_lookup16(&rows->left[row], lane_y()) - 1,
                   right = vi_lookup16(&rows->right[row], lane_y());
        const vfloat down = v_from_int((lane_y() + row) * SUBPIXELS + y);
        size_t cell = (size_t)row / CELL_HEIGHT * (size_t)in->columns + (size_t)first / CELL_WIDTH;
        for (int at = first & -CELL_WIDTH; at < end; at += CELL_WIDTH, cell++) {
            const vint columns = lane_x() + at;
            const vmask covered = vi_less(before, columns) & vi_less(columns, right);
            const vfloat key = key_at(plane, v_from_int(columns * SUBPIXELS + x), down, nearest);
            won |= layered ? draw_layered(in, cell, sample, covered, key, id)
                           : draw_opaque(in, &blocks[cell * samples], covered, key, id);
        }
    }
    return mask_any(won);
}

static key_plane plane_through(const screen_vertex *a, const screen_vertex *b, const screen_vertex *c,
                               int64_t area) {
    const float inverse = 1 / (float)area, rise_b = b->key - a->key, rise_c = c->key - a->key;
    return (key_plane){a->key, (rise_b * (float)(c->y - a->y) - rise_c * (float)(b->y - a->y)) * inverse,
                       (rise_c * (float)(b->x - a->x) - rise_b * (float)(c->x - a->x)) * inverse};
}

static bool fill_triangle(tile *in, const screen_vertex *a, const screen_vertex *b, const screen_vertex *c,
                          int64_t area) {
    const screen_vertex *const clockwise[3] = {a, area > 0 ? b : c, area > 0 ? c : b};
    const key_plane plane = plane_through(a, b, c, area);
    bool won = false;
    for (int sample = 0; sample < in->run->samples; sample++) {
        const int x = in->x * SUBPIXELS + in->run->sample_x[sample],
                  y = in->y * SUBPIXELS + in->run->sample_y[sample];
        spans rows;
        if (!find_spans(in, clockwise, x, y, &rows))
            continue;
        won |= in->item->look.layered ? fill_spans(in, &rows, sample, plane, x - a->x, y - a->y, true)
                                      : fill_spans(in, &rows, sample, plane, x - a->x, y - a->y, false);
    }
    return won;
}

bool fill_polygon(tile *in, const screen_polygon *polygon) {
    const screen_vertex *v = polygon->vertices;
    const bool clockwise = polygon_twice_area(polygon) > 0;
    bool won = false;
    for (size_t i = 2; i < polygon->count; i++) {
        /* Snapping can turn a sliver of a clipped polygon over, on to its neighbours. */
        const int64_t area = twice_area(&v[0], &v[i - 1], &v[i]);
        if (area != 0 && (area > 0) == clockwise)
            won |= fill_triangle(in, &v[0], &v[i - 1], &v[i], area);
    }
    return won;
}

/* A point is a square at one depth, whose spans are all alike. */
bool fill_square(tile *in, const screen_vertex *top_left, const screen_vertex *bottom_right) {
    const int left = top_left->x - in->x * SUBPIXELS, right = bottom_right->x - in->x * SUBPIXELS;
    const int top = top_left->y - in->y * SUBPIXELS, bottom = bottom_right->y - in->y * SUBPIXELS;
    const int last_column = min_int(right >> SUBPIXEL_BITS, in->width - 1),
              last_row = min_int(bottom >> SUBPIXEL_BITS, in->height - 1);
    const vfloat key = v_splat(min_float(top_left->key, in->entry->nearest));
    const uint32_t id = in->record_quads ? in->next_id : 0;
    const int samples = in->run->samples;
    vmask won = mask_from_bits(0);
    for (int row = max_int(top >> SUBPIXEL_BITS, 0) & -CELL_HEIGHT; row <= last_row; row += CELL_HEIGHT)
        for (int at = max_int(left >> SUBPIXEL_BITS, 0) & -CELL_WIDTH; at <= last_column; at += CELL_WIDTH) {
            const size_t cell = (size_t)row / CELL_HEIGHT * (size_t)in->columns + (size_t)at / CELL_WIDTH;
            for (int sample = 0; sample < samples; sample++) {
                const vint x = (in->sample_places[sample] & 0xffff) + at * SUBPIXELS,
                           y = (in->sample_places[sample] >> 16) + row * SUBPIXELS;
                const vmask covered = vi_less(vi_splat(left - 1), x) & vi_less(x, vi_splat(right)) &
                                      vi_less(vi_splat(top - 1), y) & vi_less(y, vi_splat(bottom));
                won |= in->item->look.layered
                           ? draw_layered(in, cell, sample, covered, key, id)
                           : draw_opaque(in, &in->blocks[cell * (size_t)samples + (size_t)sample], covered,
                                         key, id);
            }
        }
    return mask_any(won);
}
