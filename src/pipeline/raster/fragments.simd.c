/* Stage 7 for the visibility buffer: shades once for each distinct primitive in a pixel, which is what makes
 * MSAA cheaper than supersampling. */
#include "pipeline/raster/fragment_queue.h"
#include "pipeline/shading/shading.h"

static void shade_queue(tile_state *tile, fragment_queue *queue) {
    shading_batch *batch = &tile->batch;
    const range groups = load_queue(tile, queue);
    shade(batch, COLOR_ENCODED);

    vint *const colors = tile->colors;
    size_t i = 0;
    for (size_t group = groups.begin; group < BATCH_VECTORS; group++)
        colors[queue->origin[group]] = v3_pack_opaque(GET_V3(batch->result, i++));

    uint32_t *loose = queue->planes; /* which have been used */
    for (size_t at = 0, count = batch->vectors; i < count; at += LANES)
        vi_store(&loose[at], v3_pack_opaque(GET_V3(batch->result, i++)));
    for (size_t group = BATCH_VECTORS; group < groups.end; group++) {
        const vmask lanes = mask_from_bits(queue->lanes[group]);
        vint *color = &colors[queue->origin[group]];
        *color = vi_select(lanes, vi_expand_bits(queue->lanes[group], vi_load(loose)), *color);
        loose += mask_count(lanes);
    }
}

/* A primitive is shaded at the first of a pixel's samples that it holds. Those before `first_sample` have
 * been seen to. */
INLINE void enqueue_cell(tile_state *tile, size_t surface_count, uint32_t first_block, packed_xy corner,
                         int first_sample, int samples) {
    const visibility_block *blocks = &tile->blocks[first_block];
    vint differences = vi_splat(0);
    UNROLLED
    for (int sample = 1; sample < samples; sample++)
        differences |= blocks[sample].id ^ blocks[0].id;
    const bool mixed = mask_any(vi_nonzero(differences));
    UNROLLED
    for (int sample = 0; sample < samples; sample++) {
        if (sample == 1 && !mixed)
            return;
        const vint id = blocks[sample].id;
        vmask wanted = vi_less(vi_splat(0), id);
        UNROLLED
        for (int earlier = 0; earlier < sample; earlier++)
            wanted &= mask_not(vi_equal(id, blocks[earlier].id));
        if (sample < first_sample || !mask_any(wanted))
            continue;
        const fragments visible = {id, packed_add(corner, tile->sample_offsets[sample]),
                                   first_block + (uint32_t)sample};
        enqueue_by_surface(tile, surface_count, visible, wanted, shade_queue);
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

/* Whether nothing but a highlight could make two of a primitive's pixels differ. */
static bool is_evenly_lit(const tile_state *tile, const shading_state *surface, uint32_t id) {
    if (surface->method != METHOD_CLASSIC_PER_PIXEL || surface->varyings != SLOTS(SLOT_NORMAL, 3) ||
        surface->map_set || !needs_only_directions(tile->pass, surface))
        return false;
    uint32_t slopes = 0;
    for (int field = PLANES_VARYINGS; field < PLANES_VARYINGS + 9; field += 3)
        slopes |= planes_word(tile, id, field + 1) | planes_word(tile, id, field + 2);
    return !slopes;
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
    const bool may_be_even = batch->surface->is_plain ||
                             (batch->is_square && is_evenly_lit(tile, batch->surface, (uint32_t)first_id[0]));
    if (may_be_even && find_even_color(tile, square, (const uint32_t *)planes, &even_color)) {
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

INLINE void shade_square(tile_state *tile, cell_square square, int color_samples) {
    const bool whole =
        square.right - square.left == SQUARE_COLUMNS && square.bottom - square.top == SQUARE_ROWS;
    const int first_sample = whole && shade_as_one(tile, square);
    const int columns = tile->columns, samples = tile->pass->samples;
    const size_t surface_count = tile->space->surfaces.count;
    for (int row = square.top; first_sample < color_samples && row < square.bottom; row++) {
        packed_xy corner = packed_splat(square.left * CELL_SUBPIXELS_X, row * CELL_SUBPIXELS_Y);
        for (int cell = row * columns + square.left; cell < row * columns + square.right; cell++) {
            enqueue_cell(tile, surface_count, (uint32_t)(cell * samples), corner, first_sample,
                         color_samples);
            corner = packed_add(corner, packed_splat(CELL_SUBPIXELS_X, 0));
        }
    }
}

INLINE void shade_squares(tile_state *tile, int color_samples) {
    for (int top = 0; top < tile->rows; top += SQUARE_ROWS)
        for (int left = 0; left < tile->columns; left += SQUARE_COLUMNS)
            shade_square(tile,
                         (cell_square){left, top, min_int(left + SQUARE_COLUMNS, tile->columns),
                                       min_int(top + SQUARE_ROWS, tile->rows)},
                         color_samples);
}

/* Each number of samples gets a copy of the loop, in which the compiler knows it. */
void shade_opaque(tile_state *tile) {
    const int samples = tile->pass->color_samples;
    if (samples == 1)
        shade_squares(tile, 1);
    else if (samples == 4)
        shade_squares(tile, 4);
    else
        shade_squares(tile, MAX_COLOR_SAMPLES);
    flush_queues(tile, shade_queue);
}
