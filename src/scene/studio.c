/* The set-up that makes a bare model look good: a three-quarter view, and lights that follow the camera. */
#include "base/error.h"
#include "image/image.h"
#include "platform/float_environment.h"
#include "scene/scene.h"

rastra_camera rastra_camera_studio(void) {
    return (rastra_camera){.fitted = true, .fov = 30, .azimuth = 35, .elevation = 22};
}

rastra_settings rastra_settings_studio(void) {
    rastra_settings settings = rastra_settings_default();
    settings.samples = 4;
    settings.two_sided = true;
    settings.studio_environment = true;
    settings.ambient = grey(0.36f);
    settings.background = (rastra_color){0.27f, 0.30f, 0.35f};
    settings.style.line_width = 1.5f;
    settings.fit_points = true;
    return settings;
}

rastra_material rastra_material_studio(void) {
    rastra_material plain = rastra_material_default();
    plain.ambient = plain.diffuse = (rastra_color){0.86f, 0.83f, 0.78f};
    plain.specular = grey(0.16f);
    plain.shininess = 48;
    return plain;
}

static bool studio_add_lights(rastra_scene *scene) {
    /* A warm key from the upper left, a cool fill, a weak light from below, and a rim from behind. */
    static const struct {
        vec3 from;
        rastra_color diffuse;
        float specular;
    } lamps[] = {{{-0.42, 0.73, 0.54}, {0.63f, 0.61f, 0.57f}, 0.9f},
                 {{0.62, 0.10, 0.78}, {0.17f, 0.19f, 0.23f}, 0.25f},
                 {{-0.45, -0.45, 0.77}, {0.105f, 0.1f, 0.1f}, 0},
                 {{0.45, 0.50, -0.74}, {0.22f, 0.22f, 0.24f}, 0.3f}};
    for (size_t i = 0; i < COUNT_OF(lamps); i++) {
        rastra_light *light = rastra_scene_add_light(scene, RASTRA_LIGHT_DIRECTIONAL);
        if (!light)
            return false;
        light->space = RASTRA_SPACE_CAMERA;
        light->direction = vec3_scale(lamps[i].from, -1);
        light->diffuse = lamps[i].diffuse;
        light->specular = grey(lamps[i].specular);
        light->casts_shadow = i == 0;
    }
    scene->has_studio_lights = scene->settings.studio_environment = true;
    return true;
}

rastra_scene *rastra_scene_create(rastra_error *error) {
    WITH_DEFAULT_FLOATS;
    rastra_scene *scene = NEW(rastra_scene, 1);
    if (scene)
        *scene = (rastra_scene){
            .settings = rastra_settings_default(), .camera = rastra_camera_studio(), .format = "scene"};
    if (scene && studio_add_lights(scene))
        return scene;
    rastra_scene_free(scene);
    return or_out_of_memory(NULL, error);
}

/* Exporters fill in the ambient colour at random, leave their default grey under a texture, and pair a full
 * highlight with no shininess. */
static void tame_exported_material(rastra_material *material) {
    if (material->model != RASTRA_MODEL_CLASSIC)
        return;
    const rastra_color tint = material->diffuse;
    if (material->texture.texture && tint.r == tint.g && tint.g == tint.b && tint.r >= 0.5f)
        material->diffuse = grey(1);
    material->ambient = material->diffuse;
    material->specular = color_scale(material->specular, min_float(0.6f, 0.08f + material->shininess / 80));
    material->shininess = max_float(material->shininess, 4);
}

bool studio_dress(rastra_scene *scene, rastra_mesh *model) {
    rastra_material *plain = arena_allocate(&scene->storage, sizeof *plain);
    if (!plain)
        return false;
    *plain = rastra_material_studio();
    for (size_t i = 0; i < model->materials.count; i++)
        if (model->materials.items[i])
            tame_exported_material(model->materials.items[i]);
    for (size_t i = 0; i < model->submeshes.count; i++)
        if (!model->submeshes.items[i].material)
            model->submeshes.items[i].material = plain;
    return true;
}

/* A scan's colours have its lighting in them. A few colours only tell classes apart. */
static bool looks_like_photograph(const submesh *part) {
    enum { MOST_CLASSES = 24, SAMPLES = 64 };
    const size_t red = part->component[ATTRIBUTE_COLOR];
    float seen[MOST_CLASSES + 1];
    size_t count = 0;
    for (size_t i = 0; red && i < part->meshlet_count; i += 1 + part->meshlet_count / SAMPLES) {
        const packed_meshlet *meshlet = &part->meshlets[i];
        for (size_t vertex = 0; vertex < meshlet->vertex_count && count <= MOST_CLASSES; vertex++) {
            size_t same = 0;
            seen[count] =
                meshlet_component(meshlet, red)[vertex] + 4 * meshlet_component(meshlet, red + 1)[vertex];
            while (same < count && seen[same] != seen[count])
                same++;
            count += same == count;
        }
    }
    return count > MOST_CLASSES;
}

/* Whether nothing but eye-dome lighting would show its form. */
static bool is_bare_cloud(const rastra_mesh *model) {
    bool bare = model->submeshes.count > 0 && !model->has_splats;
    for (size_t i = 0; bare && i < model->submeshes.count; i++) {
        const submesh *part = model->submeshes.items[i].part;
        bare = part->kind == RASTRA_POINTS && !part->component[ATTRIBUTE_NORMAL] &&
               (model->traits.scalars.name || !looks_like_photograph(part));
    }
    return bare;
}

void rastra_scene_present(rastra_scene *scene) {
    WITH_DEFAULT_FLOATS;
    size_t shown = 0, bare = 0;
    const rastra_mesh *leading = NULL;
    for (size_t i = 0; i < scene->nodes.count; i++) {
        const rastra_mesh *mesh = scene->nodes.items[i]->object.mesh;
        shown += mesh != NULL;
        bare += mesh && is_bare_cloud(mesh);
        if (!leading && mesh && !vec3_is_zero(mesh->traits.up))
            leading = mesh;
    }

    scene->settings.eye_dome = shown && bare == shown ? 1 : 0;
    if (leading)
        scene->camera.up = leading->traits.up;
    if (leading && leading->traits.viewpoint.fov > 0 && scene->nodes.count == 1)
        scene->camera = leading->traits.viewpoint;
}
