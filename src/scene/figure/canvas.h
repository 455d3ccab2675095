/* Draws lines and lettering over a picture. Places are in pixels of the whole image, whatever part of it is
 * rendered. */
#ifndef SCENE_FIGURE_CANVAS_H
#define SCENE_FIGURE_CANVAS_H

#include "scene/figure/figure.h"

typedef struct canvas {
    rastra_image *target;
    const rastra_frame *frame;
    double em;               /* the size of lettering */
    rastra_color ink, paper; /* the first stands out from the second, which is the background's */
} canvas;

/* The z of a place is not used. */
canvas canvas_for(const pipeline_frame *input);
/* False if the point lies behind the camera. */
bool place_on_canvas(const canvas *on, vec3 point, vec3 *place);
/* It has round ends, and may taper. */
void draw_stroke(const canvas *on, vec3 from, vec3 to, double first_width, double last_width,
                 rastra_color color);
void draw_line(const canvas *on, vec3 from, vec3 to);
/* The text lies just beside the place, on that side, or with no side is centred on it. It is moved to stay in
 * the image. */
void draw_caption(const canvas *on, vec3 place, vec3 side, const char *text, rastra_color color);

typedef struct number_text {
    char text[64];
} number_text;
/* Rounded to the power of ten at or below `step`, and with no zeros at the end. The unit may be NULL. */
number_text round_number(double value, double step, const char *unit);

/* dimensions.c and legend.c */
void draw_dimensions(const canvas *on, box3 bounds, const char *unit);
void draw_legend(const canvas *on, const value_scale *scale);

#endif
