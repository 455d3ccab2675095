#include "shader/lower/assigned.h"

#include "shader/lower/built_in.h"

typedef struct search {
    lowering *l;
    uint32_t visit; /* marks what has been found, and what is declared inside */
    variable_list found;
} search;

static void note(search *s, variable *changed) {
    if (changed->visit != s->visit && is_in_slots(changed))
        APPEND(s->l->c, &s->found, changed);
    changed->visit = s->visit;
}

static void search_statements(search *s, const statement *first);

static void search_function(search *s, function *called) {
    if (called->built_in && called->built_in->traits & FOR_GEOMETRY) {
        note(s, s->l->emitter->count);
        note(s, s->l->emitter->is_in_strip);
    }
    if (called->visit == s->visit)
        return;

    called->visit = s->visit;
    for (size_t i = 0; i < called->parameter_count; i++)
        called->parameters[i].visit = s->visit;
    search_statements(s, called->body);
}

static void search_expression(search *s, const expression *e) {
    if (!e)
        return;

    spend(s->l->c, 16);
    descend(s->l->c, e->place);
    for (size_t i = 0; i < e->operand_count; i++) {
        const bool is_written = e->kind == EXPRESSION_CALL ? e->function->parameters[i].passing & PASS_OUT
                                                           : e->kind == EXPRESSION_ASSIGNMENT && i == 0;
        if (is_written)
            note(s, root_variable(e->operands[i]));
        search_expression(s, e->operands[i]);
    }
    if (e->kind == EXPRESSION_CALL)
        search_function(s, e->function);
    ascend(s->l->c);
}

static void search_statements(search *s, const statement *first) {
    for (const statement *each = first; each; each = each->next) {
        spend(s->l->c, 16);
        descend(s->l->c, each->place);
        if (each->variable) {
            each->variable->visit = s->visit;
            search_expression(s, each->variable->initializer);
        }
        search_expression(s, each->expression);
        search_expression(s, each->step);
        search_statements(s, each->body);
        search_statements(s, each->otherwise);
        ascend(s->l->c);
    }
}

variable_list find_assigned(lowering *l, const statement *loop) {
    search s = {.l = l, .visit = ++l->visit};
    search_expression(&s, loop->expression);
    search_expression(&s, loop->step);
    search_statements(&s, loop->body);
    return s.found;
}
