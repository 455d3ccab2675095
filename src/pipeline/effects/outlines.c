/* Runs the pass that finds the edges, and inks the pixels near them. */
#include "pipeline/effects/outlines.h"

#include "pipeline/effects/effects.h"
#include "pipeline/effects/surface_band.h"

#define WIDEST_LINE 16.0f

/* The pixels are inked in blocks, most of which have no edge near. */
enum { BLOCK_WIDTH = 64, BLOCK_HEIGHT = 32, FAR_FROM_EDGES = INT32_MAX };

typedef struct outline_work {
    const render_pass *picture;
    int factor;       /* texels to a side of a pixel */
    render_pass pass; /* that has the tiles of the marks, over an image that is `factor` times as large */
    edge_marks marks;
    float line_width;
    float ink[3]; /* from 0 to 255 */
    int reach;    /* of a line's ink, in pixels from the pixel of its edge */
} outline_work;

typedef struct pixel_block {
    rastra_rect pixels;
    uint64_t near_edges[BLOCK_HEIGHT]; /* a bit for each pixel that has one within reach */
    /* The squared distance from each pixel's centre to the nearest, in halves of a texel, or else
     * FAR_FROM_EDGES. */
    int32_t nearest[BLOCK_HEIGHT][BLOCK_WIDTH];
} pixel_block;

static uint8_t *pixel_of_block(const render_pass *picture, const pixel_block *block, int x, int y) {
    return image_pixel(picture->input->target,
                       block->pixels.x + x - picture->region.x + picture->input->target_x,
                       block->pixels.y + y - picture->region.y + picture->input->target_y);
}

/* (x, y) is the middle of the edge, in halves of a texel. */
static void add_edge(const outline_work *work, int x, int y, pixel_block *block) {
    const rastra_rect pixels = block->pixels;
    const int per_pixel = 2 * work->factor;
    const int left = max_int(x / per_pixel - work->reach, pixels.x);
    const int right = min_int(x / per_pixel + work->reach + 1, pixels.x + pixels.width);
    const int top = max_int(y / per_pixel - work->reach, pixels.y);
    const int bottom = min_int(y / per_pixel + work->reach + 1, pixels.y + pixels.height);
    if (left >= right)
        return;

    const uint64_t columns = ((uint64_t)2 << (right - 1 - pixels.x)) - ((uint64_t)1 << (left - pixels.x));
    for (int row = top; row < bottom; row++) {
        /* The picture has gone past the cache, so it is asked for now. */
        __builtin_prefetch(pixel_of_block(work->picture, block, left - pixels.x, row - pixels.y), 1);
        block->near_edges[row - pixels.y] |= columns;
        for (int column = left; column < right; column++) {
            const int dx = column * per_pixel + work->factor - x, dy = row * per_pixel + work->factor - y;
            int32_t *nearest = &block->nearest[row - pixels.y][column - pixels.x];
            *nearest = min_int(*nearest, dx * dx + dy * dy);
        }
    }
}

/* The texels whose edges may reach those pixels. */
static rastra_rect texels_around(const outline_work *work, rastra_rect pixels) {
    const camera_view *view = &work->picture->view;
    const int margin = work->reach + 1;
    const int left = max_int(pixels.x - margin, 0),
              right = min_int(pixels.x + pixels.width + margin, view->width);
    const int top = max_int(pixels.y - margin, 0),
              bottom = min_int(pixels.y + pixels.height + margin, view->height);
    return (rastra_rect){left * work->factor, top * work->factor, (right - left) * work->factor,
                         (bottom - top) * work->factor};
}

/* Those of one word that lie from `first` up to `end`. */
static uint64_t bits_between(const texel_bits *bits, int word, int first, int end) {
    first = max_int(first - 64 * word, 0);
    end = min_int(end - 64 * word, 64);
    return first < end ? bits->words[word] & UINT64_MAX >> (64 - (end - first)) << first : 0;
}

/* `left` and y are the texel that the row starts with. */
static void add_edges_of_row(const outline_work *work, const marked_row *row, int left, int y,
                             rastra_rect near, pixel_block *block) {
    for (int word = 0; word < MAX_TILE_SIZE / 64; word++)
        for (screen_axis axis = AXIS_X; axis <= AXIS_Y; axis++) {
            uint64_t bits = bits_between(&row->along[axis], word, near.x - left, near.x + near.width - left);
            for (; bits; bits &= bits - 1) {
                const int x = left + 64 * word + __builtin_ctzll(bits);
                add_edge(work, 2 * x + 1 + (axis == AXIS_X), 2 * y + 1 + (axis == AXIS_Y), block);
            }
        }
}

static void add_edges_of_tile(const outline_work *work, size_t column, size_t row, rastra_rect near,
                              pixel_block *block) {
    const size_t number = row * (size_t)work->pass.tile_columns + column;
    const rastra_rect tile = own_pixels(&work->pass, (int)column, (int)row);
    for (int word = 0; word < MAX_TILE_SIZE / 64; word++) {
        uint64_t rows = bits_between(&work->marks.rows_in_use[number], word, near.y - tile.y,
                                     near.y + near.height - tile.y);
        for (; rows; rows &= rows - 1) {
            const int y = 64 * word + __builtin_ctzll(rows);
            add_edges_of_row(work, &work->marks.rows[number][y], tile.x, tile.y + y, near, block);
        }
    }
}

static void find_nearest_edges(const outline_work *work, pixel_block *block) {
    const rastra_rect near = texels_around(work, block->pixels);
    const range columns = tiles_under(&work->pass, AXIS_X, near.x, near.x + near.width - 1);
    const range rows = tiles_under(&work->pass, AXIS_Y, near.y, near.y + near.height - 1);
    for (size_t row = rows.begin; row < rows.end; row++)
        for (size_t column = columns.begin; column < columns.end; column++)
            add_edges_of_tile(work, column, row, near, block);
}

/* The "over" operator, on a pixel with straight alpha. */
static void ink_pixel(uint8_t *pixel, const float ink[3], float coverage) {
    const float alpha = 255 * coverage + (float)pixel[3] * (1 - coverage), share = 255 * coverage / alpha;
    for (size_t i = 0; i < 3; i++)
        pixel[i] = (uint8_t)((float)pixel[i] + (ink[i] - (float)pixel[i]) * share + 0.5f);
    pixel[3] = (uint8_t)(alpha + 0.5f);
}

/* The block is left without edges. */
static void ink_block(const outline_work *work, pixel_block *block) {
    const float radius = work->line_width / 2 + 0.5f, to_pixels = 0.5f / (float)work->factor;
    for (int y = 0; y < block->pixels.height; y++)
        for (uint64_t *left = &block->near_edges[y]; *left; *left &= *left - 1) {
            const int x = __builtin_ctzll(*left);
            const float coverage = radius - sqrtf((float)block->nearest[y][x]) * to_pixels;
            block->nearest[y][x] = FAR_FROM_EDGES;
            if (coverage > 0)
                ink_pixel(pixel_of_block(work->picture, block, x, y), work->ink,
                          min_float(coverage, min_float(work->line_width, 1)));
        }
}

static void ink_rows(void *context, range rows, size_t worker) {
    (void)worker;
    const outline_work *work = context;
    const rastra_rect region = work->picture->region;
    pixel_block block = {0};
    for (size_t y = 0; y < BLOCK_HEIGHT; y++)
        for (size_t x = 0; x < BLOCK_WIDTH; x++)
            block.nearest[y][x] = FAR_FROM_EDGES;

    for (int x = 0; x < region.width; x += BLOCK_WIDTH) {
        block.pixels = (rastra_rect){region.x + x, region.y + (int)rows.begin,
                                     min_int(BLOCK_WIDTH, region.width - x), (int)(rows.end - rows.begin)};
        find_nearest_edges(work, &block);
        ink_block(work, &block);
    }
}

static bool make_room_for_marks(pipeline *state, size_t tiles, edge_marks *marks) {
    enum { WORDS = (sizeof *marks->rows_in_use + sizeof *marks->rows) / sizeof(uint64_t) };
    if (!ARRAY_RESIZE(&state->edge_words, tiles * WORDS))
        return false;

    marks->rows_in_use = (texel_bits *)state->edge_words.items;
    marks->rows = (void *)(marks->rows_in_use + tiles);
    memset(marks->rows_in_use, 0, tiles * sizeof *marks->rows_in_use);
    return true;
}

static bool find_edges(pipeline *state, outline_work *work) {
    rastra_image no_planes = {0};
    surface_frame frame;
    make_surface_frame(work->picture, &no_planes, &frame);
    frame.input.stroke_scale = (float)work->factor;
    const camera_view *view = &work->picture->view;
    work->pass =
        (render_pass){.view = resize_view(*view, view->width * work->factor, view->height * work->factor),
                      .region = texels_around(work, work->picture->region),
                      .purpose = PURPOSE_SURFACES,
                      .edges = &work->marks,
                      .apron = EDGE_APRON};

    choose_tiles(&work->pass, pool_size(state->workers));
    render_pass pass = work->pass;
    pass.input = &frame.input;
    return make_room_for_marks(state, tile_count(&pass), &work->marks) && run_pass(state, &pass, NULL);
}

bool draw_outlines(pipeline *state, const render_pass *picture) {
    const int most_factor = MAX_IMAGE_SIZE / max_int(picture->view.width, picture->view.height);
    outline_work work = {.picture = picture,
                         .factor = clamp_int(most_factor, 1, picture->settings->samples > 1 ? 3 : 2),
                         .line_width =
                             (float)clamp_double(picture->settings->edge_width, 0, WIDEST_LINE) * 1.25f};
    const rastra_color ink = picture->settings->edge_color;
    const float channels[3] = {ink.r, ink.g, ink.b};
    for (size_t i = 0; i < 3; i++)
        work.ink[i] = 255 * (float)clamp_double(channels[i], 0, 1);
    work.reach = (int)(work.line_width / 2 + 1);
    if (!(work.line_width > 0))
        return true;
    if (!find_edges(state, &work))
        return false;

    pool_run_ranges(state->workers, (size_t)picture->region.height, BLOCK_HEIGHT, ink_rows, &work);
    return true;
}
