/* Finds uniforms by their names, and gives them values or textures. */
#include "shader/program.h"

const char *const quantity_names[NAMED_QUANTITIES] = {[QUANTITY_MODEL] = "model",
                                                      [QUANTITY_MODEL_VIEW] = "model_view",
                                                      [QUANTITY_MODEL_VIEW_PROJECTION] =
                                                          "model_view_projection",
                                                      [QUANTITY_NORMAL_MATRIX] = "normal_matrix",
                                                      [QUANTITY_VIEW] = "view",
                                                      [QUANTITY_PROJECTION] = "projection",
                                                      [QUANTITY_VIEW_PROJECTION] = "view_projection",
                                                      [QUANTITY_CAMERA_POSITION] = "camera_position",
                                                      [QUANTITY_TIME] = "time",
                                                      [QUANTITY_RESOLUTION] = "resolution",
                                                      [QUANTITY_MOUSE] = "mouse"};

bool suits_quantity(const type *of, quantity asked) {
    if (asked <= QUANTITY_VIEW_PROJECTION)
        return is_matrix(of);
    if (asked == QUANTITY_TIME || (asked >= QUANTITY_FRAME && asked <= QUANTITY_FRAME_RATE))
        return is_scalar(of) && is_numeric(of);
    return is_vector(of) && is_numeric(of);
}

static size_t name_length(const char *text) {
    return strcspn(text, ".[");
}

static bool is_named(const char *name, const char *path) {
    return name && strlen(name) == name_length(path) && !strncmp(name, path, strlen(name));
}

/* Takes the name of a member off the path. */
static bool enter_member(uniform_part *part, const char **path) {
    const struct_field *member =
        part->type->kind == TYPE_STRUCT ? find_field(part->type, *path, name_length(*path)) : NULL;
    if (!member)
        return false;

    *path += name_length(*path);
    *part = (uniform_part){member->type, part->first + member->offset, member->type->size, part->is_used};
    return true;
}

/* The same for an index and its closing bracket. */
static bool enter_element(uniform_part *part, const char **path) {
    char *end;
    const unsigned long index = strtoul(*path, &end, 10);
    if (part->type->kind != TYPE_ARRAY || end == *path || *end != ']' || index >= part->type->length)
        return false;

    const uint32_t skipped = (uint32_t)index * part->type->element->size;
    *path = end + 1;
    *part =
        (uniform_part){part->type->element, part->first + skipped, part->type->size - skipped, part->is_used};
    return true;
}

/* A block's members go by their own names, or by that of the block or of its instance. */
static uniform_part part_of(const program_variable *uniform, const char *path) {
    uniform_part part = {uniform->type, uniform->first_value, uniform->type->size, uniform->is_used};
    if (is_named(uniform->name, path) || is_named(uniform->instance_name, path))
        path += name_length(path);
    else if (!uniform->is_block || !enter_member(&part, &path))
        return (uniform_part){0};

    while (*path) {
        const char opening = *path++;
        if (!(opening == '.' ? enter_member(&part, &path) : opening == '[' && enter_element(&part, &path)))
            return (uniform_part){0};
    }
    return part;
}

uniform_part find_uniform_part(const rastra_program *program, const char *name) {
    const linked_program *linked = program->linked;
    uniform_part found = {0};
    for (size_t i = 0; i < linked->variable_count && !found.type; i++)
        if (linked->variables[i].storage == STORAGE_UNIFORM)
            found = part_of(&linked->variables[i], name);
    return found;
}

/* Stops filling in any of these values. */
static void unbind_values(rastra_program *program, uint32_t first, size_t count) {
    size_t kept = 0;
    for (size_t i = 0; i < program->bindings.count; i++) {
        const uniform_part *bound = &program->bindings.items[i].part;
        if (bound->first >= first + count || bound->first + bound->type->size <= first)
            program->bindings.items[kept++] = program->bindings.items[i];
    }
    program->bindings.count = kept;
}

bool make_room_for_numbers(rastra_program *program, const char *name, uniform_part part, size_t count,
                           rastra_error *error) {
    if (holds(part.type, TYPE_SAMPLER))
        return FAIL(error, RASTRA_ERROR_ARGUMENT, "the uniform '%.100s' is %s, which takes a texture", name,
                    part.type->name);

    const uint32_t size = without_arrays(part.type)->size;
    const bool has_elements = part.type->kind == TYPE_ARRAY || part.room > size;
    if (has_elements ? count % size != 0 : count != size)
        return FAIL(error, RASTRA_ERROR_ARGUMENT,
                    "the uniform '%.100s' is %s, which takes %u number%s%s, not %zu", name, part.type->name,
                    size, size > 1 ? "s" : "", has_elements ? " for each element" : "", count);

    unbind_values(program, part.first, min_size(count, part.room));
    return true;
}

bool rastra_program_set_uniform(rastra_program *program, const char *name, const double *values, size_t count,
                                rastra_error *error) {
    const uniform_part part = find_uniform_part(program, name);
    if (!part.type || !part.is_used)
        return true;
    if (!make_room_for_numbers(program, name, part, count, error))
        return false;

    for (size_t i = 0; i < min_size(count, part.room); i++)
        program->values[part.first + i] = values[i];
    return true;
}

double *rastra_program_uniform(rastra_program *program, const char *name, size_t *count) {
    const uniform_part part = find_uniform_part(program, name);
    const bool has_numbers = part.type && !holds(part.type, TYPE_SAMPLER);
    if (count)
        *count = has_numbers ? part.type->size : 0;
    if (!has_numbers)
        return NULL;

    unbind_values(program, part.first, part.type->size);
    return &program->values[part.first];
}

bool rastra_program_bind_uniform(rastra_program *program, const char *name, const char *quantity_name,
                                 rastra_error *error) {
    quantity asked = QUANTITY_MODEL;
    while (asked < NAMED_QUANTITIES && strcmp(quantity_names[asked], quantity_name) != 0)
        asked++;
    if (asked == NAMED_QUANTITIES)
        return FAIL(error, RASTRA_ERROR_ARGUMENT,
                    "the uniform '%.100s' cannot be '%.60s'; give numbers, or one of model, view, "
                    "projection, model_view, "
                    "view_projection, model_view_projection, normal_matrix, camera_position, time, "
                    "resolution and mouse",
                    name, quantity_name);

    const uniform_part part = find_uniform_part(program, name);
    if (!part.type || !part.is_used)
        return true;
    if (!suits_quantity(part.type, asked))
        return FAIL(error, RASTRA_ERROR_ARGUMENT, "the uniform '%.100s' is %s, which cannot hold the %s",
                    name, part.type->name, quantity_name);

    unbind_values(program, part.first, part.type->size);
    return ARRAY_PUSH(&program->bindings, (uniform_binding){.part = part, .quantity = asked}) ||
           FAIL_MEMORY(error);
}

static bool check_layers(const char *name, const type *of, size_t count, rastra_error *error) {
    enum { CUBE_FACES = 6 };
    if (of->kind != TYPE_SAMPLER)
        return FAIL(error, RASTRA_ERROR_ARGUMENT, "the uniform '%.100s' is %s, which takes no texture", name,
                    of->name);
    if (of->sampler.shape == SHAPE_CUBE && count != CUBE_FACES)
        return FAIL(error, RASTRA_ERROR_ARGUMENT,
                    "the uniform '%.100s' is %s, which takes six faces, not %zu", name, of->name, count);
    return count == 1 || (count && (of->sampler.shape == SHAPE_CUBE || of->sampler.has_layers)) ||
           FAIL(error, RASTRA_ERROR_ARGUMENT, "the uniform '%.100s' is %s, which cannot take %zu textures",
                name, of->name, count);
}

rastra_map *make_layers(rastra_program *program, const char *name, uniform_part sampler, size_t count,
                        rastra_error *error) {
    rastra_map *maps = check_layers(name, sampler.type, count, error)
                           ? or_out_of_memory(NEW_ZEROED(rastra_map, count), error)
                           : NULL;
    if (!maps)
        return NULL;

    sampler_layers *layers = &program->samplers[(size_t)program->values[sampler.first]];
    free(layers->maps);
    *layers =
        (sampler_layers){.maps = maps, .count = count, .is_cube = sampler.type->sampler.shape == SHAPE_CUBE};
    return maps;
}

bool rastra_program_set_texture(rastra_program *program, const char *name, const rastra_map *maps,
                                size_t count, rastra_error *error) {
    const uniform_part part = find_uniform_part(program, name);
    if (!part.type)
        return true;

    rastra_map *kept = make_layers(program, name, part, count, error);
    if (kept)
        memcpy(kept, maps, count * sizeof *maps);
    return kept;
}
