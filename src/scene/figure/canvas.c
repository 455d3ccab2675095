#include "scene/figure/canvas.h"

#include "base/number.h"
#include "image/font/truetype.h"
#include "image/image.h"

#include <stdio.h>

canvas canvas_for(const pipeline_frame *input) {
    const rastra_settings *settings = input->frame.settings;
    const rastra_color paper = settings->transparent_background ? grey(1) : settings->background;
    const bool is_light = 0.3f * paper.r + 0.59f * paper.g + 0.11f * paper.b > 0.5f;
    return (canvas){input->target, &input->frame,
                    clamp_double(min_int(settings->width, settings->height) / 42.0, 9, LARGEST_FIGURE_EM),
                    grey(is_light ? 0.12f : 0.95f), paper};
}

bool place_on_canvas(const canvas *on, vec3 point, vec3 *place) {
    const rastra_camera *camera = &on->frame->camera;
    *place = rastra_camera_project(camera, on->frame->settings->width, on->frame->settings->height, point);
    const bool is_in_front = place->z > 0 || camera->projection == RASTRA_ORTHOGRAPHIC;
    place->z = 0;
    return is_in_front && vec3_is_finite(*place) && vec3_largest(*place) < 1e6;
}

void draw_stroke(const canvas *on, vec3 from, vec3 to, double first_width, double last_width,
                 rastra_color color) {
    const rastra_rect region = on->frame->region;
    const vec3 span = vec3_sub(to, from);
    const double reach = max_double(first_width, last_width) / 2 + 1,
                 square = max_double(vec3_dot(span, span), 1e-12);
    const int top = (int)max_double(min_double(from.y, to.y) - reach, region.y);
    const int bottom = (int)min_double(max_double(from.y, to.y) + reach, region.y + region.height - 1);
    for (int y = top; y <= bottom; y++) {
        /* The stretch of the line that comes within reach of this row. */
        const double low = fabs(span.y) > 1 ? clamp_double((y - reach - from.y) / span.y, 0, 1) : 0;
        const double high = fabs(span.y) > 1 ? clamp_double((y + 1 + reach - from.y) / span.y, 0, 1) : 1;
        const int left = (int)max_double(from.x + min_double(low * span.x, high * span.x) - reach, region.x);
        const int right = (int)min_double(from.x + max_double(low * span.x, high * span.x) + reach,
                                          region.x + region.width - 1);
        for (int x = left; x <= right; x++) {
            const vec3 offset = vec3_sub((vec3){x + 0.5, y + 0.5, 0}, from);
            const double along = clamp_double(vec3_dot(offset, span) / square, 0, 1),
                         width = first_width + along * (last_width - first_width);
            const double coverage =
                min_double(width / 2 + 0.5 - vec3_length(vec3_madd(offset, span, -along)), width);
            const uint32_t ink = pack_color(color, (float)coverage);
            if (ink >> 24)
                blend_pixel(image_pixel(on->target, x - region.x, y - region.y), (const uint8_t *)&ink);
        }
    }
}

void draw_line(const canvas *on, vec3 from, vec3 to) {
    const double width = max_double(on->em / 16, 1);
    draw_stroke(on, from, to, width, width, on->ink);
}

void draw_caption(const canvas *on, vec3 place, vec3 side, const char *text, rastra_color color) {
    const rastra_settings *settings = on->frame->settings;
    const rastra_rect size = rastra_text_measure(text, (float)on->em);
    const double gap = on->em / 4,
                 clearance = fabs(side.x) * size.width / 2 + fabs(side.y) * size.height / 2 + gap;
    const vec3 middle = vec3_madd(place, side, clearance);
    const double x =
        max_double(min_double(middle.x - size.width / 2.0, settings->width - size.width - gap), gap);
    const double y = max_double(min_double(middle.y - size.height / 2.0, settings->height - size.height), 0);

    rastra_raster at =
        rastra_raster_at_window((int)(x + 0.5) - on->frame->region.x, (int)(y + 0.5) - on->frame->region.y);
    at.color = color;
    at.font_size = (float)on->em;
    draw_truetype(on->target, &at, text, &on->paper);
}

number_text round_number(double value, double step, const char *unit) {
    double power = 1,
           inverse = 1; /* whole numbers both, so that the result is the double nearest to a short decimal */
    while (10 * power <= step && power < 1e300)
        power *= 10;
    while (step * inverse < 1 - 1e-9 && inverse < 1e300)
        inverse *= 10;

    char digits[NUMBER_TEXT_SIZE];
    number_text made;
    const double rounded = round(value * inverse / power) * power / inverse;
    format_number(fabs(rounded), fabs(rounded) < 1e-15, digits);
    snprintf(made.text, sizeof made.text, "%s%s%s%.20s", rounded < 0 ? "\u2212" : "", digits, unit ? " " : "",
             unit ? unit : "");
    return made;
}
