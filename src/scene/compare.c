/* The comparison mode: three panels under one camera, each with its name. */
#include "image/font/truetype.h"
#include "image/image.h"
#include "scene/frame.h"

/* A panel shows the square at the middle of the whole view. */
static void reshape_camera(rastra_camera *camera, int from_width, int to_width, int height) {
    const double middle = (camera->left + camera->right) / 2;
    const double half = (camera->right - middle) * to_width / from_width;
    camera->left = middle - half;
    camera->right = middle + half;
    camera->zoom =
        (camera->zoom > 0 ? camera->zoom : 1) * min_int(to_width, height) / min_int(from_width, height);
}

void widen_panel_camera(rastra_camera *camera, const rastra_settings *settings) {
    reshape_camera(camera, max_int(settings->width / PANELS, 1), settings->width, settings->height);
}

static void draw_label(const pipeline_frame *whole, const char *name, int left, int width) {
    const rastra_settings *settings = whole->frame.settings;
    const float em =
        (float)clamp_double(min_double(width / 12.0, settings->height / 20.0), 9, LARGEST_FIGURE_EM);
    const rastra_rect size = rastra_text_measure(name, em);
    rastra_raster at =
        rastra_raster_at_window(left + (width - size.width) / 2 - whole->frame.region.x,
                                settings->height - size.height * 3 / 2 - whole->frame.region.y);
    at.font_size = em;
    at.color = grey(settings->transparent_background              ? 0.5f
                    : color_largest(settings->background) > 0.55f ? 0.1f
                                                                  : 0.95f);
    rastra_draw_text(whole->target, &at, name);
}

bool render_panels(pipeline *state, const pipeline_frame *whole, rastra_statistics *statistics,
                   rastra_error *error) {
    static const char names[PANELS][8] = {"Flat", "Gouraud", "Phong"};
    const rastra_rect region = whole->frame.region;
    const int width = whole->frame.settings->width;
    for (int i = 0; i < PANELS; i++) {
        const int left = width * i / PANELS;
        const int right = width * (i + 1) / PANELS;
        const int first = max_int(left, region.x);
        const int end = min_int(right, region.x + region.width);
        if (first >= end)
            continue;
        rastra_settings settings = *whole->frame.settings;
        settings.width = right - left;
        settings.overrides.shading = (rastra_shading)(RASTRA_SHADING_FLAT + i);
        pipeline_frame panel = *whole;
        panel.frame.settings = &settings;
        panel.frame.region = (rastra_rect){first - left, region.y, end - first, region.height};
        panel.target_x = first - region.x;
        reshape_camera(&panel.frame.camera, width, settings.width, settings.height);
        if (!pipeline_render(state, &panel, statistics, error))
            return false;
    }
    for (int i = 0; i < PANELS; i++)
        draw_label(whole, names[i], width * i / PANELS, width / PANELS);
    return true;
}
