/* A pixel depends on neither the instruction set, the threads nor the region, in any of
 * the project's scenes. */
#include "support.h"

#include "cli/listing.h"

enum { WIDTH = 141, HEIGHT = 93, PLANES = RASTRA_PLANE_DEPTH | RASTRA_PLANE_NORMALS | RASTRA_PLANE_IDS };

static void assert_is_part_of(const char *name, rastra_image *part, const rastra_image *whole, int x, int y) {
    assert_non_null(part);
    const size_t row_size = 4 * (size_t)part->width;
    for (int row = 0; row < part->height; row++) {
        const size_t own = image_index(part, 0, row), at = image_index(whole, x, y + row);
        if (memcmp(image_pixel(part, 0, row), image_pixel(whole, x, y + row), row_size) != 0)
            fail_msg("%s differs in row %d", name, y + row);
        if (!part->depth)
            continue;
        assert_memory_equal(part->depth + own, whole->depth + at, row_size);
        assert_memory_equal(part->normals + 3 * own, whole->normals + 3 * at, 3 * row_size);
        assert_memory_equal(part->ids + 2 * own, whole->ids + 2 * at, 2 * row_size);
    }
    rastra_image_free(part);
}

/* Asking for data planes adds a sample, and with it other code. So the colours are checked both ways. */
static void check_options(const char *name, const rastra_scene *scene, rastra_render_options options,
                          rastra_renderer *const *renderers, size_t count, uint64_t *seed) {
    options.planes = PLANES;
    const rastra_image *whole = keep_image(rastra_render(renderers[0], scene, &options, NULL));
    for (size_t i = 0; i < 2 * count; i++) {
        rastra_renderer *renderer = renderers[i / 2];
        options.planes = i % 2 ? 0 : PLANES;
        options.region = (rastra_rect){0};
        assert_is_part_of(name, rastra_render(renderer, scene, &options, NULL), whole, 0, 0);
        options.region = (rastra_rect){(int)(70 * next_random(seed)), (int)(50 * next_random(seed)),
                                       1 + (int)(70 * next_random(seed)), 1 + (int)(40 * next_random(seed))};
        assert_is_part_of(name, rastra_render(renderer, scene, &options, NULL), whole, options.region.x,
                          options.region.y);
    }
}

/* As the scene is written, and then with the sample counts and the shading that have loops of their own. */
static void check_scene(const char *name, rastra_renderer *const *renderers, size_t count, uint64_t *seed) {
    rastra_scene *scene = load_file(name);
    rastra_settings *settings = rastra_scene_settings(scene);
    rastra_render_options options = {.width = WIDTH, .height = HEIGHT};
    settings->shadow_size = 256;
    check_options(name, scene, options, renderers, count, seed);

    settings->shadows = settings->occlusion = settings->ground = false;
    settings->overrides.shading = RASTRA_SHADING_GOURAUD;
    options.samples = next_random(seed) < 0.5 ? 1 : 4;
    check_options(name, scene, options, renderers, count, seed);
}

TEST(every_scene_has_one_set_of_pixels) {
    rastra_renderer *renderers[MOST_RENDERERS];
    size_t count = create_renderers(renderers);
    listing scenes = {0};
    uint64_t seed = 6;
    assert_true(list_folder(&scenes, "scenes", THIS_FOLDER, is_regular_file) && scenes.count > 0);
    for (size_t i = 0; i < scenes.count; i++)
        check_scene(scenes.files[i].path, renderers, count, &seed);
    check_scene("tests/compatibility/version-1.yaml", renderers, count, &seed);
    check_scene("tests/compatibility/version-1-lobes.yaml", renderers, count, &seed);
    listing_free(&scenes);
    while (count)
        rastra_renderer_free(renderers[--count]);
}

static const rastra_image *render_alike_everywhere(const char *text) {
    rastra_renderer *renderers[MOST_RENDERERS];
    const rastra_scene *scene = load_text("awkward.yaml", text);
    const rastra_image *first = keep_image(rastra_render(shared_renderer(), scene, NULL, NULL));
    for (size_t count = create_renderers(renderers); count--; rastra_renderer_free(renderers[count]))
        assert_is_part_of("the scene", rastra_render(renderers[count], scene, NULL, NULL), first, 0, 0);
    return first;
}

/* The horizon runs through row 16, below the pixels' centres. One sample of four sees the ground. */
TEST(a_pixel_whose_centre_is_past_the_horizon_is_lit_like_the_rest) {
    const rastra_image *image = render_alike_everywhere(
        "image: {width: 64, height: 32, samples: 4, background: 0}\nlighting: {ambient: 0}\n"
        "camera: {position: [0, 1, 0], target: [0, 1.017, -1], fov: 45, near: 0.1, far: 10000}\n"
        "lights: [{type: point, position: [0, 1e6, 0], diffuse: 0.8, specular: 0}]\n"
        "objects: [{mesh: {shape: plane}, scale: 5000, material: {diffuse: 1}}]\n");
    assert_grey(image, 32, 17, 0.8);
    assert_grey(image, 32, 16, 0.8 / 4);
}

TEST(the_see_through_edges_of_one_triangle_blend_in_one_order) {
    uint32_t noise[16 * 16];
    uint64_t seed = 1;
    for (size_t i = 0; i < COUNT_OF(noise); i++)
        noise[i] = (uint32_t)(next_random(&seed) * UINT32_MAX);
    write_png("noise.png", 16, 16, noise);
    render_alike_everywhere("image: {width: 96, height: 96, samples: 4}\ncamera: {position: [0, 0, 5], "
                            "ortho: [-0.6, 0.6, -0.6, 0.6]}\n"
                            "objects: [{mesh: {shape: plane, slices: 16, stacks: 16}, rotate: [90, 1, 0, 0], "
                            "polygon_mode: wireframe,\n"
                            "           line_width: 9, material: {texture: {file: noise.png}}}]\n");
}

SUITE(sameness, CASE(every_scene_has_one_set_of_pixels),
      CASE(a_pixel_whose_centre_is_past_the_horizon_is_lit_like_the_rest),
      CASE(the_see_through_edges_of_one_triangle_blend_in_one_order))
