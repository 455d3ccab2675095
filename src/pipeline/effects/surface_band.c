#include "pipeline/effects/surface_band.h"

enum { TEXELS_PER_BAND = 1 << 20, FEWEST_ROWS = 16, ROWS_PER_JOB = 8, WORDS_PER_TEXEL = 8 };

static rastra_rect texels_around(const surface_band *band, int margin) {
    const camera_view *view = &band->picture->view;
    const rastra_rect pixels = band->pixels;
    const int left = max_int(pixels.x * band->factor - margin, 0),
              top = max_int(pixels.y * band->factor - margin, 0);
    const int right = min_int((pixels.x + pixels.width) * band->factor + margin, view->width * band->factor);
    const int bottom =
        min_int((pixels.y + pixels.height) * band->factor + margin, view->height * band->factor);
    return (rastra_rect){left, top, right - left, bottom - top};
}

/* The colours are of no use, so they are made as cheaply as can be. */
static bool render_band(pipeline *state, surface_band *band) {
    const size_t count = (size_t)band->texels.width * (size_t)band->texels.height;
    if (!ARRAY_RESIZE(&state->band_words, WORDS_PER_TEXEL * count + 2))
        return false;
    uint32_t *words = state->band_words.items;
    band->planes = (rastra_image){.width = band->texels.width,
                                  .height = band->texels.height,
                                  .pixels = (uint8_t *)words,
                                  .depth = (float *)(void *)(words + count),
                                  .normals = (float *)(void *)(words + 2 * count),
                                  .ids = words + 5 * count};
    band->marks = (uint8_t *)(words + 7 * count);
    memset(band->marks + count, 0, 8);

    const camera_view *view = &band->picture->view;
    rastra_settings settings = *band->picture->settings;
    settings.samples = 1;
    settings.edges = settings.environment_background = false;
    settings.overrides.shading = RASTRA_SHADING_UNLIT;
    settings.overrides.has_color = true;
    pipeline_frame input = *band->picture->input;
    input.frame.settings = &settings;
    input.target = &band->planes;
    input.target_x = input.target_y = 0;
    input.frame.kept_planes = 0;
    input.guide_count = 0;
    input.ground = NULL;
    input.without_stencil = true;
    input.stroke_scale = (float)band->factor;
    render_pass pass = {.input = &input,
                        .view = resize_view(*view, view->width * band->factor, view->height * band->factor),
                        .region = band->texels,
                        .purpose = PURPOSE_SURFACES};
    return run_pass(state, &pass, NULL);
}

bool apply_by_bands(pipeline *state, const render_pass *picture, const band_effect *effect) {
    const rastra_rect region = picture->region;
    const int rows = max_int(TEXELS_PER_BAND / (region.width * effect->factor * effect->factor), FEWEST_ROWS);
    for (int y = region.y; y < region.y + region.height; y += rows) {
        surface_band band = {
            .picture = picture,
            .factor = effect->factor,
            .pixels = {region.x, y, region.width, min_int(rows, region.y + region.height - y)}};
        band.texels = texels_around(&band, effect->margin);
        if (!render_band(state, &band))
            return false;
        if (effect->on_texels)
            pool_run_ranges(state->workers, (size_t)band.texels.height, ROWS_PER_JOB, effect->on_texels,
                            &band);
        pool_run_ranges(state->workers, (size_t)band.pixels.height, ROWS_PER_JOB, effect->on_pixels, &band);
    }
    return true;
}
