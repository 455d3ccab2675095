/* The workloads that are GLSL. Both renderers get the same text. */
#include "timing.h"

#include <stdio.h>

#define HEAD "#version 400 compatibility\nuniform mat4 model, to_clip; uniform vec3 eye, color;\n"

const char *const marching_program[RASTRA_STAGES] = {
    [RASTRA_STAGE_VERTEX] = HEAD "void main() { gl_Position = vec4(gl_Vertex.xy, 0, 1); }",
    [RASTRA_STAGE_FRAGMENT] =
        HEAD "float gyroid(vec3 p) { return 0.5 * (abs(dot(sin(p), cos(p.yzx))) - 0.1); }\n"
             "float solid(vec3 p) { return max(length(p) - 4, gyroid(2 * p) / 2); }\n"
             "void main() {\n"
             "  vec3 ray = normalize(vec3((gl_FragCoord.xy - vec2(960, 540)) / 1080, -1)), p = 3 * eye;\n"
             "  int steps = 0;\n"
             "  for (float d = 1; steps < 48 && d > 0.01 && d < 8; steps++) p += ray * (d = solid(p));\n"
             "  gl_FragColor = vec4(color * steps / 30, 1); }"};

static const char lit_fragment[] =
    HEAD "in vec3 place, normal;\n"
         "void main() {\n"
         "  vec3 n = normalize(normal), v = normalize(eye - place), sum = 0.1 * color;\n"
         "  for (int i = 0; i < 4; i++) {\n"
         "    vec3 l = normalize(vec3(5 * sin(i), 3, 5 * cos(i)) - place);\n"
         "    sum += 0.3 * max(dot(n, l), 0) * (color + pow(max(dot(n, normalize(l + v)), 0), 40.5)); }\n"
         "  gl_FragColor = vec4(sum, 1); }";

static const char lit_vertex[] =
    HEAD "out vec3 place, normal;\n"
         "void main() { gl_Position = to_clip * gl_Vertex;\n"
         "  place = (model * gl_Vertex).xyz; normal = mat3(model) * gl_Normal; }";

const char *const lit_program[RASTRA_STAGES] = {
    [RASTRA_STAGE_VERTEX] = lit_vertex, [RASTRA_STAGE_FRAGMENT] = lit_fragment};

const char *const tessellating_program[RASTRA_STAGES] = {
    [RASTRA_STAGE_VERTEX] = HEAD "out vec3 a; void main() { a = gl_Vertex.xyz; }",
    [RASTRA_STAGE_TESS_CONTROL] = HEAD
    "layout(vertices = 3) out; in vec3 a[]; out vec3 b[];\n"
    "void main() { b[gl_InvocationID] = a[gl_InvocationID]; "
    "gl_TessLevelOuter[0] = gl_TessLevelOuter[1] = gl_TessLevelOuter[2] = gl_TessLevelInner[0] = 6; }",
    [RASTRA_STAGE_TESS_EVALUATION] = HEAD "layout(triangles) in; in vec3 b[]; out vec3 place, normal;\n"
                                          "void main() {\n"
                                          "  vec3 n = normalize(mat3(b[0], b[1], b[2]) * gl_TessCoord);\n"
                                          "  vec4 p = vec4(n * (1 + 0.04 * sin(30 * n.y)), 1);\n"
                                          "  gl_Position = to_clip * p; place = (model * p).xyz; normal = "
                                          "mat3(model) * (n - vec3(0, cos(30 * n.y), 0)); }",
    [RASTRA_STAGE_FRAGMENT] = lit_fragment};

rastra_program *program_of(const char *const sources[RASTRA_STAGES], rastra_color color) {
    rastra_program_desc desc = {0};
    for (size_t i = 0; i < RASTRA_STAGES; i++)
        desc.sources[i].text = sources[i];

    rastra_program *program = must_have(rastra_program_create(&desc, NULL));
    rastra_program_bind_uniform(program, "to_clip", "model_view_projection", NULL);
    rastra_program_bind_uniform(program, "eye", "camera_position", NULL);
    rastra_program_set_uniform(program, "color", (const double[]){color.r, color.g, color.b}, 3, NULL);
    return program;
}

void print_compile_times(void) {
    puts("\n| program | ms to compile |\n| --- | --: |");
    workload work;
    for (size_t number = 0; make_workload(number, &work); number++) {
        if (!work.program)
            continue;

        double times[FRAMES];
        for (int i = 0; i < FRAMES; i++) {
            const double start = now_ms();
            rastra_program_free(program_of(work.program, (rastra_color){0}));
            times[i] = now_ms() - start;
        }
        printf("| %s | %.2f |\n", work.name, median_of(times));
    }
}
