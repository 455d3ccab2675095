#include "timing.h"

#include <math.h>
#include <stdio.h>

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

typedef enum effect { EFFECT_SHADOWS, EFFECT_OCCLUSION, EFFECT_METALLIC_ROUGHNESS } effect;

static rastra_scene *hall_with(const stage *shared, effect added) {
    rastra_scene *scene = scene_numbered(shared, HALL);
    rastra_settings *settings = rastra_scene_settings(scene);
    settings->shadows = added == EFFECT_SHADOWS;
    settings->occlusion = added == EFFECT_OCCLUSION;
    settings->studio_environment = true;
    for (size_t i = 0; added == EFFECT_METALLIC_ROUGHNESS && rastra_scene_object(scene, i); i++)
        ((rastra_material *)rastra_scene_object(scene, i)->style.material)->model =
            RASTRA_MODEL_METALLIC_ROUGHNESS;
    return scene;
}

enum { BALLS = 100 };

/* Ten rows of ten. With `stencils`, each writes its own number. */
static rastra_scene *scene_of_balls(const stage *shared, rastra_stencil stencils[BALLS]) {
    rastra_scene *scene = must_have(rastra_scene_create(NULL));
    *rastra_scene_camera(scene) = (rastra_camera){.position = {0, 0, 24}, .fov = 40};
    for (int i = 0; i < BALLS; i++) {
        const int row = i / 10;
        rastra_object *object = must_have(rastra_scene_add_object(scene, NULL));
        object->mesh = shared->meshes[SHAPE_BALL];
        object->translate = (rastra_vec3){2.6 * (i % 10 - 4.5), 1.6 * (row - 4.5), 0};
        if (!stencils)
            continue;
        stencils[i] = rastra_stencil_default();
        stencils[i].reference = (uint8_t)(i + 1);
        stencils[i].on_pass = RASTRA_STENCIL_REPLACE;
        object->style.stencil = &stencils[i];
    }
    return scene;
}

/* The two take turns frame by frame, and are freed. */
static void print_cost(const stage *shared, const char *what, rastra_scene *plain, rastra_scene *dearer) {
    double without[FRAMES], with[FRAMES];
    for (int i = 0; i < FRAMES; i++) {
        without[i] = time_frame(shared->renderer, plain, i, shared->image).total_ms;
        with[i] = time_frame(shared->renderer, dearer, i, shared->image).total_ms;
    }
    printf("| %s | %.1f |\n", what, median_of(with) / median_of(without));
    rastra_scene_free(plain);
    rastra_scene_free(dearer);
}

/* A model as glTF files bring it: five maps, each with texels of its own, in the studio. */
static rastra_scene *finished_model(const stage *shared, rastra_texture *const textures[5], bool best) {
    rastra_scene *scene = must_have(rastra_scene_create(NULL));
    rastra_settings *settings = rastra_scene_settings(scene);
    *settings = rastra_settings_studio();
    if (best) {
        settings->samples = 8;
        settings->shadow_size = 2048;
        settings->shadows = settings->occlusion = settings->ground = true;
    }
    *rastra_scene_camera(scene) = (rastra_camera){.position = {1, 1.5, 3.6}, .fov = 40};
    rastra_material *material = must_have(rastra_scene_add_material(scene));
    material->model = RASTRA_MODEL_METALLIC_ROUGHNESS;
    material->alpha_mode = RASTRA_ALPHA_OPAQUE;
    material->metallic = material->roughness = 1;
    material->emission = (rastra_color){0.1f, 0.1f, 0.1f};
    rastra_map *const maps[5] = {&material->texture, &material->emission_map, &material->normal_map,
                                 &material->metallic_roughness_map, &material->occlusion_map};
    for (size_t i = 0; i < 5; i++)
        maps[i]->texture = textures[i];
    rastra_object *object = must_have(rastra_scene_add_object(scene, NULL));
    object->mesh = shared->meshes[SHAPE_SCAN];
    object->style.material = material;
    return scene;
}

static void print_finished_model(const stage *shared) {
    rastra_texture *textures[5];
    for (size_t i = 0; i < 5; i++)
        textures[i] = must_have(rastra_texture_create(
            &(rastra_texture_desc){
                .width = TEXTURE_SIZE, .height = TEXTURE_SIZE, .pixels = shared->texels, .srgb = i < 2},
            NULL));
    print_cost(shared, "the Phong scan as a finished model", scene_numbered(shared, PHONG),
               finished_model(shared, textures, false));
    print_cost(shared, "the same with `--quality best --ground`", scene_numbered(shared, PHONG),
               finished_model(shared, textures, true));
    for (size_t i = 0; i < 5; i++)
        rastra_texture_free(textures[i]);
}

void print_effects(const stage *shared) {
    puts("\n| scene | plain frames that it costs |\n| --- | --: |");
    print_cost(shared, "the hall with shadows", scene_numbered(shared, HALL),
               hall_with(shared, EFFECT_SHADOWS));
    print_cost(shared, "the hall with ambient occlusion", scene_numbered(shared, HALL),
               hall_with(shared, EFFECT_OCCLUSION));
    print_cost(shared, "the hall in metallic-roughness materials", scene_numbered(shared, HALL),
               hall_with(shared, EFFECT_METALLIC_ROUGHNESS));

    rastra_stencil stencils[BALLS];
    print_cost(shared, "100 balls with a stencil state each", scene_of_balls(shared, NULL),
               scene_of_balls(shared, stencils));

    rastra_scene *outlined = scene_numbered(shared, PHONG);
    rastra_scene_settings(outlined)->outlines = true;
    print_cost(shared, "the Phong scan with outlines", scene_numbered(shared, PHONG), outlined);

    rastra_scene *cut = scene_numbered(shared, PHONG);
    rastra_scene_settings(cut)->sections = &(const rastra_section){.normal = {0.3, 0.2, 1}, .offset = 0.3};
    rastra_scene_settings(cut)->section_count = 1;
    print_cost(shared, "the Phong scan with a section", scene_numbered(shared, PHONG), cut);
    print_finished_model(shared);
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
    const double ms = typical_ms(shared, scene_numbered(shared, PHONG), image);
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
    printf("| %s | %.1f |\n", what, after / before);
}

void print_growth(const stage *shared) {
    const rastra_shape_desc box = {.shape = RASTRA_SHAPE_BOX};
    puts("\n| ten times the | times the time |\n| --- | --: |");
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
