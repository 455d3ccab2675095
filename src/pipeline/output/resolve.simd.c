/* Stage 9, the resolve: averages each pixel's samples, and writes the tile to the target once. */
#include "pipeline/blending/layer_stack.h"
#include "pipeline/output/output.h"
#include "pipeline/output/samples.h"

/* Nothing reads the pixels again soon, so where they are aligned they go past the cache. */
INLINE void write_row(const tile_state *tile, int row, const uint32_t *colors) {
    uint8_t *pixels = image_pixel(tile->pass->input->target, target_x(tile), target_y(tile) + row);
    const size_t count = (size_t)tile->width;
    if (keeps(tile->pass, RASTRA_PLANE_COLOR)) {
        for (size_t x = 0; x < count; x++)
            if (colors[x] >> 24 == UINT8_MAX)
                memcpy(pixels + 4 * x, &colors[x], sizeof colors[x]);
            else
                blend_pixel(pixels + 4 * x, (const uint8_t *)&colors[x]);
        return;
    }
    const size_t streamed = (uintptr_t)pixels % sizeof(vint) ? 0 : count - count % LANES;
    UNROLLED
    for (size_t x = 0; x < streamed; x += LANES)
        vi_stream(pixels + 4 * x, vi_load(colors + x));
    if (streamed < count)
        memcpy(pixels + 4 * streamed, colors + streamed, 4 * (count - streamed));
}

/* What average_samples gives for opaque samples. The sums fit 16 bits, so a word holds those
 * of two channels. */
INLINE vint average_opaque(const vint *colors, int samples) {
    const int32_t even_bytes = 0x00ff00ff, shift = __builtin_ctz((unsigned)samples);
    vint red_blue = vi_splat(0x00010001 * (samples / 2)), green_alpha = red_blue; /* to round */
    UNROLLED
    for (int sample = 0; sample < samples; sample++) {
        red_blue += colors[sample] & even_bytes;
        green_alpha += colors[sample] >> 8 & even_bytes;
    }
    return (red_blue >> shift & even_bytes) | vi_shift_left(green_alpha >> shift & even_bytes, 8);
}

INLINE vint resolve_cell(const visibility_block *blocks, const vint *shaded, int samples, vint background) {
    vmask one_primitive = mask_from_bits(ALL_LANES);
    UNROLLED
    for (int sample = 1; sample < samples; sample++)
        one_primitive &= vi_equal(blocks[sample].id, blocks[0].id);
    if (mask_all(one_primitive))
        return sample_color(blocks, shaded, 0, background);

    vint colors[MAX_COLOR_SAMPLES], in_all = vi_splat(~0);
    UNROLLED
    for (int sample = 0; sample < samples; sample++)
        in_all &= colors[sample] = sample_color(blocks, shaded, sample, background);
    if (mask_all(vi_less(in_all, vi_splat(0)))) /* the top bit is alpha's */
        return average_opaque(colors, samples);

    v4 sum = {v3_zero(), v_splat(0)};
    for (int sample = 0; sample < samples; sample++)
        sum = v4_add(sum, unpack_sample(colors[sample]));
    return average_samples(sum, samples);
}

/* `plain` promises an even background, no layers, and no sample for data planes. */
INLINE void resolve_cells(const tile_state *tile, int samples, bool plain) {
    const vint background = background_color(tile->pass->settings);
    const size_t blocks_per_cell = plain ? 1 : (size_t)tile->pass->samples;
    const visibility_block *const blocks = tile->blocks;
    const vint *const colors = tile->colors;
    const layered_cell *const layered = !plain && tile->layers ? tile->layers->cells : NULL;
    const bool has_sky = !plain && has_varying_background(tile->pass);
    _Alignas(64) uint32_t rows[CELL_HEIGHT][MAX_TILE_SIZE];
    size_t cell = 0, first = 0;
    for (int y = 0; y < tile->height; y += CELL_HEIGHT) {
        for (size_t x = 0, width = (size_t)tile->width; x < width;
             x += CELL_WIDTH, cell++, first += blocks_per_cell) {
            uint32_t pixels[CELL_HEIGHT][CELL_WIDTH];
            if (layered && layered[cell].way != WAY_NONE)
                vi_store(pixels, colors[first]);
            else
                vi_store(pixels, resolve_cell(&blocks[first], &colors[first], samples,
                                              has_sky ? tile->sky[cell] : background));
            UNROLLED
            for (size_t row = 0; row < CELL_HEIGHT; row++)
                memcpy(&rows[row][x], pixels[row], sizeof pixels[row]);
        }
        for (int row = 0; row < min_int(CELL_HEIGHT, tile->height - y); row++)
            write_row(tile, y + row, rows[row]);
    }
}

/* Each number of samples gets a copy of the loop, in which the compiler knows it. */
void resolve_tile(const tile_state *tile) {
    const int samples = tile->pass->color_samples;
    if (tile->pass->samples == 1 && !tile->layers && !has_varying_background(tile->pass))
        resolve_cells(tile, 1, true);
    else if (samples == 1)
        resolve_cells(tile, 1, false);
    else if (samples == 4)
        resolve_cells(tile, 4, false);
    else
        resolve_cells(tile, MAX_COLOR_SAMPLES, false);
}
