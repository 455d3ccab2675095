/* Cameras from intrinsics and from matrices, and the planes that say where a pixel's surface is. */
#include "support.h"

enum { WIDTH = 80, HEIGHT = 60 };
#define EVERY_PLANE \
    (RASTRA_PLANE_DEPTH | RASTRA_PLANE_IDS | RASTRA_PLANE_POSITIONS | RASTRA_PLANE_BARYCENTRICS)

static const float corners[] = {-9, -7, -1, 11, -6, 1, 0.5f, 12, 0};

static rastra_mesh *mesh_of(rastra_primitive primitive, size_t count, const float *positions) {
    return keep_mesh(rastra_mesh_create(
        &(rastra_mesh_desc){.primitive = primitive, .vertex_count = count, .positions = positions}, NULL));
}

static rastra_image *seen_by(const rastra_camera *camera, const rastra_mesh *mesh, unsigned planes) {
    rastra_image *image = keep_image(rastra_image_create(WIDTH, HEIGHT, planes, NULL));
    const rastra_draw draw = {.mesh = mesh, .style.point_size = 5};
    assert_true(rastra_render_frame(
        shared_renderer(), &(rastra_frame){.camera = *camera, .draws = &draw, .draw_count = 1}, image, NULL));
    return image;
}

static matrix some_pose(void) {
    const matrix turn = rastra_matrix_rotation(200, (vec3){1, 0.2, 0.1});
    const matrix shift = rastra_matrix_translation((vec3){0.3, -0.2, 4});
    return rastra_matrix_multiply(&shift, &turn);
}

static vec3 position_at(const rastra_image *image, int x, int y) {
    return vec3_from_floats(&image->positions[3 * image_index(image, x, y)]);
}

/* The point that a pixel shows must lie in the triangle's plane, where its weights say. */
static void assert_on_the_triangle(const rastra_image *image, int x, int y) {
    vec3 sum = {0, 0, 0};
    for (size_t i = 0; i < 3; i++)
        sum = vec3_add(sum, vec3_scale(vec3_from_floats(&corners[3 * i]),
                                       image->barycentrics[3 * image_index(image, x, y) + i]));
    assert_vector(position_at(image, x, y), sum.x, sum.y, sum.z, 1e-3);
}

TEST(intrinsics_project_each_pixels_point_to_its_centre) {
    const matrix pose = some_pose();
    for (int variant = 0; variant < 4; variant++) {
        const bool whole = variant & 1;
        const rastra_intrinsics k = {WIDTH, HEIGHT, variant < 2 ? 95 : -95, 110, 31.25, 36.5, 7, whole, {0}};
        rastra_camera camera = {0};
        assert_true(rastra_camera_from_intrinsics(&camera, &k, &pose, NULL));
        const rastra_image *image = seen_by(&camera, mesh_of(RASTRA_TRIANGLES, 3, corners), EVERY_PLANE);
        for (int at = 0; at < WIDTH * HEIGHT; at++) {
            const int x = at % WIDTH, y = at / WIDTH;
            const vec3 p = rastra_matrix_apply(&pose, position_at(image, x, y));
            assert_near((k.fx * p.x + k.skew * p.y) / p.z + k.cx, x + (whole ? 0 : 0.5), 1e-3);
            assert_near(k.fy * p.y / p.z + k.cy, y + (whole ? 0 : 0.5), 1e-3);
            assert_near(image->depth[at], p.z, 1e-4);
            assert_on_the_triangle(image, x, y);
        }
    }
}

TEST(an_edge_falls_on_the_right_side_of_a_pixels_centre) {
    /* The edge is at x = 0, so at u = cx. */
    static const float right_half[] = {0, -9, 2, 0, 9, 2, 9, 0, 2};
    const matrix pose = rastra_matrix_identity();
    const struct {
        double cx;
        bool whole;
        size_t first_column;
    } cases[] = {{19.99, true, 20}, {20.01, true, 21}, {20.49, false, 20}, {20.51, false, 21}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const rastra_intrinsics k = {WIDTH, HEIGHT, 100, 100, cases[i].cx, 30, 0, cases[i].whole, {0}};
        rastra_camera camera = {0};
        assert_true(rastra_camera_from_intrinsics(&camera, &k, &pose, NULL));
        const float *depth = seen_by(&camera, mesh_of(RASTRA_TRIANGLES, 3, right_half), EVERY_PLANE)->depth;
        assert_near(depth[cases[i].first_column - 1], 0, 0);
        assert_near(depth[cases[i].first_column], 2, 1e-6);
    }
}

TEST(any_projection_matrix_is_followed) {
    const matrix view = rastra_matrix_translation((vec3){0.2, 0.1, -5});
    const matrix projections[] = {
        {{{2, 0.3, 0.1, 0}, {0, 2.5, -0.2, 0}, {0, 0, -1.02, -0.2}, {0, 0, -1, 0}}},
        {{{2, 0, 0, 0},
          {0, -2.5, 0, 0},
          {0, 0, -1, -0.2},
          {0, 0, -1, 0}}},                                                /* upside down, with no far plane */
        {{{0, 6, 0, 0}, {-6, 0, 0, 0}, {0, 0, -3.1, -1}, {0, 0, -3, 0}}}, /* on its side, and scaled */
        {{{0.5, 0, 0, 0.2}, {0, 0.7, 0, -0.1}, {0, 0, -0.1, -1}, {0, 0, 0, 1}}}};
    for (size_t i = 0; i < COUNT_OF(projections); i++) {
        rastra_camera camera = {0};
        assert_true(rastra_camera_from_matrices(&camera, &view, &projections[i], NULL));
        const rastra_image *image = seen_by(&camera, mesh_of(RASTRA_TRIANGLES, 3, corners), EVERY_PLANE);
        for (int at = 0; at < WIDTH * HEIGHT; at++) {
            const int x = at % WIDTH, y = at / WIDTH;
            const vec3 eye = rastra_matrix_apply(&view, position_at(image, x, y));
            const vec3 clip = rastra_matrix_apply(&projections[i], eye);
            const double w = projections[i].m[3][2] * eye.z + projections[i].m[3][3];
            assert_near((1 + clip.x / w) * WIDTH / 2, x + 0.5, 1e-3);
            assert_near((1 - clip.y / w) * HEIGHT / 2, y + 0.5, 1e-3);
            assert_on_the_triangle(image, x, y);
        }
    }
}

TEST(a_camera_that_cannot_be_is_refused) {
    const matrix identity = rastra_matrix_identity(), zero = {0};
    rastra_camera camera = {0};
    rastra_error error;
    assert_false(rastra_camera_from_matrices(&camera, &identity, &zero, &error));
    assert_int_equal(error.status, RASTRA_ERROR_ARGUMENT);
    assert_false(rastra_camera_from_intrinsics(&camera, &(rastra_intrinsics){8, 8, 0, 9, 4, 4, 0, false, {0}},
                                               &identity, NULL));
    assert_false(rastra_camera_from_intrinsics(&camera, &(rastra_intrinsics){8, 8, 9, 9, 4, 4, 0, false, {0}},
                                               &zero, NULL));
}

TEST(a_point_has_its_true_depth) {
    const rastra_camera cameras[] = {{.position = {0, 0, 5}},
                                     {.position = {0, 0, 5},
                                      .projection = RASTRA_ORTHOGRAPHIC,
                                      .left = -1,
                                      .right = 1,
                                      .bottom = -1,
                                      .top = 1}};
    const unsigned planes[] = {RASTRA_PLANE_DEPTH, EVERY_PLANE};
    for (size_t i = 0; i < 4; i++) {
        const rastra_image *image =
            seen_by(&cameras[i / 2], mesh_of(RASTRA_POINTS, 1, (float[]){0, 0, 1}), planes[i % 2]);
        assert_near(image->depth[image_index(image, WIDTH / 2, HEIGHT / 2)], 4, 1e-5);
    }
}

TEST(a_scene_takes_a_camera_in_the_keys_of_a_calibration) {
    write_text("calibration.json",
               "{\"width\": 40, \"height\": 20, \"fx\": 50, \"fy\": 60, \"cx\": 10, \"cy\": 5,\n"
               "\"pixel_centers\": \"whole\", \"extrinsics\": [[1,0,0,1],[0,1,0,0],[0,0,1,4],[0,0,0,1]]}");
    rastra_scene *scene = load_text("calibrated.yaml", "camera: calibration.json\n" CARD);
    rastra_camera camera;
    assert_true(rastra_scene_resolve_camera(scene, NULL, &camera, NULL));
    assert_int_equal(rastra_scene_settings(scene)->width, 40);
    assert_vector(rastra_camera_project(&camera, 40, 20, (vec3){0, 0.5, 1}), 20.5, 11.5, 5, 1e-9);
    assert_refused(write_text("half.yaml", "camera: {fx: 3}"), NULL, "all of 'fx', 'fy', 'cx' and 'cy'");
}

SUITE(cameras, CASE(intrinsics_project_each_pixels_point_to_its_centre),
      CASE(an_edge_falls_on_the_right_side_of_a_pixels_centre), CASE(any_projection_matrix_is_followed),
      CASE(a_camera_that_cannot_be_is_refused), CASE(a_point_has_its_true_depth),
      CASE(a_scene_takes_a_camera_in_the_keys_of_a_calibration))
