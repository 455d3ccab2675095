/* What the models of a scene bring along: clips, cameras, lights and variants. */
#ifndef SCENE_MODELS_H
#define SCENE_MODELS_H

#include "scene/scene.h"

/* Whether any of them has a clip. */
bool models_have_clips(const rastra_scene *scene);
/* Poses them for the scene's time, and takes the camera and the lights along. With `may_start`, a model whose
 * clip was left open starts on its first. */
void models_follow_time(rastra_scene *scene, bool may_start);

/* listings.c */
size_t listing_count(const rastra_mesh *mesh, rastra_listing kind);
rastra_entry listing_entry(const rastra_scene *scene, const rastra_mesh *mesh, rastra_listing kind, size_t i);

/* model_views.c: puts the camera and the lights that came from models where their nodes now are. */
void place_model_camera(rastra_scene *scene);
void place_model_lights(rastra_scene *scene);
/* The first object that shows the mesh, or NULL. */
const rastra_object *object_showing(const rastra_scene *scene, const rastra_mesh *mesh);

#endif
