/* A visibility buffer forgets the order of the draws, and a stencil depends on it. So the draws are cut into
 * runs with one stencil state. Each run first updates the stencil, and is then drawn over the runs before it,
 * at the pixels where it passed. */
#include "image/image.h"
#include "pipeline/pass.h"

rastra_stencil rastra_stencil_default(void) {
    return (rastra_stencil){.test_mask = UINT8_MAX, .write_mask = UINT8_MAX};
}

static range run_from(const rastra_frame *frame, size_t first) {
    range run = {first, first + 1};
    while (run.end < frame->draw_count && stencil_of(frame, run.end) == stencil_of(frame, first))
        run.end++;
    return run;
}

static void clear_in_region(const pipeline_frame *input, void *plane, size_t bytes_per_pixel) {
    const rastra_rect region = input->frame.region;
    for (int y = 0; y < region.height; y++)
        memset((char *)plane +
                   bytes_per_pixel * image_index(input->target, input->target_x, input->target_y + y),
               0, bytes_per_pixel * (size_t)region.width);
}

/* The passes hand depth and stencil on through the target, so it gets those that it lacks. */
static bool lend_planes(pipeline *state, pipeline_frame *input, rastra_image *target) {
    const size_t count = image_index(target, 0, target->height);
    if (!ARRAY_RESIZE(&state->stencil_planes, 2 * count) ||
        (!target->depth && !ARRAY_RESIZE(&state->spare_depth, count)))
        return false;
    if (!target->depth) {
        target->depth = state->spare_depth.items;
        input->frame.kept_planes &= ~(unsigned)RASTRA_PLANE_DEPTH;
    }
    if (!target->stencil) {
        target->stencil = state->stencil_planes.items + count;
        clear_in_region(input, target->stencil, 1);
    }
    return true;
}

static bool draw_run(pipeline *state, const render_pass *picture, pipeline_frame *input,
                     rastra_statistics *statistics) {
    const size_t first = input->shown_draws.begin;
    const rastra_stencil *stencil = first < input->frame.draw_count ? stencil_of(&input->frame, first) : NULL;
    render_pass pass = *picture;
    pass.input = input;
    input->pixel_mask = NULL;
    if (stencil) {
        render_pass update = pass;
        update.selection = SELECT_FOR_STENCIL;
        update.stencil = stencil;
        update.passed = state->stencil_planes.items;
        if (!run_pass(state, &update, NULL))
            return false;
        if (stencil->invisible)
            return true;
        input->pixel_mask = update.passed;
    }
    const bool ok = draw_picture(state, &pass, statistics);
    input->frame.kept_planes |= RASTRA_PLANE_COLOR | RASTRA_PLANE_DEPTH;
    return ok;
}

bool draw_with_stencils(pipeline *state, const render_pass *picture, rastra_statistics *statistics) {
    pipeline_frame input = *picture->input;
    rastra_image target = *input.target;
    const size_t count = input.frame.draw_count;
    input.target = &target;
    if (target.stencil && !(input.frame.kept_planes & RASTRA_PLANE_STENCIL))
        clear_in_region(&input, target.stencil, 1);
    if (!count || (!stencil_of(&input.frame, 0) && run_from(&input.frame, 0).end == count))
        return draw_picture(state, (render_pass[]){*picture}, statistics);

    bool ok = lend_planes(state, &input, &target);
    const size_t guide_count = input.guide_count;
    input.guide_count = 0;
    for (size_t first = 0; ok && first < count; first = input.shown_draws.end) {
        input.shown_draws = run_from(&input.frame, first);
        ok = draw_run(state, picture, &input, statistics);
    }
    /* The ground and the guides, which also clear the target if nothing else has. */
    input.shown_draws = (range){count, SIZE_MAX};
    input.guide_count = guide_count;
    const bool is_needed = guide_count || input.ground || !(input.frame.kept_planes & RASTRA_PLANE_COLOR) ||
                           !(input.frame.kept_planes & RASTRA_PLANE_DEPTH);
    return ok && (!is_needed || draw_run(state, picture, &input, statistics));
}
