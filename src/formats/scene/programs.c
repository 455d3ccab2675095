/* The programs of a scene file: their stages, their attributes and their uniforms. */
#include "formats/glsl/shader_files.h"
#include "formats/io/words.h"
#include "formats/scene/reader.h"
#include "shader/program.h"

#include <stdio.h>

/* The first are in the order of rastra_stage. */
static const scene_key program_keys[] = {
    {.name = "vertex"},   {.name = "tess_control"}, {.name = "tess_evaluation"}, {.name = "geometry"},
    {.name = "fragment"}, {.name = "attributes"},   {.name = "uniforms"},        {.name = NULL}};

/* Stages. */

static bool is_source_itself(const tree *from) {
    return strpbrk(from->text, "\n;{");
}

/* Unless its lines are those of the scene file, they count from its own start. */
static bool take_source(scene_reader *reader, const tree *from, rastra_stage stage, shader_files *files) {
    char name[PATH_SIZE];
    snprintf(name, sizeof name, "%.600s:%zu, in its %s", reader->in->name, from->line, stage_name(stage));
    files->desc.sources[stage] = (rastra_source){
        .text = from->text,
        .name = from->is_literal ? reader->in->name : arena_copy_text(&files->storage, name, strlen(name)),
        .first_line = from->is_literal ? from->line + 1 : 1};
    return allocated(reader->load, files->desc.sources[stage].name);
}

static bool read_stage(scene_reader *reader, const tree *from, rastra_stage stage, shader_files *files) {
    if (is_source_itself(from))
        return take_source(reader, from, stage, files);

    file_path found;
    input in;
    const bool ok = open_named_file(reader, from, &found, &in) && input_decode_text(&in) &&
                    add_shader_file(files, &in, stage);
    input_close(&in);
    return ok;
}

static rastra_program *compile_stages(scene_reader *reader, const tree *from) {
    shader_files files = {0};
    for (rastra_stage stage = 0; stage < RASTRA_STAGES; stage++) {
        const tree *source = tree_find(from, program_keys[stage].name);
        if (source && !read_stage(reader, source, stage, &files)) {
            arena_free(&files.storage);
            return NULL;
        }
    }
    return compile_shader_files(&files, reader->load, false);
}

/* Many materials may differ only in their uniforms, so the same stages are compiled once. */
static const rastra_program *find_compiled(scene_reader *reader, const tree *from) {
    char recipe[RASTRA_STAGES * (NAME_SIZE + 1)] = "";
    for (rastra_stage stage = 0; stage < RASTRA_STAGES; stage++) {
        const tree *source = tree_find(from, program_keys[stage].name);
        char *end = recipe + strlen(recipe);
        if (!source || is_source_itself(source) || strlen(source->text) >= NAME_SIZE)
            snprintf(end, NAME_SIZE + 1, "{%p\n", (const void *)source);
        else
            snprintf(end, NAME_SIZE + 1, "%s\n", source->text);
    }

    const size_t number = name_table_find(&reader->program_numbers, recipe);
    if (number != NOT_FOUND)
        return reader->compiled.items[number];
    if (!allocated(reader->load,
                   ARRAY_RESERVE(&reader->compiled, reader->compiled.count + 1) &&
                       name_table_set(&reader->program_numbers, recipe, reader->compiled.count)))
        return NULL;
    rastra_program *made = compile_stages(reader, from);
    return reader->compiled.items[reader->compiled.count++] = made;
}

/* Uniforms. */

typedef struct uniform_reader {
    scene_reader *reader;
    rastra_program *program;
    const char *name;
    uniform_part part;
} uniform_reader;

static size_t count_numbers(const tree *from) {
    size_t count = from->kind != TREE_LIST;
    for (size_t i = 0; from->kind == TREE_LIST && i < from->count; i++)
        count += count_numbers(from->items[i]);
    return count;
}

/* Each may be animated. Those past the end of an array are dropped, as in OpenGL. */
static bool read_each_number(const uniform_reader *in, const tree *from, size_t *next) {
    for (size_t i = 0; from->kind == TREE_LIST && i < from->count; i++)
        if (!read_each_number(in, from->items[i], next))
            return false;
    if (from->kind == TREE_LIST || *next == in->part.room)
        return true;

    double *value = &in->program->values[in->part.first + (*next)++];
    const int truth = word_number(from->text, "false|true");
    *value = truth > 0;
    return truth >= 0 ||
           read_value(in->reader, from, &(scene_key){in->name, VALUE_DOUBLE, 0, -1e300, 1e300, NULL}, value);
}

static bool read_uniform_numbers(const uniform_reader *in, const tree *from) {
    const bool moves_as_vector = from->kind == TREE_MAPPING && in->part.type->size == 3;
    const size_t count = moves_as_vector ? 3 : count_numbers(from);
    if (!make_room_for_numbers(in->program, in->name, in->part, count, in->reader->load->error))
        return blame_node(in->reader, from);
    if (moves_as_vector)
        return read_value(in->reader, from, &(scene_key){.name = in->name, .type = VALUE_VECTOR},
                          &in->program->values[in->part.first]);
    return read_each_number(in, from, &(size_t){0});
}

/* A cube or an array of layers has a list of textures. */
static bool read_sampler(const uniform_reader *in, const tree *from) {
    const size_t count = from->kind == TREE_LIST ? from->count : 1;
    const bool was_given = in->program->samplers[(size_t)in->program->values[in->part.first]].count;
    if (was_given)
        return FAIL_NODE(in->reader, from, "the uniform '%.100s' is given twice", in->name);
    rastra_map *maps = make_layers(in->program, in->name, in->part, count, in->reader->load->error);
    if (!maps)
        return blame_node(in->reader, from);

    for (size_t i = 0; i < count; i++)
        if (!read_scene_map(in->reader, from->kind == TREE_LIST ? from->items[i] : from, false, NULL,
                            &maps[i]))
            return false;
    return true;
}

static bool read_uniform(scene_reader *reader, rastra_program *program, const char *name, const tree *from);

/* A struct may be a mapping of its members, and an array of those a list. */
static bool read_uniform_parts(const uniform_reader *in, const tree *from) {
    char name[2 * MOST_NAME_LENGTH];
    const bool is_list = from->kind == TREE_LIST;
    for (size_t i = 0; i < from->count; i++) {
        if (is_list)
            snprintf(name, sizeof name, "%s[%zu]", in->name, i);
        else
            snprintf(name, sizeof name, "%s.%s", in->name, from->items[i++]->text);
        if (!read_uniform(in->reader, in->program, name, from->items[i]))
            return false;
    }
    return true;
}

static bool read_uniform(scene_reader *reader, rastra_program *program, const char *name, const tree *from) {
    const uniform_reader in = {reader, program, name, find_uniform_part(program, name)};
    const type *of = in.part.type;
    if (!of || !in.part.is_used)
        return true;
    if (strlen(name) > MOST_NAME_LENGTH)
        return FAIL_NODE(reader, from, "the name of this uniform is too long");
    if (tree_is_null(from))
        return FAIL_NODE(reader, from, "the uniform '%.100s' has no value; a \"#rrggbb\" needs quotes", name);
    if (of->kind == TYPE_SAMPLER)
        return read_sampler(&in, from);

    const bool has_members = of->kind == TYPE_STRUCT && from->kind == TREE_MAPPING;
    const bool has_elements =
        of->kind == TYPE_ARRAY && from->kind == TREE_LIST && !is_basic(without_arrays(of));
    if (has_members || has_elements)
        return read_uniform_parts(&in, from);

    const char *text = from->text;
    if (from->kind == TREE_SCALAR && !parse_number(&text, ',', &(double){0}))
        return set_uniform_from_word(program, name, from->text, reader->load->error) ||
               blame_node(reader, from);
    return read_uniform_numbers(&in, from);
}

static bool expect_names(scene_reader *reader, const tree *from, const char *what) {
    return !from || from->kind == TREE_MAPPING ||
           FAIL_NODE(reader, from, "'%s' needs names and values", what);
}

static bool read_bindings(scene_reader *reader, const tree *from, rastra_program *program) {
    const tree *attributes = tree_find(from, "attributes"), *uniforms = tree_find(from, "uniforms");
    if (!expect_names(reader, attributes, "attributes") || !expect_names(reader, uniforms, "uniforms"))
        return false;

    for (size_t i = 0; attributes && i < attributes->count; i += 2) {
        const tree *const *pair = &attributes->items[i];
        if (!rastra_program_bind_attribute(program, pair[0]->text, pair[1]->text, reader->load->error))
            return blame_node(reader, pair[1]);
    }
    for (size_t i = 0; uniforms && i < uniforms->count; i += 2)
        if (!read_uniform(reader, program, uniforms->items[i]->text, uniforms->items[i + 1]))
            return false;
    return true;
}

bool read_program(scene_reader *reader, const tree *from, const rastra_program **program) {
    if (!from)
        return true;
    const rastra_program *compiled =
        check_keys(reader, from, "a program", program_keys) ? find_compiled(reader, from) : NULL;
    rastra_program *made = rastra_program_copy(compiled, reader->load->error);
    if (!keep_program(reader->scene, made, reader->load))
        return false;
    *program = made;
    return read_bindings(reader, from, made);
}
