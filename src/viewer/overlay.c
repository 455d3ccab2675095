/* The text over the picture, drawn with the library's own pixel functions. */
#include "viewer/viewer.h"

enum { MARGIN = 4, EM = 11, LINE = 14, KEY_COLUMN = 112, HELP_WIDTH = 340 };

static const rastra_color white = {1, 1, 1}, yellow = {1, 0.85f, 0.4f}, red = {1, 0.55f, 0.5f},
                          black = {0, 0, 0};

typedef struct pen {
    rastra_image *screen;
    int scale, x, y; /* the place is in units of that many pixels */
} pen;

static int width_of(const char *text) {
    return rastra_text_measure(text, EM).width;
}

static void shade(const pen *at, int width, int height) {
    rastra_fill_rect(at->screen,
                     (rastra_rect){(at->x - 2) * at->scale, at->y * at->scale, (width + 4) * at->scale,
                                   height * at->scale},
                     black, 0.6f);
}

static void put_text(const pen *at, int indent, rastra_color color, const char *text) {
    rastra_raster raster = rastra_raster_at_window((at->x + indent) * at->scale, at->y * at->scale);
    raster.font_size = (float)(EM * at->scale);
    raster.color = color;
    rastra_draw_text(at->screen, &raster, text);
}

/* Breaks between words at the window's edge. */
static void put_lines(pen *at, rastra_color color, const char *text) {
    const int room = at->screen->width / at->scale - at->x - MARGIN;
    while (*text) {
        char line[256] = "";
        for (size_t i = 0; i < strcspn(text, "\n") && i + 1 < sizeof line; i++) {
            const bool starts_character = (text[i] & 0xc0) != 0x80;
            if (i && starts_character && (width_of(line) + 8 >= room || i + 5 > sizeof line))
                break;
            line[i] = text[i];
        }
        char *space = strlen(line) < strcspn(text, "\n") ? strrchr(line, ' ') : NULL;
        if (space)
            space[1] = '\0';
        text += strlen(line);
        text += *text == '\n';
        shade(at, width_of(line), LINE);
        put_text(at, 0, color, line);
        at->y += LINE;
    }
}

/* The letters differ in width, so the caret under a line of GLSL is placed by measuring that line. */
static void put_problem(pen *at, const char *problem) {
    char text[sizeof((viewer *)NULL)->problem];
    snprintf(text, sizeof text, "%s", problem);
    char *source = strchr(text, '\n'), *caret = source ? strchr(source + 1, '\n') : NULL;
    if (caret)
        *caret++ = '\0';
    put_lines(at, red, text);
    if (!caret)
        return;

    source[1 + min_size(strspn(caret, " "), strlen(source + 1))] = '\0';
    const int indent = width_of(source + 1);
    shade(at, indent + 8, LINE);
    put_text(at, indent, yellow, "^");
    at->y += LINE;
}

static void put_status(const viewer *state, pen *at) {
    static const char *const shadings[] = {"Phong", "flat", "Gouraud", "Phong", "unlit", "normals", "toon"},
                             *const types[] = {"point", "directional", "spot"};
    const rastra_settings *settings = rastra_scene_settings(state->scene);
    const bool cloud = !state->info.triangles && state->info.points;
    char text[PATH_SIZE];
    char counter[48] = "";
    if (state->file_count > 1)
        snprintf(counter, sizeof counter, "%zu/%zu   ", state->file_number + 1, state->file_count);
    snprintf(text, sizeof text, "%s%.200s   %llu %s", counter, base_name(state->file),
             (unsigned long long)(cloud ? state->info.points : state->info.triangles),
             cloud ? "points" : "triangles");
    if (!strcmp(state->info.format, "GLSL"))
        snprintf(text, sizeof text, "%s%.200s", counter, base_name(state->file));
    put_lines(at, white, text);
    snprintf(
        text, sizeof text, "%s shading, %s highlights%s   %.1f ms   H: keys",
        settings->compare
            ? "compared"
            : shadings[settings->overrides.shading ? settings->overrides.shading : settings->style.shading],
        settings->specular == RASTRA_SPECULAR_BLINN ? "Blinn" : "Phong",
        state->camera.projection == RASTRA_ORTHOGRAPHIC ? ", orthographic" : "", state->frame_ms);
    if (has_programs(state))
        snprintf(text, sizeof text, "GLSL   %.1f ms   H: keys", state->frame_ms);
    put_lines(at, white, text);
    snprintf(text, sizeof text, "time %.2f s, %s", state->time, state->playing ? "playing" : "paused");
    if (state->info.animated)
        put_lines(at, white, text);
    if (state->light == NO_LIGHT)
        return;
    const rastra_light *light = rastra_scene_light(state->scene, (size_t)state->light);
    snprintf(
        text, sizeof text,
        light->type == RASTRA_LIGHT_SPOT ? "light %d: %s, %s, cone %.0f, exponent %.0f" : "light %d: %s, %s",
        state->light + 1, types[light->type], light->enabled ? "on" : "off", light->cutoff, light->exponent);
    put_lines(at, yellow, text);
}

/* Goes on in another column at the window's foot. */
static void put_help_line(pen *at, int top, const char *keys, const char *help) {
    if ((at->y + LINE) * at->scale > at->screen->height && at->y > top)
        *at = (pen){at->screen, at->scale, at->x + HELP_WIDTH + 4, top};
    shade(at, HELP_WIDTH, LINE);
    put_text(at, 0, yellow, keys);
    put_text(at, KEY_COLUMN, white, help);
    at->y += LINE;
}

static void put_help(pen at) {
    static const char *const mouse[][2] = {{"drag", "turn"},
                                           {"Shift-drag", "pan; so does the middle button"},
                                           {"right-drag", "move the selected light"},
                                           {"wheel", "zoom towards the cursor"},
                                           {"double click", "centre on the surface there"}};
    enum { LINES = 44 };
    const int top_pixel = (at.y + MARGIN) * at.scale;
    while (at.scale > 1 && (at.screen->height - top_pixel) / (LINE * at.scale) *
                                   (at.screen->width / ((HELP_WIDTH + 8) * at.scale)) <
                               LINES)
        at.scale--;
    const int top = at.y = top_pixel / at.scale;
    for (size_t i = 0; i < COUNT_OF(mouse); i++)
        put_help_line(&at, top, mouse[i][0], mouse[i][1]);
    for (action what = 0; what < ACTIONS;) {
        const char *help = bindings[what].help;
        char keys[64];
        size_t length = 0;
        do
            length += (size_t)snprintf(keys + length, sizeof keys - length, "%s  ", bindings[what++].key);
        while (what < ACTIONS && !bindings[what].help);
        put_help_line(&at, top, keys, help);
    }
}

void draw_overlay(const viewer *state, rastra_image *screen, int scale, double progress) {
    pen at = {screen, scale, MARGIN, MARGIN};
    if (state->scene && !state->hides_overlay)
        put_status(state, &at);
    if (!state->hides_overlay)
        put_lines(&at, yellow, state->notice);
    if (!state->scene && progress < 0)
        put_lines(&at, white, "Drop a model, a scene or a folder here.   H: keys");
    put_problem(&at, state->problem);
    if (progress >= 0) {
        char text[32];
        snprintf(text, sizeof text, "loading, %.0f%%", 100 * progress);
        put_lines(&at, yellow, text);
        rastra_fill_rect(
            screen, (rastra_rect){0, screen->height - 4 * scale, (int)(progress * screen->width), 4 * scale},
            yellow, 1);
    }
    if (state->shows_help)
        put_help(at);
}
