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

INLINE v4 lay_stream_over(const layered_cell *cell, const layered_sample *sample, v4 behind) {
    if (cell->way == WAY_LINEAR_STREAM)
        return lay_over(sample->layers, mask_from_bits(ALL_LANES), behind);
    return lay_over(sample->layers, mask_from_bits(0), behind);
}

static bool composite_samples(tile_state *tile, size_t number, vint background) {
    const int samples = tile->pass->color_samples;
    const layered_cell *cell = &tile->layers->cells[number];
    const layered_sample *own = samples_of_cell(tile, number, samples);
    vint *colors = &tile->colors[number * (size_t)tile->pass->samples];
    v4 sums[MAX_COLOR_SAMPLES];
    sums[0] = (v4){v3_zero(), v_splat(0)};
    for (int sample = 0; sample < samples; sample++) {
        sums[sample] = unpack_sample(sample_color(block_at(tile, number, 0), colors, sample, background));
        if (cell->way != WAY_LISTS)
            sums[sample] = lay_stream_over(cell, &own[cell->is_split ? sample : 0], sums[sample]);
        else if (!blend_list(tile, number, sample, &sums[sample]))
            return false;
    }

    /* Summing by halves is exact for equal samples, so that one can stand for all. */
    for (int half = samples / 2; half > 0; half /= 2)
        for (int sample = 0; sample < half; sample++)
            sums[sample] = v4_add(sums[sample], sums[sample + half]);
    colors[0] = average_samples(sums[0], samples);
    return true;
}

bool composite_layers(tile_state *tile) {
    const int samples = tile->pass->color_samples;
    const size_t stride = (size_t)tile->pass->samples;
    const vint even_background = background_color(tile->pass->settings);
    const bool has_sky = has_varying_background(tile->pass);
    const layer_stack *const stack = tile->layers;
    const visibility_block *const blocks = tile->blocks;
    vint *const colors = tile->colors;

    for (size_t number = 0, count = cell_count(tile); number < count; number++) {
        const layered_cell *cell = &stack->cells[number];
        if (cell->way == WAY_NONE)
            continue;

        const vint background = has_sky ? tile->sky[number] : even_background;
        const size_t first = number * stride;
        if (cell->way != WAY_LISTS && has_equal_samples(cell, &blocks[first], samples)) {
            const v4 behind = unpack_sample(sample_color(&blocks[first], &colors[first], 0, background));
            colors[first] =
                average_samples(lay_stream_over(cell, &stack->samples[number * (size_t)samples], behind), 1);
        } else if (!composite_samples(tile, number, background)) {
            return false;
        }
    }
    return true;
}
