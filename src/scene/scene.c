#include "scene/scene.h"

void rastra_scene_free(rastra_scene *scene) {
    if (!scene)
        return;
    for (size_t i = 0; i < scene->meshes.count; i++)
        rastra_mesh_free(scene->meshes.items[i]);
    for (size_t i = 0; i < scene->textures.count; i++)
        rastra_texture_free(scene->textures.items[i]);
    for (size_t i = 0; i < scene->environments.count; i++)
        rastra_environment_free(scene->environments.items[i]);
    for (size_t i = 0; i < scene->programs.count; i++)
        rastra_program_free(scene->programs.items[i]);
    free(scene->programs.items);
    free(scene->nodes.items);
    free(scene->groups.items);
    free(scene->lights.items);
    free(scene->animations.items);
    free(scene->meshes.items);
    free(scene->textures.items);
    free(scene->environments.items);
    free(scene->files.items);
    free(scene->model_lights.items);
    pool_free(scene->workers);
    arena_free(&scene->storage);
    free(scene);
}

rastra_settings *rastra_scene_settings(rastra_scene *scene) {
    return &scene->settings;
}

rastra_camera *rastra_scene_camera(rastra_scene *scene) {
    return &scene->camera;
}

static const node *node_at(const rastra_scene *scene, const rastra_object *object) {
    for (size_t i = 0; i < scene->nodes.count; i++)
        if (&scene->nodes.items[i]->object == object)
            return scene->nodes.items[i];
    return NULL;
}

const node *node_of(const rastra_object *object) {
    const node *original = object->place;
    if (!original || &original->object == object)
        return original;
    const node *own = node_at(original->scene, object); /* one object may have been assigned to another */
    return own ? own : original;
}

rastra_object *rastra_scene_add_object(rastra_scene *scene, const rastra_object *parent) {
    const node *named = !parent ? NULL : parent->place ? node_of(parent) : node_at(scene, parent);
    if (named && named->scene != scene)
        named = node_at(scene, parent);
    node *above = named ? scene->nodes.items[named->number] : NULL;
    if (above && !above->has_children) {
        if (!ARRAY_PUSH(&scene->groups, above))
            return NULL;
        above->has_children = true;
    }
    node *made = arena_allocate(&scene->storage, sizeof *made);
    if (!made)
        return NULL;
    *made = (node){.object = {.scale = {1, 1, 1}, .axis = {0, 1, 0}, .place = made},
                   .parent = above,
                   .scene = scene,
                   .number = scene->nodes.count};
    return ARRAY_PUSH(&scene->nodes, made) ? &made->object : NULL;
}

void rastra_scene_remove_object(rastra_scene *scene, rastra_object *object) {
    const node *top = node_of(object);
    object->mesh = NULL;
    for (size_t i = top && top->has_children ? top->number + 1 : SIZE_MAX; i < scene->nodes.count; i++) {
        const node *above = scene->nodes.items[i];
        while (above && above->number > top->number)
            above = above->parent;
        if (above == top)
            scene->nodes.items[i]->object.mesh = NULL;
    }
}

size_t rastra_scene_parts(const rastra_scene *scene, rastra_part *parts, size_t count) {
    size_t total = 0;
    for (size_t i = 0; i < scene->nodes.count; i++) {
        const rastra_object *object = &scene->nodes.items[i]->object;
        const size_t instances = object->mesh ? object->mesh->instance_count : 0;
        for (size_t k = 0; k < instances && total + k < count; k++) {
            const name_list *names = &object->mesh->traits.part_names;
            parts[total + k] = (rastra_part){.object = (uint32_t)i + 1,
                                             .object_name = object->name ? object->name : "",
                                             .name = k < names->count ? names->items[k] : ""};
        }
        total += instances;
    }
    return total;
}

rastra_material *rastra_scene_add_material(rastra_scene *scene) {
    rastra_material *made = arena_allocate(&scene->storage, sizeof *made);
    if (!made)
        return NULL;
    *made = rastra_material_default();
    scene->material_count++;
    return made;
}

rastra_light *rastra_scene_add_light(rastra_scene *scene, rastra_light_type type) {
    if (scene->has_studio_lights)
        rastra_scene_clear_lights(scene);
    rastra_light *made = arena_allocate(&scene->storage, sizeof *made);
    if (!made || !ARRAY_PUSH(&scene->lights, made))
        return NULL;
    *made = rastra_light_default(type);
    return made;
}

void rastra_scene_clear_lights(rastra_scene *scene) {
    if (scene->has_studio_lights)
        scene->settings.studio_environment = false;
    scene->has_studio_lights = false;
    scene->lights.count = scene->model_lights.count = 0;
}

rastra_light *rastra_scene_light(rastra_scene *scene, size_t index) {
    return index < scene->lights.count ? scene->lights.items[index] : NULL;
}

rastra_object *rastra_scene_object(rastra_scene *scene, size_t index) {
    return index < scene->nodes.count ? &scene->nodes.items[index]->object : NULL;
}

rastra_program *rastra_scene_program(rastra_scene *scene, size_t index) {
    return index < scene->programs.count ? scene->programs.items[index] : NULL;
}

const char *rastra_scene_file(const rastra_scene *scene, size_t index) {
    return index < scene->files.count ? scene->files.items[index] : NULL;
}
