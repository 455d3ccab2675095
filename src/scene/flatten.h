/* Turns a scene's graph into a frame's draws and lights. */
#ifndef SCENE_FLATTEN_H
#define SCENE_FLATTEN_H

#include "scene/scene.h"

/* What a frame points into. All zero is an empty one, and it can be used again. */
typedef struct flat_scene {
    rastra_settings settings;
    ARRAY(rastra_draw) draws;
    ARRAY(rastra_light) lights;
} flat_scene;

/* False if memory ran out. */
bool flatten_scene(flat_scene *into, const rastra_scene *scene, const rastra_render_options *options,
                   pool *workers, rastra_frame *frame);
void flat_scene_free(flat_scene *flat);

#endif
