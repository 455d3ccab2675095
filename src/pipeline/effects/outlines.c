/* Runs the pass that finds the edges, and inks the pixels near them. */
#include "pipeline/effects/outlines.h"

#include "pipeline/effects/effects.h"
#include "pipeline/effects/surface_band.h"

#define WIDEST_LINE 16.0f

/* The pixels are inked in blocks, most of which have no edge near. */
enum { BLOCK_WIDTH = 64, BLOCK_HEIGHT = 32, FAR_FROM_EDGES = INT32_MAX };

typedef struct outline_work {
    const render_pass *picture;
    int factor;         /* texels to a side of a pixel */
    rastra_rect texels; /* that have marks, in an image that is `factor` times as large */
    edge_marks marks;
    float line_width;
    int reach; /* of a line's ink, in pixels from the pixel of its edge */
} outline_work;

typedef struct pixel_block {
    rastra_rect pixels;
    uint64_t near_edges[BLOCK_HEIGHT]; /* a bit for each pixel that has one within reach */
    /* The squared distance from each pixel's centre to the nearest, in halves of a texel, or else
     * FAR_FROM_EDGES. */
    int32_t nearest[BLOCK_HEIGHT][BLOCK_WIDTH];
} pixel_block;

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

/* `number` is that of the word in row y of the marks. */
static void add_edges_of_word(const outline_work *work, uint64_t bits, size_t number, int y,
                              pixel_block *block) {
    const bool along_x = number % 2 == AXIS_X;
    for (; bits; bits &= bits - 1) {
        const int x = work->texels.x + (int)(number / 2 * 64) + __builtin_ctzll(bits);
        add_edge(work, 2 * x + 1 + along_x, 2 * y + 1 + !along_x, block);
    }
}

static void find_nearest_edges(const outline_work *work, pixel_block *block) {
    const rastra_rect near = texels_around(work, block->pixels), all = work->texels;
    const size_t first = 2 * ((size_t)(near.x - all.x) / 64);
    const size_t end = 2 * divide_up((size_t)(near.x + near.width - all.x), 64);
    for (int y = near.y; y < near.y + near.height; y++) {
        const _Atomic uint64_t *row = edge_word(&work->marks, 0, y - all.y, AXIS_X);
        __builtin_prefetch((const char *)&row[end] + 64); /* for the blocks to come */
        for (size_t i = first; i < end; i++) {
            const uint64_t bits = atomic_load_explicit(&row[i], memory_order_relaxed);
            if (__builtin_expect(bits != 0, 0))
                add_edges_of_word(work, bits, i, y, block);
        }
    }
}

/* The "over" operator, on a pixel with straight alpha. */
static void ink_pixel(uint8_t *pixel, rastra_color ink, double coverage) {
    const double behind = pixel[3] / 255.0 * (1 - coverage), alpha = coverage + behind;
    const float channels[3] = {ink.r, ink.g, ink.b};
    for (size_t i = 0; i < 3; i++)
        pixel[i] = to_byte((coverage * channels[i] + behind * pixel[i] / 255) / alpha);
    pixel[3] = to_byte(alpha);
}

static uint8_t *pixel_of_block(const render_pass *picture, const pixel_block *block, int x, int y) {
    return image_pixel(picture->input->target,
                       block->pixels.x + x - picture->region.x + picture->input->target_x,
                       block->pixels.y + y - picture->region.y + picture->input->target_y);
}

/* The picture has gone past the cache, so all the pixels are asked for first. The block is left without
 * edges. */
static void ink_block(const outline_work *work, pixel_block *block) {
    for (int y = 0; y < block->pixels.height; y++)
        for (uint64_t left = block->near_edges[y]; left; left &= left - 1)
            __builtin_prefetch(pixel_of_block(work->picture, block, __builtin_ctzll(left), y));

    const double radius = work->line_width / 2 + 0.5, per_pixel = 2 * work->factor;
    for (int y = 0; y < block->pixels.height; y++)
        for (uint64_t *left = &block->near_edges[y]; *left; *left &= *left - 1) {
            const int x = __builtin_ctzll(*left);
            const double coverage = radius - sqrt(block->nearest[y][x]) / per_pixel;
            block->nearest[y][x] = FAR_FROM_EDGES;
            if (coverage > 0)
                ink_pixel(pixel_of_block(work->picture, block, x, y), work->picture->settings->edge_color,
                          min_double(coverage, min_float(work->line_width, 1)));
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

static void clear_marks(void *context, range rows, size_t worker) {
    (void)worker;
    const edge_marks *marks = context;
    memset((void *)edge_word(marks, 0, (int)rows.begin, AXIS_X), 0,
           (rows.end - rows.begin) * marks->words_across * 2 * sizeof(uint64_t));
}

static bool find_edges(pipeline *state, outline_work *work) {
    const size_t rows = (size_t)work->texels.height;
    work->marks.words_across = divide_up((size_t)work->texels.width, 64);
    if (!ARRAY_RESIZE(&state->edge_words, 2 * rows * work->marks.words_across))
        return false;
    work->marks.words = (_Atomic uint64_t *)state->edge_words.items;
    pool_run_ranges(state->workers, rows, 256, clear_marks, &work->marks);

    rastra_image no_planes = {0};
    surface_frame frame;
    make_surface_frame(work->picture, &no_planes, &frame);
    frame.input.stroke_scale = (float)work->factor;
    const camera_view *view = &work->picture->view;
    render_pass pass = {.input = &frame.input,
                        .view = resize_view(*view, view->width * work->factor, view->height * work->factor),
                        .region = work->texels,
                        .purpose = PURPOSE_SURFACES,
                        .edges = &work->marks,
                        .apron = EDGE_APRON};
    return run_pass(state, &pass, NULL);
}

bool draw_outlines(pipeline *state, const render_pass *picture) {
    const int most_factor = MAX_IMAGE_SIZE / max_int(picture->view.width, picture->view.height);
    outline_work work = {.picture = picture,
                         .factor = clamp_int(most_factor, 1, picture->settings->samples > 1 ? 3 : 2),
                         .line_width =
                             (float)clamp_double(picture->settings->edge_width, 0, WIDEST_LINE) * 1.25f};
    work.reach = (int)(work.line_width / 2 + 1);
    work.texels = texels_around(&work, picture->region);
    if (!(work.line_width > 0))
        return true;
    if (!find_edges(state, &work))
        return false;

    pool_run_ranges(state->workers, (size_t)picture->region.height, BLOCK_HEIGHT, ink_rows, &work);
    return true;
}
