/* Stage 9 for see-through layers: lays them over the shaded surfaces behind, and resolves their cells. */
#include "pipeline/blending/layer_stack.h"
#include "pipeline/output/output.h"
#include "pipeline/output/samples.h"

/* Whether all the samples of each pixel show the same, as they do away from edges. */
INLINE bool has_equal_samples(const tile_state *tile, size_t number, int samples) {
    const layered_cell *cell = &tile->layers->cells[number];
    const visibility_block *opaque = block_at(tile, number, 0);
    vint differences = vi_splat(0);
    for (int sample = 1; sample < samples; sample++)
        differences |= opaque[sample].id ^ opaque[0].id;
    return cell->way == WAY_STREAM && !cell->is_split && !mask_any(vi_nonzero(differences));
}

INLINE bool composite_cell(tile_state *tile, size_t number, vint background, int samples) {
    const layered_cell *cell = &tile->layers->cells[number];
    const layered_sample *own = samples_of_cell(tile, number, tile->pass->color_samples);
    vint *colors = &tile->colors[number * (size_t)tile->pass->samples];
    v4 sums[MAX_COLOR_SAMPLES];
    for (int sample = 0; sample < samples; sample++) {
        sums[sample] = unpack_sample(sample_color(block_at(tile, number, 0), colors, sample, background));
        sums[sample].rgb = v3_scale(sums[sample].rgb, v_splat(1.0f / 255));
        if (cell->way == WAY_STREAM)
            sums[sample] = lay_over(own[cell->is_split ? sample : 0].layers,
                                    mask_from_bits(cell->linear ? ALL_LANES : 0), sums[sample]);
        else if (!blend_list(tile, number, sample, &sums[sample]))
            return false;
    }

    /* Summing by halves is exact for equal samples, so that one can stand for all. */
    for (int half = samples / 2; half > 0; half /= 2)
        for (int sample = 0; sample < half; sample++)
            sums[sample] = v4_add(sums[sample], sums[sample + half]);
    colors[0] = average_samples((v4){v3_scale(sums[0].rgb, v_splat(255)), sums[0].a}, samples);
    return true;
}

bool composite_layers(tile_state *tile) {
    const int samples = tile->pass->color_samples;
    const vint even_background = background_color(tile->pass->settings);
    const bool has_sky = has_varying_background(tile->pass);
    bool ok = true;
    for (size_t cell = 0; ok && cell < cell_count(tile); cell++) {
        if (!has_layers(tile, cell))
            continue;

        const vint background = has_sky ? tile->sky[cell] : even_background;
        if (samples == 1 || has_equal_samples(tile, cell, samples))
            ok = composite_cell(tile, cell, background, 1);
        else
            ok = composite_cell(tile, cell, background, samples);
    }
    return ok;
}
