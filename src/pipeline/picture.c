/* The pass for the picture, and those that it may need before and after it. */
#include "pipeline/effects/effects.h"

static bool draw_with_glass(pipeline *state, render_pass *picture, rastra_statistics *statistics) {
    if (!run_pass(state, picture, statistics))
        return false;
    if (!picture->wants_backdrop)
        return true;
    texture_sampler backdrop;
    render_pass with_glass = *picture;
    with_glass.backdrop = &backdrop;
    return render_backdrop(state, picture, &backdrop) && run_pass(state, &with_glass, statistics);
}

/* Guides and toon outlines must leave no holes in the data. So if there are any, the planes are drawn again
 * without them, into a copy of the target whose pixels are thrown away. */
static bool redraw_data_planes(pipeline *state, const render_pass *picture) {
    pipeline_frame input = *picture->input;
    rastra_image planes = *input.target;
    if (!ARRAY_RESIZE(&state->band_words, (size_t)planes.width * (size_t)planes.height))
        return false;
    planes.pixels = (uint8_t *)state->band_words.items;
    planes.stride = 0;
    input.target = &planes;
    input.guide_count = 0;
    input.frame.kept_planes &= ~(unsigned)RASTRA_PLANE_COLOR;
    input.without_outlines = true;
    render_pass pass = {
        .input = &input, .view = picture->view, .region = picture->region, .purpose = picture->purpose};
    return draw_with_glass(state, &pass, NULL);
}

bool draw_picture(pipeline *state, render_pass *picture, rastra_statistics *statistics) {
    if (!draw_with_glass(state, picture, statistics))
        return false;
    const bool data_is_hidden =
        writes_data_planes(picture) && (picture->input->guide_count || state->items.has_outlines);
    return !data_is_hidden || redraw_data_planes(state, picture);
}
