/* Programs in the pipeline. */
#include "support.h"

#define PROGRAM "  material:\n    program:\n"
#define PASS_POSITION \
    "      vertex: \"#version 400\\nin vec4 position; void main() { gl_Position = position; }\"\n"
#define FAINT_WHITE \
    "      fragment: \"void main() { gl_FragColor = vec4(1, 1, 1, 0.5); }\"\n    alpha_mode: blend\n"

TEST(gouraud_and_phong_in_glsl_match_the_built_in_lighting) {
    rastra_scene *in_glsl = load_file("scenes/glsl-shading.yaml"),
                 *built_in = load_file("scenes/shading.yaml");
    rastra_scene_settings(in_glsl)->samples = rastra_scene_settings(built_in)->samples = 1;
    assert_int_equal(count_differing(render_scene(in_glsl), render_scene(built_in), 1), 0);
}

TEST(uniforms_come_from_the_scene_and_move_with_time) {
    const rastra_image *image = render_yaml(
        FLAT_VIEW
        "time: 2\n" CARD PROGRAM "      fragment: \"struct L { float a[2]; }; uniform L lamps[2]; uniform "
        "mat2 twist; uniform float u_time, rise;\n"
        "        void main() { gl_FragColor = vec4(lamps[1].a[1], twist[1][0], u_time * rise, 0); }\"\n"
        "      uniforms: {'lamps[1].a': [0, 0.2], twist: [[0, 0.4], [0, 0]], rise: {spin: 0.15}, unused: "
        "1}\n");
    assert_color(image, 16, 16, 0.2, 0.4, 0.6);
}

TEST(a_fragment_may_be_discarded_or_given_a_depth) {
    const rastra_image *image = render_yaml("image: {width: 33, height: 33}\ncamera: {position: [0, 0, 5], "
                                            "ortho: [-1, 1, -1, 1], near: 1, far: 9}\n" CARD PROGRAM
                                            "      fragment: \"void main() { if (gl_FragCoord.y < 10.0) "
                                            "discard; gl_FragDepth = 0.25; gl_FragColor = vec4(1); }\"\n");
    assert_grey(image, 16, 22, 1);
    assert_grey(image, 16, 23, 0);
    assert_near(image->depth[image_index(image, 16, 16)], 3, 1e-5);
}

/* Half of white everywhere means that no pixel is left out, and that none is covered twice. */
TEST(tessellated_patches_cover_each_pixel_once) {
    static const char *const spacings[] = {"equal_spacing", "fractional_even_spacing",
                                           "fractional_odd_spacing"};
    for (size_t i = 0; i < COUNT_OF(spacings); i++) {
        const rastra_image *image = render_yaml(
            FLAT_VIEW "objects:\n- mesh: {positions: [[-2, -2, 0], [2, -2, 0], [2, 2, 0], [-2, 2, 0]], "
                      "triangles: [[0, 1, 2], [2, 3, 0]]}\n" PROGRAM PASS_POSITION
                      "      tess_control: \"#version 400\\nlayout(vertices = 3) out; void main() {\n"
                      "        gl_out[gl_InvocationID].gl_Position = gl_in[gl_InvocationID].gl_Position;\n"
                      "        gl_TessLevelOuter = float[](3, 9.3, 5.5, 1); gl_TessLevelInner[0] = 4.2 + 9 * "
                      "gl_PrimitiveID; }\"\n"
                      "      tess_evaluation: \"#version 400\\nlayout(triangles, %s) in; void main() { vec3 "
                      "t = gl_TessCoord;\n"
                      "        vec4 p = t.x * gl_in[0].gl_Position + t.y * gl_in[1].gl_Position + t.z * "
                      "gl_in[2].gl_Position;\n"
                      "        gl_Position = vec4(p.x, p.y + 0.05 * sin(3 * p.x), 0, 1); }\"\n" FAINT_WHITE,
            spacings[i]);
        for (int pixel = 0; pixel < 33 * 33; pixel++)
            assert_grey(image, pixel % 33, pixel / 33, 0.5);
    }
}

TEST(of_what_a_geometry_shader_makes_at_one_depth_the_first_is_seen) {
    const rastra_image *image = render_yaml(
        FLAT_VIEW
        "objects:\n- mesh: {positions: [[0, 0, 0], [0, 0, 0]], points: [0, 1]}\n" PROGRAM PASS_POSITION
        "      geometry: \"#version 150\\nlayout(points) in; layout(triangle_strip, max_vertices = 240) out; "
        "out vec3 color;\n"
        "        void main() { for (int i = 0; i < 240; i++) { color = vec3(gl_PrimitiveIDIn, i / 4 / 60.0, "
        "1);\n"
        "          gl_Position = vec4(vec2(i & 1, i >> 1 & 1) * (i / 4 + 1) * 4 / 33 - 1, 0, 1);\n"
        "          EmitVertex(); if (i %% 4 == 3) EndPrimitive(); } }\"\n");
    assert_color(image, 1, 31, 0, 0, 1);
    assert_color(image, 21, 31, 0, 10 / 60.0, 1);
}

static void append_line(void *text, const char *line) {
    snprintf((char *)text + strlen(text), 100, "%.90s\n", line);
}

TEST(the_debugger_reports_what_one_pixel_assigns) {
    const rastra_scene *scene = load_text("loop.frag", "void main() {\n"
                                                       "  int n = 0;\n"
                                                       "  while (float(n) < gl_FragCoord.x) n += 2;\n"
                                                       "  if (n > 50) n = 0;\n"
                                                       "  gl_FragColor = vec4(n) / 10.0;\n}");
    char report[2000] = "";
    assert_true(rastra_debug_pixel(shared_renderer(), scene,
                                   &(rastra_render_options){.width = 90, .height = 9}, 5, 1, append_line,
                                   report, NULL));
    assert_non_null(strstr(report, "pixel 5,1 is #999999\n"));
    assert_non_null(strstr(report, "gl_FragCoord = vec4(5.5, 7.5, "));
    assert_non_null(strstr(report, "line 3    n = 6, the last of 3\n  line 5 "));
    assert_non_null(strstr(report, "out       gl_FragColor = vec4(0.6, 0.6, 0.6, 0.6)\n"));
}

TEST(fog_follows_the_three_formulas) {
    static const struct {
        const char *keys;
        double kept;
    } fogs[] = {{"start: 4, end: 8", 0.75}, {"density: 0.1", 0.60653}, {"mode: exp2, density: 0.1", 0.77880}};
    for (size_t i = 0; i < COUNT_OF(fogs); i++) {
        const rastra_image *image = render_yaml(
            "image: {width: 64, height: 64}\ncamera: {position: [0, 0, 5], fov: 10}\nfog: {color: blue, %s}\n"
            "lights: [{direction: [0, 0, -1]}]\n" CARD "  material: {diffuse: red, ambient: 0}\n",
            fogs[i].keys);
        assert_color(image, 20, 20, fogs[i].kept, 0, 1 - fogs[i].kept);
    }
}

SUITE(glsl_drawing, CASE(gouraud_and_phong_in_glsl_match_the_built_in_lighting),
      CASE(uniforms_come_from_the_scene_and_move_with_time),
      CASE(a_fragment_may_be_discarded_or_given_a_depth), CASE(tessellated_patches_cover_each_pixel_once),
      CASE(of_what_a_geometry_shader_makes_at_one_depth_the_first_is_seen),
      CASE(the_debugger_reports_what_one_pixel_assigns), CASE(fog_follows_the_three_formulas))
