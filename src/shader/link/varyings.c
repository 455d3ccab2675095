/* Matches one stage's inputs with the outputs of the stage before. */
#include "shader/link/linker.h"

/* For one vertex. */
static const type *own_type(const variable *v) {
    return v->is_per_vertex ? v->type->element : v->type;
}

/* Blocks match by their names, and variables by their locations or else by their names. */
static const variable *find_output(const translation_unit *producer, const variable *input) {
    const variable *by_name = NULL;
    for (size_t i = 0; i < producer->globals.count; i++) {
        const variable *each = producer->globals.items[i];
        if (each->storage != STORAGE_OUTPUT || !each->block_name != !input->block_name)
            continue;
        if (input->location != NO_LOCATION && each->location == input->location)
            return each;
        if (!strcmp(each->block_name ? each->block_name : each->name,
                    input->block_name ? input->block_name : input->name))
            by_name = each;
    }
    return by_name;
}

void check_varyings(linker *k, const translation_unit *producer, const translation_unit *consumer) {
    for (size_t i = 0; i < consumer->globals.count; i++) {
        const variable *input = consumer->globals.items[i];
        if (input->storage != STORAGE_INPUT || input->is_built_in)
            continue;

        spend(&k->c, 4 * producer->globals.count);
        const variable *output = find_output(producer, input);
        const char *name = input->block_name ? input->block_name : input->name;
        if (!output && input->is_used)
            refuse(&k->c, input->place, "this %s reads '%s', but the %s, %s, has no such output",
                   stage_name(consumer->stage), name, stage_name(producer->stage), producer->source->name);
        if (output &&
            (!alike_types(own_type(output), own_type(input)) || output->is_patch != input->is_patch))
            refuse(&k->c, input->place, "'%s' is %s in this %s, but %s%s in the %s, %s:%zu", name,
                   own_type(input)->name, stage_name(consumer->stage),
                   input->block_name ? "has other members" : own_type(output)->name,
                   output->is_patch != input->is_patch ? " with another 'patch'" : "",
                   stage_name(producer->stage), producer->source->name, output->place.line);
    }
}

/* A built-in output is a variable of its own, except in a control shader, where it is a member of gl_out. */
static output_scalar built_in_output(const translation_unit *producer, const char *name, uint32_t scalar,
                                     uint32_t vertex) {
    const variable *own = find_global(producer, STORAGE_OUTPUT, name),
                   *all = find_global(producer, STORAGE_OUTPUT, "gl_out");
    const struct_field *member = all ? find_field(own_type(all), name, strlen(name)) : NULL;
    if (member && vertex < all->type->length)
        return (output_scalar){.variable = all,
                               .scalar = vertex * own_type(all)->size + member->offset + scalar};
    if (own && scalar < own->type->size)
        return (output_scalar){.variable = own, .scalar = scalar};
    return (output_scalar){0};
}

static uint32_t word_of(linker *k, output_list *outputs, output_scalar wanted) {
    spend(&k->c, outputs->count);
    for (uint32_t i = 0; i < outputs->count; i++) {
        const output_scalar *each = &outputs->items[i];
        if (!each->is_fixed && each->variable == wanted.variable && each->scalar == wanted.scalar)
            return i;
    }
    APPEND(&k->c, outputs, wanted);
    return (uint32_t)outputs->count - 1;
}

/* A fragment's gl_Color is a vertex's gl_FrontColor or gl_BackColor, brought into 0..1. */
static void connect_color(linker *k, const translation_unit *producer, input_scalar input,
                          output_list *outputs, stage_input *made) {
    const char *kind = input.variable->name + strlen("gl_");
    output_scalar front = built_in_output(producer, kept_text(&k->c, "gl_Front%s", kind), input.scalar, 0);
    output_scalar back = built_in_output(producer, kept_text(&k->c, "gl_Back%s", kind), input.scalar, 0);
    front.is_saturated = back.is_saturated = true;

    made->word = word_of(k, outputs, front);
    made->back_word = back.variable ? word_of(k, outputs, back) : made->word;
    k->made->tells_faces_apart |= made->back_word != made->word;
}

stage_input connect_input(linker *k, const translation_unit *producer, const translation_unit *consumer,
                          input_scalar input, output_list *outputs) {
    const variable *read = input.variable;
    const type *own = own_type(read);
    const uint32_t vertex = input.scalar / own->size, scalar = input.scalar % own->size;
    const struct_field *member =
        read->block_name ? field_at(without_arrays(own), scalar % without_arrays(own)->size) : NULL;

    /* A control shader's row has all the vertices of its patch. */
    const bool is_from_patch = producer->stage == RASTRA_STAGE_TESS_CONTROL;
    stage_input made = {.source = is_from_patch ? INPUT_PATCH : INPUT_VARYING,
                        .vertex = vertex,
                        .interpolation = member ? member->interpolation : read->interpolation,
                        .derivative = input.derivative};
    if (read->is_built_in && consumer->stage == RASTRA_STAGE_FRAGMENT && strstr(read->name, "Color")) {
        connect_color(k, producer, input, outputs, &made);
        return made;
    }

    output_scalar wanted;
    if (read->is_built_in) {
        wanted = built_in_output(producer, member ? member->name : read->name,
                                 member ? scalar - member->offset : scalar, vertex);
    } else {
        const variable *output = find_output(producer, read);
        const uint32_t at = is_from_patch ? input.scalar : scalar;
        wanted =
            at < output->type->size ? (output_scalar){.variable = output, .scalar = at} : (output_scalar){0};
    }
    made.word = made.back_word = word_of(k, outputs, wanted);
    return made;
}
