#include "shader/lower/stages.h"

static void allocate_globals(lowering *l, storage_class storage) {
    for (size_t i = 0; i < l->unit->globals.count; i++)
        if (l->unit->globals.items[i]->storage == storage)
            allocate_variable(l, l->unit->globals.items[i]);
}

static void initialize_globals(lowering *l) {
    for (size_t i = 0; i < l->unit->globals.count; i++) {
        variable *each = l->unit->globals.items[i];
        if (each->storage == STORAGE_GLOBAL)
            lower_statement(
                l, &(statement){.kind = STATEMENT_DECLARATION, .place = each->place, .variable = each});
    }
}

/* The statements of main from `first` up to `end`, after the globals' initializers if those are due. */
static void lower_part(lowering *l, statement *first, const statement *end, bool is_start) {
    const jump_target finish = new_target(l);
    l->return_target = l->end_target = &finish;
    if (is_start)
        initialize_globals(l);
    lower_statements(l, first, end);

    if (end && l->jumps.count)
        refuse(l->c, end->place, "barrier() cannot follow a return");
    arrive_at(l, &finish);
    l->return_target = l->end_target = NULL;
}

static statement *next_barrier(statement *s) {
    for (; s; s = s->next) {
        const expression *e = s->kind == STATEMENT_EXPRESSION ? s->expression : NULL;
        if (e && e->kind == EXPRESSION_CALL && e->function->built_in &&
            e->function->built_in->traits & FOR_CONTROL)
            break;
    }
    return s;
}

/* A lane runs all the invocations of one patch or primitive, in turn, each as far as the next barrier. They
 * share the slots before `first_own`, and each has its own copy of the rest. */
static void lower_invocations(lowering *l, uint32_t count, size_t first_own) {
    const size_t own_count = l->slots.count - first_own;
    value *own_slots = SCRATCH(l->c, value, count * own_count);
    statement *const body = l->unit->main->body->body;

    for (statement *first = body, *end;; first = end->next) {
        end = next_barrier(first);
        for (uint32_t number = 0; number < count; number++) {
            for (size_t i = 0; i < own_count; i++)
                l->slots.items[first_own + i] = own_slots[number * own_count + i];
            l->invocation = ir_bits(l->b, number);
            lower_part(l, first, end, first == body);
            for (size_t i = 0; i < own_count; i++)
                own_slots[number * own_count + i] = l->slots.items[first_own + i];
        }
        if (!end)
            return;
    }
}

static void lower_main(lowering *l) {
    const translation_unit *unit = l->unit;
    const storage_mark shared = mark_storage(l);
    const int invocations = unit->stage == RASTRA_STAGE_GEOMETRY ? max_int(unit->layout.invocations, 1) : 1;
    for (int number = 0; number < invocations; number++) {
        release_storage(l, shared);
        allocate_globals(l, STORAGE_GLOBAL);
        allocate_declared(l, unit->main->body->body);
        if (unit->stage == RASTRA_STAGE_TESS_CONTROL) {
            lower_invocations(l, (uint32_t)unit->layout.vertices, shared.slot_count);
            continue;
        }

        l->invocation = ir_bits(l->b, (uint32_t)number);
        if (l->emitter)
            start_invocation(l);
        lower_part(l, unit->main->body->body, NULL, true);
    }
}

/* An output must be in a register, whatever the back end puts in its place. */
static value in_register(ir *b, value v) {
    const opcode op = ir_at(b, v)->op;
    if (!is_hoisted(b, v) && op < END_OF_ARITHMETIC)
        return v;
    return ir_append(
        b, (instruction){.op = OP_COPY, .frequency = PER_LANE, .operand_count = 1, .operands = {v}});
}

lowered_stage lower_stage(compilation *c, const translation_unit *unit, const output_scalar *outputs,
                          size_t count) {
    lowered_stage made = {.outputs = SCRATCH(c, value, count + 1)};
    ir_start(&made.code, c);
    lowering l = {.c = c, .b = &made.code, .unit = unit, .mask = VALUE_TRUE, .lower_body = lower_statement};

    emitter vertices = {.outputs = outputs, .output_count = count};
    if (unit->stage == RASTRA_STAGE_GEOMETRY)
        start_emitter(&l, &vertices);
    if (unit->is_traced)
        start_trace(&l);
    l.is_discarded = allocate_hidden(&l, scalar_type(TYPE_BOOL));
    allocate_globals(&l, STORAGE_OUTPUT);

    unit->main->is_running = true;
    trace_globals(&l, STORAGE_INPUT, TRACE_INPUT);
    trace_globals(&l, STORAGE_UNIFORM, TRACE_UNIFORM);
    lower_main(&l);
    trace_globals(&l, STORAGE_OUTPUT, TRACE_OUTPUT);
    if (l.trace)
        made.trace = (trace_layout){KEPT_COPY(c, trace_site, l.trace->sites.items, l.trace->sites.count),
                                    l.trace->sites.count, l.trace->is_cut_short};

    for (size_t i = 0; !l.emitter && i < count; i++)
        made.outputs[i] = in_register(l.b, load_output(&l, outputs[i]));
    if (l.emitter)
        made.outputs[0] = in_register(l.b, load_scalar(&l, vertices.count, 0));

    made.is_kept = ir_not(l.b, load_scalar(&l, l.is_discarded, 0));
    for (uint32_t i = 0; unit->clip_distances && i < unit->clip_distances->type->size; i++) {
        const value distance = load_scalar(&l, unit->clip_distances, i);
        made.is_kept = ir_and(l.b, made.is_kept, ir_not(l.b, ir_less(l.b, distance, VALUE_ZERO)));
    }
    made.discards = made.is_kept != VALUE_TRUE;
    made.is_kept = in_register(l.b, made.is_kept);
    made.inputs = l.inputs.items;
    made.input_count = l.inputs.count;
    made.memory_size = l.memory_size;
    return made;
}
