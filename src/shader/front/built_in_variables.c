/* The variables, constants and structs whose names start with gl_: chapter 7 of GLSL 3.30. */
#include "shader/front/parser.h"

enum stage_bit {
    VERTEX = 1 << RASTRA_STAGE_VERTEX,
    CONTROL = 1 << RASTRA_STAGE_TESS_CONTROL,
    EVALUATION = 1 << RASTRA_STAGE_TESS_EVALUATION,
    GEOMETRY = 1 << RASTRA_STAGE_GEOMETRY,
    FRAGMENT = 1 << RASTRA_STAGE_FRAGMENT,
    PLACING = VERTEX | EVALUATION | GEOMETRY, /* each of these can be the last before the fragments */
    ANY_STAGE = PLACING | CONTROL | FRAGMENT
};

/* In place of a version: only with the fixed-function state, and only in GLSL ES 1.00. */
enum { OLD = -1 };

typedef struct built_in_row {
    const char *names; /* with a space after each */
    const char *type;
    storage_class storage;
    unsigned stages;
    int desktop, es;
    input_source source;
    unsigned extension;
} built_in_row;

#define EACH_MATRIX(NAME) NAME " " NAME "Inverse " NAME "Transpose " NAME "InverseTranspose "
#define STATE(NAMES, TYPE) \
    { NAMES, TYPE, STORAGE_UNIFORM, ANY_STAGE, OLD, NEVER, INPUT_VARYING, 0 }
#define OUTPUT(NAMES, TYPE, STAGES, DESKTOP, ES) \
    { NAMES, TYPE, STORAGE_OUTPUT, STAGES, DESKTOP, ES, INPUT_VARYING, 0 }
#define INPUT(NAMES, TYPE, STAGES, DESKTOP, ES, SOURCE) \
    { NAMES, TYPE, STORAGE_INPUT, STAGES, DESKTOP, ES, SOURCE, 0 }

/* clang-format off */
static const built_in_row variables[] = {
    OUTPUT("gl_Position ",     "vec4",    PLACING, 110, 100),
    OUTPUT("gl_PointSize ",    "float",   PLACING, 110, 100),
    OUTPUT("gl_ClipDistance ", "float[]", PLACING, 130, NEVER),
    OUTPUT("gl_ClipVertex gl_FrontColor gl_BackColor gl_FrontSecondaryColor gl_BackSecondaryColor ", "vec4", PLACING, OLD, NEVER),
    OUTPUT("gl_TexCoord ",     "vec4[]",  PLACING, OLD, NEVER),
    OUTPUT("gl_FogFragCoord ", "float",   PLACING, OLD, NEVER),

    INPUT("gl_VertexID ",   "int",   VERTEX, 130, 300, INPUT_VERTEX_ID),
    INPUT("gl_InstanceID ", "int",   VERTEX, 140, 300, INPUT_INSTANCE_ID),
    INPUT("gl_Normal ",     "vec3",  VERTEX, OLD, NEVER, INPUT_VARYING),
    INPUT("gl_FogCoord ",   "float", VERTEX, OLD, NEVER, INPUT_VARYING),
    INPUT("gl_Vertex gl_MultiTexCoord0 gl_MultiTexCoord1 gl_MultiTexCoord2 gl_MultiTexCoord3 gl_MultiTexCoord4 "
          "gl_MultiTexCoord5 gl_MultiTexCoord6 gl_MultiTexCoord7 ", "vec4", VERTEX, OLD, NEVER, INPUT_VARYING),
    INPUT("gl_Color gl_SecondaryColor ", "vec4", VERTEX | FRAGMENT, OLD, NEVER, INPUT_VARYING),
    {"gl_InstanceIDARB ", "int", STORAGE_INPUT, VERTEX, NEVER, NEVER, INPUT_INSTANCE_ID, EXTENSION_INSTANCES},

    INPUT("gl_in ",              "gl_PerVertex[]", CONTROL | EVALUATION | GEOMETRY, 150, 320, INPUT_VARYING),
    INPUT("gl_PatchVerticesIn ", "int",      CONTROL | EVALUATION, 150, 320, INPUT_PATCH_SIZE),
    INPUT("gl_PrimitiveID ",     "int",      CONTROL | EVALUATION | FRAGMENT, 150, 320, INPUT_PRIMITIVE_ID),
    INPUT("gl_InvocationID ",    "int",      CONTROL,    150, 320, INPUT_INVOCATION_ID),
    INPUT("gl_InvocationID ",    "int",      GEOMETRY,   400, 320, INPUT_INVOCATION_ID),
    INPUT("gl_TessCoord ",       "vec3",     EVALUATION, 150, 320, INPUT_TESS_COORD),
    INPUT("gl_TessLevelOuter ",  "float[4]", EVALUATION, 150, 320, INPUT_PATCH),
    INPUT("gl_TessLevelInner ",  "float[2]", EVALUATION, 150, 320, INPUT_PATCH),
    INPUT("gl_PrimitiveIDIn ",   "int",      GEOMETRY,   150, 320, INPUT_PRIMITIVE_ID),
    OUTPUT("gl_out ",            "gl_PerVertex[]", CONTROL, 150, 320),
    OUTPUT("gl_TessLevelOuter ", "float[4]", CONTROL,    150, 320),
    OUTPUT("gl_TessLevelInner ", "float[2]", CONTROL,    150, 320),
    OUTPUT("gl_PrimitiveID gl_Layer ", "int", GEOMETRY,  150, 320),

    INPUT("gl_FragCoord ",    "vec4",    FRAGMENT, 110, 100,   INPUT_FRAG_COORD),
    INPUT("gl_FrontFacing ",  "bool",    FRAGMENT, 110, 100,   INPUT_FRONT_FACING),
    INPUT("gl_PointCoord ",   "vec2",    FRAGMENT, 110, 100,   INPUT_POINT_COORD),
    INPUT("gl_ClipDistance ", "float[]", FRAGMENT, 130, NEVER, INPUT_VARYING),
    INPUT("gl_TexCoord ",     "vec4[]",  FRAGMENT, OLD, NEVER, INPUT_VARYING),
    INPUT("gl_FogFragCoord ", "float",   FRAGMENT, OLD, NEVER, INPUT_VARYING),
    OUTPUT("gl_FragColor ",   "vec4",    FRAGMENT, 110, OLD),
    OUTPUT("gl_FragData ",    "vec4[8]", FRAGMENT, 110, OLD),
    OUTPUT("gl_FragDepth ",   "float",   FRAGMENT, 110, 300),
    {"gl_FragDepthEXT ", "float", STORAGE_OUTPUT, FRAGMENT, NEVER, NEVER, INPUT_VARYING, EXTENSION_FRAG_DEPTH},

    {"gl_DepthRange ", "gl_DepthRangeParameters", STORAGE_UNIFORM, ANY_STAGE, 110, 100, INPUT_VARYING, 0},
    STATE(EACH_MATRIX("gl_ModelViewMatrix") EACH_MATRIX("gl_ProjectionMatrix") EACH_MATRIX("gl_ModelViewProjectionMatrix"), "mat4"),
    STATE(EACH_MATRIX("gl_TextureMatrix"), "mat4[8]"),
    STATE("gl_NormalMatrix ", "mat3"),
    STATE("gl_NormalScale ",  "float"),
    STATE("gl_ClipPlane gl_TextureEnvColor gl_EyePlaneS gl_EyePlaneT gl_EyePlaneR gl_EyePlaneQ gl_ObjectPlaneS "
          "gl_ObjectPlaneT gl_ObjectPlaneR gl_ObjectPlaneQ ", "vec4[8]"),
    STATE("gl_Point ",       "gl_PointParameters"),
    STATE("gl_FrontMaterial gl_BackMaterial ", "gl_MaterialParameters"),
    STATE("gl_LightSource ", "gl_LightSourceParameters[8]"),
    STATE("gl_LightModel ",  "gl_LightModelParameters"),
    STATE("gl_FrontLightModelProduct gl_BackLightModelProduct ", "gl_LightModelProducts"),
    STATE("gl_FrontLightProduct gl_BackLightProduct ", "gl_LightProducts[8]"),
    STATE("gl_Fog ",         "gl_FogParameters")};

#define PER_VERTEX "vec4 gl_Position float gl_PointSize float[8] gl_ClipDistance "

/* The first of a name that the language has counts. */
static const struct {
    const char *name;
    int desktop, es;
    const char *fields; /* a type and a name for each, with a space after each word */
} structs[] = {
    {"gl_DepthRangeParameters", 110, 100, "float near float far float diff "},
    {"gl_PerVertex", OLD, NEVER, PER_VERTEX "vec4 gl_ClipVertex vec4 gl_FrontColor vec4 gl_BackColor vec4 gl_FrontSecondaryColor "
                                 "vec4 gl_BackSecondaryColor vec4[8] gl_TexCoord float gl_FogFragCoord "},
    {"gl_PerVertex", 150, 320, PER_VERTEX},
    {"gl_PointParameters", OLD, NEVER, "float size float sizeMin float sizeMax float fadeThresholdSize float distanceConstantAttenuation "
                                       "float distanceLinearAttenuation float distanceQuadraticAttenuation "},
    {"gl_MaterialParameters", OLD, NEVER, "vec4 emission vec4 ambient vec4 diffuse vec4 specular float shininess "},
    {"gl_LightSourceParameters", OLD, NEVER,
     "vec4 ambient vec4 diffuse vec4 specular vec4 position vec4 halfVector vec3 spotDirection float spotExponent float spotCutoff "
     "float spotCosCutoff float constantAttenuation float linearAttenuation float quadraticAttenuation "},
    {"gl_LightModelParameters", OLD, NEVER, "vec4 ambient "},
    {"gl_LightModelProducts", OLD, NEVER, "vec4 sceneColor "},
    {"gl_LightProducts", OLD, NEVER, "vec4 ambient vec4 diffuse vec4 specular "},
    {"gl_FogParameters", OLD, NEVER, "vec4 color float density float start float end float scale "}};

static const struct {
    const char *names;
    int value, desktop, es;
} constants[] = {
    {"gl_MaxLights gl_MaxClipPlanes gl_MaxTextureUnits gl_MaxTextureCoords ", 8, OLD, NEVER},
    {"gl_MaxDrawBuffers ", 8, 110, 100},
    {"gl_MaxVertexAttribs ", 16, 110, 100},
    {"gl_MaxVertexTextureImageUnits gl_MaxTextureImageUnits ", 32, 110, 100},
    {"gl_MaxCombinedTextureImageUnits ", 160, 110, 100},
    {"gl_MaxVertexUniformComponents gl_MaxFragmentUniformComponents ", 16384, 110, NEVER},
    {"gl_MaxVertexUniformVectors gl_MaxFragmentUniformVectors ", 4096, 410, 100},
    {"gl_MaxVaryingFloats ", MOST_VARYING_WORDS, 110, NEVER},
    {"gl_MaxVaryingComponents ", MOST_VARYING_WORDS, 130, NEVER},
    {"gl_MaxVaryingVectors ", MOST_VARYING_WORDS / 4, 410, OLD},
    {"gl_MaxVertexOutputVectors gl_MaxFragmentInputVectors ", MOST_VARYING_WORDS / 4, NEVER, 300},
    {"gl_MaxClipDistances ", MOST_CLIP_DISTANCES, 130, NEVER},
    {"gl_MinProgramTexelOffset ", -8, 130, 300},
    {"gl_MaxProgramTexelOffset ", 7, 130, 300},
    {"gl_MaxVertexOutputComponents gl_MaxGeometryInputComponents gl_MaxGeometryOutputComponents gl_MaxFragmentInputComponents "
     "gl_MaxGeometryVaryingComponents gl_MaxTessControlInputComponents gl_MaxTessControlOutputComponents "
     "gl_MaxTessEvaluationInputComponents gl_MaxTessEvaluationOutputComponents gl_MaxTessPatchComponents ", MOST_VARYING_WORDS, 150, 320},
    {"gl_MaxGeometryTextureImageUnits gl_MaxTessControlTextureImageUnits gl_MaxTessEvaluationTextureImageUnits ", 32, 150, 320},
    {"gl_MaxGeometryUniformComponents gl_MaxTessControlUniformComponents gl_MaxTessEvaluationUniformComponents ", 16384, 150, 320},
    {"gl_MaxGeometryTotalOutputComponents gl_MaxTessControlTotalOutputComponents ", 4096, 150, 320},
    {"gl_MaxGeometryOutputVertices ", MOST_EMITTED_VERTICES, 150, 320},
    {"gl_MaxPatchVertices ", MOST_PATCH_VERTICES, 150, 320},
    {"gl_MaxTessGenLevel ", MOST_TESSELLATION, 150, 320}};
/* clang-format on */

static bool is_offered(const language *in, int desktop, int es) {
    if ((in->is_es ? es : desktop) == OLD)
        return in->is_es ? in->version == 100 : in->has_old_state;
    return is_since(in, desktop, es);
}

static bool is_listed(const char *names, const word *name) {
    const size_t length = strlen(name->text);
    for (; *names; names = strchr(names, ' ') + 1)
        if (!strncmp(names, name->text, length) && names[length] == ' ')
            return true;
    return false;
}

/* Such as "vec4[8]". It ends at a space. */
static const type *type_of_text(parser *p, const char *text) {
    const size_t length = strcspn(text, "[ ");
    const type *named = find_symbol(p, intern(p->words, text, length))->type;
    return text[length] == '[' ? array_type(p->c, p->c->latest, named, strtoul(text + length + 1, NULL, 10))
                               : named;
}

static symbol *declare_struct(parser *p, const char *name, const char *text) {
    ARRAY(struct_field) fields = {0};
    while (*text) {
        const char *field_name = strchr(text, ' ') + 1;
        const size_t length = strcspn(field_name, " ");
        const struct_field made = {.name = intern(p->words, field_name, length)->text,
                                   .type = type_of_text(p, text)};
        APPEND(p->c, &fields, made);
        text = field_name + length + 1;
    }

    symbol *made = declare_built_in(p, name, SYMBOL_TYPE);
    made->type = struct_type(p->c, p->c->latest, name, fields.items, fields.count);
    return made;
}

static symbol *declare_variable(parser *p, const word *name, variable described) {
    symbol *made = declare_built_in(p, name->text, SYMBOL_VARIABLE);
    described.name = name->text;
    described.place = p->c->latest;
    described.location = NO_LOCATION;
    described.is_built_in = true;
    made->variable = SCRATCH_COPY(p->c, variable, &described, 1);
    APPEND(p->c, &p->unit->globals, made->variable);
    return made;
}

static symbol *declare_row(parser *p, const word *name, const built_in_row *row) {
    const type *of = type_of_text(p, row->type);
    const bool is_block = without_arrays(of)->kind == TYPE_STRUCT && row->storage != STORAGE_UNIFORM;
    symbol *made = declare_variable(
        p, name,
        (variable){.type = of,
                   .block_name = is_block ? "gl_PerVertex" : NULL,
                   .storage = row->storage,
                   .source = row->source,
                   .interpolation = of->kind == TYPE_INT ? INTERPOLATE_FLAT : INTERPOLATE_SMOOTH,
                   .is_patch = !strncmp(name->text, "gl_TessLevel", 12),
                   .is_per_vertex = is_block});
    if (is_block)
        size_per_vertex_array(p, made->variable, p->c->latest);
    return made;
}

symbol *find_symbol(parser *p, word *name) {
    const language *in = p->language;
    if (name->symbol || strncmp(name->text, "gl_", 3) != 0)
        return name->symbol;

    for (const built_in_row *row = variables; row < variables + COUNT_OF(variables); row++) {
        const bool is_there = is_offered(in, row->desktop, row->es) || in->extensions & row->extension;
        if (is_there && row->stages >> p->unit->stage & 1 && is_listed(row->names, name))
            return declare_row(p, name, row);
    }
    for (size_t i = 0; i < COUNT_OF(structs); i++)
        if (is_offered(in, structs[i].desktop, structs[i].es) && !strcmp(structs[i].name, name->text))
            return declare_struct(p, structs[i].name, structs[i].fields);

    for (size_t i = 0; i < COUNT_OF(constants); i++) {
        if (!is_offered(in, constants[i].desktop, constants[i].es) || !is_listed(constants[i].names, name))
            continue;
        const uint32_t *bits = SCRATCH_COPY(p->c, uint32_t, &(uint32_t){(uint32_t)constants[i].value}, 1);
        return declare_variable(p, name,
                                (variable){.type = scalar_type(TYPE_INT),
                                           .storage = STORAGE_GLOBAL,
                                           .is_const = true,
                                           .constant = bits});
    }
    return NULL;
}

symbol *find_symbol_named(parser *p, const char *name) {
    return find_symbol(p, intern(p->words, name, strlen(name)));
}

/* 0 if the layout has not told it yet. */
static uint32_t vertices_in_array(const translation_unit *unit, const variable *array) {
    if (unit->stage == RASTRA_STAGE_GEOMETRY)
        return vertices_of_layout(unit->layout.input);
    return array->storage == STORAGE_OUTPUT ? (uint32_t)unit->layout.vertices : MOST_PATCH_VERTICES;
}

void size_per_vertex_array(parser *p, variable *array, source_place place) {
    const uint32_t vertices = vertices_in_array(p->unit, array), length = array->type->length;
    if (!vertices || length == vertices)
        return;

    /* GPUs let a patch's array be as short as the patch. */
    const bool may_differ = array->storage == STORAGE_INPUT && p->unit->stage != RASTRA_STAGE_GEOMETRY;
    if ((length && !may_differ) || array->least_length > vertices)
        refuse(p->c, place, "'%s' has an element for each vertex, and there are %u of those", array->name,
               vertices);
    if (!length)
        array->type = array_type(p->c, place, array->type->element, vertices);
}
