/* What is written over a picture: labels, the letters of the axes, the step of the grid, dimensions and a
 * legend. */
#include "scene/figure/canvas.h"
#include "scene/framing.h"

#include <stdio.h>

static bool is_in_image(const canvas *on, vec3 place) {
    return place.x >= 0 && place.y >= 0 && place.x <= on->frame->settings->width &&
           place.y <= on->frame->settings->height;
}

/* Its leader runs away from the middle of the image, where the model is. */
static void draw_label(const canvas *on, const rastra_label *label) {
    const rastra_settings *settings = on->frame->settings;
    vec3 place;
    if (!label->text || !place_on_canvas(on, label->position, &place) || !is_in_image(on, place))
        return;
    const vec3 side = {place.x < settings->width / 2.0 ? -1 : 1, 0, 0};
    const vec3 bend = vec3_madd(place, (vec3){side.x, place.y < 0.7 * settings->height ? -1.3 : 1.3, 0},
                                1.6 * on->em),
               end = vec3_madd(bend, side, 0.5 * on->em);

    draw_stroke(on, place, bend, on->em / 6 + 1, on->em / 6 + 1, on->paper);
    draw_stroke(on, place, place, 0.55 * on->em, 0.55 * on->em, on->paper);
    draw_stroke(on, place, place, 0.35 * on->em, 0.35 * on->em, on->ink);
    draw_line(on, place, bend);
    draw_line(on, bend, end);
    draw_caption(on, end, side, label->text, on->ink);
}

/* An axis that leaves the image has its letter near the place where it does. */
static void draw_axis_letters(const canvas *on, const guides *extras) {
    enum { STEPS = 32 };
    for (int axis = 0; axis < 3; axis++) {
        const vec3 along = {axis == 0, axis == 1, axis == 2};
        vec3 start, tip;
        for (int step = place_on_canvas(on, extras->axes_origin, &start) ? STEPS : 0; step > 0; step--) {
            if (!place_on_canvas(
                    on, vec3_madd(extras->axes_origin, along, extras->axes_length * step / STEPS), &tip) ||
                !is_in_image(on, tip))
                continue;
            if (vec3_length(vec3_sub(tip, start)) > on->em)
                draw_caption(on, tip, vec3_normalize(vec3_sub(tip, start)),
                             (const char[]){(char)('X' + axis), '\0'}, axis_color(axis));
            break;
        }
    }
}

void annotate(const figure *kept, const guides *extras, const pipeline_frame *input) {
    const rastra_frame *frame = &input->frame;
    const rastra_settings *settings = frame->settings;
    const canvas on = canvas_for(input);
    if (kept->scale.is_in_use && !settings->scalars.no_legend)
        draw_legend(&on, &kept->scale);
    if (settings->compare)
        return;

    if (settings->grid && extras->grid_step > 0) {
        char text[80];
        snprintf(text, sizeof text, "grid: %s",
                 round_number(extras->grid_step, extras->grid_step, unit_of_frame(frame)).text);
        draw_caption(&on, (vec3){on.em / 2, settings->height - on.em, 0}, (vec3){1, 0, 0}, text, on.ink);
    }
    if (settings->axes && extras->axes_length > 0)
        draw_axis_letters(&on, extras);

    const box3 bounds = settings->dimensions && !box3_is_empty(input->bounds)
                            ? frame_bounds(frame, VISIBLE_VERTICES, box3_center(input->bounds))
                            : box3_empty();
    if (!box3_is_empty(bounds))
        draw_dimensions(&on, bounds, unit_of_frame(frame));
    for (size_t i = 0; i < settings->label_count; i++)
        draw_label(&on, &settings->labels[i]);
}
