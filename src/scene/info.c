/* What is in a scene. */
#include "base/error.h"
#include "platform/float_environment.h"
#include "scene/flatten.h"
#include "scene/framing.h"
#include "scene/models.h"
#include "shader/program.h"

static void count_owned(const rastra_scene *scene, rastra_info *info) {
    info->materials = scene->material_count;
    info->textures = scene->textures.count;
    for (size_t i = 0; i < scene->meshes.count; i++) {
        const rastra_mesh *mesh = scene->meshes.items[i];
        for (size_t k = 0; k < mesh->materials.count; k++)
            info->materials += mesh->materials.items[k] != NULL;
        info->textures += mesh->textures.count;
    }
}

static void count_drawn(const rastra_frame *frame, rastra_info *info) {
    for (size_t i = 0; i < frame->draw_count; i++) {
        const rastra_mesh *mesh = frame->draws[i].mesh;
        if (!mesh)
            continue;
        info->triangles += mesh->counts[RASTRA_TRIANGLES];
        info->lines += mesh->counts[RASTRA_LINES];
        info->points += mesh->counts[RASTRA_POINTS];
        info->objects += mesh->instance_count;
    }
}

static bool programs_follow_time(const rastra_scene *scene) {
    for (size_t i = 0; i < scene->programs.count; i++) {
        const rastra_program *program = scene->programs.items[i];
        for (size_t k = 0; k < program->bindings.count; k++) {
            const quantity bound = program->bindings.items[k].quantity;
            if (bound == QUANTITY_TIME || bound == QUANTITY_FRAME || bound == QUANTITY_DATE)
                return true;
        }
    }
    return false;
}

bool rastra_scene_info(const rastra_scene *scene, rastra_info *info, rastra_error *error) {
    WITH_DEFAULT_FLOATS;
    flat_scene flat = {0};
    rastra_frame frame;
    const bool ok = flatten_scene(&flat, scene, NULL, NULL, &frame);
    if (ok) {
        const box3 bounds = frame_bounds(&frame, ALL_VERTICES, (vec3){0, 0, 0});
        *info = (rastra_info){.format = scene->format,
                              .lights = scene->has_studio_lights ? 0 : scene->lights.count,
                              .has_bounds = !box3_is_empty(bounds),
                              .animated = scene->animations.count > 0 || models_have_clips(scene) ||
                                          programs_follow_time(scene),
                              .time = scene->time,
                              .unit = unit_of_frame(&frame)};
        if (info->has_bounds) {
            info->min = bounds.min;
            info->max = bounds.max;
        }
        count_owned(scene, info);
        count_drawn(&frame, info);
    }
    flat_scene_free(&flat);
    return ok || FAIL_MEMORY(error);
}
