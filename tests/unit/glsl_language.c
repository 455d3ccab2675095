/* What GLSL computes. Each claim is tried three times, as `k`, which is 1, is a constant, a uniform and a
 * varying. So it goes through the folder of constants, the hoisted table and the machine. */
#include "support.h"

typedef struct claim {
    const char *globals, *statements, *truth;
} claim;

static void check_claim(const char *version, claim tried) {
    static const char *const ones[] = {"1.0", "given", "floor(gl_FragCoord.x / 1000.0) + 1.0"};
    for (size_t way = 0; way < COUNT_OF(ones); way++) {
        char text[4000];
        snprintf(text, sizeof text,
                 "#version %s\nprecision highp float;\nuniform float given; out vec4 color; float k; int n;\n"
                 "bool near(float a, float b) { return abs(a - b) <= 2e-6 * max(abs(b), 1.0); }\n%s\n"
                 "void main() { k = %s; n = int(k);\n%s\ncolor = vec4(%s); }",
                 version, tried.globals, ones[way], tried.statements, tried.truth);
        rastra_scene *scene = load_text("claim.frag", text);
        assert_true(rastra_scene_set_uniform(scene, "given", "1", NULL, NULL));
        const rastra_image *image = keep_image(
            rastra_render(shared_renderer(), scene, &(rastra_render_options){.width = 9, .height = 9}, NULL));
        if (image_pixel(image, 4, 4)[0] != 255)
            fail_msg("false with k = %s: %s", ones[way], tried.truth);
    }
}

#define CHECK_CLAIMS(version, ...)                \
    const claim claims[] = {__VA_ARGS__};         \
    for (size_t i = 0; i < COUNT_OF(claims); i++) \
    check_claim(version, claims[i])

TEST(the_preprocessor_expands_and_chooses) {
    CHECK_CLAIMS(
        "330", {"#define TWICE(x) (2 * (x))\n#define ALSO TWICE", "", "ALSO(TWICE(n + 1)) == 8"},
        {"int self = 3;\n#define self self + 1", "", "self * n == 4"},
        {"#define JOIN(a, b) a ## b\nint xy = 7;", "", "JOIN(x, y) == 7 * n"},
        {"#if defined(A) || __VERSION__ != 330\n#error no\n#elif 1 << 2 == 4\nint v = 2;\n#else\n@\n#endif",
         "", "v == 2 * n"},
        {"#line 70\nint line = __LINE__; /* a\nb */ // c", "", "line == 70 * n"});
}

TEST(operators_and_constructors_work_on_every_type) {
    CHECK_CLAIMS(
        "330",
        {"", "", "7 * n / 2 == 3 && 7 * n % 4 == 3 && -8 * n >> 1 == -4 && uint(-n) / 2u == 0x7fffffffu"},
        {"", "", "n + 2 * 3 << 1 == 14 && (n | 6 & 3 ^ 8) == 11 && ~n == -2"},
        {"", "mat2 m = mat2(1, 2, 3, 4) * k;",
         "m * vec2(1, 0) == vec2(1, 2) && vec2(1, 0) * m == vec2(1, 3)"},
        {"", "", "mat3(mat2(k + 1))[2] == vec3(0, 0, 1) && (mat2x3(k) * mat3x2(2))[1] == vec3(0, 2, 0)"},
        {"", "vec4 v = vec4(k, ivec2(2, 3), true); v.wx = v.yz;", "v == vec4(3, 2, 3, 2) && v.zy[n] == 2"},
        {"", "int i = n; int j = i++ + 10; i *= 3;", "i == 6 && j == 11 && --i == 5"},
        {"int calls; bool f() { calls++; return true; }", "bool b = n == 1 || f(); b = n == 2 && f();",
         "calls == 0"},
        {"", "", "int(-1.9 * k) == -1 && float(uint(-n)) == 4294967296.0 && bool(0.5 * k)"});
}

TEST(structs_arrays_and_functions_pass_values) {
    CHECK_CLAIMS("330",
                 {"struct S { vec2 a[2]; int b; };", "S s[2]; s[n].a[n].y = 5; S t = s[1];",
                  "t.a[1] == vec2(0, 5) && t == s[n] && t != s[0]"},
                 {"", "float a[100]; for (int i = 0; i < 100; i++) a[i] = i * k; a[40 * n] += 2;",
                  "a[39 + n] == 42 && a.length() == 100"},
                 {"const int table[] = int[](2, 3, 5, 7, 11); const int N = table[1] * 2; float sized[N];",
                  "", "table[3 * n] == 7 && sized.length() == 6"},
                 {"void f(int a, out int b, inout int c) { a++; b = a; c += a; }",
                  "int x = n, y, z = 5; f(x, y, z);", "x == 1 && y == 2 && z == 7"},
                 {"int f(int a) { return 1; } int f(float a) { return 2; } int f(vec2 a) { return 3; }", "",
                  "f(n) == 1 && f(k) == 2 && f(ivec2(n)) == 3"},
                 {"float twice = 2 * given;", "", "twice == 2"});
}

TEST(arrays_are_passed_in_and_out_in_the_oldest_dialect_of_the_web) {
    const rastra_scene *scene =
        load_text("web.frag", "#version 100\nprecision highp float; float last(float[2] a) { return a[1]; }\n"
                              "void fill(out float a[2]) { a[1] = 1.0; }\n"
                              "void main() { float[2] b; fill(b); gl_FragColor = vec4(last(b)); }");
    assert_grey(keep_image(rastra_render(shared_renderer(), scene,
                                         &(rastra_render_options){.width = 9, .height = 9}, NULL)),
                4, 4, 1);
}

TEST(control_flow_follows_each_lane) {
    CHECK_CLAIMS(
        "330",
        {"",
         "int s = 0; for (int i = 0; i < 90 * n; i++) { if (i % 2 == 0) continue; if (i > 9) break; s += i; "
         "}",
         "s == 25"},
        {"", "int x = int(gl_FragCoord.x), i = 0; do i++; while (i < x * n);", "i == 4"},
        {"int f(int x) { for (int i = 0; ; i++) while (true) { if (i * i > x) return i; break; } }", "",
         "f(50 * n) == 8"},
        {"",
         "int r = 0; switch (n) { case 0: r = 9; case 1: r += 1; default: r += 2; break; case 2: r = 7; }",
         "r == 3"},
        {"", "int a = n, b = 2; for (int i = 0; i < 41 * n; i++) { int t = a; a = b; b = t; }",
         "a == 2 && b == 1"},
        {"", "int a = int(gl_FragCoord.x); for (int i = 0; i < (a & 3); i++) a = 3;", "a == 4"},
        {"int seed = 0; int next() { return ++seed; }",
         "int s = 0; for (int i = 0; i < 4 * n; i++) { int drawn = next(); s += drawn; }",
         "s == 10 && seed == 4"},
        {"void add(inout int to) { to += 2; } int twice(inout int to) { add(to); return to; }",
         "int a = 0, b = 0; for (int i = 0; i < 3 * n; i++) { int old = a++, got = twice(b); }",
         "a == 3 && b == 6"});
}

TEST(built_in_functions_give_their_formulas) {
    CHECK_CLAIMS(
        "300 es", {"uint packUnorm4x8(vec4 v) { return uint(v.x); }", "", "packUnorm4x8(vec4(k)) == 1u"},
        {"", "", "near(sin(k), 0.84147098) && near(cos(100.0 * k), 0.86231887) && near(tan(k), 1.5574077)"},
        {"", "",
         "near(asin(0.5 * k), 0.52359878) && near(atan(-k, -1.0), -2.3561945) && near(tanh(k), 0.76159416)"},
        {"", "",
         "near(pow(3.0 * k, 1.5), 5.1961524) && near(exp(k), 2.7182818) && near(log(10.0 * k), 2.3025851)"},
        {"", "",
         "mod(-k, 3.0) == 2.0 && fract(-0.25 * k) == 0.75 && roundEven(2.5 * k) == 2.0 && sign(-n) == -1"},
        {"", "",
         "smoothstep(0.0, 4.0, k) == 0.15625 && mix(2.0, 6.0, 0.25 * k) == 3.0 && step(1.0, k) == 1.0"},
        {"", "", "length(vec2(3, 4) * k) == 5.0 && cross(vec3(k, 0, 0), vec3(0, 1, 0)) == vec3(0, 0, 1)"},
        {"", "",
         "reflect(vec2(k, -1), vec2(0, 1)) == vec2(1) && refract(vec2(k, 0), vec2(0, 1), 2.0) == vec2(0)"},
        {"", "mat3 m = mat3(2, 0, 0, 1, 4, 0, 3, 5, k);",
         "determinant(m) == 8.0 && inverse(m) * m == mat3(1)"},
        {"", "", "packHalf2x16(vec2(k, -2)) == 0xc0003c00u && floatBitsToInt(k) == 0x3f800000"},
        {"", "vec2 p = gl_FragCoord.xy * k;",
         "dFdx(3.0 * p.x) == 3.0 && dFdy(floor(p.y)) == 1.0 && fwidth(p.x - p.y) == 2.0"});
}

TEST(fused_steps_compute_what_their_parts_do) {
    CHECK_CLAIMS(
        "330",
        {"", "uint h = uint(n) * 0x12345u;",
         "(h ^ h >> 8) * 3u == 0x36732u && float(h >> 12) * 0.5 == 9 && h * 2u + 1u == 0x2468bu"},
        {"", "",
         "distance(vec3(k, 2 * k, 3 * k), vec3(3, 5, 9)) - 2 == 5 && abs(k - 4) == 3 && max(k - 4, -1) == "
         "-1"},
        {"", "",
         "min(min(5 * k, 3 * k), 4) == 3 && (k + 2) * 3 == 9 && 7 - k * 2 == 5 && (k - 3) * 4 == -8"});
}

TEST(what_glsl_leaves_undefined_has_one_result) {
    CHECK_CLAIMS(
        "330",
        {"", "int zero = n - 1;", "5 / zero == 0 && 5u / uint(zero) == 0u && (1 << 31) / -n == 1 << 31"},
        {"", "int a[3] = int[](4, 5, 6);", "a[99 * n] == 6 && a[-n] == 4"},
        {"", "float a[200]; a[9999 * n] = 3;", "a[199] == 3 && a[0] == 0"},
        {"float f() { if (n > 5) return 1.0; }", "vec2 unset;", "unset == vec2(0) && f() == 0"},
        {"", "", "int(1e20 * k) > 2000000000 && 1 << 33 * n == 2"});
}

SUITE(glsl_language, CASE(the_preprocessor_expands_and_chooses),
      CASE(operators_and_constructors_work_on_every_type), CASE(structs_arrays_and_functions_pass_values),
      CASE(arrays_are_passed_in_and_out_in_the_oldest_dialect_of_the_web),
      CASE(control_flow_follows_each_lane), CASE(built_in_functions_give_their_formulas),
      CASE(fused_steps_compute_what_their_parts_do), CASE(what_glsl_leaves_undefined_has_one_result))
