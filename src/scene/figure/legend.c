/* The legend of a colour map: a bar at the right, with round numbers beside it. */
#include "image/image.h"
#include "scene/figure/canvas.h"
#include "scene/guides.h"

enum { MOST_TICKS = 24, MOST_CLASSES = 20 };

typedef struct tick_list {
    double values[MOST_TICKS], step;
    size_t count;
} tick_list;

/* A class has the stretch from a half below its number to a half above. */
static tick_list choose_ticks(double low, double high, bool has_classes, double room) {
    tick_list ticks = {.values = {low}, .step = fabs(low) / 1e4, .count = 1};
    if (low == high)
        return ticks;
    const double least = min_double(low, high), greatest = max_double(low, high);
    const double finest = (greatest - least) /
                          (has_classes ? clamp_double(room, 1, MOST_CLASSES) : clamp_double(room / 2, 2, 8));
    ticks.step = has_classes && finest <= 1 ? 1 : round_step(finest);
    ticks.count = 0;
    for (int i = 0; i < MOST_TICKS; i++) {
        const double value = (ceil(least / ticks.step - 1e-6) + i) * ticks.step;
        if (value <= greatest + 1e-6 * ticks.step)
            ticks.values[ticks.count++] = value;
    }
    return ticks;
}

static void fill_row(const canvas *on, int left, int y, int width, rastra_color color) {
    const rastra_rect region = on->frame->region;
    rastra_fill_rect(on->target, (rastra_rect){left - region.x, y - region.y, width, 1}, color, 1);
}

void draw_legend(const canvas *on, const value_scale *scale) {
    const rastra_settings *settings = on->frame->settings;
    const double low = scale->has_classes ? round(scale->low) - 0.5 : scale->low,
                 high = scale->has_classes ? round(scale->high) + 0.5 : scale->high;
    const int height = (int)(0.55 * settings->height), top = (settings->height - height) / 2,
              width = (int)on->em;
    const tick_list ticks = choose_ticks(low, high, scale->has_classes, height / (1.2 * on->em));

    int widest = 0;
    for (size_t i = 0; i < ticks.count; i++)
        widest = max_int(
            rastra_text_measure(round_number(ticks.values[i], ticks.step, NULL).text, (float)on->em).width,
            widest);
    const int left = settings->width - widest - (int)(2.6 * on->em);
    for (int y = -1; y <= height; y++) {
        const rastra_color color = *color_of_value(scale, high + (low - high) * (y + 0.5) / height);
        fill_row(on, left - 1, top + y, width + 2, on->ink);
        if (y >= 0 && y < height)
            fill_row(on, left, top + y, width, settings->linear ? color_to_srgb(color) : color);
    }

    for (size_t i = 0; i < ticks.count; i++) {
        const double share = low != high ? (high - ticks.values[i]) / (high - low) : 0.5;
        const vec3 start = {left + width + 0.5, top + floor(share * (height - 1)) + 0.5, 0},
                   end = {start.x + 0.3 * on->em, start.y, 0};
        draw_line(on, start, end);
        draw_caption(on, end, (vec3){1, 0, 0}, round_number(ticks.values[i], ticks.step, NULL).text, on->ink);
    }
    draw_caption(on, (vec3){left + (width + widest) / 2.0, top - 0.6 * on->em, 0}, (vec3){0, -1, 0},
                 scale->title, on->ink);
}
