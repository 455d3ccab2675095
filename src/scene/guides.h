/* What the settings add to a frame: the ground, a grid, axes and the markers of lights. */
#ifndef SCENE_GUIDES_H
#define SCENE_GUIDES_H

#include "base/memory.h"
#include "pipeline/pipeline.h"

typedef enum guide_shape { GUIDE_PLANE, GUIDE_BALL, GUIDE_GRID, GUIDE_AXES, GUIDE_SHAPES } guide_shape;

/* Kept from frame to frame. All zero is an empty one. */
typedef struct guides {
    rastra_mesh *shapes[GUIDE_SHAPES];
    rastra_draw ground;
    ARRAY(rastra_draw) draws;
    ARRAY(rastra_material) materials;
    double grid_step, axes_length; /* 0 if there are none */
    vec3 axes_origin;
} guides;

/* Sets the frame's `guides` and `ground`. False if memory ran out. */
bool guides_prepare(guides *kept, pipeline_frame *input);
void guides_free(guides *kept);
rastra_color axis_color(int axis);
/* The least 1, 2 or 5 times a power of ten that is no less. */
double round_step(double least);
/* A box round the draws and all of that. */
box3 bounds_with_guides(const rastra_frame *frame, const rastra_camera *camera, box3 drawn);

#endif
