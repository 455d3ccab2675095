#include "shader/front/parser.h"

static statement *new_statement(parser *p, statement_kind kind, source_place place) {
    return SCRATCH_COPY(p->c, statement, (&(statement){.kind = kind, .place = place}), 1);
}

static statement *new_block(parser *p, source_place place, statement *first) {
    statement *block = new_statement(p, STATEMENT_BLOCK, place);
    block->body = first;
    return block;
}

/* Adds a list to the end of another, and returns the new end. */
static statement **append(statement **end, statement *added) {
    *end = added;
    while (*end)
        end = &(*end)->next;
    return end;
}

/* A declaration gives a list of any length. */
static statement *parse_statement(parser *p);

/* A type starts a declaration, unless a bracket makes it a constructor. */
static bool is_at_declaration(parser *p) {
    if (is_at_qualifier(p) || is_at(p, "struct"))
        return true;
    if (!type_named_next(p))
        return false;

    const token *after = p->next->next;
    for (size_t depth = 0; after->kind != TOKEN_END && (depth || token_is(after, "[")); after = after->next) {
        depth += token_is(after, "[");
        depth -= token_is(after, "]");
    }
    return !token_is(after, "(");
}

static statement *parse_simple(parser *p) {
    const source_place place = p->next->place;
    if (accept_token(p, ";"))
        return NULL;
    if (is_at_keyword(p, "precision")) {
        parse_precision_statement(p);
        return NULL;
    }

    if (is_at_declaration(p)) {
        const qualifiers given = parse_qualifiers(p);
        const type *base = parse_type(p, &given);
        if (p->next->kind != TOKEN_NAME || !token_is(p->next->next, "("))
            return parse_declarators(p, &given, base);
        refuse(p->c, p->next->place, "a function cannot be declared inside another; is a '}' missing?");
    }

    statement *made = new_statement(p, STATEMENT_EXPRESSION, place);
    made->expression = parse_expression(p);
    if (is_unsized(made->expression->type))
        check_value(p, made->expression);
    expect(p, ";");
    return made;
}

statement *parse_body(parser *p) {
    const source_place place = p->next->place;
    statement *first = NULL, **end = &first;
    expect(p, "{");
    while (!accept_token(p, "}")) {
        if (p->next->kind == TOKEN_END)
            refuse(p->c, place, "this '{' has no '}'");
        end = append(end, parse_statement(p));
    }
    return new_block(p, place, first);
}

/* One statement, as a block. */
static statement *parse_scoped(parser *p) {
    const source_place place = p->next->place;
    open_scope(p);
    statement *inner = is_at(p, "{") ? parse_body(p) : new_block(p, place, parse_statement(p));
    close_scope(p);
    return inner;
}

static expression *parse_truth(parser *p) {
    return coerce(p, parse_expression(p), scalar_type(TYPE_BOOL), "a condition");
}

static expression *parse_bracketed_truth(parser *p) {
    expect(p, "(");
    expression *condition = parse_truth(p);
    expect(p, ")");
    return condition;
}

static statement *parse_if(parser *p) {
    statement *made = new_statement(p, STATEMENT_IF, advance(p)->place);
    made->expression = parse_bracketed_truth(p);
    made->body = parse_scoped(p);
    made->otherwise = accept_token(p, "else") ? parse_scoped(p) : NULL;
    return made;
}

/* Loops. */

/* A condition may declare a variable. That declaration is returned, to go before the loop, and the condition
 * assigns to it. */
static statement *parse_loop_condition(parser *p, statement *loop) {
    if (!is_at_declaration(p)) {
        loop->expression = parse_truth(p);
        return NULL;
    }

    const qualifiers given = parse_qualifiers(p);
    const type *base = parse_type(p, &given);
    const token *name = p->next;
    statement *declaration = parse_declarator(p, &given, base);
    if (!declaration || !declaration->variable->initializer)
        refuse(p->c, name->place, "a variable in a condition needs a value");

    variable *declared = declaration->variable;
    expression *assignment =
        make_assignment(p, name, OPERATOR_NONE, make_variable(p, name), declared->initializer);
    loop->expression = coerce(p, assignment, scalar_type(TYPE_BOOL), "a condition");
    declared->initializer = NULL;
    return declaration;
}

static void parse_loop_body(parser *p, statement *loop) {
    p->loop_depth++;
    loop->body = parse_scoped(p);
    p->loop_depth--;
}

static statement *parse_for_or_while(parser *p) {
    const bool is_for = is_at(p, "for");
    statement *loop = new_statement(p, STATEMENT_LOOP, advance(p)->place), *first = NULL;
    open_scope(p);
    expect(p, "(");
    statement **end = append(&first, is_for ? parse_simple(p) : NULL);
    end = append(end, is_for && is_at(p, ";") ? NULL : parse_loop_condition(p, loop));
    append(end, loop);

    if (is_for) {
        expect(p, ";");
        loop->step = is_at(p, ")") ? NULL : parse_expression(p);
    }
    expect(p, ")");
    parse_loop_body(p, loop);
    close_scope(p);
    return new_block(p, loop->place, first);
}

static statement *parse_do(parser *p) {
    statement *loop = new_statement(p, STATEMENT_LOOP, advance(p)->place);
    loop->tests_last = true;
    parse_loop_body(p, loop);
    expect(p, "while");
    loop->expression = parse_bracketed_truth(p);
    expect(p, ";");
    return loop;
}

/* Switches. */

static statement *parse_case(parser *p, const statement *choice) {
    const bool is_default = is_at(p, "default");
    statement *label = new_statement(p, STATEMENT_CASE, advance(p)->place);
    if (!is_default) {
        label->expression = parse_expression(p);
        label->label = (uint32_t)constant_integer(p, label->expression, "a case");
        if (label->expression->type != choice->expression->type && !is_since(p->language, 400, NEVER))
            coerce(p, label->expression, choice->expression->type, "this case");
    }
    expect(p, ":");

    size_t count = 0;
    for (const statement *other = choice->body; other; other = other->next) {
        spend(p->c, 1);
        if (other->kind != STATEMENT_CASE)
            continue;
        if (!other->expression == is_default && other->label == label->label)
            refuse(p->c, label->place, "the switch already has this label");
        if (++count == MOST_MEMBERS)
            refuse_limit(p->c, label->place, "the switch has too many cases", MOST_MEMBERS);
    }
    return label;
}

static statement *parse_switch(parser *p) {
    statement *choice = new_statement(p, STATEMENT_SWITCH, advance(p)->place), **end = &choice->body;
    require(p, choice->place, 130, 300, 0, "'switch'");
    expect(p, "(");
    choice->expression = parse_expression(p);
    if (!is_scalar(choice->expression->type) || !is_integer(choice->expression->type))
        refuse(p->c, choice->expression->place, "a switch needs a whole number, not %s",
               choice->expression->type->name);
    expect(p, ")");
    expect(p, "{");

    open_scope(p);
    p->switch_depth++;
    bool is_after_label = false;
    while (!is_at(p, "}")) {
        is_after_label = is_at(p, "case") || is_at(p, "default");
        if (!is_after_label && !choice->body)
            refuse_unexpected(p, "'case' or 'default'");
        end = append(end, is_after_label ? parse_case(p, choice) : parse_statement(p));
    }
    if (is_after_label)
        refuse_unexpected(p, "a statement after the last label");
    p->switch_depth--;
    close_scope(p);
    advance(p);
    return choice;
}

/* Jumps. */

static expression *parse_returned(parser *p, source_place place) {
    const function *from = p->function;
    if (is_at(p, ";") != (from->result->kind == TYPE_VOID))
        refuse(p->c, place, "'%s' must return %s", from->name,
               is_at(p, ";") ? from->result->name : "no value");
    if (is_at(p, ";"))
        return NULL;
    return coerce(p, parse_expression(p), from->result, kept_text(p->c, "the result of '%s'", from->name));
}

static statement *parse_jump(parser *p, statement_kind kind) {
    const token *keyword = advance(p);
    statement *made = new_statement(p, kind, keyword->place);
    if (kind == STATEMENT_RETURN)
        made->expression = parse_returned(p, keyword->place);
    if (kind == STATEMENT_DISCARD && p->unit->stage != RASTRA_STAGE_FRAGMENT)
        refuse(p->c, keyword->place, "only a fragment shader can discard");
    if (!p->loop_depth && (kind == STATEMENT_CONTINUE || (kind == STATEMENT_BREAK && !p->switch_depth)))
        refuse(p->c, keyword->place, "this '%s' is not in a loop", keyword->word->text);
    expect(p, ";");
    return made;
}

static statement *parse_by_keyword(parser *p) {
    if (is_at(p, "{"))
        return parse_scoped(p);
    if (is_at(p, "if"))
        return parse_if(p);
    if (is_at(p, "for") || is_at(p, "while"))
        return parse_for_or_while(p);
    if (is_at(p, "do"))
        return parse_do(p);
    if (is_at(p, "switch"))
        return parse_switch(p);
    if (is_at(p, "return"))
        return parse_jump(p, STATEMENT_RETURN);
    if (is_at(p, "break"))
        return parse_jump(p, STATEMENT_BREAK);
    if (is_at(p, "continue"))
        return parse_jump(p, STATEMENT_CONTINUE);
    if (is_at(p, "discard"))
        return parse_jump(p, STATEMENT_DISCARD);
    return parse_simple(p);
}

static statement *parse_statement(parser *p) {
    descend(p->c, p->next->place);
    statement *read = parse_by_keyword(p);
    ascend(p->c);
    return read;
}
