/* Seeded random frames that mix every feature of the pipeline. */
#ifndef TESTS_RANDOM_SCENE_H
#define TESTS_RANDOM_SCENE_H

#include <rastra.h>

enum { RANDOM_DRAWS = 9, RANDOM_LIGHTS = 5, RANDOM_TEXTURES = 4, RANDOM_STENCILS = 3 };

/* The frame points into the rest, so this must not be moved. */
typedef struct random_scene {
    rastra_frame frame;
    rastra_settings settings;
    rastra_light lights[RANDOM_LIGHTS];
    rastra_draw draws[RANDOM_DRAWS];
    rastra_mesh *meshes[RANDOM_DRAWS];
    rastra_material materials[RANDOM_DRAWS];
    rastra_lobes lobes[RANDOM_DRAWS];
    rastra_shader shaders[RANDOM_DRAWS];
    rastra_program *programs[RANDOM_DRAWS];
    rastra_texture *textures[RANDOM_TEXTURES];
    rastra_stencil stencils[RANDOM_STENCILS];
} random_scene;

void random_scene_make(random_scene *scene, uint64_t seed);
void random_scene_free(random_scene *scene);

/* random_program.c */
rastra_program *random_program(uint64_t *seed, bool has_triangles, const rastra_map *map);

#endif
