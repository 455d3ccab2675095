/* The viewer's camera and state, with no window. */
#include "support.h"

#include "viewer/viewer.h"

static const viewport size = {400, 300};
static const rastra_camera start = {.position = {1, 2, 7}, .target = {1, 0.5, 0}};

static vec3 on_screen(const rastra_camera *camera, vec3 point) {
    return rastra_camera_project(camera, size.width, size.height, point);
}

static pixel random_pixel(uint64_t *seed) {
    return (pixel){600 * next_random(seed) - 100, 500 * next_random(seed) - 100};
}

TEST(after_any_drags_the_front_still_follows_the_mouse) {
    rastra_camera camera = start;
    uint64_t seed = 12;
    for (int i = 0; i < 3000; i++) {
        drag_trackball(&camera, size, random_pixel(&seed), random_pixel(&seed));
        const vec3 front = vec3_madd(camera.target, vec3_sub(camera.position, camera.target), 0.2);
        rastra_camera nudged = camera;
        drag_trackball(&nudged, size, (pixel){200, 150}, (pixel){210, 150});
        assert_true(on_screen(&nudged, front).x > 205);
        assert_near(on_screen(&nudged, front).y, 150, 1e-6);
    }
    assert_near(vec3_length(vec3_sub(camera.position, camera.target)), sqrt(51.25), 1e-9);
    assert_true(vec3_is_zero(camera.up));
}

TEST(a_drag_and_its_reverse_cancel) {
    rastra_camera camera = start;
    drag_trackball(&camera, size, (pixel){30, 40}, (pixel){350, 200});
    drag_trackball(&camera, size, (pixel){350, 200}, (pixel){30, 40});
    assert_vector(camera.position, 1, 2, 7, 1e-9);
    assert_near(camera.roll, 0, 1e-9);
}

TEST(the_turntable_stays_upright_and_stops_at_the_pole) {
    rastra_camera camera = {.position = {0, -5, 0}, .up = {0, 0, 1}};
    drag_turntable(&camera, size, (pixel){0, 0}, (pixel){135, 0});
    assert_vector(camera.position, -5, 0, 0, 1e-9);
    drag_turntable(&camera, size, (pixel){0, 0}, (pixel){0, 9000});
    assert_true(camera.position.x < 0 && camera.position.z > 4.99 && camera.roll == 0);
}

TEST(panning_and_zooming_keep_a_point_under_the_cursor) {
    rastra_camera camera = start;
    for (int round = 0; round < 2; round++) {
        const vec3 point = camera.target,
                   beside = rastra_camera_unproject(&camera, 400, 300,
                                                    (vec3){210, 150, on_screen(&camera, point).z});
        drag_pan(&camera, size, (pixel){200, 150}, (pixel){320, 90});
        zoom_towards(&camera, size, (pixel){320, 90}, 2);
        switch_projection(&camera, size);
        assert_near(on_screen(&camera, point).x, 320, 1e-6);
        assert_near(on_screen(&camera, point).y, 90, 1e-6);
        assert_near(on_screen(&camera, beside).x, 340, 1e-6);
    }
}

static viewer *open_viewer(const char *file) {
    static const options none = {0};
    static viewer state;
    state = (viewer){.asked = &none, .renderer = shared_renderer(), .size = size};
    assert_true(viewer_show(&state, rastra_scene_load(file, NULL, NULL), file));
    return &state;
}

static void press(viewer *state, const char *key) {
    viewer_act(state, action_of_key(key));
}

TEST(a_double_click_centres_on_the_surface) {
    viewer *state = open_viewer("scenes/term-diffuse.yaml");
    viewer_center(state, (pixel){2, 2});
    assert_vector(state->camera.target, 0, 0, 0, 0);
    viewer_center(state, (pixel){240, 120});
    assert_near(vec3_length(state->camera.target), 2, 0.01);
    keep_scene(state->scene);
}

TEST(keys_cycle_the_shading_and_change_a_spot) {
    viewer *state = open_viewer("scenes/light-spot.yaml");
    static const rastra_shading cycle[] = {RASTRA_SHADING_NORMALS, RASTRA_SHADING_FLAT,
                                           RASTRA_SHADING_GOURAUD, RASTRA_SHADING_PHONG};
    for (size_t i = 0; i < COUNT_OF(cycle); i++) {
        press(state, "M");
        assert_int_equal(rastra_scene_settings(state->scene)->overrides.shading, cycle[i]);
    }
    press(state, "]");
    press(state, ",");
    press(state, "K");
    const rastra_light *spot = rastra_scene_light(state->scene, 0);
    assert_true(!spot->marker && spot->cutoff == 26 && spot->exponent == 6 && !spot->enabled);
    viewer_press(state, DRAG_LIGHT, (pixel){200, 150});
    viewer_drag(state, (pixel){300, 150});
    assert_true(spot->position.x > 0);
    assert_near(vec3_length(spot->position), sqrt(29), 1e-9);
    press(state, "Keypad 3");
    assert_true(state->camera.fitted && state->camera.azimuth == 90);
    press(state, "Return");
    assert_vector(state->camera.position, 0, 3, 9, 0);
    keep_scene(state->scene);
}

TEST(a_reload_keeps_the_view_and_another_file_only_the_look) {
    viewer *state = open_viewer("scenes/shading.yaml");
    press(state, "E");
    viewer_zoom(state, (pixel){200, 150}, 1);
    assert_true(
        viewer_show(state, rastra_scene_load("scenes/shading.yaml", NULL, NULL), "scenes/shading.yaml"));
    assert_near(state->camera.position.z, 7.5, 1e-9);
    assert_true(
        viewer_show(state, rastra_scene_load("scenes/bezier.yaml", NULL, NULL), "scenes/bezier.yaml"));
    assert_true(state->camera.position.z == 9 && rastra_scene_settings(state->scene)->edges);
    keep_scene(state->scene);
}

TEST(only_a_slow_picture_is_rough_while_it_moves) {
    assert_int_equal(viewer_roughness(&(viewer){.full_frame_ms = 10}), 0);
    assert_int_equal(viewer_roughness(&(viewer){.full_frame_ms = 50}), 1);
    assert_int_equal(viewer_roughness(&(viewer){.full_frame_ms = 5000}), 4);
}

TEST(a_choice_stays_and_markers_stay_out_of_what_is_saved) {
    viewer *state = open_viewer("scenes/shading.yaml");
    press(state, "D");
    press(state, "U");
    assert_true(viewer_show(state, rastra_scene_load("scenes/shadows-spot.yaml", NULL, NULL), "other"));
    assert_true(rastra_scene_settings(state->scene)->shadows && state->camera.up.z == 1);
    press(state, "L");
    assert_true(viewer_render(state, keep_image(rastra_image_create(40, 30, 0, NULL)), false));
    assert_false(rastra_scene_light(state->scene, 0)->marker);
    keep_scene(state->scene);
}

SUITE(viewer, CASE(after_any_drags_the_front_still_follows_the_mouse), CASE(a_drag_and_its_reverse_cancel),
      CASE(the_turntable_stays_upright_and_stops_at_the_pole),
      CASE(panning_and_zooming_keep_a_point_under_the_cursor), CASE(a_double_click_centres_on_the_surface),
      CASE(keys_cycle_the_shading_and_change_a_spot),
      CASE(a_reload_keeps_the_view_and_another_file_only_the_look),
      CASE(only_a_slow_picture_is_rough_while_it_moves),
      CASE(a_choice_stays_and_markers_stay_out_of_what_is_saved))
