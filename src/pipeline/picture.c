/* The pass for the picture, and those that it may need before and after it. */
#include "image/image.h"
#include "pipeline/effects/effects.h"

rastra_stencil rastra_stencil_default(void) {
    return (rastra_stencil){.test_mask = UINT8_MAX, .write_mask = UINT8_MAX};
}

/* A tile writes its stencil only if it draws something. */
static void clear_stencil(const pipeline_frame *input) {
    const rastra_rect region = input->frame.region;
    for (int y = 0; y < region.height; y++)
        memset(&input->target->stencil[image_index(input->target, input->target_x, input->target_y + y)], 0,
               (size_t)region.width);
}

static bool draw_with_glass(pipeline *state, render_pass *picture, texture_sampler *backdrop,
                            rastra_statistics *statistics) {
    if (!run_pass(state, picture, statistics))
        return false;
    if (!picture->wants_backdrop)
        return true;

    picture->backdrop = backdrop;
    return render_backdrop(state, picture, backdrop) && run_pass(state, picture, statistics);
}

/* Guides and toon outlines must leave no holes in the data. So if there are any, the planes are drawn without
 * them. */
static bool draw_data_planes(pipeline *state, const render_pass *picture) {
    pipeline_frame input = *picture->input;
    input.guide_count = 0;
    input.without_outlines = true;
    render_pass pass = {.input = &input,
                        .view = picture->view,
                        .region = picture->region,
                        .purpose = PURPOSE_SURFACES,
                        .backdrop = picture->backdrop};
    return run_pass(state, &pass, NULL);
}

bool draw_picture(pipeline *state, const render_pass *picture, rastra_statistics *statistics) {
    if (picture->input->target->stencil && !keeps(picture, RASTRA_PLANE_STENCIL))
        clear_stencil(picture->input);

    render_pass pass = *picture;
    texture_sampler backdrop;
    return draw_with_glass(state, &pass, &backdrop, statistics) &&
           (!pass.leaves_data || draw_data_planes(state, &pass));
}
