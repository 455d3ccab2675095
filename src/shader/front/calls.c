/* Constructors, and the choice among a function's overloads. */
#include "shader/front/parser.h"
#include "shader/lower/built_in.h"

/* Constructors. */

static void check_components(parser *p, source_place place, const type *made, expression_list arguments) {
    size_t given = 0;
    for (size_t i = 0; i < arguments.count; i++) {
        const expression *each = arguments.items[i];
        if (!is_basic(each->type))
            refuse(p->c, each->place, "%s cannot be made of %s", made->name, each->type->name);
        if (given >= made->size)
            refuse(p->c, each->place, "this argument is one too many for %s", made->name);
        if (is_matrix(made) && is_matrix(each->type)) {
            require(p, each->place, p->language->is_stated ? 120 : 110, 100, 0,
                    "a matrix that is made of another");
            if (arguments.count > 1)
                refuse(p->c, each->place, "a matrix that is made of another takes no other argument");
            return;
        }
        given += each->type->size;
    }
    if (given < made->size && given != 1)
        refuse(p->c, place, "%s needs %u components, not %zu", made->name, made->size, given);
}

expression *make_constructor(parser *p, source_place place, const type *made, expression_list arguments) {
    if (made->kind == TYPE_VOID || holds(made, TYPE_SAMPLER))
        refuse(p->c, place, "%s has no constructor", made->name);
    if (!arguments.count)
        refuse(p->c, place, "the constructor of %s needs arguments", made->name);
    if (made->kind == TYPE_ARRAY)
        require(p, place, 120, 300, 0, "constructors of arrays");
    if (is_unsized(made))
        made = array_type(p->c, place, made->element, arguments.count);

    if (is_basic(made))
        check_components(p, place, made, arguments);
    else if (arguments.count != made->length)
        refuse(p->c, place, "%s needs %u arguments, not %zu", made->name, made->length, arguments.count);
    for (size_t i = 0; !is_basic(made) && i < arguments.count; i++)
        arguments.items[i] = coerce(p, arguments.items[i],
                                    made->element ? made->element : made->fields[i].type, "this argument");
    return new_expression(p, EXPRESSION_CONSTRUCTOR, place, made, arguments.items, arguments.count);
}

/* Calls. */

enum { NO_MATCH = MOST_MEMBERS + 1 };

/* How many arguments would have to be converted. */
static size_t count_conversions(const parser *p, const function *candidate, expression_list arguments) {
    if (candidate->parameter_count != arguments.count)
        return NO_MATCH;

    size_t conversions = 0;
    for (size_t i = 0; i < arguments.count; i++) {
        const variable *parameter = &candidate->parameters[i];
        const type *given = arguments.items[i]->type;
        const bool goes_in = !(parameter->passing & PASS_IN) || converts_to(p, given, parameter->type);
        const bool comes_out = !(parameter->passing & PASS_OUT) || converts_to(p, parameter->type, given);
        if (!goes_in || !comes_out)
            return NO_MATCH;
        conversions += !same_type(given, parameter->type);
    }
    return conversions;
}

typedef struct match {
    function *best;
    size_t conversions;
    bool is_ambiguous;
} match;

/* Before GLSL 4.00, no inexact match is better than another. */
static match find_match(const parser *p, function *overloads, expression_list arguments) {
    match found = {.conversions = NO_MATCH};
    for (function *each = overloads; each; each = each->next_overload) {
        spend(p->c, arguments.count + 1);
        const size_t conversions = count_conversions(p, each, arguments);
        if (conversions == 0)
            return (match){each, 0, false};
        if (conversions == NO_MATCH)
            continue;

        const bool ranks = is_since(p->language, 400, NEVER) || each->built_in;
        const bool ties = found.best && (conversions == found.conversions || !ranks);
        if (conversions < found.conversions)
            found = (match){each, conversions, false};
        found.is_ambiguous |= ties && !each->built_in;
    }
    return found;
}

static const char *describe_arguments(parser *p, expression_list arguments) {
    const char *text = "";
    for (size_t i = 0; i < arguments.count && strlen(text) < 200; i++)
        text = kept_text(p->c, "%s%s%s", text, i ? ", " : "", arguments.items[i]->type->name);
    return text;
}

static function *own_overloads(const parser *p, const token *name) {
    const symbol *found = name->word->symbol;
    while (found && found->kind == SYMBOL_VARIABLE && p->language->version == 110)
        found = found->shadowed;
    if (found && found->kind != SYMBOL_FUNCTION)
        refuse(p->c, name->place, "'%s' is a variable here, and cannot be called", name->word->text);
    return found ? found->overloads : NULL;
}

static function *choose_overload(parser *p, const token *name, expression_list arguments) {
    function *own = own_overloads(p, name), *built_ins = built_in_overloads(p, name->word);
    if (!own && !built_ins) {
        refuse_if_elsewhere(p, name);
        refuse(p->c, name->place, "there is no function '%s'; one must be declared before it is called",
               name->word->text);
    }

    const match of_own = find_match(p, own, arguments), of_built_ins = find_match(p, built_ins, arguments);
    const match found = of_own.conversions <= of_built_ins.conversions ? of_own : of_built_ins;
    if (!found.best || found.is_ambiguous)
        refuse(p->c, name->place, "%s '%s' takes (%s)", found.best ? "more than one" : "no", name->word->text,
               describe_arguments(p, arguments));
    return found.best;
}

static void note_built_in(parser *p, const built_in_function *row) {
    p->unit->takes_derivatives |= (row->traits & TAKES_DERIVATIVES) != 0;
    if (!strcmp(row->name, "ftransform")) {
        find_symbol_named(p, "gl_ModelViewProjectionMatrix")->variable->is_used = true;
        find_symbol_named(p, "gl_Vertex")->variable->is_used = true;
    }
}

expression *make_call(parser *p, const token *name, expression_list arguments) {
    for (size_t i = 0; i < arguments.count; i++)
        check_value(p, arguments.items[i]);

    function *called = choose_overload(p, name, arguments);
    for (size_t i = 0; i < arguments.count; i++)
        if (called->parameters[i].passing & PASS_OUT)
            note_assignment(p, arguments.items[i]);
    if (called->built_in)
        note_built_in(p, called->built_in);

    expression *made =
        new_expression(p, EXPRESSION_CALL, name->place, called->result, arguments.items, arguments.count);
    made->function = called;
    made->is_constant &= called->built_in && !(called->built_in->traits & IS_NOT_CONSTANT);
    return made;
}
