#include "shader/lower/built_in.h"

/* An index is evaluated once, however often the location is then read and written. */
static location lower_location(lowering *l, const expression *e) {
    if (e->kind == EXPRESSION_VARIABLE)
        return whole_variable(l, e->variable);
    if (e->kind != EXPRESSION_INDEX && e->kind != EXPRESSION_FIELD && e->kind != EXPRESSION_SWIZZLE)
        return whole_operand(l, lower_expression(l, e));

    descend(l->c, e->place);
    const location whole = lower_location(l, e->operands[0]);
    ascend(l->c);
    if (e->kind == EXPRESSION_FIELD)
        return part_of(l, whole, e->type, e->field->offset);
    if (e->kind == EXPRESSION_SWIZZLE)
        return swizzle_of(whole, e->type, e->swizzle);
    return element_of(l, whole, lower_expression(l, e->operands[1]));
}

static operand *lower_operands(lowering *l, const expression *e) {
    operand *lowered = SCRATCH(l->c, operand, e->operand_count);
    for (size_t i = 0; i < e->operand_count; i++)
        lowered[i] = lower_expression(l, e->operands[i]);
    return lowered;
}

static operand lower_conditional(lowering *l, const expression *e) {
    const value condition = lower_expression(l, e->operands[0]).scalars[0];
    if (is_constant_value(l->b, condition))
        return lower_expression(l, e->operands[condition == VALUE_TRUE ? 1 : 2]);

    branch choice = begin_branch(l, condition);
    const operand first = lower_expression(l, e->operands[1]);
    begin_other_branch(l, &choice);
    const operand second = lower_expression(l, e->operands[2]);
    end_branch(l, &choice);

    const operand result = new_operand(l->b, e->type);
    for (size_t i = 0; i < e->type->size; i++)
        result.scalars[i] = ir_select(l->b, condition, first.scalars[i], second.scalars[i]);
    return result;
}

static operand lower_assignment(lowering *l, const expression *e) {
    const location target = lower_location(l, e->operands[0]);
    const operand given = lower_expression(l, e->operands[1]);
    const bool is_plain = e->operation == OPERATOR_NONE;
    const operand before = is_plain ? given : load(l, target);
    const operand after = is_plain ? given : binary_operator(l->b, e->operation, e->type, before, given);

    store(l, target, after);
    trace_assignment(l, e, e->place, target);
    return e->gives_old_value ? before : after;
}

/* Calls. Each leaves the values of its `out` parameters in `arguments`. */

static operand call_built_in(lowering *l, const function *called, operand *arguments) {
    const built_in_function *row = called->built_in;
    const size_t count = called->parameter_count;
    const operand result = new_operand(l->b, called->result);
    if (row->whole) {
        row->whole(&(built_in_call){l, row, arguments, count, result});
        return result;
    }

    for (size_t i = 0; i < result.type->size; i++) {
        value x[3] = {VALUE_ZERO};
        for (size_t k = 0; k < count; k++)
            x[k] = arguments[k].scalars[i % arguments[k].type->size];

        if (row->each)
            result.scalars[i] = row->each(l->b, (scalar_arguments){x[0], x[1], x[2], arguments->type->kind});
        else
            result.scalars[i] =
                count == 1 ? ir_unary(l->b, row->op, x[0]) : ir_binary(l->b, row->op, x[0], x[1]);
    }
    return result;
}

static operand inline_call(lowering *l, const expression *e, operand *arguments) {
    function *called = e->function;
    if (!called->body)
        refuse(l->c, e->place, "the function '%s' is declared, but never defined", called->name);
    if (called->is_running)
        refuse(l->c, e->place, "the function '%s' calls itself, which GLSL does not allow", called->name);

    const storage_mark before = mark_storage(l);
    for (size_t i = 0; i < called->parameter_count; i++) {
        variable *parameter = &called->parameters[i];
        allocate_variable(l, parameter);
        if (!(parameter->passing & PASS_IN))
            continue;
        store(l, whole_variable(l, parameter), arguments[i]);
        trace_assignment(l, parameter, parameter->place, whole_variable(l, parameter));
    }

    variable *const callers_result = l->result;
    const jump_target *const callers_target = l->return_target;
    l->result = allocate_hidden(l, called->result);
    const jump_target end = new_target(l);
    l->return_target = &end;
    called->is_running = true;
    l->lower_body(l, called->body);
    called->is_running = false;
    arrive_at(l, &end);

    const operand result = load(l, whole_variable(l, l->result));
    for (size_t i = 0; i < called->parameter_count; i++)
        if (called->parameters[i].passing & PASS_OUT)
            arguments[i] = load(l, whole_variable(l, &called->parameters[i]));

    l->result = callers_result;
    l->return_target = callers_target;
    release_storage(l, before);
    return result;
}

static operand converted(lowering *l, operand from, const type *to) {
    return is_basic(to) && from.type != to ? construct(l->b, to, &from, 1) : from;
}

static operand lower_call(lowering *l, const expression *e) {
    const function *called = e->function;
    operand *arguments = SCRATCH(l->c, operand, e->operand_count);
    location *targets = SCRATCH(l->c, location, e->operand_count);
    for (size_t i = 0; i < e->operand_count; i++) {
        const variable *parameter = &called->parameters[i];
        targets[i] = lower_location(l, e->operands[i]);
        arguments[i] = parameter->passing & PASS_IN ? converted(l, load(l, targets[i]), parameter->type)
                                                    : new_operand(l->b, parameter->type);
    }

    l->c->latest = e->place;
    const operand result =
        called->built_in ? call_built_in(l, called, arguments) : inline_call(l, e, arguments);
    for (size_t i = 0; i < e->operand_count; i++) {
        if (!(called->parameters[i].passing & PASS_OUT))
            continue;
        store(l, targets[i], converted(l, arguments[i], targets[i].type));
        trace_assignment(l, &e->operands[i], e->place, targets[i]);
    }
    return result;
}

static operand lower_by_kind(lowering *l, const expression *e) {
    switch (e->kind) {
    case EXPRESSION_LITERAL:
        return (operand){e->type, SCRATCH_COPY(l->c, value, &(value){ir_bits(l->b, e->bits)}, 1)};
    case EXPRESSION_UNARY: return unary_operator(l->b, e->operation, lower_expression(l, e->operands[0]));
    case EXPRESSION_BINARY: {
        const operand *sides = lower_operands(l, e);
        return binary_operator(l->b, e->operation, e->type, sides[0], sides[1]);
    }
    case EXPRESSION_CONDITIONAL: return lower_conditional(l, e);
    case EXPRESSION_ASSIGNMENT: return lower_assignment(l, e);
    case EXPRESSION_SEQUENCE: return lower_operands(l, e)[1];
    case EXPRESSION_CONSTRUCTOR: return construct(l->b, e->type, lower_operands(l, e), e->operand_count);
    case EXPRESSION_CALL: return lower_call(l, e);
    default: return load(l, lower_location(l, e));
    }
}

operand lower_expression(lowering *l, const expression *e) {
    descend(l->c, e->place);
    const operand result = lower_by_kind(l, e);
    ascend(l->c);
    return result;
}

/* The builder folds every operation, so all that comes out is constants. */
const uint32_t *evaluate_constant(ir *b, const expression *e) {
    lowering l = {.c = b->c, .b = b, .mask = VALUE_TRUE};
    const operand result = lower_expression(&l, e);
    uint32_t *bits = SCRATCH(b->c, uint32_t, e->type->size);
    for (size_t i = 0; i < e->type->size; i++)
        bits[i] = ir_at(b, result.scalars[i])->number;
    return bits;
}
