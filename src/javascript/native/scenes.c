#include "cli/commands.h"
#include "javascript/native/binding.h"

#include <stdlib.h>

/* It takes the scene over. That may be NULL, and then the error is set. */
static model *model_of(rastra_scene *scene, const rastra_error *error) {
    model *held = scene ? calloc(1, sizeof *held) : NULL;
    if (held) {
        held->scene = scene;
        return held;
    }
    say_lines(scene ? "out of memory" : error->message);
    rastra_scene_free(scene);
    return NULL;
}

model *load_model(char *row) {
    options asked;
    rastra_error error;
    if (!read_arguments(row, &asked))
        return NULL;
    rastra_load_options load = load_options_of(&asked);
    load.threads = 1; /* files in memory are known to this thread alone */
    model *held = model_of(rastra_scene_load(asked.inputs[0], &load, &error), &error);
    if (!held)
        return NULL;

    asked.values[OPTION_THREADS] = (option_value){.text = "", .numbers = {1}};
    if (!load_environment(&asked, &held->panorama) ||
        !(apply_shaders(&asked, held->scene, &error) || report(&error))) {
        free_model(held);
        return NULL;
    }
    if (given(&asked, OPTION_ENVIRONMENT)) {
        rastra_scene_settings(held->scene)->environment = held->panorama;
        rastra_scene_settings(held->scene)->studio_environment =
            !strcmp(asked.values[OPTION_ENVIRONMENT].text, "studio");
    }
    return held;
}

model *create_model(void) {
    rastra_error error;
    model *held = model_of(rastra_scene_create(&error), &error);
    if (held)
        *rastra_scene_settings(held->scene) = rastra_settings_studio();
    return held;
}

void free_model(model *held) {
    rastra_scene_free(held->scene);
    rastra_program_free(held->program);
    rastra_environment_free(held->panorama);
    for (size_t i = 0; i < held->mesh_count; i++)
        rastra_mesh_free(held->meshes[i]);
    free(held->meshes);
    free(held);
}

bool choose(model *held, char *row) {
    options asked;
    rastra_error error;
    return read_arguments(row, &asked) && (apply_choices(&asked, held->scene, &error) || report(&error));
}

bool describe(model *held, const char *name) {
    rastra_error error;
    return (print_info(name, held->scene, true, &error) || report(&error)) && !fflush(stdout);
}

/* The model takes the mesh over, even if this fails. */
static rastra_object *add_object(model *held, rastra_mesh *mesh, bool has_colors) {
    rastra_mesh **grown = realloc(held->meshes, (held->mesh_count + 1) * sizeof(rastra_mesh *));
    if (!grown) {
        rastra_mesh_free(mesh);
        return NULL;
    }
    held->meshes = grown;
    held->meshes[held->mesh_count++] = mesh;

    rastra_material *material = rastra_scene_add_material(held->scene);
    rastra_object *object = material ? rastra_scene_add_object(held->scene, NULL) : NULL;
    if (!object)
        return NULL;
    *material = rastra_material_studio();
    material->vertex_color = has_colors ? RASTRA_VERTEX_COLOR_AMBIENT_AND_DIFFUSE : material->vertex_color;
    object->mesh = mesh;
    object->style.material = material;
    return object;
}

size_t add_mesh(model *held, rastra_primitive primitive, size_t vertex_count, const float *positions,
                const float *normals, const float *colors, const double *scalars, size_t index_count,
                const uint32_t *indices) {
    rastra_error error;
    rastra_mesh *mesh = rastra_mesh_create(&(rastra_mesh_desc){.primitive = primitive,
                                                               .vertex_count = vertex_count,
                                                               .positions = positions,
                                                               .normals = normals,
                                                               .colors = colors,
                                                               .scalars = scalars,
                                                               .index_count = index_count,
                                                               .indices = indices},
                                           &error);
    if (!mesh)
        return report(&error);
    const rastra_object *object = add_object(held, mesh, colors);
    if (!object)
        return COMPLAIN("out of memory");

    if (scalars)
        rastra_scene_settings(held->scene)->scalars.source = RASTRA_SCALARS_OF_MESH;
    size_t number = held->mesh_count;
    while (rastra_scene_object(held->scene, number - 1) != object)
        number++;
    if (number == 1)
        rastra_scene_present(held->scene);
    return number;
}

bool update_mesh(model *held, size_t number, size_t vertex_count, const float *positions) {
    const rastra_object *object = rastra_scene_object(held->scene, number - 1);
    rastra_error error;
    for (size_t i = 0; object && i < held->mesh_count; i++)
        if (held->meshes[i] == object->mesh)
            return rastra_mesh_update(held->meshes[i], vertex_count, positions, NULL, &error) ||
                   report(&error);
    return COMPLAIN("object %zu was not made from arrays", number);
}

bool set_shader(model *held, const char *vertex, const char *fragment) {
    const rastra_program_desc desc = {.sources = {[RASTRA_STAGE_VERTEX] = {vertex, "vertex", 1},
                                                  [RASTRA_STAGE_FRAGMENT] = {fragment, "fragment", 1}}};
    rastra_error error;
    rastra_program *program = vertex || fragment ? rastra_program_create(&desc, &error) : NULL;
    if (!program && (vertex || fragment))
        return report(&error);
    rastra_program_free(held->program);
    rastra_scene_settings(held->scene)->overrides.program = held->program = program;
    return true;
}

bool set_uniform(model *held, const char *name, const double *values, size_t count) {
    rastra_error error;
    bool ok = !held->program || rastra_program_set_uniform(held->program, name, values, count, &error);
    for (size_t i = 0; ok && rastra_scene_program(held->scene, i); i++)
        ok = rastra_program_set_uniform(rastra_scene_program(held->scene, i), name, values, count, &error);
    return ok || report(&error);
}

bool aim_light(model *held, double x, double y, double z) {
    rastra_light *light = rastra_scene_light(held->scene, 0);
    if (!light)
        return COMPLAIN("the scene has no light");
    light->type = RASTRA_LIGHT_DIRECTIONAL;
    light->space = RASTRA_SPACE_CAMERA;
    light->parent = NULL;
    light->direction = (rastra_vec3){x, y, z};
    return true;
}
