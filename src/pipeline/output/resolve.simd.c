/* Stage 9: blends each sample's layers from far to near, averages the samples, and writes the pixels once. */
#include "image/image.h"
#include "pipeline/output/output.h"

static uint32_t background_of(const rastra_settings *settings) {
    return settings->transparent_background ? 0 : pack_color(settings->background, 1);
}

static uint8_t *target_row(const tile_state *tile, int row) {
    const pipeline_frame *input = tile->pass->input;
    return image_pixel(input->target, tile->x - tile->pass->region.x + input->target_x,
                       tile->y - tile->pass->region.y + input->target_y + row);
}

/* Nothing reads the pixels again soon, so where it can they go past the cache. */
INLINE void write_row(const tile_state *tile, int row, const uint32_t *colors) {
    uint8_t *pixels = target_row(tile, row);
    const size_t count = (size_t)tile->width;
    const size_t whole = (uintptr_t)pixels % sizeof(vint) ? 0 : count - count % LANES;
    for (size_t x = 0; x < whole; x += LANES)
        vi_stream(pixels + 4 * x, vi_load(colors + x));
    if (whole < count)
        memcpy(pixels + 4 * whole, colors + whole, 4 * (count - whole));
}

void resolve_empty_tile(const tile_state *tile) {
    _Alignas(64) uint32_t colors[MAX_TILE_SIZE];
    const vint background = vi_splat((int32_t)background_of(tile->pass->settings));
    for (size_t x = 0; x < MAX_TILE_SIZE; x += LANES)
        vi_store(&colors[x], background);
    for (int row = 0; row < tile->height; row++)
        write_row(tile, row, colors);
    finish_streaming();
}

/* Premultiplied, with colours from 0 to 255 so that averages of whole values are exact. */
INLINE v4 widen(vint color) {
    return (v4){{v_from_int(color & 0xff), v_from_int(color >> 8 & 0xff), v_from_int(color >> 16 & 0xff)},
                v_from_int(vi_shift_right_unsigned(color, 24)) / 255};
}

INLINE v3 to_blending_space(v3 color, bool linear) {
    return linear ? v3_srgb_to_linear(v3_scale(color, v_splat(1.0f / 255))) : color;
}

static v4 blend_layers(const tile_state *tile, size_t cell, int sample, v4 behind) {
    const bool linear = tile->pass->settings->linear;
    const uint32_t *next_layer = tile->space->next_layer.items;
    v4 sum = {to_blending_space(behind.rgb, linear), behind.a};
    vmask touched = mask_from_bits(0);
    for (size_t layer = next_layer[cell]; layer; layer = next_layer[layer]) {
        const v4 over =
            widen(sample_color(&tile->blocks[layer * (size_t)tile->pass->samples], sample, vi_splat(0)));
        sum = (v4){v3_mix(sum.rgb, to_blending_space(over.rgb, linear), over.a),
                   v_mix(sum.a, v_splat(1), over.a)};
        touched |= v_positive(over.a);
    }
    if (linear)
        sum.rgb = v3_select(
            touched, v3_scale(v3_linear_to_srgb(v3_scale(sum.rgb, 1 / v_at_least(sum.a, TINY))), 255 * sum.a),
            behind.rgb);
    return sum;
}

INLINE vint round_byte(vfloat value) {
    return vi_from_float(v_clamp(value + 0.5f, 0, 255));
}

INLINE vint resolve_cell(const tile_state *tile, size_t cell, int samples, vint background, bool layered) {
    const visibility_block *blocks = &tile->blocks[cell * (size_t)(samples == 1 ? 1 : tile->pass->samples)];
    layered = layered && tile->space->next_layer.items[cell];
    vmask alike = mask_from_bits(ALL_LANES);
    for (int sample = 1; sample < samples; sample++)
        alike &= vi_equal(blocks[sample].id, blocks[0].id);
    if (!layered && mask_all(alike))
        return sample_color(blocks, 0, background);

    v4 sum = {v3_zero(), v_splat(0)};
    for (int sample = 0; sample < samples; sample++) {
        v4 color = widen(sample_color(blocks, sample, background));
        if (layered)
            color = blend_layers(tile, cell, sample, color);
        sum = (v4){v3_add(sum.rgb, color.rgb), sum.a + color.a};
    }
    /* Straight alpha: an edge keeps its colour, and only fades. */
    const vfloat share = 1 / v_at_least(sum.a, TINY);
    const vint alpha = round_byte(sum.a * (255.0f / (float)samples));
    const vint pixel = round_byte(sum.rgb.x * share) | round_byte(sum.rgb.y * share) << 8 |
                       round_byte(sum.rgb.z * share) << 16 | vi_shift_left(alpha, 24);
    return vi_select(vi_nonzero(alpha), pixel, vi_splat(0));
}

INLINE void resolve_cells(const tile_state *tile, int samples, bool layered) {
    const vint background = vi_splat((int32_t)background_of(tile->pass->settings));
    _Alignas(64) uint32_t rows[CELL_HEIGHT][MAX_TILE_SIZE];
    size_t cell = 0;
    for (int y = 0; y < tile->height; y += CELL_HEIGHT) {
        for (int x = 0, width = tile->width; x < width; x += CELL_WIDTH, cell++) {
            uint32_t colors[CELL_HEIGHT][CELL_WIDTH];
            vi_store(colors, resolve_cell(tile, cell, samples, background, layered));
            UNROLLED for (size_t row = 0; row < CELL_HEIGHT; row++)
                memcpy(&rows[row][x], colors[row], sizeof colors[row]);
        }
        for (int row = 0; row < min_int(CELL_HEIGHT, tile->height - y); row++)
            write_row(tile, y + row, rows[row]);
    }
    finish_streaming();
}

void resolve_tile(const tile_state *tile) {
    if (tile->pass->samples == 1 && !has_layers(tile))
        resolve_cells(tile, 1, false);
    else if (tile->pass->color_samples == 4 && !has_layers(tile))
        resolve_cells(tile, 4, false);
    else
        resolve_cells(tile, tile->pass->color_samples, has_layers(tile));
}
