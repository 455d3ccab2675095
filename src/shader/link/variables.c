#include "shader/link/linker.h"

static double number_of(uint32_t bits, type_kind kind) {
    switch (kind) {
    case TYPE_BOOL: return bits != 0;
    case TYPE_INT: return (int32_t)bits;
    case TYPE_FLOAT: return float_from_bits(bits);
    default: return bits;
    }
}

static void set_initial_values(linker *k, const variable *uniform) {
    for (uint32_t i = 0; uniform->constant && i < uniform->type->size; i++) {
        const type_kind kind = leaf_at(uniform->type, &(uint32_t){i})->kind;
        k->values.items[uniform->home + row_major_scalar(uniform->type, i)] =
            number_of(uniform->constant[i], kind);
    }
}

static void add_values(linker *k, const variable *uniform) {
    enum { MOST_VALUES = 1 << 18, MOST_SAMPLERS = 256 };
    if (k->values.count + uniform->type->size > MOST_VALUES)
        refuse_limit(&k->c, uniform->place, "the uniforms hold too many numbers", MOST_VALUES);

    for (uint32_t i = 0; i < uniform->type->size; i++) {
        const bool is_sampler = holds(uniform->type, TYPE_SAMPLER) &&
                                leaf_at(uniform->type, &(uint32_t){i})->kind == TYPE_SAMPLER;
        APPEND(&k->c, &k->values, is_sampler ? (double)k->made->sampler_count++ : 0);
    }
    if (k->made->sampler_count > MOST_SAMPLERS)
        refuse_limit(&k->c, uniform->place, "the program has too many samplers", MOST_SAMPLERS);
}

static const char *name_of(const variable *v) {
    return v->block_name && !v->is_built_in ? v->block_name : v->name;
}

static program_variable *find_uniform(linker *k, const variable *uniform) {
    spend(&k->c, 4 * k->variables.count);
    for (size_t i = 0; i < k->variables.count; i++) {
        program_variable *each = &k->variables.items[i];
        if (each->storage == STORAGE_UNIFORM && each->is_block == !!uniform->block_name &&
            !strcmp(each->name, name_of(uniform)))
            return each;
    }
    return NULL;
}

static void add_variable(linker *k, rastra_stage stage, variable *added) {
    program_variable *earlier = added->storage == STORAGE_UNIFORM ? find_uniform(k, added) : NULL;
    if (earlier && !alike_types(earlier->type, added->type))
        refuse(&k->c, added->place, "the uniform '%s' is %s in this %s, but %s in the %s, %s", earlier->name,
               added->type->name, stage_name(stage), earlier->type->name, stage_name(earlier->stage),
               k->units[earlier->stage]->source->name);

    if (earlier) {
        earlier->is_used |= added->is_used;
        added->home = earlier->first_value;
    } else {
        added->home = (uint32_t)k->values.count;
        APPEND(&k->c, &k->variables,
               (program_variable){.name = name_of(added),
                                  .instance_name = added->name,
                                  .type = added->type,
                                  .stage = stage,
                                  .storage = added->storage,
                                  .location = added->location,
                                  .is_block = added->block_name && !added->is_built_in,
                                  .is_used = added->is_used,
                                  .first_value = added->home});
    }

    if (added->storage == STORAGE_UNIFORM && !earlier)
        add_values(k, added);
    if (added->storage == STORAGE_UNIFORM)
        set_initial_values(k, added);
}

void list_variables(linker *k) {
    for (rastra_stage stage = 0; stage < RASTRA_STAGES; stage++)
        for (size_t i = 0; k->units[stage] && i < k->units[stage]->globals.count; i++)
            if (k->units[stage]->globals.items[i]->storage != STORAGE_GLOBAL)
                add_variable(k, stage, k->units[stage]->globals.items[i]);

    k->made->variables = KEPT_COPY(&k->c, program_variable, k->variables.items, k->variables.count);
    k->made->variable_count = k->variables.count;
    k->made->initial_values = KEPT_COPY(&k->c, double, k->values.items, k->values.count);
    k->made->value_count = k->values.count;
}

/* The vertex shader's variables are listed first. */
uint32_t attribute_number(const linker *k, const variable *input) {
    uint32_t number = 0;
    while (k->variables.items[number].name != input->name)
        number++;
    return number;
}
