#include "scene/models.h"

#include "base/error.h"
#include "base/number.h"
#include "geometry/rig/rig.h"
#include "platform/float_environment.h"

#include <stdio.h>

bool models_have_clips(const rastra_scene *scene) {
    return rastra_scene_list(scene, RASTRA_CLIPS, 0, &(rastra_entry){0});
}

/* Without threads of its own, the scene poses on the caller's. */
static pool *posing_workers(rastra_scene *scene) {
    if (!scene->workers)
        scene->workers = pool_create_modest(scene->threads);
    return scene->workers;
}

static void play(rastra_scene *scene, rastra_mesh *mesh, uint32_t clip_number) {
    if (clip_number != NONE && clip_number != mesh->rig->clip)
        mesh_measure_sweep(mesh, clip_number, posing_workers(scene));
    mesh_pose(mesh, clip_number, scene->time, posing_workers(scene));
}

void models_follow_time(rastra_scene *scene, bool may_start) {
    bool any = false;
    for (size_t i = 0; i < scene->meshes.count; i++) {
        rastra_mesh *mesh = scene->meshes.items[i];
        if (!listing_count(mesh, RASTRA_CLIPS) ||
            (mesh->rig->clip == NONE && (!may_start || scene->keeps_stored_pose)))
            continue;
        play(scene, mesh, mesh->rig->clip == NONE ? 0 : mesh->rig->clip);
        any = true;
    }
    if (!any && !scene->animations.count)
        return;
    place_model_camera(scene);
    place_model_lights(scene);
}

void rastra_scene_set_time(rastra_scene *scene, double time) {
    WITH_DEFAULT_FLOATS;
    scene->time = time;
    scene_follow_time(scene);
    models_follow_time(scene, true);
}

static void choose_in(rastra_scene *scene, rastra_mesh *mesh, rastra_listing kind, uint32_t number) {
    if (kind == RASTRA_CLIPS) {
        play(scene, mesh, number);
        place_model_lights(scene);
    } else if (kind == RASTRA_VARIANTS) {
        mesh_use_variant(mesh, number);
    } else {
        scene_stop_animating(scene, &scene->camera, sizeof scene->camera);
        scene->model_camera = (model_part){.mesh = number == NONE ? NULL : mesh, .number = number};
        const vec3 up = scene->camera.up;
        scene->camera = rastra_camera_studio();
        scene->camera.up = up;
    }
    if (kind != RASTRA_VARIANTS)
        place_model_camera(scene);
}

static bool fail_choice(const rastra_scene *scene, rastra_listing kind, const char *which,
                        rastra_error *error) {
    static const char *const nouns[] = {
        [RASTRA_CLIPS] = "animation", [RASTRA_CAMERAS] = "camera", [RASTRA_VARIANTS] = "variant"};
    char offered[400] = "";
    size_t length = 0;
    rastra_entry entry;
    for (size_t i = 0; length < sizeof offered && rastra_scene_list(scene, kind, i, &entry); i++)
        length += (size_t)snprintf(offered + length, sizeof offered - length,
                                   *entry.name ? "%s%zu '%.60s'" : "%s%zu%s", i ? ", " : "", i, entry.name);
    return FAIL(error, RASTRA_ERROR_ARGUMENT, "there is no %s '%.100s'; the model has %s%s", nouns[kind],
                which, length ? offered : "none", length < sizeof offered ? "" : "...");
}

/* Every model that has the name takes it, so that a cast of characters can all walk. */
static bool choose_by_name(rastra_scene *scene, rastra_listing kind, const char *name) {
    bool found = false;
    for (size_t i = 0; i < scene->meshes.count && !(found && kind == RASTRA_CAMERAS); i++) {
        rastra_mesh *mesh = scene->meshes.items[i];
        uint32_t number = 0;
        while (number < listing_count(mesh, kind) &&
               strcmp(listing_entry(scene, mesh, kind, number).name, name) != 0)
            number++;
        if (number < listing_count(mesh, kind)) {
            choose_in(scene, mesh, kind, number);
            found = true;
        }
    }
    return found;
}

static bool choose_by_number(rastra_scene *scene, rastra_listing kind, const char *digits) {
    if (!*digits || digits[strspn(digits, "0123456789")])
        return false;
    unsigned long long number = strtoull(digits, NULL, 10);
    for (size_t i = 0; i < scene->meshes.count; number -= listing_count(scene->meshes.items[i++], kind))
        if (number < listing_count(scene->meshes.items[i], kind)) {
            choose_in(scene, scene->meshes.items[i], kind, (uint32_t)number);
            return true;
        }
    return false;
}

bool rastra_scene_choose(rastra_scene *scene, rastra_listing kind, const char *which, rastra_error *error) {
    WITH_DEFAULT_FLOATS;
    if (kind != RASTRA_CLIPS && kind != RASTRA_CAMERAS && kind != RASTRA_VARIANTS)
        return FAIL(error, RASTRA_ERROR_ARGUMENT, "only a clip, a camera or a variant can be chosen");
    const bool found = which && (choose_by_number(scene, kind, which) || choose_by_name(scene, kind, which));
    if (!found && which && strcmp(which, "none") != 0)
        return fail_choice(scene, kind, which, error);
    if (kind == RASTRA_CLIPS)
        scene->keeps_stored_pose = !found;
    for (size_t i = 0; !found && i < scene->meshes.count; i++)
        if (listing_count(scene->meshes.items[i], kind))
            choose_in(scene, scene->meshes.items[i], kind, NONE);
    return true;
}
