/* What makes a bare model look good: outlines, eye-dome lighting, the contact shadow, and forgiveness. */
#include "support.h"

#define WHITE_FLAT_VIEW                                                                                    \
    "image: {width: 65, height: 65, samples: 4, background: white}\ncamera: {position: [0, 0, 5], ortho: " \
    "[-1.015625, 1.015625, -1.015625, 1.015625]}\n"
/* A step that covers x from -0.5 to 0.5, so pixels 16 to 48, on a card of the same mesh. */
#define STEP                                                                                                 \
    "objects:\n- material: {diffuse: 0.8}\n  mesh: {positions: [-2, -2, 0, 2, -2, 0, 2, 2, 0, -2, 2, 0, "    \
    "-0.5, -2, 0.3, 0.5, -2, 0.3, 0.5, 2, 0.3, -0.5, 2, 0.3], triangles: [0, 1, 2, 0, 2, 3, 4, 5, 6, 4, 6, " \
    "7]}\n"

static int level_at(const rastra_image *image, int x, int y) {
    return image_pixel(image, x, y)[0];
}

TEST(outlines_follow_steps_and_creases_but_not_triangles) {
    const rastra_image *step = render_yaml(WHITE_FLAT_VIEW "shading: unlit\noutlines: true\n" STEP);
    const rastra_image *box =
        render_yaml(WHITE_FLAT_VIEW "shading: unlit\noutlines: true\nobjects: [{mesh: {shape: box}, scale: "
                                    "0.53033, rotate: [45, 0, 1, 0]}]");
    for (int x = 0; x < 65; x++) {
        if (abs(abs(x - 32) - 16) > 1)
            assert_grey(step, x, 30, 0.8);
        if (abs(x - 32) > 1 && abs(x - 32) < 23)
            assert_grey(box, x, 30, 0.8);
    }
    assert_true(level_at(step, 16, 30) < 50 && level_at(step, 48, 30) < 50);
    assert_true(level_at(box, 32, 30) < 50 && level_at(box, 8, 30) < 50);
}

TEST(eye_dome_lighting_darkens_only_the_foot_of_a_step) {
    const rastra_image *image = render_yaml(WHITE_FLAT_VIEW "shading: unlit\neye_dome: 1\n" STEP);
    assert_grey(image, 4, 30, 0.8);
    assert_grey(image, 17, 30, 0.8);
    assert_in_range(level_at(image, 15, 30), 80, 170);
}

/* Points evenly over a unit ball, and perhaps one far away. */
static rastra_scene *cloud_of(int count, bool stray) {
    FILE *file = fopen(scratch_path("cloud.obj"), "w");
    for (int i = 0; i < count; i++) {
        const double y = (2 * i + 1.0) / count - 1, ring = sqrt(1 - y * y);
        fprintf(file, "v %f %f %f\n", ring * cos(2.399963 * i), y, ring * sin(2.399963 * i));
    }
    fputs(stray ? "v 900 0 0\n" : "", file);
    fclose(file);
    rastra_scene *scene = keep_scene(rastra_scene_load(scratch_path("cloud.obj"), NULL, NULL));
    rastra_scene_settings(scene)->width = rastra_scene_settings(scene)->height = 200;
    return scene;
}

TEST(a_cloud_closes_up_and_has_form) {
    const rastra_image *image = render_scene(cloud_of(12000, false));
    int middle = 0, rim = 0;
    for (int y = 90; y < 110; y++)
        for (int x = 0; x < 8; x++) {
            assert_near(image->depth[image_index(image, 96 + x, y)],
                        image->depth[image_index(image, 100, 100)], 0.1);
            middle += level_at(image, 96 + x, y);
            rim += level_at(image, 20 + x, y);
        }
    assert_true(rim < 0.8 * middle);
}

TEST(a_stray_point_is_left_out_of_the_view_and_named) {
    rastra_camera with, without;
    assert_true(rastra_scene_resolve_camera(cloud_of(2000, false), NULL, &without, NULL));
    rastra_scene *scene = cloud_of(2000, true);
    assert_true(rastra_scene_resolve_camera(scene, NULL, &with, NULL));
    assert_vector(with.position, without.position.x, without.position.y, without.position.z, 1e-4);
    assert_near(info_of(scene).max.x, 900, 1e-3);
    assert_refused(scratch_path("cloud.obj"), &(rastra_load_options){.strict = true}, "leaves out 1 stray");
}

TEST(of_two_faces_back_to_back_the_one_towards_the_camera_shows) {
    static const char *const scene = "image: {width: 200, height: 200}\ncamera: {position: [0.3, 1, "
                                     "%d]}\nlighting: {two_sided: true}\nshading: unlit\nobjects:\n"
                                     "- {material: {diffuse: red}, mesh: {positions: [-1, -1, 0.1, 1, -1, "
                                     "0.7, 1, 1, 0.3, -1, 1, -0.3], triangles: [3, 2, 1, 3, 1, 0]}}\n"
                                     "- {material: {diffuse: blue}, mesh: {positions: [-1, -1, 0.1, 1, -1, "
                                     "0.7, 1, 1, 0.3, -1, 1, -0.3], triangles: [0, 1, 2, 0, 2, 3]}}\n";
    static const int distances[] = {4, 30, -4};
    for (size_t i = 0; i < COUNT_OF(distances); i++) {
        const rastra_image *image = render_yaml(scene, distances[i]);
        for (int at = 0; at < 100; at++)
            assert_color(image, 95 + at % 10, 95 + at / 10, distances[i]<0, 0, distances[i]> 0);
    }
}

/* From above, a slab that covers x from -0.5 to 0.5. A far speck keeps the ground at y = 0. */
static const rastra_image *ground_under(double height, double opacity) {
    return render_yaml(
        "image: {width: 65, height: 65, background: white}\ncamera: {position: [0, 5, 0], up: [0, 1, 0], "
        "ortho: [-1, 1, -1, 1], near: %g}\nground: true\nobjects:\n"
        "- {mesh: {shape: plane}, scale: 0.5, translate: [0, %g, 0], material: {opacity: %g}}\n"
        "- {mesh: {shape: plane}, scale: 0.001, translate: [0.9, 0, 0.9]}\n- {mesh: {shape: plane}, scale: "
        "0.001, translate: [-0.9, 0, -0.9]}\n",
        5 - height / 2, height, opacity);
}

TEST(a_contact_shadow_widens_with_height_and_lightens_with_opacity) {
    const rastra_image *low = ground_under(0.03, 1), *high = ground_under(0.4, 1);
    assert_true(level_at(low, 32, 32) < 90 && level_at(low, 32, 32) < level_at(high, 32, 32));
    assert_true(level_at(low, 32, 56) > 250 && level_at(high, 32, 56) < 240);
    assert_in_range(level_at(ground_under(0.4, 0.5), 32, 32), level_at(high, 32, 32) + 30, 230);
}

TEST(a_lights_shadow_deepens_with_opacity) {
    for (int i = 1; i < 5; i++) {
        const rastra_image *image =
            render_yaml(FLAT_VIEW "shadows: true\nlighting: {ambient: 0}\nlights: [{type: directional, "
                                  "direction: [-3, 0, -4]}]\n" CARD
                                  "  material: {diffuse: 1}\n- {mesh: {shape: plane}, rotate: [90, 1, 0, 0], "
                                  "scale: 0.2, translate: [0.6, 0, 0.8], material: {opacity: %g}}\n",
                        0.2 * i);
        assert_near(level_at(image, 16, 16), 255 * 0.8 * (1 - 0.2 * i), 8);
    }
}

TEST(guides_and_toon_outlines_leave_the_data_alone) {
    static const char *const scene = "image: {width: 60, height: 60}\ncamera: {position: [1, -2, 4], near: "
                                     "1, far: 20}\n%s\nobjects: [{mesh: {shape: torus}}]";
    const rastra_image *plain = render_yaml(scene, ""),
                       *guided = render_yaml(scene, "grid: true\naxes: true\nshading: toon");
    assert_memory_equal(plain->depth, guided->depth, sizeof(float[60][60]));
    assert_memory_equal(plain->ids, guided->ids, sizeof(uint32_t[60][60][2]));
}

TEST(toon_bands_of_several_lights_do_not_cross) {
    const rastra_image *image =
        render_yaml(FLAT_VIEW "shading: toon\nlighting: {ambient: 0}\nlights: [{direction: [1, 0, -1], "
                              "diffuse: 0.6}, {direction: [-1, -2, -1], diffuse: 0.4}]\n"
                              "objects: [{mesh: {shape: sphere}, material: {diffuse: 1}}]");
    for (int at = 0; at < 33 * 33; at++)
        assert_int_equal(level_at(image, at % 33, at / 33) % 85, 0);
}

TEST(an_overlay_shows_its_base_where_it_is_clear_and_an_empty_mesh_is_named) {
    write_png("clear.png", 1, 1, (const uint32_t[]){0x330000ff});
    assert_color(
        render_yaml(
            FLAT_VIEW
            "shading: unlit\n" CARD
            "  material: {diffuse: 1, texture: {file: clear.png, mode: overlay, blend_color: blue}}\n"),
        16, 16, 0.2, 0, 0.8);
    assert_refused(write_text("empty.yaml", "objects:\n- mesh:\n  scale: 2\n"),
                   &(rastra_load_options){.strict = true}, "empty.yaml:2: 'mesh' has no value");
}

SUITE(studio, CASE(outlines_follow_steps_and_creases_but_not_triangles),
      CASE(eye_dome_lighting_darkens_only_the_foot_of_a_step), CASE(a_cloud_closes_up_and_has_form),
      CASE(a_stray_point_is_left_out_of_the_view_and_named),
      CASE(of_two_faces_back_to_back_the_one_towards_the_camera_shows),
      CASE(a_contact_shadow_widens_with_height_and_lightens_with_opacity),
      CASE(a_lights_shadow_deepens_with_opacity), CASE(guides_and_toon_outlines_leave_the_data_alone),
      CASE(toon_bands_of_several_lights_do_not_cross),
      CASE(an_overlay_shows_its_base_where_it_is_clear_and_an_empty_mesh_is_named))
