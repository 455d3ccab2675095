#include "shader/program.h"

#include "platform/float_environment.h"
#include "shader/stand_ins.h"

void rastra_program_free(rastra_program *program) {
    if (!program)
        return;
    for (size_t i = 0; program->samplers && i < program->linked->sampler_count; i++)
        free(program->samplers[i].maps);

    free(program->values);
    free(program->bindings.items);
    free(program->samplers);
    free(program->streams);
    release_linked(program->linked);
    free(program);
}

/* It takes over one use of `linked`, even if memory runs out. */
static rastra_program *start_program(linked_program *linked, const double *values, uint32_t work_limit) {
    rastra_program *made = NEW(rastra_program, 1);
    if (!made) {
        release_linked(linked);
        return NULL;
    }

    *made = (rastra_program){.linked = linked,
                             .values = NEW(double, linked->value_count),
                             .samplers = NEW_ZEROED(sampler_layers, linked->sampler_count),
                             .streams = NEW_ZEROED(vertex_stream, linked->variable_count),
                             .work_limit = work_limit};
    if (!made->values || !made->samplers || !made->streams) {
        rastra_program_free(made);
        return NULL;
    }
    memcpy(made->values, values, linked->value_count * sizeof *values);
    return made;
}

rastra_program *create_program(const rastra_program_desc *desc, bool fills_image, rastra_error *error) {
    source_text sources[RASTRA_STAGES];
    for (rastra_stage stage = 0; stage < RASTRA_STAGES; stage++) {
        const rastra_source *given = &desc->sources[stage];
        sources[stage] = (source_text){given->name ? given->name : stage_name(stage), given->text,
                                       max_size(given->first_line, 1)};
    }
    linked_program *linked = link_with_stand_ins(sources, desc->only_checks, fills_image, error);
    if (!linked)
        return NULL;

    const uint64_t limit = desc->work_limit ? desc->work_limit : USUAL_WORK_LIMIT;
    rastra_program *made = start_program(linked, linked->initial_values,
                                         limit < MOST_WORK_LIMIT ? (uint32_t)limit : MOST_WORK_LIMIT);
    if (made && bind_by_custom(made))
        return made;
    rastra_program_free(made);
    return or_out_of_memory(NULL, error);
}

rastra_program *rastra_program_create(const rastra_program_desc *desc, rastra_error *error) {
    WITH_DEFAULT_FLOATS;
    return create_program(desc, false, error);
}

static bool copy_bindings(rastra_program *copy, const rastra_program *original) {
    memcpy(copy->streams, original->streams, copy->linked->variable_count * sizeof *copy->streams);
    for (size_t i = 0; i < original->bindings.count; i++)
        if (!ARRAY_PUSH(&copy->bindings, original->bindings.items[i]))
            return false;

    for (size_t i = 0; i < copy->linked->sampler_count; i++) {
        const sampler_layers *from = &original->samplers[i];
        copy->samplers[i] = *from;
        copy->samplers[i].maps = NEW(rastra_map, from->count);
        if (!copy->samplers[i].maps)
            return false;
        for (size_t layer = 0; layer < from->count; layer++)
            copy->samplers[i].maps[layer] = from->maps[layer];
    }
    return true;
}

/* The code must have been compiled from the same sources. */
static rastra_program *copy_with_code(const rastra_program *program, linked_program *linked,
                                      rastra_error *error) {
    rastra_program *made = start_program(linked, program->values, program->work_limit);
    if (made && copy_bindings(made, program))
        return made;
    rastra_program_free(made);
    return or_out_of_memory(NULL, error);
}

rastra_program *rastra_program_copy(const rastra_program *program, rastra_error *error) {
    if (!program)
        return NULL;
    atomic_fetch_add(&program->linked->users, 1);
    return copy_with_code(program, program->linked, error);
}

/* Noting a value takes steps too, and those must not pass for a loop that does not end. */
rastra_program *traced_copy(const rastra_program *program, rastra_error *error) {
    enum { TRACING_SLOWDOWN = 32 };
    linked_program *linked = link_program(program->linked->sources, LINK_TRACED, error);
    rastra_program *made = linked ? copy_with_code(program, linked, error) : NULL;
    if (made)
        made->work_limit =
            (uint32_t)min_size(made->work_limit, MOST_WORK_LIMIT / TRACING_SLOWDOWN) * TRACING_SLOWDOWN;
    return made;
}

bool rastra_program_bind_attribute(rastra_program *program, const char *name, const char *stream_name,
                                   rastra_error *error) {
    vertex_stream stream = STREAM_POSITION;
    while (stream < STREAMS && strcmp(stream_names[stream], stream_name) != 0)
        stream++;
    if (stream == STREAMS)
        return FAIL(error, RASTRA_ERROR_ARGUMENT,
                    "the attribute '%.100s' cannot be '%.60s'; it is one of position, normal, uv, uv2, color "
                    "and tangent",
                    name, stream_name);

    for (size_t i = 0; i < program->linked->variable_count; i++) {
        const program_variable *each = &program->linked->variables[i];
        if (each->stage == RASTRA_STAGE_VERTEX && each->storage == STORAGE_INPUT && !strcmp(each->name, name))
            program->streams[i] = stream;
    }
    return true;
}

static const char *binding_of(const rastra_program *program, size_t number) {
    const program_variable *listed = &program->linked->variables[number];
    for (size_t i = 0; listed->storage == STORAGE_UNIFORM && i < program->bindings.count; i++) {
        const uniform_binding *each = &program->bindings.items[i];
        if (each->part.first == listed->first_value && each->quantity < NAMED_QUANTITIES && !each->inverts &&
            !each->transposes)
            return quantity_names[each->quantity];
    }
    return stream_names[program->streams[number]];
}

bool rastra_program_list(const rastra_program *program, size_t index, rastra_variable *described) {
    if (index >= program->linked->variable_count)
        return false;

    const program_variable *listed = &program->linked->variables[index];
    *described = (rastra_variable){.kind = listed->storage == STORAGE_UNIFORM ? RASTRA_UNIFORM
                                           : listed->storage == STORAGE_INPUT ? RASTRA_INPUT
                                                                              : RASTRA_OUTPUT,
                                   .stage = listed->stage,
                                   .name = listed->name,
                                   .type = listed->type->name,
                                   .location = listed->location,
                                   .binding = binding_of(program, index)};
    return true;
}
