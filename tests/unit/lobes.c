/* The further lobes of the metallic-roughness model, against their formulas and in a white furnace. */
#include "support.h"

#include "base/exact_math.h"
#include "pipeline/shading/albedo.h"

#define HEAD_ON                                                                                        \
    "image: {width: 33, height: 33, tone_map: none}\ncamera: {position: [0, 0, 5], ortho: [-1.03125, " \
    "1.03125, -1.03125, 1.03125]}\n"

/* The light comes from (0, 0.6, 0.8), and the viewer from +Z. */
#define N_DOT_L 0.8
#define N_DOT_H sqrt(0.9)

static const rastra_image *under_a_light(const char *material) {
    return render_yaml(HEAD_ON
                       "lighting: {ambient: 0}\nlights: [{type: directional, direction: [0, -3, -4]}]\n" CARD
                       "  material: {%s}\n",
                       material);
}

static const rastra_image *in_even_light(double level, const char *material) {
    return render_yaml(
        HEAD_ON "lighting: {ambient: %g}\nlights: []\nobjects: [{mesh: {shape: sphere}, material: {%s}}]",
        level, material);
}

#define assert_radiance(image, level) assert_grey(image, 16, 16, linear_to_srgb(level))

/* D V n.l, times pi. */
static double ggx(double roughness) {
    const double a2 = pow(roughness, 4);
    return N_DOT_L * a2 / pow(0.9 * (a2 - 1) + 1, 2) / (2 * (N_DOT_L + sqrt(a2 + (1 - a2) * 0.64)));
}

static double charlie(double n_dot_h, double n_dot_l, double n_dot_v, double roughness) {
    const double power = 1 / (roughness * roughness);
    return (2 + power) * pow(1 - n_dot_h * n_dot_h, power / 2) /
           (8 * (n_dot_l + n_dot_v - n_dot_l * n_dot_v));
}

/* Over the half vectors, spread as the distribution has them. */
static void integrate_ggx(double n_dot_v, double roughness, double sums[2]) {
    enum { STEPS = 120 };
    const double a2 = pow(roughness, 4);
    for (int i = 0; i < STEPS; i++)
        for (int k = 0; k < STEPS; k++) {
            const double u = (i + 0.5) / STEPS, n_dot_h = sqrt((1 - u) / (1 + (a2 - 1) * u));
            const double v_dot_h =
                sqrt((1 - n_dot_v * n_dot_v) * (1 - n_dot_h * n_dot_h)) * cos(PI * (k + 0.5) / STEPS) +
                n_dot_v * n_dot_h;
            const double n_dot_l = 2 * v_dot_h * n_dot_h - n_dot_v;
            if (n_dot_l <= 0)
                continue;
            const double masking = n_dot_l * sqrt(n_dot_v * n_dot_v * (1 - a2) + a2) +
                                   n_dot_v * sqrt(n_dot_l * n_dot_l * (1 - a2) + a2);
            const double weight = 2 * v_dot_h * n_dot_l / (masking * n_dot_h * STEPS * STEPS);
            sums[0] += weight;
            sums[1] += weight * pow(1 - v_dot_h, 5);
        }
}

static double integrate_sheen(double n_dot_v, double roughness) {
    enum { STEPS = 120 };
    double sum = 0;
    for (int i = 0; i < STEPS; i++)
        for (int k = 0; k < STEPS; k++) {
            const double n_dot_l = (i + 0.5) / STEPS;
            const double l_dot_v =
                sqrt((1 - n_dot_l * n_dot_l) * (1 - n_dot_v * n_dot_v)) * cos(PI * (k + 0.5) / STEPS) +
                n_dot_l * n_dot_v;
            sum += 2 * n_dot_l *
                   charlie((n_dot_l + n_dot_v) / sqrt(2 + 2 * l_dot_v), n_dot_l, n_dot_v, roughness) /
                   (STEPS * STEPS);
        }
    return sum;
}

TEST(the_fits_match_their_integrals) {
    for (int i = 1; i <= 5; i++)
        for (int k = 1; k <= 5; k++) {
            const vfloat n_dot_v = v_splat(0.2f * (float)i), roughness = v_splat(0.2f * (float)k);
            double sums[2] = {0, 0};
            integrate_ggx(n_dot_v[0], roughness[0], sums);
            assert_near(evaluate_fit(ggx_albedo_fit, n_dot_v, roughness)[0], sums[0], 0.03);
            assert_near(evaluate_fit(ggx_grazing_fit, n_dot_v, roughness)[0], sums[1], 0.02);
            assert_near(evaluate_fit(sheen_albedo_fit, n_dot_v, roughness)[0],
                        integrate_sheen(n_dot_v[0], roughness[0]), 0.06);
        }
}

TEST(every_white_material_vanishes_in_a_furnace) {
    static const char *const materials[] = {"metallic: 1, roughness: 1",
                                            "metallic: 0.5, roughness: 0.3",
                                            "clearcoat: 1",
                                            "sheen: 1, roughness: 1",
                                            "ior: 2.5, specular_strength: 0.5",
                                            "metallic: 1, anisotropy: 0.8",
                                            "specular_glossiness: true, specular_color: 0.3"};
    for (size_t i = 0; i < COUNT_OF(materials); i++) {
        char material[100];
        snprintf(material, sizeof material, "diffuse: 1, %s", materials[i]);
        const rastra_image *image = in_even_light(0.5, material);
        for (int x = 1; x < 32; x += 3)
            assert_grey(image, x, 16, linear_to_srgb(0.5));
    }
    assert_radiance(
        render_yaml(
            "image: {width: 33, height: 33, tone_map: none, background: transparent}\nlighting: {ambient: "
            "0.5}\nlights: []\n"
            "objects: [{mesh: {shape: sphere}, material: {diffuse: 1, transmission: 1, thickness: 1}}]"),
        0.5);
}

TEST(the_index_and_the_specular_factors_set_the_reflectance) {
    assert_radiance(under_a_light("diffuse: 0, ior: 3"), 0.25 * ggx(0.5));
    assert_radiance(under_a_light("diffuse: 0.5, ior: 3, specular_color: 0.8, specular_strength: 0.5"),
                    0.1 * ggx(0.5) + 0.9 * 0.5 * N_DOT_L);
    assert_radiance(under_a_light("diffuse: 0.5, specular_glossiness: true, specular_color: 0.3"),
                    0.3 * ggx(0.5) + 0.7 * 0.5 * N_DOT_L);
}

TEST(a_clear_coat_reflects_four_per_cent_and_dims_what_is_under_it) {
    assert_radiance(
        under_a_light("diffuse: 0.1, specular_strength: 0, clearcoat: 1, clearcoat_roughness: 0.55"),
        0.04 * ggx(0.55) + 0.96 * 0.1 * N_DOT_L);
    assert_radiance(in_even_light(0, "emission: 0.8, clearcoat: 1"), 0.96 * 0.8);
}

TEST(sheen_follows_the_charlie_distribution) {
    assert_radiance(under_a_light("diffuse: 0, specular_strength: 0, sheen: 1, sheen_roughness: 0.9"),
                    N_DOT_L * charlie(N_DOT_H, N_DOT_L, 1, 0.9));
}

/* The light lies along v. Turned by 90 degrees, the lobe is stretched towards it. */
TEST(anisotropy_stretches_the_lobe_along_the_tangent) {
    for (int turned = 0; turned < 2; turned++) {
        const double narrow = 0.25, wide = narrow + (1 - narrow) * 0.64, alpha = turned ? wide : narrow;
        const double distribution = 1 / (narrow * wide * pow(0.1 / (alpha * alpha) + 0.9, 2));
        char material[100];
        snprintf(material, sizeof material,
                 "diffuse: 1, metallic: 1, anisotropy: 0.8, anisotropy_rotation: %d", 90 * turned);
        assert_radiance(under_a_light(material),
                        N_DOT_L * distribution * 0.5 / (N_DOT_L + hypot(0.6 * alpha, N_DOT_L)));
    }
}

/* A film of index sqrt(n) that is a quarter of a wave thick cancels the reflection of green light, as on a
 * lens. One of half a wave leaves it as it was. One that is far thicker reflects from each face by itself. */
TEST(a_thin_film_interferes) {
    static const char *const film =
        "diffuse: 0, roughness: 0, ior: 2.25, iridescence: 1, iridescence_ior: 1.5, iridescence_thickest: %g";
    static const double nanometres[] = {92, 184, 9000}, green[] = {0, 0.148, 0.08 / 1.04};
    for (size_t i = 0; i < COUNT_OF(green); i++) {
        char material[120];
        snprintf(material, sizeof material, film, nanometres[i]);
        assert_near(srgb_to_linear(image_pixel(in_even_light(1, material), 16, 16)[1] / 255.0), green[i],
                    0.012);
    }
}

/* Behind the glass, x < 0 is dark and x > 0 bright. */
static const rastra_image *through_glass(double turn, const char *material) {
    return render_yaml(HEAD_ON
                       "lighting: {ambient: 0}\nlights: []\nobjects:\n"
                       "- {mesh: {shape: plane}, rotate: [90, 1, 0, 0], scale: 9, translate: [9, 0, -3], "
                       "material: {model: unlit, diffuse: 0.8}}\n"
                       "- {rotate: [%g, 0, 1, 0], scale: 2, children: [{mesh: {shape: plane}, rotate: [90, "
                       "1, 0, 0], material: {diffuse: 1, specular_strength: 0, transmission: 1, %s}}]}\n",
                       turn, material);
}

TEST(glass_absorbs_refracts_and_blurs) {
    assert_grey(through_glass(0, "roughness: 0"), 24, 16, linear_to_srgb(0.8));
    assert_grey(
        through_glass(0, "roughness: 0, thickness: 0.5, attenuation_color: 0.5, attenuation_distance: 0.5"),
        24, 16, linear_to_srgb(0.8 / 4));
    /* At 45 degrees a ray bends by 16.9, which over a length of 0.86 shifts it by 0.25, or four pixels. */
    const rastra_image *bent = through_glass(45, "roughness: 0, thickness: 0.4305");
    assert_grey(bent, 18, 16, 0);
    assert_grey(bent, 21, 16, linear_to_srgb(0.8));
    assert_in_range(image_pixel(through_glass(0, "roughness: 0.8"), 14, 16)[0], 40, 200);
}

TEST(clear_glass_keeps_the_colours_of_a_tone_mapped_picture) {
    assert_color(render_yaml("image: {width: 33, height: 33, background: [0.1, 0.5, 0.93]}\nlights: "
                             "[]\nlighting: {ambient: 0}\n"
                             "objects: [{mesh: {shape: box}, material: {diffuse: 1, roughness: 0, "
                             "specular_strength: 0, transmission: 1}}]"),
                 16, 16, 0.1, 0.5, 0.93);
}

TEST(the_tone_map_is_khronos_pbr_neutral) {
    static const char *const scene =
        FLAT_VIEW "lights: []\nlighting: {ambient: 0}\n" CARD "  material: {roughness: 1, emission: %s}\n";
    assert_radiance(render_yaml(scene, "0.05"), 6.25 * 0.05 * 0.05);
    assert_radiance(render_yaml(scene, "0.5"), 0.46);
    const double peak = 1 - 0.24 * 0.24 / (1.96 + 0.24 - 0.76), grey = 1 - 1 / (0.15 * (1.96 - peak) + 1);
    assert_color(render_yaml(scene, "[2, 0.53, 0.53]"), 16, 16, linear_to_srgb(peak),
                 linear_to_srgb(peak * (0.25 + 0.75 * grey)), linear_to_srgb(peak * (0.25 + 0.75 * grey)));
}

TEST(a_texture_is_decoded_before_it_is_filtered) {
    write_png("two.png", 2, 1, (const uint32_t[]){0xff000000, 0xffffffff});
    assert_radiance(render_yaml(FLAT_VIEW CARD "  material: {model: unlit, diffuse: 1, texture: two.png}\n"),
                    0.5);
}

TEST(an_occlusion_map_dims_only_indirect_light) {
    write_png("black.png", 1, 1, (const uint32_t[]){0xff000000});
    assert_same_image(under_a_light("roughness: 1, occlusion_map: black.png"), under_a_light("roughness: 1"));
    assert_radiance(in_even_light(1, "roughness: 1, occlusion_map: black.png"), 0);
}

TEST(a_named_colour_is_srgb_and_exposure_brightens_a_classic_material) {
    assert_color(render_yaml(FLAT_VIEW CARD "  material: {diffuse: '#ff8000', model: unlit}\n"), 16, 16, 1,
                 128 / 255.0, 0);
    assert_radiance(render_yaml("image: {width: 33, height: 33, exposure: 4}\nshading: unlit\nobjects: "
                                "[{mesh: {shape: box}, material: {diffuse: 0.3}}]"),
                    4 * srgb_to_linear(0.3));
}

/* Its quarters are behind, left, ahead and right of one who looks down -Z, once it is shifted by
 * half of one. */
TEST(a_panorama_turns_and_shows_as_the_background) {
    float rgb[8][3] = {{0}};
    rgb[3][0] = rgb[4][0] = rgb[5][1] = rgb[6][1] = 0.5f;
    rastra_environment *panorama = rastra_environment_create(8, 1, rgb[0], NULL);
    rastra_scene *scene = load_text("sky.yaml", "image: {width: 33, height: 33, tone_map: none, background: "
                                                "environment}\ncamera: {position: [0, 0, 5]}\n");
    rastra_settings *settings = rastra_scene_settings(scene);
    settings->environment = panorama;
    assert_color(render_scene(scene), 16, 16, linear_to_srgb(0.5), 0, 0);
    settings->environment_rotation = 90;
    assert_color(render_scene(scene), 16, 16, 0, linear_to_srgb(0.5), 0);
    settings->background_blur = 1; /* a cosine lobe takes sin 45 of its light from that quarter */
    assert_near(srgb_to_linear(image_pixel(render_scene(scene), 16, 16)[1] / 255.0), 0.5 * sqrt(0.5), 0.01);
    rastra_environment_free(panorama);
}

SUITE(lobes, CASE(the_fits_match_their_integrals), CASE(every_white_material_vanishes_in_a_furnace),
      CASE(the_index_and_the_specular_factors_set_the_reflectance),
      CASE(a_clear_coat_reflects_four_per_cent_and_dims_what_is_under_it),
      CASE(sheen_follows_the_charlie_distribution), CASE(anisotropy_stretches_the_lobe_along_the_tangent),
      CASE(a_thin_film_interferes), CASE(glass_absorbs_refracts_and_blurs),
      CASE(clear_glass_keeps_the_colours_of_a_tone_mapped_picture), CASE(the_tone_map_is_khronos_pbr_neutral),
      CASE(a_texture_is_decoded_before_it_is_filtered), CASE(an_occlusion_map_dims_only_indirect_light),
      CASE(a_named_colour_is_srgb_and_exposure_brightens_a_classic_material),
      CASE(a_panorama_turns_and_shows_as_the_background))
