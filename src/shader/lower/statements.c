#include "shader/lower/assigned.h"

static value lower_condition(lowering *l, const expression *condition) {
    return condition ? lower_expression(l, condition).scalars[0] : VALUE_TRUE;
}

void allocate_declared(lowering *l, const statement *first) {
    for (const statement *each = first; each; each = each->next)
        if (each->variable)
            allocate_variable(l, each->variable);
}

/* Once some lanes have left, it may be that all have. So what follows is a region of its own. */
void lower_statements(lowering *l, statement *first, const statement *end) {
    region rest = {0};
    for (statement *each = first; each != end && is_reachable(l); each = each->next) {
        const value before = l->mask;
        lower_statement(l, each);
        if (l->mask != before && each->next != end) {
            close_region(l, rest);
            rest = open_region(l);
        }
    }
    close_region(l, rest);
}

static void lower_block(lowering *l, statement *block) {
    const storage_mark before = mark_storage(l);
    allocate_declared(l, block->body);
    lower_statements(l, block->body, NULL);
    release_storage(l, before);
}

static void lower_declaration(lowering *l, const variable *declared) {
    const bool never_changes = declared->constant && !declared->is_written;
    if (declared->initializer && !never_changes)
        store(l, whole_variable(l, declared), lower_expression(l, declared->initializer));
    if (declared->initializer && !declared->is_const)
        trace_assignment(l, declared, declared->place, whole_variable(l, declared));
}

static void lower_if(lowering *l, statement *s) {
    const value condition = lower_condition(l, s->expression);
    if (is_constant_value(l->b, condition)) {
        lower_statements(l, condition == VALUE_TRUE ? s->body : s->otherwise, NULL);
        return;
    }

    branch choice = begin_branch(l, condition);
    lower_statements(l, s->body, NULL);
    begin_other_branch(l, &choice);
    lower_statements(l, s->otherwise, NULL);
    end_branch(l, &choice);
}

/* Switches. */

static value matches_case(ir *b, const statement *first, const statement *label, value selector) {
    if (label->expression)
        return ir_with_bits(b, OP_INT_EQUAL, selector, label->label);

    value any = VALUE_FALSE;
    for (const statement *each = first; each; each = each->next)
        if (each->kind == STATEMENT_CASE && each->expression)
            any = ir_or(b, any, matches_case(b, first, each, selector));
    return ir_not(b, any);
}

static statement *next_case(statement *s) {
    do
        s = s->next;
    while (s && s->kind != STATEMENT_CASE);
    return s;
}

/* At each label, the lanes that match it join those that have fallen through. */
static void lower_switch(lowering *l, statement *s) {
    ir *b = l->b;
    const value selector = lower_expression(l, s->expression).scalars[0];
    const storage_mark before = mark_storage(l);
    const jump_target end = new_target(l), *const outer = l->break_target;
    l->break_target = &end;
    allocate_declared(l, s->body);

    const jump_target start = new_target(l);
    value *slots = copy_slots(l, start.slot_count);
    l->mask = VALUE_FALSE;
    for (statement *label = s->body; label; label = next_case(label)) {
        join_lanes(l,
                   (jump){&start, ir_and(b, start.mask, matches_case(b, s->body, label, selector)), slots});
        const region body = open_region(l);
        lower_statements(l, label->next, next_case(label));
        close_region(l, body);
    }

    /* Those that match none join at the end. */
    value matched = VALUE_FALSE;
    for (statement *label = s->body; label; label = next_case(label))
        matched =
            label->expression ? ir_or(b, matched, matches_case(b, s->body, label, selector)) : VALUE_TRUE;
    if (matched != VALUE_TRUE)
        join_lanes(l, (jump){&start, ir_and(b, start.mask, ir_not(b, matched)), slots});

    release_storage(l, before);
    arrive_at(l, &end);
    l->break_target = outer;
}

/* Loops. */

/* The body and the step. Returns the condition for another round. */
static value lower_round(lowering *l, statement *loop) {
    const jump_target end = new_target(l), *const outer = l->continue_target;
    l->continue_target = &end;
    lower_statement(l, loop->body);
    arrive_at(l, &end);
    l->continue_target = outer;

    if (loop->step && is_reachable(l))
        lower_expression(l, loop->step);
    return is_reachable(l) ? lower_condition(l, loop->expression) : VALUE_FALSE;
}

/* A short loop whose rounds are known is written out, so that its counter is a constant in each. There is no
 * telling without trying. If it fails, all is put back, and the loop is never tried again. */
static bool unroll(lowering *l, statement *loop, value condition) {
    enum { MOST_ROUNDS = 32, MOST_OPERATIONS = 1500 };
    const lowering before = *l;
    const value *const slots = copy_slots(l, l->slots.count);
    const size_t code_before = l->b->code.count;

    for (int rounds = 0; condition == VALUE_TRUE && rounds < MOST_ROUNDS; rounds++) {
        const bool is_short = l->b->code.count - code_before < MOST_OPERATIONS;
        if (!is_short || l->jumps.count > before.jumps.count)
            break;
        condition = lower_round(l, loop);
    }
    if (condition == VALUE_FALSE)
        return true;

    for (size_t i = 0; i < l->slots.count; i++)
        l->slots.items[i] = slots[i];
    l->mask = before.mask;
    l->jumps.count = before.jumps.count;
    l->b->code.count = code_before;
    while (l->b->tables.count && l->b->tables.items[l->b->tables.count - 1].first_use >= code_before)
        l->b->tables.count--;
    return false;
}

static value start_phi(ir *b, value loop, value first) {
    return ir_append(
        b, (instruction){
               .op = OP_PHI, .frequency = PER_LANE, .number = loop, .operand_count = 2, .operands = {first}});
}

/* The phis all change at once. So where one takes the value of another, it takes a copy that is made before.
 */
static void finish_phi(ir *b, value phi, value next) {
    if (next != phi && ir_at(b, next)->op == OP_PHI)
        next = ir_unary(b, OP_COPY, next);
    ir_at(b, phi)->operands[1] = next;
}

/* The test is at the bottom. A lane that has left goes on computing, so the counter stays the same in all. */
static void lower_rounds(lowering *l, statement *loop, const jump_target *end) {
    ir *b = l->b;
    const variable_list assigned = find_assigned(l, loop);
    const size_t first_jump = l->jumps.count;
    const value opening = ir_open(b, OP_LOOP, VALUE_FALSE);
    const value entered = l->mask;
    const value mask = l->mask = start_phi(b, opening, entered);
    for (size_t i = 0; i < assigned.count; i++) {
        value *slots = &l->slots.items[assigned.items[i]->home];
        for (size_t k = 0; k < assigned.items[i]->type->size; k++)
            slots[k] = start_phi(b, opening, slots[k]);
    }

    const value condition = lower_round(l, loop);
    if (l->jumps.count == first_jump && !is_constant_value(b, condition))
        ir_at(b, opening)->operands[0] = condition;
    jump_to(l, end, ir_not(b, condition));
    latch_jumps(l, first_jump, opening, entered);

    value phi = mask;
    finish_phi(b, phi++, l->mask);
    for (size_t i = 0; i < assigned.count; i++)
        for (size_t k = 0; k < assigned.items[i]->type->size; k++)
            finish_phi(b, phi++, l->slots.items[assigned.items[i]->home + k]);
    ir_close(b, OP_END_LOOP, mask);
    l->mask = VALUE_FALSE;
}

static void lower_loop(lowering *l, statement *loop) {
    const jump_target end = new_target(l), *const outer = l->break_target;
    const value *const slots = copy_slots(l, end.slot_count);
    l->break_target = &end;
    l->loop_depth++;

    const value condition = loop->tests_last ? VALUE_TRUE : lower_condition(l, loop->expression);
    if (is_constant_value(l->b, condition) && !loop->stays_rolled)
        loop->stays_rolled = !unroll(l, loop, condition);
    if (!is_constant_value(l->b, condition) || loop->stays_rolled) {
        jump_to(l, &end, ir_not(l->b, condition));
        const region rounds = open_region(l);
        if (is_reachable(l))
            lower_rounds(l, loop, &end);
        close_region(l, rounds);

        /* A loop that nothing leaves is cut short by the limit, and its lanes must then still have values. */
        for (size_t i = 0; i < end.slot_count; i++)
            l->slots.items[i] = slots[i];
    }

    arrive_at(l, &end);
    l->loop_depth--;
    l->break_target = outer;
}

/* A fragment's neighbours may still need its values, so in a shader that takes derivatives it runs on. But a
 * loop may count on the discard to end it. */
static void lower_discard(lowering *l) {
    l->slots.items[l->is_discarded->home] = VALUE_TRUE;
    if (!l->unit->takes_derivatives || l->loop_depth)
        jump_to(l, l->end_target, VALUE_TRUE);
}

static void lower_return(lowering *l, const expression *result) {
    if (result) {
        const operand returned = lower_expression(l, result);
        store(l, whole_variable(l, l->result), returned);
    }
    jump_to(l, l->return_target, VALUE_TRUE);
}

void lower_statement(lowering *l, statement *s) {
    descend(l->c, s->place);
    l->c->latest = s->place;
    switch (s->kind) {
    case STATEMENT_BLOCK: lower_block(l, s); break;
    case STATEMENT_DECLARATION: lower_declaration(l, s->variable); break;
    case STATEMENT_EXPRESSION: lower_expression(l, s->expression); break;
    case STATEMENT_IF: lower_if(l, s); break;
    case STATEMENT_LOOP: lower_loop(l, s); break;
    case STATEMENT_SWITCH: lower_switch(l, s); break;
    case STATEMENT_CASE: break;
    case STATEMENT_BREAK: jump_to(l, l->break_target, VALUE_TRUE); break;
    case STATEMENT_CONTINUE: jump_to(l, l->continue_target, VALUE_TRUE); break;
    case STATEMENT_RETURN: lower_return(l, s->expression); break;
    case STATEMENT_DISCARD: lower_discard(l); break;
    }
    ascend(l->c);
}
