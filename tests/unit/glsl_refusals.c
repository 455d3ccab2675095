/* GLSL that is wrong, not supported, or past a limit. */
#include "support.h"

static void assert_shader_refused(const char *text, const char *expected) {
    assert_refused(write_text("bad.frag", text), NULL, expected);
}

TEST(an_error_shows_its_line_and_a_caret) {
    assert_shader_refused("void main() {\nfloat a = b;\n}",
                          "bad.frag:2: 'b' is not declared\n    float a = b;\n              ^");
    assert_shader_refused("\nvoid mainImage(out vec4 c, vec2 p) { c = q; }", "bad.frag:2: 'q'");
}

TEST(what_is_wrong_or_not_supported_is_named) {
    static const char *const cases[][2] = {
        {"void main() { vec2 a = vec3(1); }", "vec3"},
        {"uniform float u; void main() { u = 1.0; }", "uniform"},
        {"float f(float x) { return f(x); } void main() { gl_FragColor = vec4(f(1.0)); }", "calls itself"},
        {"#version 300 es\nprecision highp float; void main() { float a = 1; }", "int"},
        {"#include \"other.glsl\"\nvoid main() {}", "#include"},
        {"#version 400\nvoid main() { double d; }", "double precision"},
        {"#extension GL_NV_unheard_of : require\nvoid main() {}", "GL_NV_unheard_of"},
        {"#version 330\n#define JOIN(a, b) a ## b\nJOIN(\xef\xbb, \xbf)", "not one token"},
        {"void f() {}", "has no 'void main()'"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_shader_refused(cases[i][0], cases[i][1]);
}

TEST(a_link_error_names_both_stages) {
    const rastra_program_desc desc = {
        .sources[RASTRA_STAGE_VERTEX] =
            {"varying vec2 v; void main() { v = vec2(0); gl_Position = vec4(0); }", .name = "a.vert"},
        .sources[RASTRA_STAGE_FRAGMENT] = {"varying vec4 v; void main() { gl_FragColor = v; }",
                                           .name = "a.frag"}};
    rastra_error error;
    assert_null(rastra_program_create(&desc, &error));
    assert_true(strstr(error.message, "a.vert") && strstr(error.message, "a.frag"));
}

/* `middle` is a format, which gets the number of the repeat and then twice the one before. */
static void assert_past_limit(const char *start, const char *middle, int repeats, const char *end) {
    static char text[100000];
    int length = sprintf(text, "%s", start);
    for (int i = 1; i <= repeats; i++)
        length += sprintf(text + length, middle, i, i - 1, i - 1);
    sprintf(text + length, "%s", end);

    rastra_error error;
    assert_null(
        rastra_program_create(&(rastra_program_desc){.sources[RASTRA_STAGE_FRAGMENT].text = text}, &error));
    if (error.status != RASTRA_ERROR_LIMIT)
        fail_msg("%s", error.message);
}

TEST(a_shader_that_explodes_meets_a_limit) {
    assert_past_limit("#define M0 1+\n", "#define M%d M%d M%d\n", 40, "int a = M40 1; void main() {}");
    assert_past_limit("void main() { float a = ", "(", 20000, "");
    assert_past_limit("void main() ", "{", 20000, "");
    assert_past_limit("float f0(float x) { return sin(x); }\n",
                      "float f%d(float x) { return f%d(f%d(x)); }\n", 40,
                      "void main() { gl_FragColor = vec4(f40(gl_FragCoord.x)); }");
    assert_past_limit("struct S0 { vec4 a; };\n", "struct S%d { S%d a; S%d b; };\n", 30, "void main() {}");
    assert_past_limit("", "", 0, "void main() { float a[1000000000]; }");
}

/* Only one pixel loops for ever, so a region without it is drawn. */
TEST(a_loop_that_does_not_end_is_refused_by_every_renderer) {
    const rastra_scene *scene = keep_scene(rastra_scene_load(
        write_text("loop.frag", "void main() { float x = distance(gl_FragCoord.xy, vec2(150.5, 0.5));\n"
                                "while (x < 1.0) x *= 2.0; gl_FragColor = vec4(x); }"),
        &(rastra_load_options){.limits.shader_work = 10000}, NULL));
    rastra_renderer *renderers[MOST_RENDERERS];
    for (size_t i = create_renderers(renderers); i-- > 0;) {
        rastra_error error;
        rastra_render_options options = {.width = 200, .height = 9};
        assert_null(rastra_render(renderers[i], scene, &options, &error));
        assert_non_null(strstr(error.message, "shader_work"));
        options.region = (rastra_rect){0, 0, 150, 9};
        assert_grey(keep_image(rastra_render(renderers[i], scene, &options, NULL)), 149, 8, 1);
        rastra_renderer_free(renderers[i]);
    }
}

TEST(a_loop_with_no_way_out_is_refused) {
    static const char *const loops[] = {"while (true) {}", "for (;;) x += 1.0;", "do x *= 2.0; while (true);",
                                        "for (int i = 0; i < 3; i = 1) x++;",
                                        "if (x > 3.0) for (;;) for (;;) x++;"};
    rastra_renderer *renderers[MOST_RENDERERS];
    const size_t renderer_count = create_renderers(renderers);
    for (size_t i = 0; i < COUNT_OF(loops); i++) {
        char text[200];
        snprintf(text, sizeof text, "void main() { float x = gl_FragCoord.x; %s gl_FragColor = vec4(x); }",
                 loops[i]);
        const rastra_scene *scene = keep_scene(rastra_scene_load(
            write_text("loop.frag", text), &(rastra_load_options){.limits.shader_work = 10000}, NULL));
        for (size_t k = 0; k < renderer_count; k++) {
            rastra_error error;
            assert_null(rastra_render(renderers[k], scene, &(rastra_render_options){.width = 9, .height = 9},
                                      &error));
            assert_non_null(strstr(error.message, "shader_work"));
        }
    }
    for (size_t k = 0; k < renderer_count; k++)
        rastra_renderer_free(renderers[k]);
}

SUITE(glsl_refusals, CASE(an_error_shows_its_line_and_a_caret), CASE(what_is_wrong_or_not_supported_is_named),
      CASE(a_link_error_names_both_stages), CASE(a_shader_that_explodes_meets_a_limit),
      CASE(a_loop_that_does_not_end_is_refused_by_every_renderer), CASE(a_loop_with_no_way_out_is_refused))
