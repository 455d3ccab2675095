/* Gaussian splats, against the closed form of one. */
#include "support.h"

#include <zlib.h>

enum { SIDE = 65, MIDDLE = SIDE / 2, PIXELS_PER_UNIT = 16 };

static const float white[] = {1, 1, 1, 1, 1, 1};

/* Pixel (32 + 16 x, 32 - 16 y) shows the point (x, y), from a height of 5. */
static rastra_image *from_above(const rastra_draw *draws, size_t count) {
    const double half = SIDE / 2.0 / PIXELS_PER_UNIT;
    char text[200];
    snprintf(text, sizeof text, "{camera: {position: [0, 0, 5], ortho: [%f, %f, %f, %f]}, objects: []}",
             -half, half, -half, half);
    const rastra_frame frame = {
        .camera = *rastra_scene_camera(load_text("above.yaml", text)), .draws = draws, .draw_count = count};
    rastra_image *image = keep_image(rastra_image_create(SIDE, SIDE, RASTRA_PLANE_DEPTH, NULL));
    assert_true(rastra_render_frame(shared_renderer(), &frame, image, NULL));
    return image;
}

static rastra_image *picture_of(const rastra_splats_desc *desc) {
    return from_above(&(rastra_draw){.mesh = keep_mesh(rastra_mesh_create_splats(desc, NULL))}, 1);
}

TEST(one_splat_is_a_gaussian_widened_by_the_low_pass_filter) {
    const double angle = 0.5, opacity = 0.8;
    const rastra_image *image = picture_of(&(rastra_splats_desc){
        .count = 1,
        .centers = (const float[]){0, 0, 0},
        .scales = (const float[]){0.5f, 0.125f, 0.3f},
        .rotations = (const float[]){(float)cos(angle / 2), 0, 0, (float)sin(angle / 2)},
        .opacities = (const float[]){(float)opacity},
        .colors = white});
    for (int y = 0; y < SIDE; y++)
        for (int x = 0; x < SIDE; x++) {
            const double along = (x - MIDDLE) * cos(angle) + (MIDDLE - y) * sin(angle);
            const double across = (MIDDLE - y) * cos(angle) - (x - MIDDLE) * sin(angle);
            assert_grey(image, x, y,
                        opacity * exp(-0.5 * (along * along / (64 + 0.3) + across * across / (4 + 0.3))));
        }
}

TEST(splats_blend_by_depth_and_the_one_that_takes_half_the_light_gives_the_depth) {
    const rastra_image *image =
        picture_of(&(rastra_splats_desc){.count = 2,
                                         .centers = (const float[]){0, 0, -1, 0, 0, 1},
                                         .scales = white,
                                         .opacities = (const float[]){0.5f, 0.4f},
                                         .colors = (const float[]){1, 0, 0, 0, 0, 1}});
    assert_color(image, MIDDLE, MIDDLE, 0.6 * 0.5, 0, 0.4);
    assert_near(image->depth[image_index(image, MIDDLE, MIDDLE)], 6, 1e-4);
    assert_near(image->depth[0], 0, 0);
}

TEST(harmonics_colour_a_splat_by_the_direction_of_view) {
    const float along_z[4][3] = {[2] = {0.5f, -0.5f, 0}};
    const rastra_image *image = picture_of(&(rastra_splats_desc){.count = 1,
                                                                 .centers = (const float[]){0, 0, 0},
                                                                 .scales = white,
                                                                 .harmonics = along_z[0],
                                                                 .degree = 1});
    const double swing = 0.5 * sqrt(0.75 / acos(-1));
    assert_color(image, MIDDLE, MIDDLE, 0.99 * (0.5 - swing), 0.99 * (0.5 + swing), 0.99 * 0.5);
}

TEST(a_mesh_hides_the_splats_behind_it) {
    const rastra_splats_desc pair = {.count = 2,
                                     .centers = (const float[]){0, 0, -1, 0, 0, 1},
                                     .scales = white,
                                     .opacities = (const float[]){0.9f, 0.25f},
                                     .colors = (const float[]){1, 0, 0, 0, 0, 1}};
    const rastra_mesh_desc sheet = {.vertex_count = 3,
                                    .positions = (const float[]){-9, -9, 0, 9, -9, 0, 0, 9, 0}};
    const rastra_draw draws[] = {
        {.mesh = keep_mesh(rastra_mesh_create_splats(&pair, NULL))},
        {.mesh = keep_mesh(rastra_mesh_create(&sheet, NULL)), .style.shading = RASTRA_SHADING_UNLIT}};
    const rastra_image *image = from_above(draws, 2);
    assert_color(image, MIDDLE, MIDDLE, 0.75 * 0.8, 0.75 * 0.8, 0.75 * 0.8 + 0.25);
    assert_near(image->depth[image_index(image, MIDDLE, MIDDLE)], 5, 1e-4);
}

TEST(splats_have_the_same_bits_on_every_renderer_and_in_a_region) {
    const rastra_scene *scene = load_file("scenes/splats.yaml");
    rastra_renderer *renderers[MOST_RENDERERS];
    const rastra_render_options whole = {.width = 701, .height = 433};
    rastra_render_options part = whole;
    part.region = (rastra_rect){203, 101, 131, 77};
    const rastra_image *expected = keep_image(rastra_render(shared_renderer(), scene, &whole, NULL));
    for (size_t i = create_renderers(renderers); i-- > 0;) {
        assert_same_image(keep_image(rastra_render(renderers[i], scene, &whole, NULL)), expected);
        const rastra_image *window = keep_image(rastra_render(renderers[i], scene, &part, NULL));
        for (int y = 0; y < window->height; y++)
            assert_memory_equal(image_pixel(window, 0, y), image_pixel(expected, 203, 101 + y),
                                4 * (size_t)window->width);
        rastra_renderer_free(renderers[i]);
    }
}

static void assert_red_dot_at_half_a_unit(const char *path) {
    const rastra_image *image = render_yaml(FLAT_VIEW "objects: [{mesh: '%s'}]", path);
    assert_color(image, 24, 16, 0.6, 0, 0);
    assert_color(image, 26, 16, 0.6 * exp(-0.5 * 4 / (256 * exp(-4) + 0.3)), 0, 0);
}

TEST(a_file_whose_splats_have_no_place_is_refused) {
    const float splat[8] = {NAN, 0, 0, 1, 1, 1};
    assert_refused(write_bytes("lost.splat", splat, sizeof splat), NULL, "nothing to draw");
}

/* Each holds one red splat of the size 1 / e^2, with an opacity of 0.6. */
TEST(every_format_gives_the_same_splat) {
    assert_red_dot_at_half_a_unit(write_text(
        "dot.ply",
        "ply\nformat ascii 1.0\nelement vertex 1\nproperty float x\nproperty float y\nproperty float z\n"
        "property float f_dc_0\nproperty float f_dc_1\nproperty float f_dc_2\nproperty float opacity\n"
        "property float scale_0\nproperty float scale_1\nproperty float scale_2\nproperty float "
        "rot_0\nend_header\n"
        "0.5 0 0 1.7724539 -9 -9 0.4054651 -2 -2 -2 1\n"));

    const float size = (float)exp(-2);
    const struct {
        float center[3], scale[3];
        uint8_t color[4], rotation[4];
    } row = {{0.5f, 0, 0}, {size, size, size}, {255, 0, 0, 153}, {255, 128, 128, 128}};
    assert_red_dot_at_half_a_unit(write_bytes("dot.splat", &row, sizeof row));
    assert_refused(write_bytes("cut.splat", &row, sizeof row - 1), NULL, "cut short");

    uint8_t spz[] = {'N', 'G', 'S', 'P', 3, 0, 0, 0,   1,   0, 0, 0,   0,   12,  0, 0, 0, 8,
                     0,   0,   0,   0,   0, 0, 0, 153, 195, 0, 0, 128, 128, 128, 0, 0, 0, 0xc0};
    gzFile packed = gzopen(scratch_path("dot.spz"), "wb");
    assert_int_equal(gzwrite(packed, spz, sizeof spz), sizeof spz);
    gzclose(packed);
    assert_red_dot_at_half_a_unit(scratch_path("dot.spz"));
    spz[8] = 2;
    assert_refused(write_bytes("cut.spz", spz, sizeof spz), NULL, "all of its 2 splats");
}

SUITE(splats, CASE(one_splat_is_a_gaussian_widened_by_the_low_pass_filter),
      CASE(splats_blend_by_depth_and_the_one_that_takes_half_the_light_gives_the_depth),
      CASE(harmonics_colour_a_splat_by_the_direction_of_view), CASE(a_mesh_hides_the_splats_behind_it),
      CASE(splats_have_the_same_bits_on_every_renderer_and_in_a_region),
      CASE(a_file_whose_splats_have_no_place_is_refused), CASE(every_format_gives_the_same_splat))
