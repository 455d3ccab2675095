/* Sections, colour maps and lenses, against answers in closed form. */
#include "support.h"

/* 400 x 400 pixels of the square from -1.25 to 1.25, from a height of 5. */
#define FINE_VIEW \
    "image: {width: 400, height: 400}\ncamera: {position: [0, 0, 5], ortho: [-1.25, 1.25, -1.25, 1.25]}\n"
#define PIXEL_AREA (2.5 * 2.5 / 400 / 400)
#define CUT_AT(z) "sections: [{normal: [0, 0, 1], offset: " #z "}]\n"
#define BALL "{shape: sphere, slices: 200, stacks: 100}"

static double area_at_height(const rastra_image *image, double z) {
    double area = 0;
    for (int i = 0; i < image->width * image->height; i++)
        area += fabs(5 - image->depth[i] - z) < 1e-4 ? PIXEL_AREA : 0;
    return area;
}

TEST(a_cap_has_the_area_of_the_cut) {
    const double pi = acos(-1);
    assert_near(area_at_height(render_yaml(FINE_VIEW CUT_AT(0.6) "objects: [{mesh: " BALL "}]"), 0.6),
                pi * 0.64, 0.005);
    assert_near(
        area_at_height(
            render_yaml(FINE_VIEW CUT_AT(0.3) "objects: [{mesh: " BALL ", scale: [-1, 0.5, 0.5]}]"), 0.3),
        pi * 0.32, 0.005);
    assert_near(
        area_at_height(
            render_yaml(FINE_VIEW
                        "sections: [{normal: [0, 0, 2]}, {normal: [1, 1, 0]}]\nobjects: [{mesh: " BALL "}]"),
            0),
        pi / 2, 0.01);
}

TEST(a_hole_stays_a_hole_and_an_open_mesh_gets_no_cap) {
    const rastra_image *ring =
        render_yaml(FINE_VIEW CUT_AT(0) "objects: [{mesh: {shape: torus, thickness: 0.25, slices: 200, "
                                        "stacks: 50}, rotate: [90, 1, 0, 0]}]");
    assert_near(area_at_height(ring, 0), acos(-1) * (1 - 0.25), 0.005);

    const rastra_image *tent = render_yaml(FINE_VIEW CUT_AT(
        0) "objects: [{mesh: {positions: [[-1, -1, -1], [1, -1, -1], [0, 1, 1]], triangles: [[0, 1, 2]]}}]");
    assert_near(area_at_height(tent, 0), 0, 0);
    assert_near(tent->depth[image_index(tent, 200, 190)], 0, 0);
    assert_near(tent->depth[image_index(tent, 200, 280)], 5.5, 0.01);
}

TEST(a_value_is_interpolated_before_it_is_looked_up) {
#define RAMP(keys)                                                                                         \
    FLAT_VIEW "shading: unlit\nscalars: {legend: false, " keys                                             \
              "}\nobjects: [{mesh: {scalars: [0, 8, 8, 0],\n"                                              \
              "  positions: [[-1, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0]], triangles: [[0, 1, 2], [0, " \
              "2, 3]]}}]"
    /* The middle of viridis is a teal that no blend of its ends, purple and yellow, comes near. */
    const uint8_t *middle = image_pixel(render_yaml(RAMP("colormap: viridis")), 16, 16);
    assert_vector(((vec3){middle[0], middle[1], middle[2]}), 33, 145, 140, 4);

    const rastra_image *grey = render_yaml(RAMP("colormap: grey, range: [2, 4]"));
    assert_grey(grey, 4, 16, 0);
    assert_near(image_pixel(grey, 12, 16)[0], 127.5, 1.5);
    assert_grey(grey, 20, 16, 1);
}

TEST(a_legend_with_no_room_for_a_tick_leaves_the_picture_whole) {
    const rastra_image *strip =
        render_yaml("image: {width: 201, height: 1, background: [1, 1, 1]}\n"
                    "scalars: {name: y, colormap: classes}\nobjects: [{mesh: " BALL "}]");
    assert_grey(strip, 0, 0, 1);
    assert_true(image_pixel(strip, 100, 0)[0] < 250);
}

/* The sheet is as black as the background, so all that shows is the ink. */
static int ink_of_dimensions(const char *thickness) {
    const rastra_image *image =
        render_yaml("image: {width: 300, height: 200, background: [0, 0, 0]}\ncamera: {position: [3, 3, 5]}\n"
                    "dimensions: true\nshading: unlit\n"
                    "objects: [{mesh: {shape: box}, scale: [1, %s, 1], material: {diffuse: [0, 0, 0]}}]",
                    thickness);
    int inked = 0;
    for (int y = 0; y < image->height; y++)
        for (int x = 0; x < image->width; x++)
            inked += image_pixel(image, x, y)[0] > 0;
    return inked;
}

TEST(a_thin_sheet_has_its_thickness_written_and_a_flat_one_has_not) {
    assert_int_equal(ink_of_dimensions("1e-7"), ink_of_dimensions("1.234e-7"));
    assert_true(ink_of_dimensions("0.004") > ink_of_dimensions("1e-7") + 50);
}

TEST(a_lens_follows_the_formula_of_opencv) {
    const double k1 = -0.25, k2 = 0.08, p1 = 0.01, p2 = -0.02, k3 = 0.01;
    char text[400];
    snprintf(text, sizeof text,
             "image: {width: 200, height: 150}\ncamera: {fx: 160, fy: 160, cx: 100, cy: 75, distortion: [%g, "
             "%g, %g, %g, %g],\n"
             "  extrinsics: [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 2], [0, 0, 0, 1]]}\n" CARD "  scale: 9\n",
             k1, k2, p1, p2, k3);
    const rastra_image *image =
        keep_image(rastra_render(shared_renderer(), load_text("lens.yaml", text),
                                 &(rastra_render_options){.planes = RASTRA_PLANE_POSITIONS}, NULL));
    for (int row = 0; row < 150; row += 7)
        for (int column = 0; column < 200; column += 9) {
            const float *seen = &image->positions[3 * image_index(image, column, row)];
            const double x = seen[0] / 2, y = seen[1] / 2, r2 = x * x + y * y,
                         radial = 1 + r2 * (k1 + r2 * (k2 + r2 * k3));
            assert_near(100 + 160 * (x * radial + 2 * p1 * x * y + p2 * (r2 + 2 * x * x)), column + 0.5, 0.5);
            assert_near(75 + 160 * (y * radial + p1 * (r2 + 2 * y * y) + 2 * p2 * x * y), row + 0.5, 0.5);
        }
}

SUITE(figures, CASE(a_cap_has_the_area_of_the_cut), CASE(a_hole_stays_a_hole_and_an_open_mesh_gets_no_cap),
      CASE(a_value_is_interpolated_before_it_is_looked_up),
      CASE(a_legend_with_no_room_for_a_tick_leaves_the_picture_whole),
      CASE(a_thin_sheet_has_its_thickness_written_and_a_flat_one_has_not),
      CASE(a_lens_follows_the_formula_of_opencv))
