/* The scene graph. Objects, materials and lights live in an arena, so that pointers to them hold. */
#ifndef SCENE_SCENE_H
#define SCENE_SCENE_H

#include "geometry/mesh.h"

typedef struct node {
    rastra_object object;
    const struct node *parent;
    const rastra_scene *scene;
    size_t number;
    bool has_children;
} node;

/* That of an object, or of the one that it is a copy of. NULL if it is of no scene. */
const node *node_of(const rastra_object *object);

/* A camera or a light of a model. */
typedef struct model_part {
    const rastra_mesh *mesh; /* NULL for none */
    uint32_t number;
    rastra_light *light; /* the scene's copy of a light */
} model_part;

struct rastra_scene {
    rastra_settings settings;
    rastra_camera camera;
    arena storage;
    ARRAY(node *) nodes;
    ARRAY(const node *) groups; /* the nodes with children, each after its parent */
    ARRAY(rastra_light *) lights;
    bool has_studio_lights; /* the first light that is added replaces them */
    ARRAY(rastra_animation) animations;
    double time;
    size_t material_count;

    /* What was chosen of its models. */
    model_part model_camera;
    ARRAY(model_part) model_lights;
    bool has_time;          /* a scene file gave one, so that clips play */
    bool keeps_stored_pose; /* whatever the time */
    int threads;            /* for posing */
    pool *workers;

    /* What loading it made and read. */
    const char *format;
    ARRAY(rastra_mesh *) meshes;
    texture_list textures;
    ARRAY(rastra_environment *) environments;
    ARRAY(rastra_program *) programs;
    ARRAY(const char *) files;
    const char *origin; /* the full path of the file that was loaded, if it was one */
    double crease_angle;
};

/* animation.c: moves the values that the scene itself animates to its time. */
void scene_follow_time(rastra_scene *scene);
/* Stops whatever moves a field in these bytes. */
void scene_stop_animating(rastra_scene *scene, const void *start, size_t size);

/* studio.c */
/* Gives a model the materials that suit the studio. False if memory ran out. */
bool studio_dress(rastra_scene *scene, rastra_mesh *model);

#endif
