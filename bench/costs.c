#include "timing.h"

#include <math.h>
#include <stdio.h>

enum { PHONG_SCAN = 1, EIGHT_LIGHTS = 4, HALL = 5 };

/* Frees the scene. */
static double typical_ms(const stage *shared, rastra_scene *scene, rastra_image *image) {
    double times[FRAMES];
    time_frame(shared->renderer, scene, 0, image);
    for (int i = 0; i < FRAMES; i++)
        times[i] = time_frame(shared->renderer, scene, i, image).total_ms;
    rastra_scene_free(scene);
    return median_of(times);
}

static rastra_scene *scene_numbered(const stage *shared, size_t number) {
    workload work;
    make_workload(number, &work);
    return scene_of(shared, &work);
}

void print_effects(const stage *shared) {
    static const char *const names[] = {"plain", "shadows", "occlusion", "metallic-roughness"};
    puts("\n| textured hall | ms |\n| --- | --: |");
    for (size_t effect = 0; effect < 4; effect++) {
        rastra_scene *scene = scene_numbered(shared, HALL);
        rastra_settings *settings = rastra_scene_settings(scene);
        settings->shadows = effect == 1;
        settings->occlusion = effect == 2;
        settings->studio_environment = true;
        for (size_t i = 0; effect == 3 && rastra_scene_object(scene, i); i++)
            ((rastra_material *)rastra_scene_object(scene, i)->style.material)->model =
                RASTRA_MODEL_METALLIC_ROUGHNESS;
        printf("| %s | %.1f |\n", names[effect], typical_ms(shared, scene, shared->image));
    }
}

/* A square of `count` copies that together fill the same part of the picture. */
static double time_copies(const stage *shared, rastra_shape_desc shape, int count) {
    rastra_mesh *mesh = must_have(rastra_mesh_shape(&shape, NULL));
    rastra_scene *scene = must_have(rastra_scene_create(NULL));
    const int side = (int)ceil(sqrt(count));
    *rastra_scene_camera(scene) = (rastra_camera){.position = {0, 2, 2}};
    for (int i = 0; i < count; i++) {
        const int row = i / side;
        *(rastra_object *)must_have(rastra_scene_add_object(scene, NULL)) =
            (rastra_object){.mesh = mesh,
                            .translate = {(2.0 * (i % side) + 1) / side - 1, 0, (2.0 * row + 1) / side - 1},
                            .scale = {0.8 / side, 0.8 / side, 0.8 / side},
                            .angle = i,
                            .axis = {0, 1, 0}};
    }
    const double ms = typical_ms(shared, scene, shared->image);
    rastra_mesh_free(mesh);
    return ms;
}

static double time_pixels(const stage *shared, int width, int height) {
    rastra_image *image = must_have(rastra_image_create(width, height, 0, NULL));
    const double ms = typical_ms(shared, scene_numbered(shared, PHONG_SCAN), image);
    rastra_image_free(image);
    return ms;
}

static double time_lights(const stage *shared, size_t count) {
    rastra_scene *scene = scene_numbered(shared, EIGHT_LIGHTS);
    for (size_t i = MOST_LIGHTS; i < count; i++)
        *(rastra_light *)must_have(rastra_scene_add_light(scene, RASTRA_LIGHT_POINT)) =
            *rastra_scene_light(scene, i % MOST_LIGHTS);
    return typical_ms(shared, scene, shared->image);
}

static void print_row(const char *what, double before, double after) {
    printf("| %s | %.1f | %.1f | %.1f |\n", what, before, after, after / before);
}

void print_growth(const stage *shared) {
    const rastra_shape_desc box = {.shape = RASTRA_SHAPE_BOX};
    puts("\n| ten times the | ms before | ms after | ratio |\n| --- | --: | --: | --: |");
    print_row("triangles: 120,000 in one mesh",
              time_copies(shared,
                          (rastra_shape_desc){.shape = RASTRA_SHAPE_TORUS, .slices = 300, .stacks = 200}, 1),
              time_copies(shared,
                          (rastra_shape_desc){.shape = RASTRA_SHAPE_TORUS, .slices = 1000, .stacks = 600},
                          1));
    print_row("objects: 10,000 boxes", time_copies(shared, box, 10000), time_copies(shared, box, 100000));
    print_row("pixels: 1920 x 1080", time_pixels(shared, WIDTH, HEIGHT), time_pixels(shared, 6072, 3415));
    print_row("lights: 8", time_lights(shared, 8), time_lights(shared, 80));
}
