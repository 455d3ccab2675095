/* The SDL window, which only presents pixels. */
#ifndef VIEWER_WINDOW_H
#define VIEWER_WINDOW_H

#include "viewer/viewer.h"

#include <SDL.h>

typedef struct window {
    SDL_Window *frame;
    SDL_Renderer *presenter;
    SDL_Texture *texture;
    rastra_image *picture; /* the last that was rendered, which is smaller if it was rough */
    rastra_image *spare;   /* the next, until it is whole */
    rastra_image *screen;  /* the last at full size, under the overlay */
} window;

/* These two say why they fail. */
bool connect_to_display(void);
bool window_open(window *shown, viewport size);
/* Also ends the use of the display; the program is to exit next. */
void window_close(window *shown);

/* In pixels, of which a high-DPI screen has several to each of SDL's points. */
viewport window_size(const window *shown);
pixel window_pixel(const window *shown, int x, int y);
void window_set_title(const window *shown, const char *file);

/* `roughness` is as from viewer_roughness. If it is false, the last picture stays. */
bool window_render(window *shown, viewer *state, int roughness);
void window_present(window *shown, const viewer *state, double progress);

#endif
