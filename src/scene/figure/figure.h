/* Sections and colour maps change a frame's draws before the pipeline sees them. Lettering goes over its
 * picture. */
#ifndef SCENE_FIGURE_FIGURE_H
#define SCENE_FIGURE_FIGURE_H

#include "geometry/section/section.h"
#include "image/colormaps.h"
#include "scene/guides.h"

/* How the values of a frame map to colours. */
typedef struct value_scale {
    bool is_in_use;
    bool has_classes;
    double low, high;
    const char *title;
    rastra_color table[COLORMAP_SIZE], nan_color; /* as the shading has colours */
} value_scale;

/* What colours one draw. A value is `base` plus `slope` times a texture coordinate, or a coordinate of the
 * world. */
typedef struct painter {
    rastra_material material;
    rastra_shader shader;
    const value_scale *scale;
    int axis; /* -1 for the texture coordinate */
    double base, slope;
    bool is_lit;
} painter;

/* Kept from frame to frame. All zero is an empty one. */
typedef struct figure {
    ARRAY(rastra_draw) draws;
    ARRAY(painter) painters;
    value_scale scale;
    cutter *knife;
    rastra_material cap_materials[RASTRA_MAX_SECTIONS][CAP_TONES];
} figure;

/* Points the frame at draws of the figure's own, if its settings ask for a change. False if memory ran out.
 */
bool figure_prepare(figure *kept, pipeline_frame *input);
void figure_free(figure *kept);

/* scalars.c: gives the figure's draws materials that show their values. */
bool paint_by_scalars(figure *kept, const pipeline_frame *input);
const rastra_color *color_of_value(const value_scale *scale, double value);

/* annotations.c: the frame is the one that was settled, with its own draws. */
void annotate(const figure *kept, const guides *extras, const pipeline_frame *input);

/* lens.c: renders through a camera that has distortion. */
bool render_through_lens(pipeline *state, pool *workers, const pipeline_frame *input,
                         rastra_statistics *statistics, rastra_error *error);

#endif
