/* The glTF reader: accessors, primitives, nodes, textures and faulty files. */
#include "gltf_writer.h"

#include "base/exact_math.h"
#include "geometry/mesh.h"

#define RED 0xff0000ffu
#define GREEN 0xff00ff00u
#define BLUE 0xffff0000u
#define TEXTURES                                                                                  \
    "'images': [{'uri': 'four%%20colours.png'}], 'samplers': [{'magFilter': 9728}], 'textures': " \
    "[{'source': 0, 'sampler': 0}], "
#define TEXTURED(info) \
    SQUARE_WEARING("{" UNLIT ", 'pbrMetallicRoughness': {'baseColorTexture': {'index': 0" info "}}}")

static void write_four_colours(void) {
    write_png("four colours.png", 2, 2, (const uint32_t[]){RED, GREEN, BLUE, UINT32_MAX});
}

static rastra_info info_with_positions(const void *bytes, size_t size, const char *json) {
    start_gltf();
    return info_of(
        load_file(finish_gltf("'meshes': [{'primitives': [{'mode': 0, 'attributes': {'POSITION': %d}}]}]",
                              add_accessor(bytes, size, json))));
}

#define PLAIN(color) "{" UNLIT ", 'pbrMetallicRoughness': {'baseColorFactor': [" color ", 1]}}"
#define SQUARE_OF(material) "{'primitives': [{'material': " material ", " SQUARE_ATTRIBUTES "}}]}"
#define QUARTER(mesh, x, y) "{'mesh': " mesh ", 'scale': [0.5, 0.5, 1], 'translation': [" x ", " y ", 0]}"

TEST(meshes_that_differ_only_in_material_share_a_geometry) {
    start_gltf();
    const int shades = add_floats(3, 0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1);
    /* clang-format off */
    const char *path = finish_gltf(
        "'materials': [" PLAIN("1, 0, 0") ", " PLAIN("0, 1, 0") ", " PLAIN("1, 1, 1") "],"
        "'meshes': [" SQUARE_OF("0") ", " SQUARE_OF("1") ","
        "    {'primitives': [{'material': 2, " SQUARE_ATTRIBUTES ", 'COLOR_0': %d}}]}],"
        "'nodes': [" QUARTER("0", "-0.5", "0.5") ", " QUARTER("1", "0.5", "0.5") ", " QUARTER("2", "0.5", "-0.5") "]",
        shades);
    /* clang-format on */
    assert_int_equal(rastra_scene_object(load_file(path), 0)->mesh->geometries.count, 2);
    const rastra_image *image = render_gltf("");
    assert_color(image, 8, 8, 1, 0, 0);
    assert_color(image, 24, 8, 0, 1, 0);
    assert_color(image, 24, 24, 0, 0, 1);
}

TEST(every_type_of_component_is_read_plain_and_normalized) {
    static const struct {
        int type;
        uint8_t bytes[12];
        vec3 plain, normalized;
    } cases[] = {{5120, {0x80, 0x7f, 0xff}, {-128, 127, -1}, {-1, 1, -1.0 / 127}},
                 {5121, {255, 51, 0}, {255, 51, 0}, {1, 0.2, 0}},
                 {5122, {0, 0x80, 0xff, 0x7f, 1, 0}, {-32768, 32767, 1}, {-1, 1, 1.0 / 32767}},
                 {5123, {0xff, 0xff, 0x33, 0x33, 0, 0}, {65535, 13107, 0}, {1, 0.2, 0}}};
    for (size_t i = 0; i < 2 * COUNT_OF(cases); i++) {
        char json[100];
        snprintf(json, sizeof json, "'componentType': %d, 'normalized': %s, 'type': 'VEC3', 'count': 1.0",
                 cases[i / 2].type, i % 2 ? "true" : "false");
        const vec3 right = i % 2 ? cases[i / 2].normalized : cases[i / 2].plain;
        assert_vector(info_with_positions(cases[i / 2].bytes, 12, json).min, right.x, right.y, right.z, 1e-7);
    }
}

TEST(a_sparse_accessor_replaces_elements) {
    const rastra_info info =
        info_with_positions((const float[]){1, 1, 1, 2, 2, 2, 0, 7, 8, 9}, 40,
                            "'componentType': 5126, 'type': 'VEC3', 'count': 2, 'sparse': {'count': 1, "
                            "'indices': {'bufferView': 3, 'byteOffset': 24, "
                            "'componentType': 5121}, 'values': {'bufferView': 3, 'byteOffset': 28}}");
    assert_vector(info.min, 2, 2, 2, 1e-6);
    assert_vector(info.max, 7, 8, 9, 1e-6);
}

/* Three bytes of position and one of padding, three times over, in a data URI. */
TEST(an_interleaved_view_in_a_data_uri) {
    const rastra_info info = info_of(load_text(
        "a.gltf",
        "{\"asset\": {\"version\": \"2.0\"}, \"buffers\": [{\"uri\": "
        "\"data:application/octet-stream;base64,AQID/wQFBv8HCAH/\"}],"
        "\"bufferViews\": [{\"buffer\": 0, \"byteLength\": 12, \"byteStride\": 4}],"
        "\"accessors\": [{\"bufferView\": 0, \"componentType\": 5121, \"type\": \"VEC3\", \"count\": 3}],"
        "\"meshes\": [{\"primitives\": [{\"attributes\": {\"POSITION\": 0}}]}]}"));
    assert_vector(info.min, 1, 2, 1, 1e-6);
    assert_vector(info.max, 7, 8, 6, 1e-6);
}

TEST(every_mode_makes_its_primitives) {
    static const uint64_t counts[7][3] = {{0, 0, 4}, {0, 2, 0}, {0, 4, 0}, {0, 3, 0},
                                          {1, 0, 0}, {2, 0, 0}, {2, 0, 0}};
    for (int mode = 0; mode < 7; mode++) {
        start_gltf();
        add_accessor((const uint8_t[]){0, 1, mode == 5 ? 2 : 3, mode == 5 ? 3 : 2}, 4,
                     "'componentType': 5121, 'type': 'SCALAR', 'count': 4");
        const rastra_info info = info_of(load_file(finish_gltf(
            "'meshes': [{'primitives': [{'mode': %d, 'indices': 3, 'attributes': {'POSITION': 0}}]}]",
            mode)));
        assert_memory_equal(((const uint64_t[]){info.triangles, info.lines, info.points}), counts[mode],
                            sizeof counts[mode]);
        for (int corner = 0; mode > 4 && corner < 4; corner++) /* all face the front, and are flat */
            assert_color(render_gltf("shading: normals"), 4 + 24 * (corner & 1), 3 + 12 * (corner & 2), 0.5,
                         0.5, 1);
    }
}

TEST(a_primitive_may_use_a_few_of_many_vertices) {
    start_gltf();
    add_accessor((const uint16_t[]){3, 1}, 4, "'componentType': 5123, 'type': 'SCALAR', 'count': 2");
    const rastra_info info = info_of(load_file(finish_gltf(
        "'meshes': [{'primitives': [{'mode': 1, 'indices': 3, 'attributes': {'POSITION': 0}}]}]")));
    assert_vector(info.min, 1, -1, 0, 1e-6);
    assert_vector(info.max, 1, 1, 0, 1e-6);
}

TEST(nodes_compose_and_only_the_chosen_scene_shows) {
    start_gltf();
    const rastra_info info = info_of(load_file(finish_gltf(
        SQUARE ", 'scene': 1, 'scenes': [{'nodes': [0]}, {'nodes': [2]}], 'nodes': [{'mesh': 0},"
               "{'mesh': 0, 'scale': [2, 3, 1], 'rotation': [0, 0, 0.70710678, 0.70710678], 'translation': "
               "[10, 0, 0]},"
               "{'children': [1, 3], 'matrix': [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 20, 30, 1]},"
               "{'mesh': 0, 'extensions': {'KHR_node_visibility': {'visible': false}}}]")));
    assert_int_equal(info.triangles, 2);
    assert_vector(info.min, 7, 18, 30, 1e-6);
    assert_vector(info.max, 13, 22, 30, 1e-6);
}

TEST(instances_are_placed_within_their_node) {
    start_gltf();
    add_floats(3, 0, 0, 0, 5, 0, 0, 0, 0, 7);
    add_floats(3, 1, 1, 1, 2, 1, 1, 1, 4, 1);
    const rastra_info info = info_of(load_file(
        finish_gltf(SQUARE ", 'nodes': [{'mesh': 0, 'scale': [10, 1, 1], 'extensions': "
                           "{'EXT_mesh_gpu_instancing': {'attributes': {'TRANSLATION': 3, 'SCALE': 4}}}}]")));
    assert_int_equal(info.triangles, 6);
    assert_vector(info.max, 70, 4, 7, 1e-6);
}

TEST(an_image_starts_at_the_top_and_takes_its_transform) {
    write_four_colours();
    start_gltf();
    finish_gltf(TEXTURES TEXTURED("") "}}]}]");
    assert_color(render_gltf(""), 8, 8, 1, 0, 0);
    assert_color(render_gltf(""), 8, 24, 0, 0, 1);
    /* (u, v) goes to (v / 2 + 0.5, -u + 1), so the bottom right shows the top right. */
    finish_gltf(TEXTURES TEXTURED(", 'extensions': {'KHR_texture_transform': {'rotation': 1.5707963, "
                                  "'scale': [1, 0.5], 'offset': [0.5, 1]}}") "}}]}]");
    assert_color(render_gltf(""), 24, 24, 0, 1, 0);
    assert_color(render_gltf(""), 24, 8, 0, 1, 0);
    assert_color(render_gltf(""), 8, 8, 1, 1, 1);
}

TEST(any_set_of_coordinates_may_be_used) {
    write_four_colours();
    for (int set = 1; set < 9; set++) {
        start_gltf();
        add_floats(2, 0.7f, 0.2f, 0.7f, 0.2f, 0.7f, 0.2f, 0.7f, 0.2f);
        finish_gltf(TEXTURES TEXTURED(", 'texCoord': %d") ", 'TEXCOORD_%d': 3}}]}]", set, set);
        assert_color(render_gltf(""), 8, 24, 0, 1, 0);
    }
}

TEST(a_colour_of_three_components_is_opaque) {
    start_gltf();
    add_floats(3, 0.25f, 0, 1, 0.25f, 0, 1, 0.25f, 0, 1, 0.25f, 0, 1);
    finish_gltf(SQUARE_WEARING("{" UNLIT ", 'alphaMode': 'MASK'}") ", 'COLOR_0': 3}}]}]");
    assert_color(render_gltf(""), 16, 16, linear_to_srgb(0.25), 0, 1);
}

/* The tangent is along Y, unlike the one that the coordinates would give. So the bitangent is -X times the
 * sign. */
TEST(supplied_tangents_turn_a_normal_map) {
    write_png("four colours.png", 1, 1, (const uint32_t[]){0xffd4aad4}); /* (2, 1, 2) / 3 */
    for (int turn = 0; turn < 4; turn++) {
        const float sign = turn & 1 ? -1 : 1, mirror = turn & 2 ? -1 : 1;
        start_gltf();
        add_floats(4, 0, 1, 0, sign, 0, 1, 0, sign, 0, 1, 0, sign, 0, 1, 0, sign);
        finish_gltf(
            TEXTURES SQUARE_WEARING("{'normalTexture': {'index': 0}}") ", 'TANGENT': 3}}]}], 'nodes': "
                                                                       "[{'mesh': 0, 'scale': [%g, 1, 1]}]",
            mirror);
        assert_color(render_gltf("shading: normals"), 16, 16, 0.5 - sign * mirror / 6, 5.0 / 6, 5.0 / 6);
    }
}

TEST(a_variant_changes_the_material_and_none_brings_it_back) {
    start_gltf();
    finish_gltf("'extensions': {'KHR_materials_variants': {'variants': [{'name': 'unused'}, {'name': "
                "'red'}]}}, " SQUARE_WEARING("{" UNLIT "}, {" UNLIT
                                             ", 'pbrMetallicRoughness': {'baseColorFactor': [1, 0, 0, "
                                             "1]}}") "}, "
                                                     "'extensions': {'KHR_materials_variants': "
                                                     "{'mappings': [{'material': 1, 'variants': "
                                                     "[1]}]}}}]}]");
    assert_color(render_gltf("variant: unused"), 16, 16, 1, 1, 1);
    rastra_scene *scene = load_text("red.yaml", FLAT_VIEW "objects: [{mesh: model.glb}]\nvariant: red\n");
    assert_color(render_scene(scene), 16, 16, 1, 0, 0);
    assert_true(rastra_scene_choose(scene, RASTRA_VARIANTS, NULL, NULL));
    assert_color(render_scene(scene), 16, 16, 1, 1, 1);
    assert_refused(write_text("bad.yaml", "extends: model.glb\nvariant: blue"), NULL,
                   "bad.yaml:2: there is no variant 'blue'; the model has 0 'unused', 1 'red'");
}

/* The first lies on its side, with its top towards -X. */
TEST(a_models_camera_looks_down_its_node) {
    start_gltf();
    rastra_scene *scene = load_file(finish_gltf(
        SQUARE
        ", 'cameras': [{'type': 'perspective', 'perspective': {'yfov': 1.5707963267949, 'znear': 0.5}}, "
        "{'name': 'plan', 'type': 'orthographic', "
        "'orthographic': {'xmag': 9, 'ymag': 2, 'znear': 0, 'zfar': 9}}], 'nodes': [{'mesh': 0}, {'camera': "
        "0, 'translation': [0, 0, 2], "
        "'rotation': [0, 0, 1, 1]}, {'camera': 1, 'translation': [0, 5, 0], 'rotation': [-1, 0, 0, 1]}]"));
    const rastra_render_options size = {.width = 200, .height = 100};
    rastra_camera camera;
    assert_true(rastra_scene_choose(scene, RASTRA_CAMERAS, "0", NULL) &&
                rastra_scene_resolve_camera(scene, &size, &camera, NULL));
    assert_vector(rastra_camera_project(&camera, 200, 100, (vec3){-1, 0.4, 0}), 110, 25, 2, 1e-6);
    assert_true(rastra_scene_choose(scene, RASTRA_CAMERAS, "plan", NULL) &&
                rastra_scene_resolve_camera(scene, &size, &camera, NULL));
    assert_vector(rastra_camera_project(&camera, 200, 100, (vec3){1, 0, -1}), 125, 25, 5, 1e-6);
}

static const rastra_image *lit_by(const char *light) {
    start_gltf();
    finish_gltf(SQUARE ", 'extensions': {'KHR_lights_punctual': {'lights': [{%s}]}}, 'nodes': [{'mesh': 0}, "
                       "{'translation': [0, 0, 2], 'extensions': {'KHR_lights_punctual': {'light': 0}}}]",
                light);
    return render_yaml(
        FLAT_VIEW
        "lights: file\nlighting: {ambient: 0}\nobjects: [{mesh: model.glb, material: {diffuse: 1}}]\n");
}

TEST(a_models_lights_are_in_lux_and_candelas) {
    assert_grey(lit_by("'type': 'directional', 'intensity': 2"), 16, 16, 2 / PI);
    assert_grey(lit_by("'type': 'point', 'intensity': 8"), 16, 16, 2 / PI);
    assert_grey(lit_by("'type': 'point', 'intensity': 8, 'range': 3"), 16, 16, 2 / PI * (1 - 16.0 / 81));
    const double cosine = 2 / sqrt(4.25), ramp = (cosine - cos(0.3)) / (cos(0.1) - cos(0.3));
    assert_grey(
        lit_by("'type': 'spot', 'intensity': 8, 'spot': {'innerConeAngle': 0.1, 'outerConeAngle': 0.3}"), 24,
        16, 8 / PI / 4.25 * cosine * ramp * ramp);
}

TEST(material_extensions_fill_the_lobes) {
    write_four_colours();
    start_gltf();
    finish_gltf(TEXTURES SQUARE_WEARING(
        "{'emissiveFactor': [0.5, 0, 0], 'extensions': {'KHR_materials_emissive_strength': "
        "{'emissiveStrength': 6},"
        "'KHR_materials_ior': {'ior': 2}, 'KHR_materials_specular': {'specularFactor': 0.5}, "
        "'KHR_materials_sheen': {'sheenColorFactor': [0, 1, 0]},"
        "'KHR_materials_clearcoat': {'clearcoatFactor': 0.25, 'clearcoatNormalTexture': {'index': 0, "
        "'scale': 3}},"
        "'KHR_materials_anisotropy': {'anisotropyRotation': 3.14159265}, 'KHR_materials_iridescence': "
        "{'iridescenceThicknessMaximum': 700},"
        "'KHR_materials_transmission': {'transmissionFactor': 0.75}, 'KHR_materials_volume': "
        "{'attenuationDistance': 9}}}") "}}]}]");
    const rastra_material *read =
        keep_mesh(rastra_mesh_load(scratch_path("model.glb"), &(rastra_load_options){.strict = true}, NULL))
            ->materials.items[0];
    const rastra_lobes *lobes = read->lobes;
    assert_true(read->emission.r == 3 && read->sheen.g == 1 && lobes->ior == 2 &&
                lobes->specular_strength == 0.5f);
    assert_true(lobes->clearcoat == 0.25f && lobes->clearcoat_normal_strength == 3 &&
                lobes->clearcoat_normal_map.texture);
    assert_true(lobes->iridescence_thickest == 700 && lobes->transmission == 0.75f &&
                lobes->attenuation_distance == 9);
    assert_near(lobes->anisotropy_rotation, 180, 1e-4);
}

TEST(compressed_files_look_like_their_source) {
    static const char *const kinds[] = {"quantized", "meshopt", "draco", "webp"};
    const rastra_render_options size = {.width = 100, .height = 100};
    for (size_t i = 0; i < 2 * COUNT_OF(kinds); i++) {
        char path[64];
        snprintf(path, sizeof path, "tests/models/tentacle-%s.glb", kinds[i / 2]);
        rastra_scene *scenes[] = {load_file("scenes/assets/tentacle.glb"), load_file(path)};
        const rastra_image *images[2];
        for (size_t k = 0; k < 2; k++) {
            assert_true(rastra_scene_choose(scenes[k], RASTRA_CLIPS, i % 2 ? "Swell" : "Bend", NULL));
            rastra_scene_set_time(scenes[k], 0.75);
            images[k] = keep_image(rastra_render(shared_renderer(), scenes[k], &size, NULL));
        }
        assert_in_range(count_differing(images[0], images[1], 8), 0, i / 2 == 3 ? 0 : 40);
    }
}

TEST(a_fault_is_named_with_its_path) {
    static const char *const cases[][2] = {
        {"'nodes': [{'mesh': 1}], " SQUARE, "nodes[0].mesh: there is no number 1"},
        {"'nodes': [{'children': [1]}, {'children': [0]}], " SQUARE,
         "nodes[0]: the nodes above this one form a cycle"},
        {"'nodes': [{'mesh': 0, 'scale': [1, 1]}], " SQUARE, "nodes[0].scale: this must be 3 numbers"},
        {"'meshes': [{'primitives': [{'attributes': {'POSITION': 2}}]}]",
         "meshes[0].primitives[0].attributes.POSITION: its accessor has 2"},
        {"'meshes': [{'primitives': [{'attributes': {'POSITION': 0}, 'indices': 3}]}]",
         "indices: index 4 is out of range"},
        {"'meshes': [{'primitives': [{'attributes': {'POSITION': 4}}]}]",
         "accessors[4]: its 9 elements end at byte 108"},
        {"'meshes': [{'primitives': [{'attributes': {'POSITION': 5}}]}]", "claims far more data"},
        {"'extensionsRequired': ['EXT_unheard_of'], " SQUARE, "requires the extension EXT_unheard_of"},
        {"'nodes': [{'mesh': 0, 'extensions': {'EXT_unheard_of': {}}}], " SQUARE,
         "the extension EXT_unheard_of is left out"},
        {"'textures': [{'extensions': {'KHR_texture_basisu': {'source': 0}}}], " TEXTURED("") "}}]}]",
         "KHR_texture_basisu.source: there is no number 0"},
        {"\n\n'nodes': [{},]", "model.glb:3: the JSON is faulty"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        start_gltf();
        add_accessor((const uint8_t[]){0, 1, 4}, 3, "'componentType': 5121, 'type': 'SCALAR', 'count': 3");
        add_accessor((const float[3]){0}, 12, "'componentType': 5126, 'type': 'VEC3', 'count': 9");
        add_accessor("", 1, "'bufferView': null, 'componentType': 5126, 'type': 'VEC3', 'count': 300000000");
        assert_refused(finish_gltf("%s", cases[i][0]), &(rastra_load_options){.strict = true}, cases[i][1]);
    }
}

SUITE(gltf, CASE(material_extensions_fill_the_lobes),
      CASE(meshes_that_differ_only_in_material_share_a_geometry),
      CASE(every_type_of_component_is_read_plain_and_normalized), CASE(a_sparse_accessor_replaces_elements),
      CASE(an_interleaved_view_in_a_data_uri), CASE(every_mode_makes_its_primitives),
      CASE(a_primitive_may_use_a_few_of_many_vertices), CASE(nodes_compose_and_only_the_chosen_scene_shows),
      CASE(instances_are_placed_within_their_node), CASE(an_image_starts_at_the_top_and_takes_its_transform),
      CASE(any_set_of_coordinates_may_be_used), CASE(a_colour_of_three_components_is_opaque),
      CASE(supplied_tangents_turn_a_normal_map), CASE(a_variant_changes_the_material_and_none_brings_it_back),
      CASE(a_models_camera_looks_down_its_node), CASE(a_models_lights_are_in_lux_and_candelas),
      CASE(compressed_files_look_like_their_source), CASE(a_fault_is_named_with_its_path))
