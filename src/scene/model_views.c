/* A model's own cameras and lights, as the scene's. */
#include "base/error.h"
#include "base/exact_math.h"
#include "geometry/rig/rig.h"
#include "platform/float_environment.h"
#include "scene/models.h"

const rastra_object *object_showing(const rastra_scene *scene, const rastra_mesh *mesh) {
    for (size_t i = 0; i < scene->nodes.count; i++)
        if (scene->nodes.items[i]->object.mesh == mesh)
            return &scene->nodes.items[i]->object;
    return NULL;
}

static matrix node_to_mesh(const rastra_mesh *mesh, uint32_t number) {
    return number == NONE ? rastra_matrix_identity() : mesh->rig->nodes.items[number].to_mesh;
}

static vec3 facing(const matrix *placement) {
    const vec3 forward = vec3_normalize(vec3_scale(matrix_column(placement, 2), -1));
    return vec3_is_zero(forward) ? (vec3){0, 0, -1} : forward;
}

/* The target goes level with the middle of the model, where the viewer can orbit it. The scene keeps its
 * `up`, for the ground and the panorama, so the camera's own becomes a roll. */
void place_model_camera(rastra_scene *scene) {
    const rastra_mesh *mesh = scene->model_camera.mesh;
    if (!mesh)
        return;
    const rig_camera *own = &mesh->rig->cameras.items[scene->model_camera.number];
    const rastra_object *object = object_showing(scene, mesh);
    const matrix to_world = object ? rastra_object_matrix(object) : rastra_matrix_identity();
    const matrix to_mesh = node_to_mesh(mesh, own->node), placement = matrix_compose(&to_world, &to_mesh);
    const box3 bounds = matrix_apply_box(&to_world, mesh->bounds);

    rastra_camera camera = own->lens;
    camera.up = scene->camera.up;
    camera.right = camera.top * scene->settings.width / scene->settings.height;
    camera.left = -camera.right;
    camera.position = matrix_column(&placement, 3);
    const double least =
        max_double(vec3_length(box3_half_size(bounds)) / 8, 1e-6 * vec3_length(camera.position));
    const double distance = vec3_dot(vec3_sub(box3_center(bounds), camera.position), facing(&placement));
    camera.target =
        vec3_madd(camera.position, facing(&placement), least > 0 ? max_double(distance, least) : 1);

    const matrix level = rastra_camera_view(&camera);
    const vec3 top = matrix_column(&placement, 1);
    camera.roll = exact_atan2(-vec3_dot(top, matrix_row(&level, 0)), vec3_dot(top, matrix_row(&level, 1)));
    scene->camera = camera;
}

void place_model_lights(rastra_scene *scene) {
    for (size_t i = 0; i < scene->model_lights.count; i++) {
        const model_part *each = &scene->model_lights.items[i];
        const rig_light *own = &each->mesh->rig->lights.items[each->number];
        const matrix to_mesh = node_to_mesh(each->mesh, own->node);
        const rig_node *holder = &each->mesh->rig->nodes.items[own->node];
        if (each->mesh->rig->properties.count || holder->moves || holder->rests_hidden) {
            const rastra_object *parent = each->light->parent;
            *each->light = own->light;
            each->light->parent = parent;
            each->light->enabled = !holder->is_hidden;
        }
        each->light->position = matrix_column(&to_mesh, 3);
        each->light->direction = facing(&to_mesh);
    }
}

bool rastra_scene_use_model_lights(rastra_scene *scene, rastra_error *error) {
    WITH_DEFAULT_FLOATS;
    if (!rastra_scene_list(scene, RASTRA_LIGHTS, 0, &(rastra_entry){0}))
        return FAIL(error, RASTRA_ERROR_ARGUMENT, "the model has no lights of its own");
    rastra_scene_clear_lights(scene);
    for (size_t i = 0; i < scene->nodes.count; i++) {
        const rastra_object *object = &scene->nodes.items[i]->object;
        const rig *model = object->mesh ? object->mesh->rig : NULL;
        for (uint32_t number = 0; model && number < model->lights.count; number++) {
            rastra_light *light = rastra_scene_add_light(scene, RASTRA_LIGHT_POINT);
            if (!light || !ARRAY_PUSH(&scene->model_lights, (model_part){object->mesh, number, light}))
                return FAIL_MEMORY(error);
            *light = model->lights.items[number].light;
            light->parent = object;
        }
    }
    place_model_lights(scene);
    return true;
}
