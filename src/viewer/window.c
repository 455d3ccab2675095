#include "viewer/window.h"

#include <stdlib.h>

bool connect_to_display(void) {
    /* Asking Wayland when there is none prints an error of its own. */
    const bool hopeless = !getenv("DISPLAY") && !getenv("WAYLAND_DISPLAY") && !getenv("SDL_VIDEODRIVER");
    const char *driver = hopeless || SDL_Init(SDL_INIT_VIDEO) ? NULL : SDL_GetCurrentVideoDriver();
    /* With no display SDL falls back on drivers that show nothing. */
    if (!driver || (!getenv("SDL_VIDEODRIVER") && (!strcmp(driver, "offscreen") || !strcmp(driver, "dummy"))))
        return COMPLAIN("rastra view: there is no display to open a window on; 'rastra render' writes a "
                        "picture without one");
    /* X11 takes plain pixels, so OpenGL need not be loaded. */
    if (!strcmp(driver, "x11")) {
        SDL_SetHint(SDL_HINT_FRAMEBUFFER_ACCELERATION, "0");
        SDL_SetHint(SDL_HINT_RENDER_DRIVER, "software");
    }
    SDL_SetHint(SDL_HINT_MOUSE_FOCUS_CLICKTHROUGH, "1");
    SDL_EnableScreenSaver();
    SDL_StopTextInput();
    return true;
}

bool window_open(window *shown, viewport size) {
    *shown = (window){.frame = SDL_CreateWindow("Rastra", SDL_WINDOWPOS_UNDEFINED, SDL_WINDOWPOS_UNDEFINED,
                                                size.width, size.height,
                                                SDL_WINDOW_RESIZABLE | SDL_WINDOW_ALLOW_HIGHDPI)};
    shown->presenter = shown->frame ? SDL_CreateRenderer(shown->frame, -1, 0) : NULL;
    return shown->presenter ||
           COMPLAIN("rastra view: cannot open a window: %s; 'rastra render' needs none", SDL_GetError());
}

void window_close(window *shown) {
    rastra_image_free(shown->picture);
    rastra_image_free(shown->spare);
    rastra_image_free(shown->screen);
    /* SDL wakes itself through a second X connection. If such a message reaches the window after it has gone,
     * Xlib ends the program with an error. So on X11 the window is left to go with the process. */
    if (!strcmp(SDL_GetCurrentVideoDriver(), "x11"))
        return;
    if (shown->presenter)
        SDL_DestroyRenderer(shown->presenter);
    SDL_Quit();
}

viewport window_size(const window *shown) {
    viewport size = {1, 1};
    SDL_GetWindowSizeInPixels(shown->frame, &size.width, &size.height);
    return (viewport){max_int(size.width, 1), max_int(size.height, 1)};
}

static double pixels_per_point(const window *shown) {
    int width = 1;
    SDL_GetWindowSize(shown->frame, &width, NULL);
    return (double)window_size(shown).width / max_int(width, 1);
}

pixel window_pixel(const window *shown, int x, int y) {
    return (pixel){(x + 0.5) * pixels_per_point(shown), (y + 0.5) * pixels_per_point(shown)};
}

void window_set_title(const window *shown, const char *file) {
    char name[PATH_SIZE], title[PATH_SIZE + 16];
    rastra_text_sanitize(name, sizeof name, base_name(file));
    snprintf(title, sizeof title, "Rastra%s%s", *name ? " - " : "", name);
    SDL_SetWindowTitle(shown->frame, title);
}

static bool has_size(const rastra_image *image, viewport size) {
    return image && image->width == size.width && image->height == size.height;
}

static bool resize_image(rastra_image **image, viewport size) {
    if (has_size(*image, size))
        return true;
    rastra_image_free(*image);
    *image = rastra_image_create(size.width, size.height, 0, NULL);
    return *image;
}

bool window_render(window *shown, viewer *state, int roughness) {
    const int step = max_int(roughness, 1);
    const viewport size = {max_int(state->size.width / step, 1), max_int(state->size.height / step, 1)};
    if (!state->scene || !resize_image(&shown->spare, size) ||
        !viewer_render(state, shown->spare, roughness > 0))
        return false;

    rastra_image *drawn = shown->spare;
    shown->spare = shown->picture;
    shown->picture = drawn;
    return true;
}

/* What is transparent shows a chequered ground. */
static void fill_screen(rastra_image *screen, const rastra_image *picture) {
    for (int y = 0; y < screen->height; y++) {
        uint8_t *to = screen->pixels + (size_t)y * screen->stride;
        const uint8_t *row =
            picture ? picture->pixels + (size_t)(y * picture->height / screen->height) * picture->stride
                    : NULL;
        const uint64_t step = picture ? ((uint64_t)picture->width << 32) / (uint64_t)screen->width : 0;
        for (int x = 0; x < screen->width; x++, to += 4) {
            memcpy(to, row ? row + 4 * ((uint64_t)x * step >> 32) : (const uint8_t[]){69, 77, 89, 255}, 4);
            const int ground = (x ^ y) & 16 ? 110 : 140;
            for (int i = 0; to[3] < 255 && i < 4; i++)
                to[i] = (uint8_t)(i < 3 ? (to[i] * to[3] + ground * (255 - to[3])) / 255 : 255);
        }
    }
}

static int text_scale(const window *shown, viewport size) {
    float dots_per_inch = 96;
    SDL_GetDisplayDPI(SDL_GetWindowDisplayIndex(shown->frame), NULL, &dots_per_inch, NULL);
    const double density = clamp_double(max_double(pixels_per_point(shown), dots_per_inch / 110.0), 1, 4);
    return clamp_int(max_int((int)(2 * density + 0.5), size.height / 500), 1, max_int(size.width / 320, 1));
}

void window_present(window *shown, const viewer *state, double progress) {
    const viewport size = window_size(shown);
    if (!has_size(shown->screen, size)) {
        if (shown->texture)
            SDL_DestroyTexture(shown->texture);
        shown->texture = SDL_CreateTexture(shown->presenter, SDL_PIXELFORMAT_BGR888,
                                           SDL_TEXTUREACCESS_STREAMING, size.width, size.height);
    }
    if (!resize_image(&shown->screen, size) || !shown->texture)
        return;
    fill_screen(shown->screen, shown->picture);
    draw_overlay(state, shown->screen, text_scale(shown, size), progress);
    SDL_UpdateTexture(shown->texture, NULL, shown->screen->pixels, (int)shown->screen->stride);
    SDL_RenderCopy(shown->presenter, shown->texture, NULL, NULL);
    SDL_RenderPresent(shown->presenter);
}
