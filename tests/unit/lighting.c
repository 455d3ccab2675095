/* The lighting equation at a point, in closed form. */
#include "support.h"

static double encoded(double linear) {
    return linear <= 0.0031308 ? 12.92 * linear : 1.055 * pow(linear, 1 / 2.4) - 0.055;
}

TEST(every_term_of_a_spot_light) {
    uint64_t seed = 11;
    for (int i = 0; i < 40; i++) {
        const bool blinn = i & 1, local = i & 2;
        const vec3 point = {0.5, -0.25, 0},
                   place = {2 * next_random(&seed) - 1, 2 * next_random(&seed) - 1, 1 + next_random(&seed)};
        const double shininess = i & 4 ? i : 20 * next_random(&seed),
                     exponent = i & 8 ? 3 : 5 * next_random(&seed);
        const rastra_image *image = render_yaml(
            FLAT_VIEW "lighting: {ambient: 0.3, specular: %s, local_viewer: %s}\n"
                      "lights:\n- {type: spot, position: [%.17g, %.17g, %.17g], direction: [0, 0, -2], "
                      "cutoff: 80, exponent: %.17g,\n"
                      "   attenuation: [0.5, 0.2, 0.1], ambient: 0.1, diffuse: 0.9, specular: 0.8}\n" CARD
                      "  material: {emission: [0.1, 0, 0], ambient: 0.4, diffuse: [0, 0.6, 0], specular: [0, "
                      "0, 0.7], shininess: %.17g}\n",
            blinn ? "blinn" : "phong", local ? "true" : "false", place.x, place.y, place.z, exponent,
            shininess);
        const double d = vec3_length(vec3_sub(place, point));
        const vec3 l = vec3_normalize(vec3_sub(place, point)),
                   v = local ? vec3_normalize(vec3_sub((vec3){0, 0, 5}, point)) : (vec3){0, 0, 1};
        const double strength = pow(l.z, exponent) / (0.5 + 0.2 * d + 0.1 * d * d),
                     ambient = 0.4 * (0.3 + 0.1 * strength);
        const double angle = blinn ? vec3_normalize(vec3_add(l, v)).z : vec3_dot((vec3){-l.x, -l.y, l.z}, v);
        assert_color(image, 24, 20, 0.1 + ambient, ambient + strength * 0.9 * 0.6 * l.z,
                     ambient + strength * 0.8 * 0.7 * pow(max_double(angle, 0), shininess));
    }
}

/* A large face is lit in patches, each of which leaves out the lights and highlights that cannot reach it. */
TEST(a_large_face_has_all_of_a_spot_and_its_highlight) {
    enum { SIZE = 256 };
    uint64_t seed = 2;
    for (int i = 0; i < 8; i++) {
        const vec3 place = {2 * next_random(&seed) - 1, 2 * next_random(&seed) - 1, 0.1 + next_random(&seed)};
        const double shininess = 4 << i, cutoff = 30 + 50 * next_random(&seed);
        const rastra_image *image = render_yaml(
            "image: {width: 256, height: 256}\n"
            "camera: {position: [0, 0, 2], target: [0, 0, 0], fov: 90}\n"
            "lighting: {ambient: 0, specular: blinn, local_viewer: true}\n"
            "lights: [{type: spot, position: [%.17g, %.17g, %.17g], direction: [0, 0, -1], cutoff: %.17g}]\n"
            "objects:\n- mesh: {positions: [-9, -9, 0, 30, -9, 0, -9, 30, 0], triangles: [0, 1, 2]}\n"
            "  material: {diffuse: red, specular: blue, shininess: %g}\n",
            place.x, place.y, place.z, cutoff, shininess);
        for (int at = 0; at < SIZE * SIZE; at++) {
            const int x = at % SIZE, y = at / SIZE;
            const vec3 point = {4 * (x + 0.5) / SIZE - 2, 2 - 4 * (y + 0.5) / SIZE, 0},
                       l = vec3_normalize(vec3_sub(place, point)),
                       v = vec3_normalize(vec3_sub((vec3){0, 0, 2}, point));
            const double inside = l.z - cos(cutoff * M_PI / 180),
                         highlight = pow(vec3_normalize(vec3_add(l, v)).z, shininess);
            if (fabs(inside) > 1e-4)
                assert_color(image, x, y, inside > 0 ? l.z : 0, 0, inside > 0 ? highlight : 0);
        }
    }
}

/* Under a distant light, the patches that have no highlight are filled with one colour. */
TEST(a_flat_face_has_all_of_a_distant_lights_highlight) {
    enum { SIZE = 256 };
    for (int i = 0; i < 8; i++) {
        const vec3 l = vec3_normalize((vec3){0.1 * i - 0.4, 0.3 - 0.07 * i, 1});
        const double shininess = 8 << i;
        const rastra_image *image = render_yaml(
            "image: {width: 256, height: 256, samples: %d}\n"
            "camera: {position: [0, 0, 2], target: [0, 0, 0], fov: 90}\n"
            "lighting: {ambient: 0, specular: blinn, local_viewer: true}\n"
            "lights: [{type: directional, direction: [%.17g, %.17g, %.17g]}]\n"
            "objects:\n- mesh: {positions: [-9, -9, 0, 30, -9, 0, -9, 30, 0], triangles: [0, 1, 2]}\n"
            "  material: {diffuse: red, specular: blue, shininess: %g}\n",
            i % 2 ? 4 : 1, -l.x, -l.y, -l.z, shininess);
        for (int at = 0; at < SIZE * SIZE; at++) {
            const int x = at % SIZE, y = at / SIZE;
            const vec3 v = vec3_normalize((vec3){2 - 4 * (x + 0.5) / SIZE, 4 * (y + 0.5) / SIZE - 2, 2});
            assert_color(image, x, y, l.z, 0, pow(vec3_normalize(vec3_add(l, v)).z, shininess));
        }
    }
}

/* A black lamp adds nothing, but it makes the renderer find the viewer at every pixel. Without it, the
 * highlights of distant lights are sought only near the normals that the tile's middle suggests. */
TEST(a_ball_has_all_of_its_highlights_from_any_side) {
    static const char *const scene =
        "image: {width: 300, height: 200}\n"
        "camera: {position: [0, 0, %g], target: [0.1, 0, 0], fov: %g}\n"
        "lights: [{type: directional, direction: [%g, %g, %g], diffuse: 0.2}%s]\n"
        "objects: [{mesh: {shape: sphere}, material: {diffuse: red, specular: 1, shininess: %g}}]\n";
    static const double shininesses[] = {0, 1.5, 40, 3000}, fovs[] = {15, 60, 130};
    uint64_t seed = 5;
    for (size_t i = 0; i < 36; i++) {
        const double fov = fovs[i % 3], distance = 1 / sin(fov * M_PI / 360), shininess = shininesses[i % 4];
        const vec3 light = {2 * next_random(&seed) - 1, 2 * next_random(&seed) - 1,
                            2 * next_random(&seed) - 1};
        const rastra_image *usual =
            render_yaml(scene, distance, fov, light.x, light.y, light.z, "", shininess);
        const rastra_image *everywhere =
            render_yaml(scene, distance, fov, light.x, light.y, light.z,
                        ", {position: [0, 0, 9], diffuse: 0, specular: 0}", shininess);
        assert_int_equal(count_differing(usual, everywhere, 1), 0);
    }
}

TEST(each_colour_is_clamped_before_the_texture_and_before_their_sum) {
    write_png("grey.png", 1, 1, (const uint32_t[]){0xff404040});
    static const char *const scene = FLAT_VIEW
        "lighting: {ambient: 0}\nlights: [{type: directional, direction: [0, 0, -1], intensity: 3}]\n" CARD
        "  material: {diffuse: 1, specular: 0.1, shininess: 1%s}\n";
    assert_grey(render_yaml(scene, ", texture: grey.png"), 16, 16, 64 / 255.0 + 0.3);

    /* A negative primary colour takes nothing from the highlight. */
    rastra_scene *dark =
        load_text("dark.yaml", FLAT_VIEW "lights: [{type: directional, direction: [0, 0, -1]}]\n" CARD
                                         "  material: {ambient: 1, diffuse: 0, specular: 0.5}\n");
    rastra_scene_settings(dark)->ambient = grey(-0.25f);
    assert_grey(render_scene(dark), 16, 16, 0.5);
}

#define WHITE_CARD "lighting: {ambient: 0}\n" CARD "  material: {diffuse: 1}\n"

TEST(a_spot_ends_at_its_cutoff) {
    const rastra_image *image =
        render_yaml(FLAT_VIEW WHITE_CARD
                    "lights: [{type: spot, position: [0, 0, 1], direction: [0, 0, -1], cutoff: 30}]");
    assert_grey(image, 16 + 9, 16, cos(atan(9.0 / 16)));
    assert_grey(image, 16 + 10, 16, 0);
}

TEST(flat_lights_the_centroid_and_gouraud_the_corners) {
    static const char *const scene = FLAT_VIEW WHITE_CARD "shading: %s\nlights: [{position: [0, 0, 1]}]";
    assert_grey(render_yaml(scene, "phong"), 16, 16, 1);
    assert_grey(render_yaml(scene, "gouraud"), 16, 16, 1 / sqrt(3));
    assert_grey(render_yaml(scene, "flat"), 20, 20, 1 / sqrt(1 + 2.0 / 9));
    assert_color(render_yaml(scene, "normals"), 16, 16, 0.5, 0.5, 1);
}

TEST(a_back_face_is_lit_as_its_front_unless_two_sided) {
    static const char *const scene = FLAT_VIEW
        "lighting: {ambient: 0, two_sided: %s}\nlights: [{type: directional, direction: [0, 0, %d]}]\n"
        "objects: [{mesh: {shape: plane}, rotate: [-90, 1, 0, 0], cull: %s, material: {diffuse: red, back: "
        "{diffuse: blue}}}]";
    assert_color(render_yaml(scene, "false", 1, "none"), 16, 16, 1, 0, 0);
    assert_color(render_yaml(scene, "true", -1, "front"), 16, 16, 0, 0, 1);
    assert_grey(render_yaml(scene, "true", -1, "back"), 16, 16, 0);
}

TEST(normals_go_through_the_inverse_transpose) {
    const rastra_image *image = render_yaml(
        FLAT_VIEW "shading: normals\nobjects:\n- scale: [-2, 1, 1]\n  cull: back\n  children:\n"
                  "  - mesh: {positions: [-1, -1, 1, 1, -1, -1, 0, 1, 0], triangles: [0, 1, 2]}\n");
    assert_color(image, 16, 16, 0.5 - 0.5 / sqrt(5), 0.5, 0.5 + 1 / sqrt(5));
}

TEST(a_light_follows_its_object_or_the_camera) {
    assert_grey(
        render_yaml(FLAT_VIEW WHITE_CARD
                    "- {translate: [1, 0, 0], rotate: [90, 0, 1, 0], lights: [{position: [-2, 0, 0]}]}\n"),
        16, 16, 2 / sqrt(5));
    assert_grey(render_yaml(FLAT_VIEW WHITE_CARD "lights: [{space: camera, position: [3, 0, -1]}]"), 16, 16,
                0.8);
}

TEST(watts_give_the_radiance_of_a_lambertian_surface) {
    const rastra_image *image =
        render_yaml("image: {width: 33, height: 33, linear: true, exposure: 0.5}\ncamera: {position: [0, 0, "
                    "5]}\nlighting: {ambient: 0}\n"
                    "lights: [{position: [0, 3, 4], watts: 1000}]\n" CARD "  material: {diffuse: 0.6}\n");
    assert_grey(image, 16, 16, encoded(0.5 * 0.6 / PI * 1000 * 0.8 / (4 * PI * 25)));
}

TEST(a_vertex_colour_stands_in_for_one_term) {
    static const struct {
        const char *term;
        double red, green;
    } uses[] = {{"false", 0.1875, 0.1875},      {"ambient", 0.375, 0.125},  {"diffuse", 0.28125, 0.15625},
                {"specular", 0.28125, 0.15625}, {"emission", 0.625, 0.125}, {"true", 0.46875, 0.09375}};
    for (size_t i = 0; i < COUNT_OF(uses); i++) {
        const rastra_image *image =
            render_yaml(FLAT_VIEW "lighting: {ambient: 0.5}\nlights: [{type: directional, diffuse: 0.25, "
                                  "specular: 0.25}]\nobjects:\n"
                                  "- mesh: {positions: [-1, -1, 0, 1, -1, 0, 0, 1, 0], colors: [0.5, 0, 0, "
                                  "0.5, 0, 0, 0.5, 0, 0], triangles: [0, 1, 2]}\n"
                                  "  material: {ambient: 0.125, diffuse: 0.125, specular: 0.125, emission: "
                                  "0.0625, vertex_color: %s}\n",
                        uses[i].term);
        assert_color(image, 16, 16, uses[i].red, uses[i].green, uses[i].green);
    }
}

TEST(toon_shading_rounds_up_to_a_band) {
    assert_grey(render_yaml(FLAT_VIEW WHITE_CARD
                            "shading: toon\nlights: [{type: directional, direction: [0, -4, -3]}]"),
                16, 16, 2.0 / 3);
}

TEST(metallic_roughness_follows_the_gltf_specification) {
    for (int i = 0; i < 6; i++) {
        const double metallic = i % 3 / 2.0, roughness = i < 3 ? 0.5 : 0.9, base = 0.5,
                     a2 = pow(roughness, 4);
        const rastra_image *image = render_yaml("image: {width: 33, height: 33, tone_map: none}\ncamera: "
                                                "{position: [0, 0, 5]}\nlighting: {ambient: 0}\n"
                                                "lights: [{type: directional, direction: [0, -3, -4]}]\n" CARD
                                                "  material: {diffuse: 0.5, metallic: %g, roughness: %g}\n",
                                                metallic, roughness);
        const double n_l = 0.8, n_h = sqrt(0.9), grazing = pow(1 - n_h, 5),
                     distribution = a2 / (PI * pow(n_h * n_h * (a2 - 1) + 1, 2));
        const double specular = distribution / ((n_l + sqrt(a2 + (1 - a2) * n_l * n_l)) * 2),
                     fresnel = 0.04 + 0.96 * grazing;
        const double dielectric = (1 - fresnel) * base / PI + fresnel * specular,
                     metal = (base + (1 - base) * grazing) * specular;
        assert_grey(image, 16, 16, encoded(PI * n_l * (dielectric + metallic * (metal - dielectric))));
    }
}

TEST(a_white_surface_in_even_light_gives_it_all_back) {
    static const float even[4 * 2 * 3] = {0.5f, 0.5f, 0.5f, 0.5f, 0.5f, 0.5f, 0.5f, 0.5f,
                                          0.5f, 0.5f, 0.5f, 0.5f, 0.5f, 0.5f, 0.5f, 0.5f,
                                          0.5f, 0.5f, 0.5f, 0.5f, 0.5f, 0.5f, 0.5f, 0.5f};
    rastra_environment *panorama = rastra_environment_create(4, 2, even, NULL);
    rastra_scene *scene =
        load_text("furnace.yaml", FLAT_VIEW
                  "lights: []\nobjects: [{mesh: {shape: sphere}, material: {diffuse: 1, roughness: 0.6}}]");
    rastra_scene_settings(scene)->environment = panorama;
    rastra_scene_settings(scene)->tone_map = RASTRA_TONE_MAP_NONE;
    const rastra_image *image = render_scene(scene);
    for (int x = 2; x < 32; x += 3)
        assert_grey(image, x, 16, encoded(0.5));
    rastra_environment_free(panorama);
}

TEST(panes_blend_from_far_to_near_whatever_their_order) {
    const rastra_image *image =
        render_yaml(FLAT_VIEW "shading: unlit\nobjects:\n"
                              "- {mesh: {positions: [-2, -2, 2, 2, -2, -2, 0, 9, 0], triangles: [0, 1, 2]}, "
                              "material: {diffuse: red, opacity: 0.5}}\n"
                              "- {mesh: {positions: [-2, -2, -2, 2, -2, 2, 0, 9, 0], triangles: [0, 1, 2]}, "
                              "material: {diffuse: blue, opacity: 0.5}}\n");
    assert_color(image, 8, 16, 0.5, 0, 0.25);
    assert_color(image, 24, 16, 0.25, 0, 0.5);
}

TEST(an_edge_on_a_transparent_background_keeps_its_colour) {
    const rastra_image *image =
        render_yaml("image: {width: 33, height: 33, samples: 4, background: transparent}\nshading: unlit\n"
                    "objects: [{mesh: {shape: sphere}, material: {diffuse: [1, 0.5, 0]}}]");
    size_t partial = 0;
    for (int i = 0; i < 33 * 33; i++) {
        const uint8_t alpha = image->pixels[4 * i + 3];
        partial += alpha > 0 && alpha < 255;
        if (alpha)
            assert_color(image, i % 33, i / 33, 1, 0.5, 0);
    }
    assert_true(partial > 40);
}

TEST(at_equal_depth_the_earlier_object_is_seen) {
    assert_color(render_yaml(FLAT_VIEW "shading: unlit\n" CARD
                                       "  material: {diffuse: red}\n- {mesh: {shape: plane}, "
                                       "rotate: [90, 1, 0, 0], material: {diffuse: blue}}"),
                 10, 12, 1, 0, 0);
}

SUITE(lighting, CASE(every_term_of_a_spot_light), CASE(a_flat_face_has_all_of_a_distant_lights_highlight),
      CASE(a_large_face_has_all_of_a_spot_and_its_highlight),
      CASE(a_ball_has_all_of_its_highlights_from_any_side),
      CASE(each_colour_is_clamped_before_the_texture_and_before_their_sum), CASE(a_spot_ends_at_its_cutoff),
      CASE(flat_lights_the_centroid_and_gouraud_the_corners),
      CASE(a_back_face_is_lit_as_its_front_unless_two_sided), CASE(normals_go_through_the_inverse_transpose),
      CASE(a_light_follows_its_object_or_the_camera), CASE(watts_give_the_radiance_of_a_lambertian_surface),
      CASE(a_vertex_colour_stands_in_for_one_term), CASE(toon_shading_rounds_up_to_a_band),
      CASE(metallic_roughness_follows_the_gltf_specification),
      CASE(a_white_surface_in_even_light_gives_it_all_back),
      CASE(panes_blend_from_far_to_near_whatever_their_order),
      CASE(an_edge_on_a_transparent_background_keeps_its_colour),
      CASE(at_equal_depth_the_earlier_object_is_seen))
