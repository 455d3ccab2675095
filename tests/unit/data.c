/* Depth, normals and ids, and the files that images are saved as. */
#include "support.h"

TEST(depth_and_normals_unproject_on_to_a_sphere) {
    static const char *const cameras[] = {"fov: 40, roll: 20", "ortho: [-3, 4, -2, 3]",
                                          "frustum: [-0.5, 0.7, -0.4, 0.5], near: 1"};
    for (size_t i = 0; i < COUNT_OF(cameras); i++) {
        char text[300];
        snprintf(text, sizeof text,
                 "image: {width: 120, height: 90, samples: 4}\ncamera: {position: [3, 2, 6], %s}\nobjects: "
                 "[{mesh: {shape: sphere, slices: 256, stacks: 128}, scale: 2, translate: [0.5, 0, 0]}]",
                 cameras[i]);
        const rastra_scene *scene = load_text("sphere.yaml", text);
        const rastra_image *image = render_scene(scene);
        rastra_camera camera;
        assert_true(rastra_scene_resolve_camera(scene, NULL, &camera, NULL));
        const rastra_matrix view = rastra_camera_view(&camera);
        size_t seen = 0;
        for (int at = 0; at < 120 * 90; at++) {
            if (image->depth[at] == 0)
                continue;
            const int row = at / 120;
            const vec3 arm =
                vec3_sub(rastra_camera_unproject(&camera, 120, 90,
                                                 (vec3){at % 120 + 0.5, row + 0.5, image->depth[at]}),
                         (vec3){0.5, 0, 0});
            const vec3 normal = vec3_scale(matrix_apply_direction(&view, arm), 0.5);
            assert_near(vec3_length(arm), 2, 1e-3);
            assert_vector(vec3_from_floats(&image->normals[3 * (size_t)at]), normal.x, normal.y, normal.z,
                          2e-3);
            seen++;
        }
        assert_true(seen > 1500);
    }
}

TEST(data_is_never_blended_and_changes_no_colour) {
    const rastra_scene *scene =
        load_text("two.yaml",
                  "image: {width: 64, height: 64, samples: 8}\ncamera: {position: [0, 0, 5], ortho: [-1, 1, "
                  "-1, 1]}\n" CARD "- mesh: {positions: [9, 9, 9, 9, 8, 9, 8, 9, 9, -0.7, -0.6, 1, 0.8, "
                  "-0.3, 1, 0, 0.7, 1], triangles: [0, 1, 2, 3, 4, 5]}\n  material: gold\n");
    const rastra_image *image = render_scene(scene);
    size_t nearer = 0;
    for (size_t i = 0; i < (size_t)64 * 64; i++) {
        nearer += image->ids[2 * i] == 2;
        assert_near(image->depth[i], image->ids[2 * i] == 2 ? 4 : 5, 1e-6);
        assert_in_range(image->ids[2 * i + 1], image->ids[2 * i], 2);
    }
    assert_near((double)nearer, 0.87 * 32 * 32, 10);
    assert_same_image(image, keep_image(rastra_render(shared_renderer(), scene, NULL, NULL)));
}

static rastra_image *random_image(int width, int height, bool opaque) {
    rastra_image *image = keep_image(rastra_image_create(width, height, 0, NULL));
    uint64_t seed = 8;
    for (size_t i = 0; i < 4 * image_index(image, 0, height); i++)
        image->pixels[i] = (uint8_t)(opaque && i % 4 == 3 ? 255
                                     : i > 9000           ? (double)(i % 251)
                                                          : 256 * next_random(&seed));
    return image;
}

static rastra_image *saved_and_read(const rastra_image *image, const char *name) {
    assert_true(rastra_image_save(image, scratch_path(name), NULL));
    return keep_image(rastra_image_load(scratch_path(name), NULL, NULL));
}

TEST(lossless_formats_read_back_exactly) {
    static const char *const names[] = {"a.png", "a.BMP", "a.tga"};
    for (size_t i = 0; i < 2 * COUNT_OF(names); i++) {
        const rastra_image *image = random_image(37, 21, i % 2);
        assert_same_image(saved_and_read(image, names[i / 2]), image);
    }
    const rastra_image *in_bands = random_image(2100, 2001, false);
    assert_same_image(saved_and_read(in_bands, "large.png"), in_bands);
}

TEST(jpeg_puts_what_is_transparent_on_white) {
    assert_grey(saved_and_read(keep_image(rastra_image_create(9, 9, 0, NULL)), "clear.jpg"), 4, 4, 1);
}

TEST(comparison_finds_the_worst_pixel_and_the_psnr) {
    rastra_image *a = random_image(10, 10, true), *b = random_image(10, 10, true);
    image_pixel(a, 7, 3)[1] = 0;
    image_pixel(b, 7, 3)[1] = 51;
    rastra_difference found;
    assert_true(rastra_image_compare(a, b, 50, &found, NULL, NULL));
    assert_true(found.differing == 1 && found.worst == 51 && found.worst_x == 7 && found.worst_y == 3);
    assert_near(found.psnr, 10 * log10(25 * 300), 1e-9);
}

SUITE(data, CASE(depth_and_normals_unproject_on_to_a_sphere),
      CASE(data_is_never_blended_and_changes_no_colour), CASE(lossless_formats_read_back_exactly),
      CASE(jpeg_puts_what_is_transparent_on_white), CASE(comparison_finds_the_worst_pixel_and_the_psnr))
