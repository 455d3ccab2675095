/* Renders the picture without its glass, as a texture for the glass to refract. */
#include "image/image.h"
#include "pipeline/effects/effects.h"

enum { LONGEST_SIDE = 4096 };

static bool make_room(pipeline *state, int width, int height) {
    if (state->backdrop && state->backdrop->width == width && state->backdrop->height == height)
        return true;
    rastra_texture_free(state->backdrop);
    rastra_image_free(state->backdrop_image);
    state->backdrop = NULL;
    state->backdrop_image = rastra_image_create(width, height, RASTRA_PLANE_STENCIL, NULL);
    if (state->backdrop_image)
        state->backdrop = rastra_texture_create(
            &(rastra_texture_desc){
                .width = width, .height = height, .pixels = state->backdrop_image->pixels, .srgb = true},
            NULL);
    return state->backdrop;
}

/* Glass shows what the target already holds. Beyond the region, its last pixel stands. */
static void copy_kept_planes(const render_pass *picture, int step, rastra_image *backdrop) {
    const rastra_rect region = picture->region;
    const rastra_image *target = picture->input->target;
    for (int y = 0; y < backdrop->height; y++)
        for (int x = 0; x < backdrop->width; x++) {
            const int from_x = picture->input->target_x + clamp_int(x * step - region.x, 0, region.width - 1);
            const int from_y =
                picture->input->target_y + clamp_int(y * step - region.y, 0, region.height - 1);
            memcpy(image_pixel(backdrop, x, y), image_pixel(target, from_x, from_y), 4);
            if (target->stencil)
                backdrop->stencil[image_index(backdrop, x, y)] =
                    target->stencil[image_index(target, from_x, from_y)];
        }
}

bool render_backdrop(pipeline *state, const render_pass *picture, texture_sampler *sampler) {
    const int step = (max_int(picture->view.width, picture->view.height) + LONGEST_SIDE - 1) / LONGEST_SIDE;
    const camera_view view = resize_view(picture->view, max_int(picture->view.width / step, 1),
                                         max_int(picture->view.height / step, 1));
    if (!make_room(state, view.width, view.height))
        return false;
    pipeline_frame input = *picture->input;
    input.frame.region = (rastra_rect){0, 0, view.width, view.height};
    input.target = state->backdrop_image;
    input.target_x = input.target_y = 0;
    input.without_glass = true;
    input.frame.kept_planes &=
        RASTRA_PLANE_COLOR | (picture->input->target->stencil ? RASTRA_PLANE_STENCIL : 0u);
    if (input.frame.kept_planes)
        copy_kept_planes(picture, step, state->backdrop_image);
    render_pass pass = {.input = &input, .view = view, .region = input.frame.region};
    if (!run_pass(state, &pass, NULL) ||
        !rastra_texture_replace(state->backdrop, 0, 0, 0, state->backdrop_image, NULL))
        return false;
    *sampler = sampler_of(
        &(rastra_map){.texture = state->backdrop, .wrap = {RASTRA_WRAP_CLAMP, RASTRA_WRAP_CLAMP}}, true);
    return true;
}
