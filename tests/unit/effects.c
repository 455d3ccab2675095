/* Shadows, the ground and ambient occlusion. */
#include "support.h"

static const char *const lights[] = {"{type: directional, direction: [-1, 0, -1]}",
                                     "{type: point, position: [2, 0, 2]}",
                                     "{type: spot, position: [2, 0, 2], direction: [-1, 0, -1], cutoff: 50}",
                                     "{type: point, position: [0.7, 0, 0.7]}"};

/* A small tile hangs on the line from each light to the middle of the card. */
TEST(a_shadow_falls_where_geometry_says) {
    static const char *const scene =
        FLAT_VIEW "shadows: %s\nlighting: {ambient: 1}\nlights: [%s]\n" CARD
                  "- {mesh: {shape: plane}, rotate: [90, 1, 0, 0], scale: 0.1, translate: [0.5, 0, 0.5]}\n- "
                  "{mesh: {shape: box}, scale: 0.01, translate: [1, 1, 1]}\n";
    for (size_t i = 0; i < COUNT_OF(lights); i++) {
        const rastra_image *with = render_yaml(scene, "true", lights[i]),
                           *without = render_yaml(scene, "false", lights[i]);
        assert_grey(with, 16, 16, 0.2);
        assert_true(image_pixel(without, 16, 16)[0] > 150);
        assert_memory_equal(image_pixel(with, 0, 28), image_pixel(without, 0, 28), 4 * (size_t)33);
    }
}

/* Forty maps of that size would not fit, so each is smaller. */
TEST(many_lights_all_cast_their_shadows) {
    rastra_scene *scene =
        load_text("many.yaml", FLAT_VIEW
                  "shadows: {size: 1024}\nlighting: {ambient: 1}\nlights: []\n" CARD
                  "- {mesh: {shape: plane}, rotate: [90, 1, 0, 0], scale: 0.1, translate: [0.5, 0, 0.5]}\n");
    for (int i = 0; i < 40; i++)
        rastra_scene_add_light(scene, RASTRA_LIGHT_DIRECTIONAL)->direction = (vec3){-1, 0, -1};
    const rastra_image *image = render_scene(scene);
    assert_grey(image, 16, 16, 0.2);
    assert_grey(image, 4, 16, 1);
}

/* The light's range takes in the middle of the card and the tile before it, but not the corners. The box is
 * far out of range, and so must not make the shadow map coarse. */
TEST(a_light_with_a_range_casts_the_shadows_within_it) {
    static const char *const scene =
        FLAT_VIEW "shadows: %s\nlighting: {ambient: 1}\n"
                  "lights: [{type: point, position: [0.4, 0, 0.4], range: 1}]\n" CARD
                  "- {mesh: {shape: plane}, rotate: [90, 1, 0, 0], scale: 0.04, translate: [0.25, 0, 0.25]}\n"
                  "- {mesh: {shape: box}, translate: [900, 0, 0]}\n";
    const rastra_image *with = render_yaml(scene, "true"), *without = render_yaml(scene, "false");
    assert_grey(with, 16, 16, 0.2);
    assert_true(image_pixel(without, 16, 16)[0] > 100);
    assert_memory_equal(image_pixel(with, 0, 21), image_pixel(without, 0, 21), 4 * (size_t)33);
    assert_true(image_pixel(with, 22, 21)[0] > 100);
    assert_grey(with, 1, 1, 0.2);
}

TEST(a_convex_thing_does_not_shadow_itself) {
    static const char *const scene = "image: {width: 200, height: 200}\nshadows: %s\nlights: [%s]\nobjects: "
                                     "[{mesh: {shape: %s}, scale: 0.5}]";
    for (size_t i = 0; i < 6; i++) {
        const char *shape = i < 3 ? "sphere" : "box";
        assert_int_equal(count_differing(render_yaml(scene, "true", lights[i % 3], shape),
                                         render_yaml(scene, "false", lights[i % 3], shape), 6),
                         0);
    }
}

TEST(a_shadow_starts_at_the_foot_of_its_caster) {
    const rastra_image *image =
        render_yaml(FLAT_VIEW "shadows: true\nlighting: {ambient: 1}\nlights: [%s]\n" CARD
                              "- {mesh: {shape: box}, scale: 0.22, translate: [0, 0, 0.22]}",
                    lights[0]);
    assert_grey(image, 12, 16, 0.2);
}

TEST(the_ground_shows_only_its_shadow) {
    const rastra_image *image =
        render_yaml("image: {width: 65, height: 65, background: transparent}\ncamera: {position: [0, 9, 0], "
                    "up: [0, 1, 0], ortho: [-4, 4, -4, 4]}\nground: true\n"
                    "lights: [{type: directional, direction: [1, -1, 1]}]\nobjects: [{mesh: {shape: box}}]");
    size_t shadowed = 0;
    for (size_t i = 0; i < (size_t)65 * 65; i++)
        shadowed += image->depth[i] == 0 && image->pixels[4 * i + 3] > 50 && image->pixels[4 * i] == 0;
    assert_near((double)shadowed, 8 * (65.0 / 8) * (65.0 / 8), 30); /* two parallelograms of 2 by 2 */
    assert_int_equal(image_pixel(image, 0, 0)[3], 0);
}

TEST(occlusion_darkens_a_corner_and_leaves_open_ground_alone) {
    const rastra_image *image =
        render_yaml("image: {width: 120, height: 120}\ncamera: {position: [0, 6, 4], fov: 30}\nocclusion: "
                    "{radius: 0.1}\nlighting: {ambient: 4}\nlights: []\n"
                    "objects: [{mesh: {shape: plane}, scale: 20}, {mesh: {shape: box}, scale: 0.5, "
                    "translate: [0, 0.5, -0.5]}]");
    assert_true(image_pixel(image, 60, 61)[0] < 180);
    for (int i = 0; i < 120; i++) { /* the rim has no neighbours on one side */
        assert_grey(image, i, 0, 0.8);
        assert_grey(image, i, 119, 0.8);
        assert_grey(image, 0, i, 0.8);
    }
}

SUITE(effects, CASE(many_lights_all_cast_their_shadows), CASE(a_shadow_falls_where_geometry_says),
      CASE(a_light_with_a_range_casts_the_shadows_within_it), CASE(a_convex_thing_does_not_shadow_itself),
      CASE(a_shadow_starts_at_the_foot_of_its_caster), CASE(the_ground_shows_only_its_shadow),
      CASE(occlusion_darkens_a_corner_and_leaves_open_ground_alone))
