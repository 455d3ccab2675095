/* The library from C: shaders, frames, animation and threads. */
#include "support.h"

#include <pthread.h>

static void slide_and_pass_x(const rastra_vertex_batch *batch) {
    for (size_t i = 0; i < batch->count; i++) {
        batch->varying[1][i] = batch->position[0][i];
        batch->position[0][i] += *(const float *)batch->uniforms * (float)batch->time;
    }
}

static void show_inputs(const rastra_fragment_batch *batch) {
    for (size_t i = 0; i < batch->count; i++) {
        batch->color[0][i] = batch->varying[1][i];
        batch->color[1][i] = batch->position[0][i];
        batch->color[2][i] = batch->window[1][i] / 33;
        batch->discard[i] = batch->position[1][i] > 0.5f;
    }
}

static void sample_swapped(const rastra_fragment_batch *batch) {
    rastra_shader_sample(batch, batch->uniforms, (const float *const[]){batch->uv[1], batch->uv[0], NULL},
                         batch->color);
}

static rastra_image *render_with(const rastra_shader *shader) {
    rastra_scene *scene = load_text("shaded.yaml", FLAT_VIEW "time: 2\n" CARD);
    rastra_material *material = rastra_scene_add_material(scene);
    material->shader = shader;
    rastra_scene_object(scene, 0)->style.material = material;
    return render_scene(scene);
}

TEST(shaders_get_uniforms_time_and_varyings_and_may_discard) {
    const rastra_image *image = render_with(&(rastra_shader){.vertex = slide_and_pass_x,
                                                             .fragment = show_inputs,
                                                             .uniforms = &(float){0.25f},
                                                             .varyings = 2,
                                                             .see_through = true});
    assert_color(image, 28, 20, 0.25, 0.75, 20.5 / 33);
    assert_grey(image, 6, 20, 0);
    assert_grey(image, 28, 4, 0);
    assert_true(image->depth[image_index(image, 28, 4)] == 0);
}

TEST(a_shader_samples_a_texture_from_memory) {
    uint8_t file[256];
    FILE *png = fopen(write_png("pair.png", 2, 1, (const uint32_t[]){0xff0000ff, 0xffff0000}), "rb");
    const size_t size = fread(file, 1, sizeof file, png);
    fclose(png);
    rastra_texture *texture = rastra_texture_load_memory(file, size, NULL, NULL);
    const rastra_image *image = render_with(
        &(rastra_shader){.fragment = sample_swapped, .uniforms = &(rastra_map){.texture = texture}});
    assert_color(image, 16, 24, 1, 0, 0);
    assert_color(image, 16, 8, 0, 0, 1);
    rastra_texture_free(texture);
}

TEST(a_frame_stays_inside_the_callers_rows) {
    static const char model[] = "v -9 -9 0\nv 9 -9 0\nv 0 9 0\nf 1 2 3\n";
    uint8_t rows[5][41];
    memset(rows, 7, sizeof rows);
    rastra_image target = {.width = 9, .height = 5, .pixels = rows[0] + 1, .stride = sizeof rows[0]};
    const rastra_draw draw = {.mesh =
                                  keep_mesh(rastra_mesh_load_memory(model, strlen(model), NULL, NULL, NULL)),
                              .style.shading = RASTRA_SHADING_UNLIT};
    assert_true(rastra_render_frame(shared_renderer(),
                                    &(rastra_frame){.camera.position.z = 1, .draws = &draw, .draw_count = 1},
                                    &target, NULL));
    for (int y = 0; y < 5; y++)
        assert_true(rows[y][0] == 7 && rows[y][1] == 204 && rows[y][36] == 255 && rows[y][37] == 7);
}

TEST(an_empty_scene_is_its_background) {
    const rastra_image *image = render_yaml("{image: {width: 9, height: 9, background: 0.2}, lights: [], "
                                            "shadows: true, occlusion: true, ground: true, grid: true}");
    assert_grey(image, 4, 4, 0.2);
    assert_true(image->depth[40] == 0);
}

TEST(impossible_arguments_are_errors) {
    const rastra_scene *scene = keep_scene(rastra_scene_create(NULL));
    const rastra_render_options wrong[] = {{.samples = 3},
                                           {.width = -1},
                                           {.width = 40000},
                                           {.region = {1000, 0, 100, 1}},
                                           {.camera = &(rastra_camera){.fov = 45}}};
    for (size_t i = 0; i < COUNT_OF(wrong); i++) {
        rastra_error error = {0};
        assert_null(rastra_render(shared_renderer(), scene, &wrong[i], &error));
        assert_int_equal(error.status, RASTRA_ERROR_ARGUMENT);
    }
    assert_null(rastra_mesh_create(&(rastra_mesh_desc){.vertex_count = 1,
                                                       .positions = (float[3]){0},
                                                       .index_count = 3,
                                                       .indices = (uint32_t[]){0, 0, 1}},
                                   NULL));
}

TEST(values_move_by_keys_spin_and_sine) {
    rastra_scene *scene =
        load_text("moving.yaml", "objects:\n- translate: {keys: [[1, [0, 0, 0]], [3, [4, 8, 0]]], loop: "
                                 "true}\n  rotate: [{spin: 90, from: 10}, 0, 1, 0]\n"
                                 "  scale: {sine: 0.5, from: 2, period: 6, phase: 30}\n- translate: {keys: "
                                 "[[0, [0, 0, 0]], [14, [1, 0, 0]]], smooth: true}\n");
    rastra_scene_set_time(scene, 3.5);
    const rastra_object *object = rastra_scene_object(scene, 0);
    assert_vector(object->translate, 1, 2, 0, 1e-12);
    assert_near(object->angle, 325, 1e-12);
    assert_near(object->scale.z, 2 - sqrt(3) / 4, 1e-12);
    assert_near(rastra_scene_object(scene, 1)->translate.x, 3.0 / 16 - 2.0 / 64, 1e-12);
}

static void *render_alone(void *scene) {
    rastra_renderer *renderer = rastra_renderer_create(&(rastra_renderer_options){.threads = 2}, NULL);
    rastra_image *image = rastra_render(renderer, scene, NULL, NULL);
    rastra_renderer_free(renderer);
    return image;
}

TEST(renderers_on_separate_threads_share_a_scene) {
    rastra_scene *scene = load_file("tests/compatibility/version-1.yaml");
    pthread_t threads[3];
    for (size_t i = 0; i < COUNT_OF(threads); i++)
        assert_int_equal(pthread_create(&threads[i], NULL, render_alone, scene), 0);
    for (size_t i = 0; i < COUNT_OF(threads); i++) {
        void *image;
        pthread_join(threads[i], &image);
        assert_same_image(keep_image(image), render_scene(scene));
    }
}

SUITE(library, CASE(shaders_get_uniforms_time_and_varyings_and_may_discard),
      CASE(a_shader_samples_a_texture_from_memory), CASE(a_frame_stays_inside_the_callers_rows),
      CASE(an_empty_scene_is_its_background), CASE(impossible_arguments_are_errors),
      CASE(values_move_by_keys_spin_and_sine), CASE(renderers_on_separate_threads_share_a_scene))
