/* Clips, skins and morph targets, measured by the bounds that they give a model. */
#include "gltf_writer.h"

#include "base/exact_math.h"
#include "base/quaternion.h"

#define TENTACLE "scenes/assets/tentacle.glb"
#define CLIP(path, interpolation)                                                                     \
    "'animations': [{'samplers': [{'input': 3, 'output': 4, 'interpolation': '" interpolation "'}], " \
    "'channels': [{'sampler': 0, 'target': {'node': 0, 'path': '" path "'}}]}]"

static rastra_info at_time(rastra_scene *scene, double time) {
    rastra_scene_set_time(scene, time);
    return info_of(scene);
}

TEST(angles_and_decomposition_are_exact) {
    uint64_t seed = 2;
    for (int i = 0; i < 200; i++) {
        double v[7];
        for (size_t k = 0; k < COUNT_OF(v); k++)
            v[k] = 2 * next_random(&seed) - 1;
        assert_near(exact_atan2(v[0], v[1]), atan2(v[0], v[1]) * 180 / PI, 1e-12);
        const matrix whole = matrix_from_trs(&(trs){{1, 2, 3}, {v[0], v[1], v[2], v[3]}, {v[4], v[5], v[6]}});
        const trs parts = trs_from_matrix(&whole);
        const matrix again = matrix_from_trs(&parts);
        for (size_t k = 0; k < 12; k++)
            assert_near(again.m[k / 4][k % 4], whole.m[k / 4][k % 4], 1e-12);
    }
}

TEST(linear_and_step_keys_hold_at_the_start_and_then_loop) {
    start_gltf();
    add_floats(1, 1, 3, 4);
    add_floats(3, 10, 0, 0, 20, 0, 0, 40, 0, 0);
    rastra_scene *scene =
        load_file(finish_gltf(SQUARE ", 'nodes': [{'mesh': 0}], " CLIP("translation", "LINEAR")));
    assert_near(info_of(scene).max.x, 1, 1e-6);
    assert_near(at_time(scene, 0).max.x, 11, 1e-6);
    assert_near(at_time(scene, 1.5).max.x, 13.5, 1e-6);
    assert_near(at_time(scene, 4).max.x, 41, 1e-6);
    assert_near(at_time(scene, 7.5).max.x, 31, 1e-6);
    assert_true(rastra_scene_choose(scene, RASTRA_CLIPS, "none", NULL));
    assert_near(at_time(scene, 2).max.x, 1, 1e-6);
    scene = load_file(finish_gltf(SQUARE ", 'nodes': [{'mesh': 0}], " CLIP("translation", "STEP")));
    assert_near(at_time(scene, 2.99).max.x, 11, 1e-6);
    assert_near(at_time(scene, 3).max.x, 21, 1e-6);
}

/* The keys are those of 1 + t^3, from 0 to 2. */
TEST(cubic_keys_follow_their_polynomial) {
    start_gltf();
    add_floats(1, 0, 2);
    add_floats(3, 7, 0, 0, 1, 1, 1, 0, 0, 0, 12, 0, 0, 9, 1, 1, 7, 0, 0);
    rastra_scene *scene =
        load_file(finish_gltf(SQUARE ", 'nodes': [{'mesh': 0}], " CLIP("scale", "CUBICSPLINE")));
    assert_near(at_time(scene, 1.5).max.x, 1 + 1.5 * 1.5 * 1.5, 1e-6);
}

/* The second key is 120 degrees, written the long way round. */
TEST(a_rotation_is_steady_and_takes_the_short_way) {
    start_gltf();
    add_floats(1, 0, 1);
    add_floats(4, 0, 0, 0, 1, 0, 0, -0.8660254f, -0.5f);
    rastra_scene *scene = load_file(
        finish_gltf(SQUARE ", 'nodes': [{'children': [1]}, {'mesh': 0, 'translation': [10, 0, 0]}], " CLIP(
            "rotation", "LINEAR")));
    const rastra_info info = at_time(scene, 0.25);
    assert_vector(box3_center((box3){info.min, info.max}), 10 * sqrt(0.75), 5, 0, 1e-5);
}

TEST(morph_weights_come_from_the_clip_the_node_or_the_mesh) {
    static const char *const nodes[] = {"", ", 'weights': [1, 0]"};
    for (size_t i = 0; i < COUNT_OF(nodes); i++) {
        start_gltf();
        add_floats(1, 0, 1);
        add_floats(1, 0, 0, 1, 2);
        add_floats(3, 0, 0, 0, 0, 0, 0, 0, 0, 0, 8, 0, 0);
        add_floats(3, 0, 0, 0, 0, 0, 0, 0, 4, 0, 0, 0, 0);
        rastra_scene *scene = load_file(finish_gltf(
            "'meshes': [{'weights': [0.25, 0.5], 'primitives': [{" SQUARE_ATTRIBUTES
            "}, 'targets': [{'POSITION': 5}, {'POSITION': 6}]}]}], 'nodes': [{'mesh': 0%s}], " CLIP("weights",
                                                                                                    "LINEAR"),
            nodes[i]));
        assert_vector(info_of(scene).max, i ? 9 : 3, i ? 1 : 3, 0, 1e-6);
        assert_vector(at_time(scene, 0.5).max, 5, 5, 0, 1e-6);
    }
}

/* The top of the square follows joint 1, by weights in a second set that do not add up to 1. The joints share
 * a name, and the mesh's own node must not count. */
static rastra_scene *skinned_square(const char *skin, const char *joint) {
    start_gltf();
    add_accessor((const uint8_t[16]){0}, 16, "'componentType': 5121, 'type': 'VEC4', 'count': 4");
    add_floats(4, 1, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0.5f, 0, 0, 0);
    add_accessor((const uint8_t[16]){[9] = 1, [13] = 1}, 16,
                 "'componentType': 5121, 'type': 'VEC4', 'count': 4");
    add_floats(4, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 1.5f, 0, 0);
    add_floats(16, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, -2,
               0, 1);
    return load_file(finish_gltf("'meshes': [{'primitives': [{" SQUARE_ATTRIBUTES
                                 ", 'JOINTS_0': 3, 'WEIGHTS_0': 4, 'JOINTS_1': 5, 'WEIGHTS_1': 6}}]}],"
                                 "'skins': [{%s}], 'nodes': [{'mesh': 0, 'skin': 0, 'translation': [99, 0, "
                                 "0]}, {'name': 'a'}, {'name': 'a', %s}]",
                                 skin, joint));
}

TEST(a_skin_blends_its_joints) {
    assert_vector(info_of(skinned_square("'joints': [1, 2]", "'translation': [4, 3, 0]")).max, 4, 4, 0, 1e-6);
    assert_vector(
        info_of(skinned_square("'joints': [1, 2], 'inverseBindMatrices': 7", "'translation': [4, 3, 0]")).max,
        4, 2, 0, 1e-6);
    skinned_square("'joints': [2, 2]", "'rotation': [0, 0.316227766, 0, 0.948683298]");
    assert_color(render_gltf("shading: normals"), 16, 16, 0.5 + 0.6 / 2, 0.5, 0.5 + 0.8 / 2);
    skinned_square("'joints': [2, 2]", "'scale': [-1, 1, 1]");
    assert_color(render_gltf("shading: normals"), 16, 16, 0.5, 0.5, 1);
}

TEST(a_fitted_camera_frames_the_whole_clip_and_stands_still) {
    rastra_scene *scene = load_file(TENTACLE);
    rastra_camera first;
    for (int step = 0; step < 9; step++) {
        rastra_camera camera;
        const rastra_info info = at_time(scene, 0.23 * step);
        assert_true(rastra_scene_resolve_camera(scene, &(rastra_render_options){.width = 100, .height = 100},
                                                &camera, NULL));
        first = step ? first : camera;
        assert_vector(camera.position, first.position.x, first.position.y, first.position.z, 1e-9);
        const vec3 tip = rastra_camera_project(&camera, 100, 100, (vec3){info.min.x, info.max.y - 0.4, 0});
        assert_true(tip.x > 0 && tip.y > 0);
    }
}

TEST(a_pose_does_not_depend_on_those_before_it_and_is_saved) {
    rastra_scene *played = load_file(TENTACLE), *fresh = load_file(TENTACLE);
    rastra_scene_set_time(played, 1.3);
    assert_true(rastra_scene_choose(played, RASTRA_CLIPS, "Swell", NULL) &&
                rastra_scene_choose(played, RASTRA_VARIANTS, "0", NULL));
    assert_true(rastra_scene_choose(fresh, RASTRA_CLIPS, "1", NULL) &&
                rastra_scene_choose(fresh, RASTRA_VARIANTS, "Teal", NULL));
    rastra_scene_set_time(played, 0.4);
    rastra_scene_set_time(fresh, 0.4);
    rastra_scene_settings(played)->width = rastra_scene_settings(fresh)->width = 60;
    assert_same_image(render_scene(played), render_scene(fresh));
    assert_true(rastra_scene_save_view(played, scratch_path("posed.yaml"), NULL));
    assert_same_image(render_scene(load_file(scratch_path("posed.yaml"))), render_scene(fresh));

    rastra_entry entry;
    assert_true(rastra_scene_list(played, RASTRA_CLIPS, 1, &entry) && entry.chosen && entry.seconds == 2);
    assert_string_equal(entry.name, "Swell");
    assert_false(rastra_scene_list(played, RASTRA_CLIPS, 2, &entry));
}

TEST(a_mesh_of_ones_own_can_be_posed) {
    rastra_mesh *mesh = keep_mesh(rastra_mesh_load(TENTACLE, NULL, NULL));
    rastra_scene *scene = keep_scene(rastra_scene_create(NULL));
    rastra_scene_add_object(scene, NULL)->mesh = mesh;
    rastra_mesh_pose(mesh, 1, 1);
    assert_near(info_of(scene).max.x, 2 * 0.35 * sqrt(1 - 0.125), 1e-6);
    rastra_mesh_pose(mesh, 2, 1);
    assert_near(info_of(scene).max.x, 0.35, 1e-6);
}

TEST(fbx_and_collada_clips_play) {
#ifdef WITHOUT_assimp
    skip();
#endif
    rastra_scene *hinge = load_file("tests/models/hinge.dae"), *slide = load_file("tests/models/slide.fbx");
    assert_vector(info_of(hinge).max, 1, 2, 0, 1e-5);
    assert_vector(at_time(hinge, 1).min, -sqrt(0.5), 0, 0, 1e-5);
    assert_vector(info_of(slide).max, 1, 2, 0, 1e-5);
    assert_vector(at_time(slide, 0.5).max, 2, 2.75, 0, 1e-5);
}

SUITE(clips, CASE(angles_and_decomposition_are_exact),
      CASE(linear_and_step_keys_hold_at_the_start_and_then_loop), CASE(cubic_keys_follow_their_polynomial),
      CASE(a_rotation_is_steady_and_takes_the_short_way),
      CASE(morph_weights_come_from_the_clip_the_node_or_the_mesh), CASE(a_skin_blends_its_joints),
      CASE(a_fitted_camera_frames_the_whole_clip_and_stands_still),
      CASE(a_pose_does_not_depend_on_those_before_it_and_is_saved), CASE(a_mesh_of_ones_own_can_be_posed),
      CASE(fbx_and_collada_clips_play))
