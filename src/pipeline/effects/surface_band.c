#include "pipeline/effects/surface_band.h"

enum { TEXELS_PER_BAND = 1 << 20, FEWEST_ROWS = 16, ROWS_PER_JOB = 8, WORDS_PER_TEXEL = 6 };

static rastra_rect texels_around(const surface_band *band, int margin) {
    const render_pass widened = {.view = band->picture->view, .apron = margin};
    return with_apron(&widened, band->pixels);
}

void make_surface_frame(const render_pass *picture, rastra_image *target, surface_frame *made) {
    made->settings = *picture->settings;
    made->settings.overrides.shading = RASTRA_SHADING_UNLIT;
    made->settings.overrides.has_color = true;

    pipeline_frame *input = &made->input;
    *input = *picture->input;
    input->frame.settings = &made->settings;
    input->frame.kept_planes = 0;
    input->target = target;
    input->target_x = input->target_y = 0;
    input->guide_count = 0;
    input->ground = NULL;
    input->without_stencil = true;
}

static bool render_band(pipeline *state, surface_band *band) {
    const size_t count = (size_t)band->texels.width * (size_t)band->texels.height;
    if (!ARRAY_RESIZE(&state->band_words, WORDS_PER_TEXEL * count))
        return false;
    uint32_t *words = state->band_words.items;
    band->planes = (rastra_image){.width = band->texels.width,
                                  .height = band->texels.height,
                                  .depth = (float *)(void *)words,
                                  .normals = (float *)(void *)(words + count),
                                  .ids = words + 4 * count};

    surface_frame frame;
    make_surface_frame(band->picture, &band->planes, &frame);
    render_pass pass = {.input = &frame.input,
                        .view = band->picture->view,
                        .region = band->texels,
                        .purpose = PURPOSE_SURFACES};
    return run_pass(state, &pass, NULL);
}

bool apply_by_bands(pipeline *state, const render_pass *picture, const band_effect *effect) {
    const rastra_rect region = picture->region;
    const int rows = max_int(TEXELS_PER_BAND / region.width, FEWEST_ROWS);
    for (int y = region.y; y < region.y + region.height; y += rows) {
        surface_band band = {
            .picture = picture,
            .pixels = {region.x, y, region.width, min_int(rows, region.y + region.height - y)}};
        band.texels = texels_around(&band, effect->margin);
        if (!render_band(state, &band))
            return false;
        pool_run_ranges(state->workers, (size_t)band.texels.height, ROWS_PER_JOB, effect->on_texels, &band);
        pool_run_ranges(state->workers, (size_t)band.pixels.height, ROWS_PER_JOB, effect->on_pixels, &band);
    }
    return true;
}
