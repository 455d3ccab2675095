/* Shapes, computed normals and framing. */
#include "support.h"

#include "geometry/mesh.h"

/* Every normal must lean the way of its triangle. */
static double smooth_volume(const rastra_mesh *mesh, double *area) {
    double lean;
    const double volume = volume_of(mesh, area, &lean);
    assert_true(lean > 0.99);
    return volume;
}

TEST(shapes_have_their_volumes_and_areas) {
    const double expected[][2] = {{0, 4},
                                  {8, 24},
                                  {4 * PI / 3, 4 * PI},
                                  {2 * PI, 6 * PI},
                                  {2 * PI / 3, PI * (1 + sqrt(5))},
                                  {0, PI},
                                  {2 * PI * PI * 0.7 * 0.09, 4 * PI * PI * 0.7 * 0.3}};
    for (rastra_shape shape = 0; shape <= RASTRA_SHAPE_TORUS; shape++) {
        double area;
        assert_near(
            smooth_volume(keep_mesh(rastra_mesh_shape(
                              &(rastra_shape_desc){.shape = shape, .slices = 128, .stacks = 64}, NULL)),
                          &area),
            expected[shape][0], 0.01);
        assert_near(area, expected[shape][1], 0.02);
    }
}

static rastra_surface_point dome(void *context, double u, double v) {
    (void)context;
    return (rastra_surface_point){.position = {u, v, 9 * u * (1 - u) * v * (1 - v)}};
}

TEST(a_bezier_patch_is_its_polynomial) {
    vec3 points[16];
    for (int i = 0; i < 16; i++)
        points[i] = (vec3){i % 4 / 3.0, (i >> 2) / 3.0, i == 5 || i == 6 || i == 9 || i == 10};
    double patch_area, surface_area;
    const double under_patch =
        smooth_volume(keep_mesh(rastra_mesh_shape(&(rastra_shape_desc){.shape = RASTRA_SHAPE_BEZIER,
                                                                       .slices = 64,
                                                                       .stacks = 64,
                                                                       .control_points = points,
                                                                       .patch_count = 1},
                                                  NULL)),
                      &patch_area);
    assert_near(under_patch, 0.25, 1e-3);
    assert_near(
        smooth_volume(keep_mesh(rastra_mesh_shape(
                          &(rastra_shape_desc){.shape = RASTRA_SHAPE_PARAMETRIC, .surface = dome}, NULL)),
                      &surface_area),
        under_patch, 1e-6);
    assert_near(patch_area, surface_area, 1e-5);
}

TEST(a_gentle_fold_is_smooth_and_a_sharp_one_keeps_its_edge) {
    static const char *const scene = FLAT_VIEW "objects:\n- mesh: {positions: [0, -1, 0, 0, 1, 0, -1, 0, %g, "
                                               "1, 0, %g], triangles: [0, 1, 2, 1, 0, 3]}\n";
    for (int sharp = 0; sharp < 2; sharp++) {
        const double slope =
            tan((sharp ? 17.5 : 10) * PI / 180); /* 35 degrees is the edge of a rhombicuboctahedron */
        assert_near(render_yaml(scene, -slope, -slope)->normals[(size_t)3 * (16 * 33 + 17)],
                    sin(atan(slope)) / (sharp ? 1 : 16), 1e-3);
    }
}

static rastra_image *render_tetrahedron(double scale, double offset) {
    char text[1024];
    const double a = offset, b = offset + scale;
    snprintf(text, sizeof text,
             "v %.17g %.17g 0\nv %.17g %.17g 0\nv %.17g %.17g 0\nv %.17g %.17g %.17g\nf 1 3 2\nf 1 2 4\nf 2 "
             "3 4\nf 3 1 4\n",
             a, a, b, a, a, b, a, a, scale);
    rastra_scene *scene = load_text("tetrahedron.obj", text);
    rastra_scene_settings(scene)->ground = true;
    return keep_image(
        rastra_render(shared_renderer(), scene, &(rastra_render_options){.width = 90, .height = 90}, NULL));
}

TEST(a_model_looks_the_same_at_any_scale_and_place) {
    const rastra_image *unit = render_tetrahedron(1, 0);
    assert_in_range(count_differing(unit, render_tetrahedron(1e-30, 0), 2), 0, 8);
    assert_in_range(count_differing(unit, render_tetrahedron(1e30, 0), 2), 0, 8);
    assert_in_range(count_differing(unit, render_tetrahedron(0.3, 6378137.7), 2), 0, 8);
}

TEST(a_fitted_camera_centres_and_fills_the_image) {
    uint64_t seed = 4;
    for (int i = 0; i < 24; i++) {
        const int width = i % 3 ? 120 : 70, height = 80;
        const rastra_image *image =
            render_yaml("image: {width: %d, height: %d}\ncamera: {azimuth: %g, elevation: %g, ortho: %s}\n"
                        "objects: [{mesh: {shape: cylinder}, scale: [%g, %g, 1], rotate: [30, 1, 2, 3], "
                        "translate: [5, 6, 7]}]",
                        width, height, 360 * next_random(&seed), 180 * next_random(&seed) - 90,
                        i % 2 ? "true" : "false", 0.3 + 3 * next_random(&seed), 0.3 + 3 * next_random(&seed));
        box3 seen = box3_empty();
        for (int y = 0; y < height; y++)
            for (int x = 0; x < width; x++)
                if (image->depth[image_index(image, x, y)] != 0)
                    seen = box3_include(seen, (vec3){x + 0.5, y + 0.5, 0});
        assert_vector(box3_center(seen), width / 2.0, height / 2.0, 0, 1.5);
        assert_near(max_double((seen.max.x - seen.min.x) / width, (seen.max.y - seen.min.y) / height), 0.86,
                    0.025);
    }
}

SUITE(geometry, CASE(shapes_have_their_volumes_and_areas), CASE(a_bezier_patch_is_its_polynomial),
      CASE(a_gentle_fold_is_smooth_and_a_sharp_one_keeps_its_edge),
      CASE(a_model_looks_the_same_at_any_scale_and_place), CASE(a_fitted_camera_centres_and_fills_the_image))
