/* Programs for the random frames, which suit any mesh. */
#include "random_scene.h"
#include "support.h"

#define VERSION "#version 400 compatibility\n"

static const char vertex[] = VERSION
    "out vec4 shade; out vec2 uv; noperspective out float linear; flat out int number; out vec3 normal;\n"
    "void main() { shade = gl_Color; uv = gl_MultiTexCoord0.xy; normal = gl_Normal; number = gl_VertexID;\n"
    "  linear = gl_Vertex.x; gl_PointSize = 3 + 2 * gl_Vertex.y; gl_ClipDistance[0] = 1.2 - gl_Vertex.z;\n"
    "  gl_Position = gl_ModelViewProjectionMatrix * (gl_Vertex + vec4(0.1 * sin(5 * gl_Vertex.yzx), 0)); }";

static const char plain_vertex[] = VERSION "void main() { gl_Position = ftransform(); }";

static const char evaluation[] = VERSION
    "layout(triangles, fractional_odd_spacing) in; out vec4 shade; void main() { vec3 t = gl_TessCoord;\n"
    "  gl_Position = t.x * gl_in[0].gl_Position + t.y * gl_in[1].gl_Position + t.z * gl_in[2].gl_Position;\n"
    "  gl_Position.y += t.x * t.y * t.z; shade = vec4(t, 0.7); }";

static const char control[] =
    VERSION "layout(vertices = 3) out; void main() { gl_out[gl_InvocationID].gl_Position = "
            "gl_in[gl_InvocationID].gl_Position;\n"
            "  gl_TessLevelOuter[gl_InvocationID] = 2.5; gl_TessLevelInner[0] = 1 + gl_PrimitiveID % 3; }";

static const char geometry[] = VERSION
    "layout(triangles) in; layout(line_strip, max_vertices = 4) out; out vec4 shade; void main() {\n"
    "  for (int i = 0; i < 2 + gl_PrimitiveIDIn % 3; i++) {\n"
    "    gl_Position = gl_in[i % 3].gl_Position; shade = vec4(i / 3.0, 1, 0.5, 0.6); EmitVertex(); } }";

static const char *const fragments[] = {
    VERSION "in vec4 shade; void main() { gl_FragColor = shade; }",
    VERSION
    "in vec2 uv; uniform sampler2D map; void main() { gl_FragColor = texture(map, uv * uv + sin(9 * uv)); }",
    VERSION
    "noperspective in float linear; flat in int number; void main() { if (fract(4 * linear) < 0.3) discard;\n"
    "  gl_FragColor = vec4(number % 5 / 4.0, gl_FrontFacing, gl_PointCoord.x, 0.8); }",
    VERSION "in vec3 normal; void main() { gl_FragDepth = gl_FragCoord.z + 0.01 * normal.x;\n"
            "  gl_FragColor = vec4(9 * fwidth(normalize(normal + 0.1)), 0.5); }",
    VERSION "in vec2 uv; void main() { float x = uv.x, i = 0; for (; i < 40 && x < 9; i++) x = x * x + 0.3;\n"
            "  if (i > 9) discard; gl_FragColor = vec4(i / 9, uv, 0.9); }"};

rastra_program *random_program(uint64_t *seed, bool has_triangles, const rastra_map *map) {
    rastra_program_desc desc = {.sources[RASTRA_STAGE_VERTEX].text = vertex};
    desc.sources[RASTRA_STAGE_FRAGMENT].text = fragments[(size_t)(next_random(seed) * 5)];

    const int stages = has_triangles ? (int)(next_random(seed) * 6) : 0;
    const bool tessellates = stages == 1 || stages == 3, emits = stages == 2 || stages == 3;
    if (tessellates || emits) {
        desc.sources[RASTRA_STAGE_VERTEX].text = plain_vertex;
        desc.sources[RASTRA_STAGE_FRAGMENT].text = fragments[0];
    }
    desc.sources[RASTRA_STAGE_TESS_CONTROL].text = tessellates ? control : NULL;
    desc.sources[RASTRA_STAGE_TESS_EVALUATION].text = tessellates ? evaluation : NULL;
    desc.sources[RASTRA_STAGE_GEOMETRY].text = emits ? geometry : NULL;

    rastra_error error;
    rastra_program *program = rastra_program_create(&desc, &error);
    if (!program || !rastra_program_set_texture(program, "map", map, 1, &error))
        fail_msg("%s", error.message);
    return program;
}
