/* Stage 9 for see-through layers: lays them over the shaded surfaces behind, and resolves their cells. */
#include "pipeline/blending/layer_stack.h"
#include "pipeline/output/output.h"
#include "pipeline/output/samples.h"

/* Whether all the samples of each pixel show the same, as they do away from edges. */
INLINE bool has_equal_samples(const layered_cell *cell, const visibility_block *opaque, int samples) {
    vint differences = vi_splat(0);
    for (int sample = 1; sample < samples; sample++)
        differences |= opaque[sample].id ^ opaque[0].id;
    return samples == 1 || (!cell->is_split && !mask_any(vi_nonzero(differences)));
}

INLINE v4 lay_stream_over(const layered_cell *cell, blended_layers layers, v4 behind) {
    if (cell->way == WAY_LINEAR_STREAM)
        return lay_over(layers, mask_from_bits(ALL_LANES), behind);
    return lay_over(layers, mask_from_bits(0), behind);
}

static void composite_samples(tile_state *tile, size_t number, vint background) {
    const int samples = tile->pass->color_samples;
    const layered_cell *cell = &tile->layers->cells[number];
    const blended_layers *own = sums_of_cell(tile, number);
    vint *colors = &tile->colors[number * (size_t)tile->pass->samples];
    v4 sums[MAX_COLOR_SAMPLES];
    sums[0] = (v4){v3_zero(), v_splat(0)};
    for (int sample = 0; sample < samples; sample++) {
        const v4 behind = unpack_sample(sample_color(block_at(tile, number, 0), colors, sample, background));
        sums[sample] = cell->way == WAY_LISTS
                           ? blend_list(tile, number, sample, behind)
                           : lay_stream_over(cell, own[cell->is_split ? sample : 0], behind);
    }

    /* Summing by halves is exact for equal samples, so that one can stand for all. */
    for (int half = samples / 2; half > 0; half /= 2)
        for (int sample = 0; sample < half; sample++)
            sums[sample] = v4_add(sums[sample], sums[sample + half]);
    colors[0] = average_samples(sums[0], samples);
}

INLINE void composite_streams(tile_state *tile, vint even_background, sample_counts counts) {
    const bool has_sky = has_varying_background(tile->pass);
    const layer_stack *const stack = tile->layers;
    const blended_layers *const sums = stack->sums;
    const visibility_block *const blocks = tile->blocks;
    vint *const colors = tile->colors;

    for (size_t i = 0, count = stack->touched_count; i < count; i++) {
        const size_t number = stack->touched[i], first = number * (size_t)counts.all;
        const layered_cell *cell = &stack->cells[number];
        if (cell->way == WAY_LISTS)
            continue;

        const vint background = has_sky ? tile->sky[number] : even_background;
        if (!has_equal_samples(cell, &blocks[first], counts.color)) {
            composite_samples(tile, number, background);
            continue;
        }
        const v4 behind = unpack_sample(sample_color(&blocks[first], &colors[first], 0, background));
        colors[first] =
            average_samples(lay_stream_over(cell, sums[number * (size_t)counts.color], behind), 1);
    }
}

/* The same for one sample over nothing but an opaque background, in sRGB. */
static void composite_over_background(tile_state *tile, vint background) {
    const layer_stack *const stack = tile->layers;
    const v4 behind = {unpack_sample(background).rgb, v_splat(1)};
    vint *const colors = tile->colors;
    for (size_t i = 0, count = stack->touched_count; i < count; i++) {
        const size_t number = stack->touched[i];
        colors[number] =
            round_to_pixel(lay_over(stack->sums[number], mask_from_bits(0), behind).rgb, v_splat(255));
    }
}

static bool is_over_background(const tile_state *tile) {
    const render_pass *pass = tile->pass;
    return pass->samples == 1 && tile->layers->ways == WAY_SRGB_STREAM && !tile->has_solids &&
           !tile->layers->has_lists && !has_varying_background(pass) &&
           !pass->settings->transparent_background;
}

static bool composite_lists(tile_state *tile, vint even_background) {
    const bool has_sky = has_varying_background(tile->pass);
    const layer_stack *const stack = tile->layers;
    if (!bin_lists(tile))
        return false;

    for (size_t bin = 0, i = 0; bin < stack->lists.bin_count; bin++) {
        if (!fill_lists(tile, bin))
            return false;
        for (; i < stack->lists.bins[bin].end_of_cells; i++)
            composite_samples(tile, stack->lists.cells[i],
                              has_sky ? tile->sky[stack->lists.cells[i]] : even_background);
    }
    return true;
}

bool composite_layers(tile_state *tile) {
    const vint background = background_color(tile->pass->settings);
    if (is_over_background(tile))
        composite_over_background(tile, background);
    else
        WITH_SAMPLE_COUNTS(composite_streams, tile, background);
    return !tile->layers->has_lists || composite_lists(tile, background);
}
