#include "shader/back/back.h"

typedef struct encoder {
    back_end *k;
    kernel *made;
    ARRAY(uint32_t) constants;
    ARRAY(table_step) table_steps;
    uint32_t *table_starts; /* of each value_table; 0 until it has been laid out */
    ARRAY(kernel_step) steps;
    ARRAY(texture_call) texture_calls;
    uint32_t *first_steps; /* of each region */
} encoder;

/* The table. */

static uint32_t add_word(encoder *e, uint32_t bits) {
    APPEND(e->k->c, &e->constants, bits);
    return (uint32_t)e->constants.count - 1;
}

static void encode_hoisted(encoder *e) {
    back_end *k = e->k;
    add_word(e, 0); /* for the operands that a step does not have */
    for (value v = 1; v < k->code->code.count; v++) {
        const instruction *each = ir_at(k->code, v);
        if (!k->facts[v].is_live || !is_hoisted(k->code, v))
            continue;

        k->facts[v].place = add_word(e, each->op == OP_CONSTANT ? each->number : 0);
        table_step made = {each->op, k->facts[v].place, {each->number}};
        for (size_t i = 0; i < each->operand_count; i++)
            made.operands[i] = k->facts[each->operands[i]].place;
        if (each->op != OP_CONSTANT)
            APPEND(k->c, &e->table_steps, made);
    }
}

static uint32_t start_of_table(encoder *e, uint32_t number) {
    const value_table *table = &e->k->code->tables.items[number];
    if (e->table_starts[number])
        return e->table_starts[number];

    e->table_starts[number] = (uint32_t)e->constants.count;
    for (size_t i = 0; i < table->count; i++) {
        const uint32_t from = e->k->facts[table->values[i]].place;
        const uint32_t to = add_word(e, e->constants.items[from]);
        if (!is_constant_value(e->k->code, table->values[i]))
            APPEND(e->k->c, &e->table_steps, (table_step){OP_COPY, to, {from}});
    }
    return e->table_starts[number];
}

/* The steps. */

static uint32_t flagged_place(const back_end *k, value v) {
    return k->facts[v].place | (is_hoisted(k->code, v) ? TABLE_BIT : 0);
}

static kernel_step encode_quick(const back_end *k, const planned_step *planned) {
    kernel_step made = {.result = k->facts[planned->source].place};
    operand_place places[3] = {IN_ACCUMULATOR, IN_ACCUMULATOR, IN_ACCUMULATOR};
    for (size_t i = 0; i < planned->operand_count; i++) {
        made.operands[i] = k->facts[planned->operands[i]].place;
        if (!(planned->from_accumulator >> i & 1))
            places[i] = is_hoisted(k->code, planned->operands[i]) ? IN_TABLE : IN_REGISTER;
    }
    made.handler =
        (uint16_t)HANDLER(planned->op == OP_PHI ? OP_COPY : planned->op, places[0], places[1], places[2]);
    return made;
}

static uint32_t add_texture_call(encoder *e, const planned_step *planned) {
    const back_end *k = e->k;
    const value *operands = planned->operands;
    texture_call call = {.kind = (lookup_kind)ir_at(k->code, planned->source)->number};
    call.has_one_texture =
        !k->facts[operands[TEXTURE_SAMPLER]].differs && !k->facts[operands[TEXTURE_LAYER]].differs;
    call.has_offset =
        operands[TEXTURE_OFFSET] || operands[TEXTURE_OFFSET + 1] || operands[TEXTURE_OFFSET + 2];
    for (size_t i = 0; i < TEXTURE_OPERANDS; i++)
        call.operands[i] = flagged_place(k, operands[i]);
    for (value i = 0; i < 4; i++)
        call.results[i] = k->facts[planned->source + 1 + i].place;

    APPEND(k->c, &e->texture_calls, call);
    return (uint32_t)e->texture_calls.count - 1;
}

/* kernel.h says what each has in its operands. */
static kernel_step encode_other(encoder *e, const planned_step *planned) {
    const back_end *k = e->k;
    const uint32_t number = ir_at(k->code, planned->source)->number;
    kernel_step made = {.handler = (uint16_t)HANDLER(planned->op, 0, 0, 0),
                        .lanes_agree = !k->facts[planned->operands[0]].differs,
                        .result = k->facts[planned->source].place};
    for (size_t i = 0; i < 3; i++)
        made.operands[i] = flagged_place(k, planned->operands[i]);

    switch (planned->op) {
    case OP_LOOK_UP:
        made.operands[1] = start_of_table(e, number);
        made.operands[2] = (uint32_t)k->code->tables.items[number].count;
        break;
    case OP_LOAD: made.operands[1] = number; break;
    case OP_STORE: made.result = number; break;
    case OP_CLEAR:
        made.operands[0] = number;
        made.operands[1] = ir_at(k->code, planned->operands[0])->number;
        break;
    case OP_DDX:
    case OP_DDY: e->made->needs_quads = true; break;
    case OP_TEXTURE: made.operands[0] = add_texture_call(e, planned); break;
    case OP_END_LOOP:
        made.operands[1] = e->first_steps[number];
        made.operands[2] = k->facts[number].work;
        e->made->has_loops = true;
        break;
    default: break;
    }
    return made;
}

static void encode_step(encoder *e, const planned_step *planned) {
    const back_end *k = e->k;
    const uint32_t here = (uint32_t)e->steps.count;
    if (planned->op == OP_IF || planned->op == OP_LOOP)
        e->first_steps[planned->source] = here;
    if (planned->op == OP_END_IF)
        e->steps.items[e->first_steps[ir_at(k->code, planned->source)->number]].operands[1] = here;

    const bool is_in_place =
        planned->op == OP_PHI && k->facts[planned->operands[0]].shares_with == planned->source;
    if (is_in_place || planned->op == OP_LOOP || planned->op == OP_END_IF)
        return;
    const kernel_step made = is_quick(planned->op) ? encode_quick(k, planned) : encode_other(e, planned);
    APPEND(k->c, &e->steps, made);
}

static void list_inputs_and_outputs(const back_end *k, kernel *made) {
    ARRAY(kernel_input) inputs = {0};
    for (value v = 0; v < k->code->code.count; v++)
        if (k->facts[v].is_live && ir_at(k->code, v)->op == OP_INPUT)
            APPEND(k->c, &inputs, (kernel_input){ir_at(k->code, v)->number, k->facts[v].place});
    made->inputs = KEPT_COPY(k->c, kernel_input, inputs.items, inputs.count);
    made->input_count = inputs.count;

    uint32_t *outputs = KEPT(k->c, uint32_t, k->request->output_count);
    for (size_t i = 0; i < k->request->output_count; i++)
        outputs[i] = k->facts[resolved(k, k->request->outputs[i])].place;
    made->outputs = outputs;
    made->output_count = k->request->output_count;
}

const kernel *make_kernel(const ir *code, const kernel_request *request) {
    compilation *c = code->c;
    back_end k = {
        .c = c, .code = code, .request = request, .facts = SCRATCH(c, value_facts, code->code.count)};
    analyse(&k);
    schedule(&k);
    assign_registers(&k);

    kernel *made = KEPT(c, kernel, 1);
    encoder e = {.k = &k,
                 .made = made,
                 .table_starts = SCRATCH(c, uint32_t, code->tables.count),
                 .first_steps = SCRATCH(c, uint32_t, code->code.count)};
    encode_hoisted(&e);
    for (size_t i = 0; i < k.plan.count; i++)
        encode_step(&e, &k.plan.items[i]);
    APPEND(c, &e.steps, (kernel_step){.handler = HANDLER(OPCODES, 0, 0, 0)});

    list_inputs_and_outputs(&k, made);
    made->steps = KEPT_COPY(c, kernel_step, e.steps.items, e.steps.count);
    made->texture_calls = KEPT_COPY(c, texture_call, e.texture_calls.items, e.texture_calls.count);
    made->constants = KEPT_COPY(c, uint32_t, e.constants.items, e.constants.count);
    made->table_steps = KEPT_COPY(c, table_step, e.table_steps.items, e.table_steps.count);
    made->table_size = e.constants.count;
    made->table_step_count = e.table_steps.count;
    made->register_count = k.register_count;
    made->memory_size = request->memory_size;
    made->work = k.facts[0].work;
    return made;
}
