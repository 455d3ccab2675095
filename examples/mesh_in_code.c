/* A scene built in code, of a mesh from arrays and a surface from a function: mesh_in_code OUTPUT */
#include <rastra.h>
#include <stdio.h>

static const float corners[] = {-1, -1, 1, 1, -1, 1, 1, -1, -1, -1, -1, -1, 0, 0.8f, 0};
static const uint32_t triangles[] = {0, 1, 4, 1, 2, 4, 2, 3, 4, 3, 0, 4, 0, 2, 1, 0, 3, 2};

static rastra_surface_point saddle(void *context, double u, double v) {
    (void)context;
    const double x = 2 * u - 1, z = 1 - 2 * v;
    return (rastra_surface_point){.position = {x, 0.5 * (x * x - z * z), z}};
}

static bool place(rastra_scene *scene, const rastra_mesh *mesh, const char *preset, double x) {
    rastra_object *object = rastra_scene_add_object(scene, NULL);
    rastra_material *material = rastra_scene_add_material(scene);
    if (!mesh || !object || !material)
        return false;
    object->mesh = mesh;
    object->translate.x = x;
    object->style.material = material;
    return rastra_material_preset(preset, material);
}

int main(int argc, char **argv) {
    if (argc != 2)
        return 2;
    rastra_error error = {.message = "out of memory"};
    rastra_mesh *pyramid = rastra_mesh_create(
        &(rastra_mesh_desc){.vertex_count = 5, .positions = corners, .index_count = 18, .indices = triangles},
        &error);
    rastra_mesh *surface =
        rastra_mesh_shape(&(rastra_shape_desc){.shape = RASTRA_SHAPE_PARAMETRIC, .surface = saddle}, &error);
    rastra_renderer *renderer = rastra_renderer_create(NULL, &error);
    rastra_scene *scene = rastra_scene_create(&error);
    rastra_image *image = NULL;
    if (scene && place(scene, pyramid, "clay", -1.4) && place(scene, surface, "blue-plastic", 1.4)) {
        rastra_scene_settings(scene)->two_sided = true;
        image = rastra_render(renderer, scene,
                              &(rastra_render_options){.width = 320, .height = 200, .samples = 4}, &error);
    }
    const bool saved = rastra_image_save(image, argv[1], &error);
    if (!saved)
        fprintf(stderr, "%s\n", error.message);
    rastra_image_free(image);
    rastra_scene_free(scene);
    rastra_renderer_free(renderer);
    rastra_mesh_free(surface);
    rastra_mesh_free(pyramid);
    return !saved;
}
