#include "shader/stand_ins.h"

#include "shader/program.h"

#include <stdio.h>

typedef struct text_builder {
    ARRAY(char) text;
    bool failed;
} text_builder;

static void append_bytes(text_builder *to, const char *bytes, size_t length) {
    to->failed |= !ARRAY_RESERVE(&to->text, to->text.count + length + 1);
    if (to->failed)
        return;
    memcpy(to->text.items + to->text.count, bytes, length);
    to->text.count += length;
    to->text.items[to->text.count] = '\0';
}

PRINTF_LIKE(2, 3) static void append(text_builder *to, const char *format, ...) {
    char line[3 * MOST_NAME_LENGTH];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    append_bytes(to, line, strlen(line));
}

/* Shadertoy. */

static size_t word_length(const char *text) {
    return strspn(text, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_");
}

/* Past the comment, the word or the character that `text` starts with. */
static const char *skip_token(const char *text) {
    if (text[0] == '/' && text[1] == '/')
        return text + strcspn(text, "\r\n");
    if (text[0] == '/' && text[1] == '*') {
        const char *end = strstr(text + 2, "*/");
        return end ? end + 2 : text + strlen(text);
    }
    return text + max_size(word_length(text), 1);
}

static bool is_word_at(const char *text, const char *word) {
    return !strncmp(text, word, strlen(word)) && word_length(text) == strlen(word);
}

/* Where `name` follows `keyword` in one declaration, outside the comments. NULL if it does not. */
static const char *find_declaration(const char *text, const char *keyword, const char *name) {
    for (bool is_open = false; *text; text = skip_token(text)) {
        if (is_open && is_word_at(text, name))
            return text;
        is_open = is_word_at(text, keyword) || (is_open && !strchr(";({\n", *text));
    }
    return NULL;
}

static bool is_for_shadertoy(const char *text) {
    return text && strstr(text, "mainImage") && !find_declaration(text, "void", "main");
}

enum { PRELUDE_LINES = 3 };

/* The source loses any `#version` of its own. */
static void wrap_main_image(text_builder *to, const source_text *source, const char *version) {
    static const char *const inputs[][3] = {
        {"vec3", "iResolution", ""},    {"float", "iTime", ""},         {"float", "iTimeDelta", ""},
        {"float", "iFrameRate", ""},    {"int", "iFrame", ""},          {"float", "iChannelTime", "[4]"},
        {"vec4", "iMouse", ""},         {"vec4", "iDate", ""},          {"vec3", "iChannelResolution", "[4]"},
        {"float", "iSampleRate", ""},   {"sampler2D", "iChannel0", ""}, {"sampler2D", "iChannel1", ""},
        {"sampler2D", "iChannel2", ""}, {"sampler2D", "iChannel3", ""}, {"float", "iGlobalTime", ""}};
    append(to, "#version %s\n#define HW_PERFORMANCE 1\nprecision highp float; ", version);
    for (size_t i = 0; i < COUNT_OF(inputs); i++)
        if (strstr(source->text, inputs[i][1]) && !find_declaration(source->text, "uniform", inputs[i][1]))
            append(to, "uniform %s %s%s; ", inputs[i][0], inputs[i][1], inputs[i][2]);
    append(to, "\n");

    const char *stated = strstr(source->text, "#version");
    const size_t start = to->text.count;
    append_bytes(to, source->text, strlen(source->text));
    if (stated && !to->failed)
        memset(to->text.items + start + (stated - source->text), ' ', strcspn(stated, "\r\n"));

    append(to,
           "\nlayout(location = 0) out vec4 rastra_color;\n"
           "void main() { rastra_color = vec4(0, 0, 0, 1); mainImage(rastra_color, gl_FragCoord.xy); }\n");
}

/* The other stages. */

/* One that a vertex shader can be told to fill. */
static bool is_plain_varying(const program_variable *each, rastra_stage stage, storage_class storage) {
    const type *own =
        stage == RASTRA_STAGE_FRAGMENT || storage == STORAGE_OUTPUT ? each->type : without_arrays(each->type);
    return each->stage == stage && each->storage == storage && own->kind == TYPE_FLOAT && !is_matrix(own) &&
           strncmp(each->name, "gl_", 3) != 0;
}

/* Positions and normals are those of the world. Any other pair of numbers is taken for texture coordinates.
 */
static const char *value_by_custom(const program_variable *input) {
    static const char *const values[STREAMS] = {
        [STREAM_POSITION] = "rastra_model * gl_Vertex",
        [STREAM_NORMAL] = "vec4(normalize(transpose(inverse(mat3(rastra_model))) * gl_Normal), 0)",
        [STREAM_UV] = "gl_MultiTexCoord0",
        [STREAM_UV2] = "gl_MultiTexCoord1",
        [STREAM_COLOR] = "gl_Color",
        [STREAM_TANGENT] = "vec4(mat3(rastra_model) * rastra_tangent.xyz, rastra_tangent.w)"};
    const vertex_stream stream = stream_by_custom(input->name);
    return values[!stream && without_arrays(input->type)->size == 2 ? STREAM_UV : stream];
}

static void write_vertex_shader(text_builder *to, const linked_program *others, rastra_stage next,
                                bool fills_image) {
    append(to, "#version 330 compatibility\nuniform mat4 rastra_model;\nin vec4 rastra_tangent;\n");
    for (int in_main = 0; in_main < 2; in_main++) {
        if (in_main)
            append(to, "void main() {\n");
        for (size_t i = 0; i < others->variable_count; i++) {
            const program_variable *each = &others->variables[i];
            const char *value = is_plain_varying(each, next, STORAGE_INPUT) ? value_by_custom(each) : NULL;
            if (value && in_main)
                append(to, "%s = %s(%s);\n", each->name, without_arrays(each->type)->name, value);
            else if (value)
                append(to, "out %s %s;\n", without_arrays(each->type)->name, each->name);
        }
    }
    append(to, "gl_FrontColor = gl_Color;\ngl_TexCoord[0] = gl_MultiTexCoord0;\ngl_Position = %s;\n}\n",
           fills_image ? "gl_Vertex" : "ftransform()");
}

/* It shows the colour that the last stage hands on, or else the material's. */
static void write_fragment_shader(text_builder *to, const linked_program *others, rastra_stage last) {
    const char *color = "gl_FrontMaterial.diffuse";
    size_t size = 4;
    append(to, "#version 330 compatibility\n");
    for (size_t i = 0; i < others->variable_count; i++) {
        const program_variable *each = &others->variables[i];
        if (each->stage == last && !strcmp(each->name, "gl_FrontColor"))
            color = "gl_Color";
        if (is_plain_varying(each, last, STORAGE_OUTPUT) && stream_by_custom(each->name) == STREAM_COLOR &&
            each->type->size >= 3) {
            color = each->name;
            size = each->type->size;
            append(to, "in %s %s;\n", each->type->name, color);
            break;
        }
    }
    append(to, "void main() { gl_FragColor = vec4(%s%s); }\n", color, size == 3 ? ", 1" : "");
}

static linked_program *link_whole(source_text sources[RASTRA_STAGES], bool fills_image, rastra_error *error) {
    source_text *vertex = &sources[RASTRA_STAGE_VERTEX], *fragment = &sources[RASTRA_STAGE_FRAGMENT];
    if (vertex->text && fragment->text)
        return link_program(sources, LINK_WHOLE, error);
    linked_program *others = link_program(sources, LINK_ONLY_CHECKS, error);
    if (!others)
        return NULL;

    rastra_stage next = RASTRA_STAGE_TESS_CONTROL, last = RASTRA_STAGE_GEOMETRY;
    while (next < RASTRA_STAGE_FRAGMENT && !sources[next].text)
        next++;
    while (last > RASTRA_STAGE_VERTEX && !sources[last].text)
        last--;

    text_builder written[2] = {0};
    if (!vertex->text) {
        write_vertex_shader(&written[0], others, next, fills_image);
        *vertex = (source_text){"which was left out", written[0].text.items, 1};
    }
    if (!fragment->text) {
        write_fragment_shader(&written[1], others, last);
        *fragment = (source_text){"which was left out", written[1].text.items, 1};
    }
    release_linked(others);

    linked_program *linked = written[0].failed || written[1].failed
                                 ? or_out_of_memory(NULL, error)
                                 : link_program(sources, LINK_WHOLE, error);
    free(written[0].text.items);
    free(written[1].text.items);
    return linked;
}

/* `version` is that of a Shadertoy shader, and NULL for any other. */
static linked_program *link_as(const source_text given[RASTRA_STAGES], const char *version, bool only_checks,
                               bool fills_image, rastra_error *error) {
    source_text sources[RASTRA_STAGES];
    memcpy(sources, given, sizeof sources);
    text_builder wrapped = {0};
    if (version) {
        wrap_main_image(&wrapped, &given[RASTRA_STAGE_FRAGMENT], version);
        sources[RASTRA_STAGE_FRAGMENT].text = wrapped.text.items;
        sources[RASTRA_STAGE_FRAGMENT].first_line -= PRELUDE_LINES; /* it may wrap, and then wraps back */
    }

    linked_program *linked = wrapped.failed ? or_out_of_memory(NULL, error)
                             : only_checks  ? link_program(sources, LINK_ONLY_CHECKS, error)
                                            : link_whole(sources, fills_image, error);
    free(wrapped.text.items);
    return linked;
}

/* Shadertoy's language is GLSL ES, but other hosts give `mainImage` the laxer rules of the desktop. */
linked_program *link_with_stand_ins(const source_text sources[RASTRA_STAGES], bool only_checks,
                                    bool fills_image, rastra_error *error) {
    if (!is_for_shadertoy(sources[RASTRA_STAGE_FRAGMENT].text))
        return link_as(sources, NULL, only_checks, fills_image, error);

    rastra_error first = {0};
    linked_program *linked = link_as(sources, "300 es", only_checks, fills_image, &first);
    if (!linked && first.status == RASTRA_ERROR_FORMAT)
        return link_as(sources, "330 compatibility", only_checks, fills_image, error);
    if (!linked && error)
        *error = first;
    return linked;
}
