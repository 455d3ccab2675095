/* Stage 7 for the visibility buffer: shades once for each distinct primitive in a pixel, which is what makes
 * MSAA cheaper than supersampling. */
#include "pipeline/background.h"
#include "pipeline/raster/fragment_queue.h"
#include "pipeline/shading/shading.h"

/* Shades a queue, takes the colours back to where they belong, and leaves it empty. */
static void shade_queue(tile_state *tile, fragment_queue *queue) {
    if (!queue->fill.groups)
        return;
    shading_batch *batch = &tile->batch;
    interpolate(tile, place_queue(tile, queue));
    shade(batch, COLOR_ENCODED);

    uint32_t *const packed = queue->planes; /* which have been used */
    for (size_t i = 0, first = queue->fill.first, count = batch->vectors; i < count; i++)
        vi_store(&packed[first + i * LANES], v3_pack_opaque(GET_V3(batch->result, i)));

    vint *const colors = tile->colors;
    for (size_t i = 0, count = queue->fill.groups; i < count; i++) {
        const fragment_group *group = &queue->groups[i];
        const vint color = vi_expand_bits(group->lanes, vi_load(&packed[group->at]));
        colors[group->block] = vi_select(mask_from_bits(group->lanes), color, colors[group->block]);
    }
    queue->fill = empty_fill();
}

/* Some lanes of a block of the visibility buffer. */
typedef struct visible_lanes {
    vint id;
    packed_xy position;
    size_t block;
    vmask lanes;
} visible_lanes;

/* `fill` stands for the queue's own. */
INLINE void add_to_queue(tile_state *tile, fragment_queue *queue, queue_fill *fill, visible_lanes visible) {
    if (__builtin_expect(is_full(*fill, 1), 0)) {
        queue->fill = *fill;
        shade_queue(tile, queue);
        *fill = empty_fill();
    }
    const unsigned lanes = mask_bits(visible.lanes);
    enqueue(queue, fill, vi_compress_bits(lanes, planes_of_ids(visible.id)), visible.position, visible.block,
            lanes);
}

/* Each surface has a queue, though it may have to share it. */
INLINE void add_by_surface(tile_state *tile, visible_lanes visible) {
    const vint surfaces =
        tile->space->surfaces.count <= 1 << SURFACE_BITS
            ? visible.id & SURFACE_MASK
            : vi_gather(tile->space->attribute_planes.items, planes_of_ids(visible.id) * 4 + PLANES_SURFACE) &
                  ~THIN_BIT;
    const lane_indices numbers = spill_indices(surfaces);
    for (vmask left = visible.lanes; mask_any(left); left ^= visible.lanes) {
        const uint32_t surface = numbers.lane[first_lane(mask_bits(left))];
        fragment_queue *queue = &tile->queues[surface % QUEUE_COUNT];
        if (queue->surface != surface)
            shade_queue(tile, queue);
        queue->surface = surface;

        visible.lanes = left & vi_equal(surfaces, vi_splat((int32_t)surface));
        add_to_queue(tile, queue, &queue->fill, visible);
    }
}

/* A primitive is shaded at the first of a pixel's samples that it holds. Those before `first_sample` have
 * been seen to. `only_fill` is that of the first queue if the tile has one surface, and else NULL. */
INLINE void enqueue_cell(tile_state *tile, queue_fill *only_fill, size_t cell, size_t first_block,
                         int first_sample, int samples) {
    const visibility_block *blocks = &tile->blocks[first_block];
    vint differences = vi_splat(0);
    UNROLLED
    for (int sample = 1; sample < samples; sample++)
        differences |= blocks[sample].id ^ blocks[0].id;
    const bool mixed = mask_any(vi_nonzero(differences));

    UNROLLED_BY_FOUR
    for (int sample = 0; sample < samples; sample++) {
        if (sample == 1 && !mixed)
            return;
        if (sample < first_sample)
            continue;

        const vint id = blocks[sample].id;
        vmask wanted = vi_less(vi_splat(0), id);
        UNROLLED
        for (int earlier = 0; earlier < sample; earlier++)
            wanted &= mask_not(vi_equal(id, blocks[earlier].id));
        const visible_lanes visible = {id, sample_position(tile, cell, sample), first_block + (size_t)sample,
                                       wanted};
        if (only_fill)
            add_to_queue(tile, &tile->queues[0], only_fill, visible);
        else if (mask_any(wanted))
            add_by_surface(tile, visible);
    }
}

/* The cells are taken in squares that would fill a batch. Its fragments then lie close together: they share
 * their texels' cache lines, and a light or a highlight misses all of them more often. */
enum { SQUARE_SIZE = 16, SQUARE_COLUMNS = SQUARE_SIZE / CELL_WIDTH, SQUARE_ROWS = SQUARE_SIZE / CELL_HEIGHT };
_Static_assert(SQUARE_SIZE *SQUARE_SIZE == BATCH_SIZE && SQUARE_COLUMNS == 4, "a square is a batch");

/* In cells. */
typedef struct cell_square {
    int left, top, right, bottom;
} cell_square;

static bool has_level_normal(const tile_state *tile, const shading_state *surface, uint32_t id) {
    if (!has_slot(surface, SLOT_NORMAL) || surface->is_plain)
        return false;
    uint32_t slopes = 0;
    for (int field = PLANES_VARYINGS; field < PLANES_VARYINGS + 9; field += 3)
        slopes |= planes_word(tile, id, field + 1) | planes_word(tile, id, field + 2);
    return !slopes;
}

/* Whether nothing but a highlight could make two pixels of the batch's square differ. */
static bool is_evenly_lit(const shading_batch *batch) {
    const shading_state *surface = batch->surface;
    return batch->has_level_normal && surface->method == METHOD_CLASSIC_PER_PIXEL &&
           surface->varyings == SLOTS(SLOT_NORMAL, 3) && !surface->map_set &&
           needs_only_directions(batch->pass, surface);
}

/* Shades just the corners and the middle of a square. If no highlight can reach it, it all
 * has their colour. */
static bool find_even_color(tile_state *tile, cell_square square, const uint32_t *planes, vint *color) {
    shading_batch *batch = &tile->batch;
    const float left = tile->sample_x[0][0] / SUBPIXELS + (float)(tile->x + square.left * CELL_WIDTH);
    const float top = tile->sample_y[0][0] / SUBPIXELS + (float)(tile->y + square.top * CELL_HEIGHT);
    batch->vectors = 2;
    batch->x[0] = left + v_from_int((vi_lane_numbers() & 1) * (SQUARE_SIZE - 1));
    batch->y[0] = top + v_from_int((vi_lane_numbers() >> 1 & 1) * (SQUARE_SIZE - 1));
    batch->x[1] = v_splat(left + SQUARE_SIZE / 2.0f);
    batch->y[1] = v_splat(top + SQUARE_SIZE / 2.0f);
    interpolate(tile, planes);
    shade(batch, COLOR_ENCODED);
    *color = v3_pack_opaque(GET_V3(batch->result, 0));
    return batch->surface->is_plain || !batch->may_have_highlight;
}

/* The same, but a primitive that no highlight can reach in the whole tile is shaded only once there. */
static bool recall_even_color(tile_state *tile, cell_square square, uint32_t id, const uint32_t *planes,
                              vint *color) {
    shading_batch *batch = &tile->batch;
    even_primitive *known = /* a primitive with a normal takes at least four float4s of planes */
        &tile->even_primitives[(id >> SURFACE_BITS) / 4 % COUNT_OF(tile->even_primitives)];
    if (known->id != id && (batch->surface->is_plain || has_even_lights(tile->pass, batch->surface))) {
        const rastra_rect own = batch->square;
        batch->square = area_of(tile);
        known->id = id;
        known->is_even = find_even_color(tile, square, planes, color);
        known->color = (*color)[0];
        batch->square = own;
    }
    if (known->id != id || !known->is_even)
        return find_even_color(tile, square, planes, color);

    *color = vi_splat(known->color);
    return true;
}

static void place_square(tile_state *tile, cell_square square) {
    shading_batch *batch = &tile->batch;
    batch->vectors = BATCH_VECTORS;
    const vfloat x = tile->sample_x[0] * (1.0f / SUBPIXELS) + (float)(tile->x + square.left * CELL_WIDTH);
    vfloat y = tile->sample_y[0] * (1.0f / SUBPIXELS) + (float)(tile->y + square.top * CELL_HEIGHT);
    for (size_t i = 0; i < BATCH_VECTORS; y += CELL_HEIGHT) {
        UNROLLED
        for (int column = 0; column < SQUARE_COLUMNS; column++, i++) {
            batch->x[i] = x + (float)(column * CELL_WIDTH);
            batch->y[i] = y;
        }
    }
}

/* If one surface covers the first samples of a whole square, they need no queue. False if not. */
static bool shade_as_one(tile_state *tile, cell_square square) {
    const size_t across = (size_t)tile->pass->samples, down = (size_t)tile->columns * across;
    const size_t first_block = (size_t)square.top * down + (size_t)square.left * across;
    const visibility_block *blocks = &tile->blocks[first_block];
    const vint first_id = vi_splat(blocks->id[0]);
    if (!first_id[0] || tile->space->surfaces.count > 1 << SURFACE_BITS)
        return false;

    vint planes[SQUARE_ROWS][SQUARE_COLUMNS], least = first_id, differences = vi_splat(0);
    for (size_t row = 0; row < SQUARE_ROWS; row++, blocks += down) {
        UNROLLED
        for (size_t column = 0; column < SQUARE_COLUMNS; column++) {
            const vint id = blocks[column * across].id;
            planes[row][column] = planes_of_ids(id);
            least = vi_min(least, id);
            differences |= id ^ first_id;
        }
    }
    if (mask_any(vi_equal(least, vi_splat(0)) | vi_nonzero(differences & SURFACE_MASK)))
        return false;

    shading_batch *batch = &tile->batch;
    batch->surface = &tile->space->surfaces.items[first_id[0] & SURFACE_MASK];
    batch->is_square = !mask_any(vi_nonzero(differences));
    batch->square = (rastra_rect){tile->x + square.left * CELL_WIDTH, tile->y + square.top * CELL_HEIGHT,
                                  SQUARE_SIZE, SQUARE_SIZE};
    vint *colors = &tile->colors[first_block], even_color;
    const uint32_t id = (uint32_t)first_id[0];
    batch->has_level_normal = batch->is_square && has_level_normal(tile, batch->surface, id);
    const bool may_be_even = batch->surface->is_plain || is_evenly_lit(batch);
    if (may_be_even && recall_even_color(tile, square, id, (const uint32_t *)planes, &even_color)) {
        for (size_t row = 0; row < SQUARE_ROWS; row++, colors += down) {
            UNROLLED
            for (size_t column = 0; column < SQUARE_COLUMNS; column++)
                colors[column * across] = even_color;
        }
        return true;
    }

    place_square(tile, square);
    interpolate(tile, (const uint32_t *)planes);
    shade(batch, COLOR_ENCODED);
    for (size_t i = 0; i < BATCH_VECTORS; colors += down) {
        UNROLLED
        for (size_t column = 0; column < SQUARE_COLUMNS; column++, i++)
            colors[column * across] = v3_pack_opaque(GET_V3(batch->result, i));
    }
    return true;
}

/* Returns how many of the square's cells show anything. */
INLINE size_t list_filled_cells(const tile_state *tile, cell_square square, int samples, uint32_t *cells) {
    const size_t stride = (size_t)tile->pass->samples, columns = (size_t)tile->columns;
    const size_t width = (size_t)(square.right - square.left);
    const visibility_block *const blocks = tile->blocks;
    size_t count = 0;
    for (size_t row = (size_t)square.top; row < (size_t)square.bottom; row++) {
        UNROLLED
        for (size_t column = 0; column < SQUARE_COLUMNS; column++) {
            const size_t cell = row * columns + (size_t)square.left + column;
            if (column == width)
                break;

            vint ids = blocks[cell * stride].id;
            UNROLLED_BY_FOUR
            for (size_t sample = 1; sample < (size_t)samples; sample++)
                ids |= blocks[cell * stride + sample].id;
            cells[count] = (uint32_t)cell;
            count += mask_any(vi_less(vi_splat(0), ids));
        }
    }
    return count;
}

INLINE void enqueue_cells(tile_state *tile, const uint32_t *cells, size_t count, queue_fill *only_fill,
                          int first_sample, int samples) {
    const size_t stride = (size_t)tile->pass->samples;
    for (size_t i = 0; i < count; i++)
        enqueue_cell(tile, only_fill, cells[i], cells[i] * stride, first_sample, samples);
}

INLINE void shade_square(tile_state *tile, cell_square square, int samples) {
    const bool whole =
        square.right - square.left == SQUARE_COLUMNS && square.bottom - square.top == SQUARE_ROWS;
    const int first_sample = whole && shade_as_one(tile, square);
    if (first_sample == samples)
        return;

    uint32_t cells[BATCH_VECTORS] = {0};
    const size_t count = list_filled_cells(tile, square, samples, cells);
    if (tile->space->surfaces.count > 1) {
        enqueue_cells(tile, cells, count, NULL, first_sample, samples);
        return;
    }

    queue_fill fill = tile->queues[0].fill;
    enqueue_cells(tile, cells, count, &fill, first_sample, samples);
    tile->queues[0].fill = fill;
}

INLINE void shade_squares(tile_state *tile, int color_samples) {
    for (int top = 0; top < tile->rows; top += SQUARE_ROWS) {
        write_some_background(tile);
        for (int left = 0; left < tile->columns; left += SQUARE_COLUMNS)
            shade_square(tile,
                         (cell_square){left, top, min_int(left + SQUARE_COLUMNS, tile->columns),
                                       min_int(top + SQUARE_ROWS, tile->rows)},
                         color_samples);
    }
}

/* Each number of samples gets a copy of the loop, in which the compiler knows it. */
void shade_opaque(tile_state *tile) {
    const size_t queue_count = min_size(tile->space->surfaces.count, QUEUE_COUNT);
    for (size_t i = 0; i < queue_count; i++) {
        tile->queues[i].fill = empty_fill();
        tile->queues[i].surface = (uint32_t)i;
    }

    memset(tile->even_primitives, 0, sizeof tile->even_primitives);

    const int samples = tile->pass->color_samples;
    if (samples == 1)
        shade_squares(tile, 1);
    else if (samples == 4)
        shade_squares(tile, 4);
    else
        shade_squares(tile, MAX_COLOR_SAMPLES);

    for (size_t i = 0; i < queue_count; i++)
        shade_queue(tile, &tile->queues[i]);
}
