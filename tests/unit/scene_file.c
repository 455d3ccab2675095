/* Scene files: their errors, their limits, and saved views. */
#include "support.h"

#include "formats/scene/keys.h"

TEST(each_mistake_names_its_line_and_remedy) {
    static const char *const cases[][2] = {
        {"image: {}\ncamra: {}", "s.yaml:2: unknown key 'camra' in a scene; did you mean 'camera'?"},
        {"materials:\n  a:\n    difuse: 1",
         "s.yaml:3: unknown key 'difuse' in a material; did you mean 'diffuse'?"},
        {"materials: {marble: {}}\nobjects: [{material: marbel}]",
         "s.yaml:2: there is no material 'marbel'; did you mean 'marble'?"},
        {"objects:\n- mesh: absent.obj", "s.yaml:2: cannot open 'absent.obj'"},
        {"objects:\n- mesh:\n    positions: [[0, 0, 0]]\n    triangles:\n    - [0, 0, 1]",
         "s.yaml:5: index 1 is out of range"},
        {"image:\n  samples: 3", "s.yaml:2: 'samples' must be 1, 4 or 8"},
        {"image:\n  width: wide", "s.yaml:2: 'width' needs a number"},
        {"image:\n  background: #ff0000\n", "s.yaml:2: 'background' has no value"},
        {"shading: smooth", "it is one of flat|gouraud|phong"},
        {"grid: true\ngrid: false", "s.yaml:2: 'grid' is given twice"},
        {"camera: {position: [0, 0, 0]}", "s.yaml:1: the camera is at its own target"},
        {"camera: {position: [0, 0, 1], near: 5, far: 2}", "its near plane before its far plane"},
        {"version: 2\nnew_key: 1", "it needs a newer Rastra"},
        {"image:\n\twidth: 3", "indent with spaces"},
        {"extends: s.yaml", "does one extend itself?"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_refused(write_text("s.yaml", cases[i][0]), NULL, cases[i][1]);
}

TEST(json_any_case_commas_and_merges_all_read) {
    static const char *const files[] = {"{\"camera\": {\"fov\": 22.5}}",
                                        "\xef\xbb\xbf# caf\xe9\r\nCamera:\r\n  FOV: 22,5\r\n",
                                        "camera: {<<: [{fov: 22.5}, {fov: 9}]}\n---\n"};
    for (size_t i = 0; i < COUNT_OF(files); i++)
        assert_true(rastra_scene_camera(load_text("unnamed", files[i]))->fov == 22.5);
}

TEST(each_limit_refuses_by_its_name) {
    const char *path = "tests/compatibility/version-1.yaml";
    assert_refused(path, &(rastra_load_options){.limits.file_bytes = 99}, "'file_bytes' is 99");
    assert_refused(path, &(rastra_load_options){.limits.triangles = 300}, "'triangles' is 300");
    assert_refused(path, &(rastra_load_options){.limits.texture_size = 100}, "'texture_size' is 100");
    assert_refused(path, &(rastra_load_options){.limits.image_size = 50}, "'image_size' is 50");
    assert_refused(path, &(rastra_load_options){.limits.nesting = 4}, "'nesting' is 4");
    char bomb[2000] = "objects:\n- &a0 {}\n";
    for (int i = 0; i < 40; i++)
        snprintf(bomb + strlen(bomb), sizeof bomb - strlen(bomb), "- &a%d {children: [*a%d, *a%d]}\n", i + 1,
                 i, i);
    assert_refused(write_text("bomb.yaml", bomb), NULL, "'alias_expansion'");
}

TEST(a_saved_view_gives_the_same_pixels_and_overwrites_nothing) {
    static const char *const files[] = {"tests/compatibility/version-1.yaml",
                                        "tests/compatibility/version-1-poses.yaml",
                                        "tests/compatibility/version-1-base.yaml",
                                        "scenes/animation.yaml",
                                        "scenes/model-obj.yaml",
                                        "scenes/transparency.yaml"};
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        rastra_scene *scene = load_file(files[i]);
        rastra_scene_set_time(scene, 1.0 / 3);
        rastra_camera_orbit(rastra_scene_camera(scene), 17);
        rastra_scene_settings(scene)->specular = RASTRA_SPECULAR_PHONG;
        rastra_scene_light(scene, 0)->diffuse.g = 0.123456f;
        const char *path = scratch_path("saved/view.yaml");
        remove(path);
        assert_true(rastra_scene_save_view(scene, path, NULL));
        assert_false(rastra_scene_save_view(scene, path, NULL));
        assert_same_image(render_scene(load_file(path)), render_scene(scene));
    }
}

TEST(a_view_finds_a_model_with_an_awkward_name) {
    const rastra_scene *scene =
        load_text(HAS_WINDOWS_PATHS ? "models/café 100%.obj" : "models/\"caf\xe9\" 100%.obj",
                  "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3");
    assert_true(rastra_scene_save_view(scene, scratch_path("models2/view.yaml"), NULL));
    assert_same_image(render_scene(load_file(scratch_path("models2/view.yaml"))), render_scene(scene));
}

static void assert_file_names_every_key(const char *const *paths, const char *format) {
    static const scene_key *const tables[] = {
        top_keys,      image_keys,     lighting_keys, shadow_keys,   occlusion_keys, edge_keys,
        override_keys, camera_keys,    light_keys,    material_keys, map_keys,       object_keys,
        shape_keys,    animation_keys, fog_keys,      section_keys,  scalar_keys,    label_keys};
    static char text[32000];
    size_t size = 0;
    for (; *paths; paths++) {
        FILE *file = fopen(*paths, "r");
        assert_non_null(file);
        size += fread(text + size, 1, sizeof text - 1 - size, file);
        fclose(file);
    }
    text[size] = '\0';
    for (size_t i = 0; i < COUNT_OF(tables); i++)
        for (const scene_key *key = tables[i]; key->name; key++) {
            char word[64];
            snprintf(word, sizeof word, format, key->name);
            if (!strstr(text, word))
                fail_msg("the key '%s' is missing", key->name);
        }
}

TEST(the_kept_scenes_and_the_manual_have_every_key) {
    assert_file_names_every_key(
        (const char *const[]){
            "tests/compatibility/version-1.yaml", "tests/compatibility/version-1-base.yaml",
            "tests/compatibility/version-1-fitted.yaml", "tests/compatibility/version-1-model.yaml",
            "tests/compatibility/version-1-lobes.yaml", "tests/compatibility/version-1-poses.yaml",
            "tests/compatibility/version-1-pinhole.yaml", "tests/compatibility/version-1-programs.yaml",
            "tests/compatibility/version-1-figures.yaml", NULL},
        "%s:");
    assert_file_names_every_key((const char *const[]){"docs/scene-format.md", NULL}, "`%s`");
}

TEST(objects_take_a_name_a_matrix_or_a_quaternion) {
    rastra_scene *scene = load_text(
        "poses.yaml", "objects:\n- {name: arm, quaternion: [0, 0, 1, 1], translate: [1, 0, 0], children: [\n"
                      "  {matrix: [[2, 0, 0, 1], [0, 1, 0, 0], [0, 0, 1, 3]]}]}\nlights: [{parent: arm}]\n");
    const rastra_object copy = *rastra_scene_object(scene, 1);
    const matrix to_world = rastra_object_matrix(&copy);
    assert_vector(rastra_matrix_apply(&to_world, (vec3){1, 0, 0}), 1, 3, 3, 1e-12);
    assert_string_equal(rastra_scene_light(scene, 0)->parent->name, "arm");
    assert_refused(write_text("a.yaml", "objects: [{matrix: [1,0,0,0, 0,1,0,0, 0,0,1,0, 5,0,0,1]}]"), NULL,
                   "row by row");
}

TEST(intensity_multiplies_a_light) {
    assert_grey(
        render_yaml(FLAT_VIEW
                    "lighting: {ambient: 0}\nlights: [{direction: [0, 0, -1], intensity: 0.25}]\n" CARD),
        16, 16, 0.2);
}

TEST(a_message_says_what_was_meant_and_where) {
    static const char *const cases[][2] = {
        {"objects: [{position: [0, 0, 1]}]", "did you mean 'translate'"},
        {"materials: {a: {color: red}}\nobjects: [{material: a}]", "did you mean 'diffuse'"},
        {"objects: [{friction: 3}]", "the keys are mesh, material"},
        {"```yaml\nobjects: []\n```\n", "a.yaml:1: this line is a Markdown fence"},
        {"objects: []\r\n\r\n# \1\r\n", "a.yaml:3: control characters"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_refused(write_text("a.yaml", cases[i][0]), NULL, cases[i][1]);
}

TEST(a_fault_in_a_file_that_is_not_utf8_has_its_line) {
    assert_refused(write_text("legacy.yaml", "# caf\xe9\nobjects: ]"), NULL, "legacy.yaml:2");
}

SUITE(scene_file, CASE(each_mistake_names_its_line_and_remedy),
      CASE(json_any_case_commas_and_merges_all_read), CASE(each_limit_refuses_by_its_name),
      CASE(a_saved_view_gives_the_same_pixels_and_overwrites_nothing),
      CASE(a_view_finds_a_model_with_an_awkward_name), CASE(the_kept_scenes_and_the_manual_have_every_key),
      CASE(objects_take_a_name_a_matrix_or_a_quaternion), CASE(intensity_multiplies_a_light),
      CASE(a_message_says_what_was_meant_and_where), CASE(a_fault_in_a_file_that_is_not_utf8_has_its_line))
