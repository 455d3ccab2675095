/* What fills a uniform or an attribute that nobody has bound, going by its name. */
#include "shader/program.h"

#include <stdio.h>

const char *const stream_names[STREAMS] = {NULL, "position", "normal", "uv", "uv2", "color", "tangent"};

/* Names are compared in lower case and without underscores. Each has a space on both sides. */
/* clang-format off */
static const char *const uniform_customs[] = {
    [QUANTITY_MODEL]           = " model world m rastramodel ",
    [QUANTITY_MODEL_VIEW]      = " modelview mv ",
    [QUANTITY_MODEL_VIEW_PROJECTION] = " modelviewprojection modelviewproj worldviewprojection mvp ",
    [QUANTITY_NORMAL_MATRIX]   = " normal n ",
    [QUANTITY_VIEW]            = " view v ",
    [QUANTITY_PROJECTION]      = " projection proj p ",
    [QUANTITY_VIEW_PROJECTION] = " viewprojection viewproj vp ",
    [QUANTITY_CAMERA_POSITION] = " cameraposition camerapos campos camera viewpos viewposition eyepos eyeposition ",
    [QUANTITY_TIME]            = " time globaltime ",
    [QUANTITY_RESOLUTION]      = " resolution ",
    [QUANTITY_MOUSE]           = " mouse ",
    [QUANTITY_FRAME]           = " frame ",
    [QUANTITY_FRAME_TIME]      = " timedelta delta ",
    [QUANTITY_FRAME_RATE]      = " framerate ",
    [QUANTITY_DATE]            = " date "};

static const struct {
    const char *name; /* after "gl_", and after "Front" or "Back" */
    quantity quantity;
} old_state[] = {
    {"ModelViewMatrix", QUANTITY_MODEL_VIEW},   {"ProjectionMatrix", QUANTITY_PROJECTION},
    {"TextureMatrix", QUANTITY_IDENTITY},       {"ModelViewProjectionMatrix", QUANTITY_MODEL_VIEW_PROJECTION},
    {"NormalMatrix", QUANTITY_NORMAL_MATRIX},   {"NormalScale", QUANTITY_NORMAL_SCALE},
    {"DepthRange", QUANTITY_DEPTH_RANGE},       {"Point", QUANTITY_POINT},
    {"Material", QUANTITY_MATERIAL},            {"LightModelProduct", QUANTITY_SCENE_COLOR},
    {"LightProduct", QUANTITY_LIGHT_PRODUCTS},  {"LightSource", QUANTITY_LIGHT_SOURCES},
    {"LightModel", QUANTITY_LIGHT_MODEL},       {"Fog", QUANTITY_FOG}};

/* The first whose word is in the name counts. */
static const struct {
    const char *word;
    vertex_stream stream;
} stream_customs[] = {
    {"bitangent", STREAM_NONE},  {"binormal", STREAM_NONE}, {"secondary", STREAM_NONE}, {"fog", STREAM_NONE},
    {"tangent", STREAM_TANGENT}, {"norm", STREAM_NORMAL},   {"col", STREAM_COLOR},
    {"uv1", STREAM_UV2},         {"uv2", STREAM_UV2},       {"texcoord1", STREAM_UV2},
    {"uv", STREAM_UV},           {"texc", STREAM_UV},       {"texturec", STREAM_UV},
    {"pos", STREAM_POSITION},    {"vertex", STREAM_POSITION}};
/* clang-format on */

typedef struct plain_name {
    char text[64];
} plain_name;

static plain_name make_plain(const char *name) {
    plain_name plain = {""};
    for (size_t length = 0; *name && length + 1 < sizeof plain.text; name++)
        if (*name != '_')
            plain.text[length++] = (char)(*name >= 'A' && *name <= 'Z' ? *name + 'a' - 'A' : *name);
    return plain;
}

static bool skip_prefix(const char **text, const char *prefix) {
    const bool has_it = !strncmp(*text, prefix, strlen(prefix));
    *text += has_it ? strlen(prefix) : 0;
    return has_it;
}

static void drop_suffix(char *text, const char *suffix) {
    const size_t length = strlen(text), dropped = strlen(suffix);
    if (length > dropped && !strcmp(text + length - dropped, suffix))
        text[length - dropped] = '\0';
}

/* It may start with u or i, as in "uModel" and "iTime", and a matrix may say that it is one. */
static quantity quantity_by_custom(const program_variable *uniform) {
    plain_name plain = make_plain(uniform->name);
    drop_suffix(plain.text, "matrix");
    drop_suffix(plain.text, "mat");

    const size_t starts = plain.text[0] == 'u' || plain.text[0] == 'i' ? 2 : 1;
    const bool may_be_letter = uniform->name[0] < 'a' || uniform->name[1]; /* `m` may be any matrix */
    for (size_t start = 0; start < starts; start++) {
        char word[sizeof plain.text + 2];
        const bool is_letter = snprintf(word, sizeof word, " %s ", plain.text + start) == 3;
        for (quantity each = QUANTITY_MODEL; each < COUNT_OF(uniform_customs); each++)
            if (strstr(uniform_customs[each], word) && suits_quantity(uniform->type, each) &&
                (may_be_letter || !is_letter))
                return each;
    }
    return QUANTITY_NONE;
}

static void find_old_state(const char *name, uniform_binding *binding) {
    skip_prefix(&name, "Front");
    binding->is_back = skip_prefix(&name, "Back");
    for (size_t i = 0; i < COUNT_OF(old_state) && !binding->quantity; i++)
        if (skip_prefix(&name, old_state[i].name))
            binding->quantity = old_state[i].quantity;
    binding->inverts = skip_prefix(&name, "Inverse");
    binding->transposes = skip_prefix(&name, "Transpose");
}

static bool bind_size(rastra_program *program, const char *size_name, const char *sampler_name) {
    const uniform_part size = find_uniform_part(program, size_name),
                       sampler = find_uniform_part(program, sampler_name);
    if (!size.type || !is_vector(size.type) || !sampler.type || sampler.type->kind != TYPE_SAMPLER)
        return true;
    return ARRAY_PUSH(&program->bindings,
                      (uniform_binding){.part = size,
                                        .quantity = QUANTITY_TEXTURE_SIZE,
                                        .sampler = (uint32_t)program->values[sampler.first]});
}

/* glslViewer has "u_tex0Resolution" for "u_tex0", and Shadertoy "iChannelResolution[0]" for "iChannel0". */
static bool bind_sizes_of(rastra_program *program, const char *sampler) {
    char name[MOST_NAME_LENGTH + 32];
    const char *channel = sampler;
    if (skip_prefix(&channel, "iChannel"))
        snprintf(name, sizeof name, "iChannelResolution[%s]", channel);
    else
        snprintf(name, sizeof name, "%sResolution", sampler);
    return bind_size(program, name, sampler);
}

static bool bind_uniform(rastra_program *program, const program_variable *uniform) {
    if (uniform->type->kind == TYPE_SAMPLER) {
        const sampler_form form = uniform->type->sampler;
        program->samplers[(size_t)program->values[uniform->first_value]].takes_material =
            form.shape == SHAPE_2D && !form.compares;
        return bind_sizes_of(program, uniform->name);
    }

    uniform_binding binding = {.part = {uniform->type, uniform->first_value, uniform->type->size, true}};
    const char *name = uniform->name;
    if (skip_prefix(&name, "gl_"))
        find_old_state(name, &binding);
    else if (!uniform->is_block)
        binding.quantity = quantity_by_custom(uniform);
    return !binding.quantity || !uniform->is_used || ARRAY_PUSH(&program->bindings, binding);
}

vertex_stream stream_by_custom(const char *name) {
    const plain_name plain = make_plain(name);
    if (!strncmp(plain.text, "glmultitexcoord", 15) && plain.text[15] > '1')
        return STREAM_NONE;
    for (size_t i = 0; i < COUNT_OF(stream_customs); i++)
        if (strstr(plain.text, stream_customs[i].word))
            return stream_customs[i].stream;
    return STREAM_NONE;
}

static bool is_attribute(const program_variable *each) {
    return each->stage == RASTRA_STAGE_VERTEX && each->storage == STORAGE_INPUT &&
           each->type->kind == TYPE_FLOAT && !is_matrix(each->type);
}

/* If nothing else takes the positions, the first attribute that is left does, as location 0 would in OpenGL.
 */
static void bind_attributes(rastra_program *program) {
    const linked_program *linked = program->linked;
    vertex_stream *first_left = NULL;
    bool has_position = false;
    for (size_t i = 0; i < linked->variable_count; i++) {
        const program_variable *each = &linked->variables[i];
        vertex_stream *stream = &program->streams[i];
        if (!is_attribute(each))
            continue;

        *stream = stream_by_custom(each->name);
        if (!*stream && each->location >= 0 && each->location <= 2)
            *stream = STREAM_POSITION + (vertex_stream)each->location;
        has_position |= *stream == STREAM_POSITION;
        if (!*stream && !first_left && is_vector(each->type) && each->location == NO_LOCATION &&
            strncmp(each->name, "gl_", 3) != 0)
            first_left = stream;
    }
    if (first_left && !has_position)
        *first_left = STREAM_POSITION;
}

bool bind_by_custom(rastra_program *program) {
    bind_attributes(program);
    for (size_t i = 0; i < program->linked->variable_count; i++) {
        const program_variable *each = &program->linked->variables[i];
        if (each->storage == STORAGE_UNIFORM && !bind_uniform(program, each))
            return false;
    }
    return true;
}
