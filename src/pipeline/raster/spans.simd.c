/* Stage 5: the scanline rasterizer. It finds the exact span of each row, a vector of rows at a time, and then
 * visits just the cells that those spans touch. It computes depth and nothing else. */
#include "pipeline/raster/span_edges.h"

/* Finds where an edge crosses a vector of rows. With E the edge function in column 0, this returns
 * q = floor(E / |per_column|). The columns inside are then i >= -q for a left edge, and i <= q for a right
 * one.
 *
 * Vectors cannot divide integers. But a float quotient is far within a half of the truth, so the integer
 * nearest to it is q or q + 1. The exact remainder tells which: it is negative for q + 1. */
INLINE vint walk_edge(const span_edge *edge, int lane, int sample, vint rows) {
    const vuint value = edge->start[sample][lane] + (vuint)rows * edge->per_row[lane];
    const vfloat estimate = v_from_int((vint)value) * edge->inverse_divisor[lane];
    const vint nearest = vi_round(v_clamp(estimate, -2 * MAX_TILE_SIZE, 2 * MAX_TILE_SIZE));
    const vint remainder = (vint)(value - (vuint)nearest * (uint32_t)edge->divisor[lane]);
    return nearest + (remainder >> 31);
}

/* Row y covers the pixels from left[y] up to but not including right[y], counted from the tile's corner. An
 * empty span runs from the tile's right side to its left, so it widens nothing. */
typedef struct span_list {
    _Alignas(64) uint32_t left[MAX_TILE_SIZE + 16];
    uint32_t right[MAX_TILE_SIZE + 16];
} span_list;

typedef struct primitive_spans {
    span_list of_sample[MAX_SAMPLES];
    span_list around; /* the spans of all samples together, if there are several */
    range rows;       /* the first is that of a cell */
} primitive_spans;

INLINE void find_spans(const tile_state *tile, const span_edges *edges, int lane, int corners, int samples,
                       primitive_spans *spans) {
    for (size_t row = spans->rows.begin; row < spans->rows.end; row += LANES) {
        const vint rows = vi_lane_numbers() + (int32_t)row;
        vint leftmost = vi_splat(MAX_TILE_SIZE), rightmost = vi_splat(0);
        for (int sample = 0; sample < samples; sample++) {
            vint minus_left = vi_splat(0), last = vi_splat(tile->width - 1);
            UNROLLED
            for (int i = 0; i < corners; i++) {
                const span_edge *edge = &edges->edges[i];
                const vint crossing = walk_edge(edge, lane, sample, rows);
                minus_left = vi_min(minus_left, crossing + edge->off_left[sample][lane]);
                last = vi_min(last, crossing + edge->off_right[sample][lane]);
            }

            const row_range *own = &edges->rows[sample];
            const vmask is_empty =
                vi_less(rows, vi_splat(own->first[lane])) | mask_from_words((last + minus_left) >> 31);
            const vmask filled = vi_less(rows, vi_splat(own->end[lane])) & mask_not(is_empty);
            const vint left = vi_select(filled, -minus_left, vi_splat(MAX_TILE_SIZE));
            const vint right = vi_select(filled, last + 1, vi_splat(0));
            vi_store(&spans->of_sample[sample].left[row], left);
            vi_store(&spans->of_sample[sample].right[row], right);
            leftmost = vi_min(leftmost, left);
            rightmost = vi_max(rightmost, right);
        }
        if (samples > 1) {
            vi_store(&spans->around.left[row], leftmost);
            vi_store(&spans->around.right[row], rightmost);
        }
    }
}

/* The columns of cells that take in the spans of one row of cells. */
INLINE range columns_of_row(const primitive_spans *spans, size_t row, int samples) {
    const span_list *around = samples > 1 ? &spans->around : &spans->of_sample[0];
    size_t left = around->left[row], right = around->right[row];
    UNROLLED
    for (size_t k = 1; k < CELL_HEIGHT; k++) {
        left = min_size(left, around->left[row + k]);
        right = max_size(right, around->right[row + k]);
    }
    return (range){left / CELL_WIDTH, divide_up(right, CELL_WIDTH)};
}

/* `origin` is the tile's corner, in subpixels from the primitive's first. True if it may be seen. */
INLINE bool fill_spans(raster_target *target, const primitive_spans *spans, const drawn_primitive *primitive,
                       const float origin[2], raster_mode mode) {
    const tile_state *tile = target->tile;
    const size_t columns_per_row = (size_t)tile->columns;
    vmask visible = mask_from_bits(0);
    for (size_t row = spans->rows.begin; row < spans->rows.end; row += CELL_HEIGHT) {
        vint left[MAX_SAMPLES], right[MAX_SAMPLES];
        for (int sample = 0; sample < mode.samples; sample++) {
            left[sample] = vi_spread_by_four((const int32_t *)&spans->of_sample[sample].left[row]) - 1;
            right[sample] = vi_spread_by_four((const int32_t *)&spans->of_sample[sample].right[row]);
        }

        const range columns = columns_of_row(spans, row, mode.samples);
        const size_t row_start = row / CELL_HEIGHT * columns_per_row;
        const vfloat y = v_splat(origin[1]) + tile->cell_y[row_start];
        vint pixels = lane_x() + (int32_t)(columns.begin * CELL_WIDTH);
        vfloat x = origin[0] + v_from_int((pixels - lane_x()) * SUBPIXELS);
        if (mode.samples == 1)
            x += tile->sample_x[0];
        const vfloat first_y = y + tile->sample_y[0];
        for (size_t cell = row_start + columns.begin; cell < row_start + columns.end; cell++) {
            vmask seen = mask_from_bits(0);
            UNROLLED_BY_FOUR
            for (int sample = 0; sample < mode.samples; sample++) {
                const vmask covered = vi_less(left[sample], pixels) & vi_less(pixels, right[sample]);
                seen |= mode.samples == 1 ? draw_at(target, primitive, cell, x, first_y, 0, covered, mode)
                                          : draw_sample(target, primitive, cell, x, y, sample, covered, mode);
            }
            end_cell(target, seen, mode);
            visible |= seen;
            x += CELL_SUBPIXELS_X;
            pixels += CELL_WIDTH;
        }
    }
    return mask_any(visible);
}

/* The lanes of a cell's row that lie before a pixel, which counts from the cell's first, are 2^pixel - 1. */
INLINE vint two_to_the(vint pixel, size_t row_in_cell) {
    return vi_splat(1 << CELL_WIDTH * row_in_cell)
           << vi_min(vi_max(pixel, vi_splat(0)), vi_splat(CELL_WIDTH));
}

/* With one sample, a list needs nothing of a cell but its lanes. So this takes a cell in each lane, and most
 * rows are done in one step. */
INLINE covered_block *list_spans(const tile_state *tile, const primitive_spans *spans, int32_t number,
                                 covered_block *next) {
    const span_list *own = &spans->of_sample[0];
    const size_t columns_per_row = (size_t)tile->columns;
    for (size_t row = spans->rows.begin; row < spans->rows.end; row += CELL_HEIGHT) {
        const range columns = columns_of_row(spans, row, 1);
        const int32_t row_start = (int32_t)(row / CELL_HEIGHT * columns_per_row);
        for (size_t column = columns.begin; column < columns.end; column += LANES) {
            const vint column_numbers = vi_lane_numbers() + (int32_t)column;
            const vint pixels = column_numbers * CELL_WIDTH;
            vint lanes = vi_splat(0);
            UNROLLED
            for (size_t k = 0; k < CELL_HEIGHT; k++)
                lanes |= vi_max(two_to_the((int32_t)own->right[row + k] - pixels, k) -
                                    two_to_the((int32_t)own->left[row + k] - pixels, k),
                                vi_splat(0));

            store_blocks(next, number, column_numbers + row_start, lanes);
            next += min_size(columns.end - column, LANES);
        }
    }
    return next;
}

/* Takes out the lanes that the visibility buffer hides, and the blocks that have none left. */
INLINE covered_block *drop_hidden(const tile_state *tile, int32_t number, covered_block *first,
                                  const covered_block *end) {
    const listed_sample sample = sample_of_listed(tile, &tile->space->listed.items[number], 0);
    const visibility_block *const buffer = tile->blocks;
    covered_block *kept = first;
    for (const covered_block *block = first; block < end; block++) {
        const size_t cell = block->cell;
        const vmask seen = v_at_most(buffer[cell].nearest.depth, depth_in_cell(tile, &sample, cell).depth);
        const uint16_t lanes = (uint16_t)(block->lanes & mask_bits(seen));
        *kept = *block;
        kept->lanes = lanes;
        kept += lanes != 0;
    }
    return kept;
}

INLINE bool scan_primitive(tile_state *tile, const placed_primitives *placed, const span_edges *edges,
                           int lane, raster_mode mode) {
    primitive_spans spans;
    spans.rows = (range){(size_t)edges->all_rows.first[lane] / CELL_HEIGHT * CELL_HEIGHT,
                         (size_t)edges->all_rows.end[lane]};
    raster_target target;
    const size_t cell_rows = divide_up(spans.rows.end - spans.rows.begin, CELL_HEIGHT);
    if (!open_target(tile, cell_rows * (size_t)tile->columns + LANES, mode, &target))
        return false;
    if (corner_count(tile->visit.item) == 3)
        find_spans(tile, edges, lane, 3, mode.samples, &spans);
    else
        find_spans(tile, edges, lane, 4, mode.samples, &spans);

    const drawn_primitive primitive = primitive_in_lane(placed, lane);
    const float origin[2] = {(float)(tile->x * SUBPIXELS - placed->outline.x[0][lane]),
                             (float)(tile->y * SUBPIXELS - placed->outline.y[0][lane])};
    if (!mode.listed)
        return fill_spans(&target, &spans, &primitive, origin, mode);

    const covered_block *const first = target.next;
    if (mode.samples == 1) {
        covered_block *end = list_spans(tile, &spans, primitive.tag, target.next);
        target.next = target.drops_hidden ? drop_hidden(tile, primitive.tag, target.next, end) : end;
    } else {
        fill_spans(&target, &spans, &primitive, origin, mode);
    }
    close_target(tile, &target, mode);
    tile->space->listed.items[primitive.tag].run = (uint16_t)((target.next - first) / mode.samples);
    return target.next > first;
}

INLINE unsigned scan_primitives(tile_state *tile, const placed_primitives *placed, const span_edges *edges,
                                unsigned lanes, raster_mode mode) {
    unsigned visible = 0;
    for (; lanes; lanes &= lanes - 1)
        visible |= (unsigned)scan_primitive(tile, placed, edges, first_lane(lanes), mode)
                   << first_lane(lanes);
    return visible;
}

unsigned draw_spans(tile_state *tile, const placed_primitives *placed, unsigned lanes) {
    span_edges edges;
    set_up_spans(tile, placed, corner_count(tile->visit.item), &edges);
    lanes &= mask_bits(vi_less(edges.all_rows.first, edges.all_rows.end));
    return WITH_RASTER_MODE(tile, scan_primitives, tile, placed, &edges, lanes);
}
