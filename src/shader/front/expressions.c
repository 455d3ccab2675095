/* Expressions, by precedence climbing over one table (Pratt, 1973). */
#include "base/number.h"
#include "shader/front/parser.h"

typedef enum precedence {
    OF_SEQUENCE,
    OF_ASSIGNMENT,
    OF_CONDITIONAL,
    OF_OR,
    OF_XOR,
    OF_AND,
    OF_BIT_OR,
    OF_BIT_XOR,
    OF_BIT_AND,
    OF_EQUALITY,
    OF_COMPARISON,
    OF_SHIFT,
    OF_SUM,
    OF_PRODUCT,
    OF_PREFIX
} precedence;

typedef struct operator_row {
    const char *sign;
    precedence precedence;
    operator_kind operation;
} operator_row;

/* clang-format off */
static const operator_row infix_operators[] = {
    {"*",  OF_PRODUCT,    OPERATOR_MULTIPLY},    {"*=",  OF_ASSIGNMENT, OPERATOR_MULTIPLY},
    {"/",  OF_PRODUCT,    OPERATOR_DIVIDE},      {"/=",  OF_ASSIGNMENT, OPERATOR_DIVIDE},
    {"%",  OF_PRODUCT,    OPERATOR_REMAINDER},   {"%=",  OF_ASSIGNMENT, OPERATOR_REMAINDER},
    {"+",  OF_SUM,        OPERATOR_ADD},         {"+=",  OF_ASSIGNMENT, OPERATOR_ADD},
    {"-",  OF_SUM,        OPERATOR_SUBTRACT},    {"-=",  OF_ASSIGNMENT, OPERATOR_SUBTRACT},
    {"<<", OF_SHIFT,      OPERATOR_SHIFT_LEFT},  {"<<=", OF_ASSIGNMENT, OPERATOR_SHIFT_LEFT},
    {">>", OF_SHIFT,      OPERATOR_SHIFT_RIGHT}, {">>=", OF_ASSIGNMENT, OPERATOR_SHIFT_RIGHT},
    {"<",  OF_COMPARISON, OPERATOR_LESS},        {"<=",  OF_COMPARISON, OPERATOR_AT_MOST},
    {">",  OF_COMPARISON, OPERATOR_GREATER},     {">=",  OF_COMPARISON, OPERATOR_AT_LEAST},
    {"==", OF_EQUALITY,   OPERATOR_EQUAL},       {"!=",  OF_EQUALITY,   OPERATOR_NOT_EQUAL},
    {"&",  OF_BIT_AND,    OPERATOR_BIT_AND},     {"&=",  OF_ASSIGNMENT, OPERATOR_BIT_AND},
    {"^",  OF_BIT_XOR,    OPERATOR_BIT_XOR},     {"^=",  OF_ASSIGNMENT, OPERATOR_BIT_XOR},
    {"|",  OF_BIT_OR,     OPERATOR_BIT_OR},      {"|=",  OF_ASSIGNMENT, OPERATOR_BIT_OR},
    {"&&", OF_AND,        OPERATOR_AND},
    {"^^", OF_XOR,        OPERATOR_XOR},
    {"||", OF_OR,         OPERATOR_OR},
    {"?",  OF_CONDITIONAL, OPERATOR_NONE},
    {"=",  OF_ASSIGNMENT, OPERATOR_NONE},
    {",",  OF_SEQUENCE,   OPERATOR_NONE},
    {0}};

static const operator_row prefix_operators[] = {
    {"-", OF_PREFIX, OPERATOR_NEGATE}, {"+", OF_PREFIX, OPERATOR_PLUS},
    {"!", OF_PREFIX, OPERATOR_NOT},    {"~", OF_PREFIX, OPERATOR_BIT_NOT},
    {0}};
/* clang-format on */

static const operator_row *operator_at(const parser *p, const operator_row *table) {
    for (const operator_row *row = table; row->sign; row++)
        if (is_at(p, row->sign))
            return row;
    return NULL;
}

/* Reads operators that bind at least that tightly. */
static expression *parse_from(parser *p, precedence least);

expression *parse_expression(parser *p) {
    return parse_from(p, OF_SEQUENCE);
}

expression *parse_assignment(parser *p) {
    return parse_from(p, OF_ASSIGNMENT);
}

/* Numbers. */

static expression *make_float(parser *p, const token *number) {
    const char *end = number->word->text;
    double read = 0;
    const bool is_read = parse_number(&end, '.', &read);
    if (is_read && (!strcmp(end, "lf") || !strcmp(end, "LF")))
        refuse_unsupported(p->c, number->place, "double precision");
    if (!is_read || (*end && (end[1] || (*end | ' ') != 'f')))
        refuse(p->c, number->place, "'%s' is not a number", number->word->text);
    return make_literal(p, number->place, TYPE_FLOAT,
                        float_bits(read > 0x1.ffffffp127 ? INFINITY : (float)read));
}

static expression *make_number(parser *p, const token *number) {
    const char *text = number->word->text, *end;
    if ((text[1] | ' ') != 'x' && strpbrk(text, ".eE"))
        return make_float(p, number);

    uint32_t bits;
    if (!read_integer(text, &bits, &end) || (*end && (end[1] || (*end | ' ') != 'u')))
        refuse(p->c, number->place, "'%s' is not a whole number of 32 bits; a float needs a point", text);
    if (*end)
        require(p, number->place, 130, 300, 0, "unsigned numbers");
    return make_literal(p, number->place, *end ? TYPE_UINT : TYPE_INT, bits);
}

/* Types, as far as a constructor needs them. */

const type *type_named_next(parser *p) {
    const symbol *found = p->next->kind == TOKEN_NAME ? find_symbol(p, p->next->word) : NULL;
    return found && found->kind == SYMBOL_TYPE ? found->type : NULL;
}

const type *parse_array_suffix(parser *p, const type *element) {
    const source_place place = p->next->place;
    if (!accept_token(p, "["))
        return element;

    const int64_t length =
        is_at(p, "]") ? 0 : constant_integer(p, parse_from(p, OF_CONDITIONAL), "the length of an array");
    if (length < 0 || (length == 0 && p->c->latest.at != place.at))
        refuse(p->c, place, "the length of an array must be above 0");
    expect(p, "]");

    descend(p->c, place);
    element = parse_array_suffix(p, element);
    ascend(p->c);
    if (element->kind == TYPE_ARRAY)
        require(p, place, 430, 310, EXTENSION_ARRAYS_OF_ARRAYS, "arrays of arrays");
    if (element->kind == TYPE_VOID || is_unsized(element))
        refuse(p->c, place, "there can be no array of %s", element->name);
    return array_type(p->c, place, element, (size_t)length);
}

/* Operands. */

static expression_list parse_arguments(parser *p) {
    expression_list arguments = {0};
    expect(p, "(");
    if (is_at(p, "void") && token_is(p->next->next, ")"))
        advance(p);
    if (accept_token(p, ")"))
        return arguments;

    do {
        expression *argument = parse_assignment(p);
        APPEND(p->c, &arguments, argument);
    } while (accept_token(p, ","));
    expect(p, ")");
    return arguments;
}

static expression *parse_primary(parser *p) {
    const token *first = p->next;
    if (first->kind == TOKEN_NUMBER)
        return make_number(p, advance(p));
    if (accept_token(p, "true") || accept_token(p, "false"))
        return make_literal(p, first->place, TYPE_BOOL, token_is(first, "true") ? UINT32_MAX : 0);
    if (accept_token(p, "(")) {
        expression *inner = parse_expression(p);
        expect(p, ")");
        return inner;
    }

    const type *constructed = type_named_next(p);
    if (constructed) {
        advance(p);
        constructed = parse_array_suffix(p, constructed);
        return make_constructor(p, first->place, constructed, parse_arguments(p));
    }

    if (first->kind != TOKEN_NAME || first->word->is_keyword)
        refuse_unexpected(p, "a value");
    advance(p);
    return is_at(p, "(") ? make_call(p, first, parse_arguments(p)) : make_variable(p, first);
}

static bool is_at_step(const parser *p) {
    return is_at(p, "++") || is_at(p, "--");
}

static expression *make_step(parser *p, const token *sign, expression *target) {
    if (!is_numeric(target->type))
        refuse(p->c, sign->place, "'%s' cannot be used on %s", sign->word->text, target->type->name);
    expression *one = make_literal(p, sign->place, target->type->kind,
                                   target->type->kind == TYPE_FLOAT ? float_bits(1) : 1);
    return make_assignment(p, sign, token_is(sign, "++") ? OPERATOR_ADD : OPERATOR_SUBTRACT, target, one);
}

static expression *parse_member(parser *p, expression *whole) {
    const token *name = expect_name(p, "a member");
    if (!accept_token(p, "("))
        return make_member(p, whole, name);
    expect(p, ")");
    return make_length(p, whole, name);
}

static expression *parse_postfix(parser *p) {
    expression *made = parse_primary(p);
    for (;;) {
        const source_place place = p->next->place;
        if (accept_token(p, "[")) {
            made = make_index(p, place, made, parse_expression(p));
            expect(p, "]");
        } else if (accept_token(p, ".")) {
            made = parse_member(p, made);
        } else if (is_at_step(p)) {
            made = make_step(p, advance(p), made);
            made->gives_old_value = true;
        } else {
            return made;
        }
    }
}

static expression *parse_prefix(parser *p) {
    const operator_row *row = operator_at(p, prefix_operators);
    if (!row && !is_at_step(p))
        return parse_postfix(p);

    const token *sign = advance(p);
    expression *inner = parse_from(p, OF_PREFIX);
    return row ? make_unary(p, sign, row->operation, inner) : make_step(p, sign, inner);
}

/* Operators. */

static expression *parse_infix(parser *p, const operator_row *row, expression *left) {
    const token *sign = advance(p);
    if (row->precedence == OF_ASSIGNMENT) /* these group from the right */
        return make_assignment(p, sign, row->operation, left, parse_assignment(p));
    if (row->precedence == OF_CONDITIONAL) {
        expression *first = parse_expression(p);
        expect(p, ":");
        return make_conditional(p, sign->place, left, first, parse_assignment(p));
    }

    expression *right = parse_from(p, row->precedence + 1);
    if (row->precedence != OF_SEQUENCE)
        return make_binary(p, sign, row->operation, left, right);

    if (is_unsized(left->type) || is_unsized(right->type))
        check_value(p, is_unsized(left->type) ? left : right);
    expression *sequence =
        new_expression(p, EXPRESSION_SEQUENCE, sign->place, right->type, (expression *[]){left, right}, 2);
    sequence->is_constant &= !is_since(p->language, 120, 300);
    return sequence;
}

static expression *parse_from(parser *p, precedence least) {
    descend(p->c, p->next->place);
    expression *left = parse_prefix(p);
    for (;;) {
        const operator_row *row = operator_at(p, infix_operators);
        if (!row || row->precedence < least)
            break;
        left = parse_infix(p, row, left);
    }
    ascend(p->c);
    return left;
}

/* A list in braces is a constructor whose type goes without saying. */
expression *parse_initializer(parser *p, const type *wanted) {
    const source_place place = p->next->place;
    if (!accept_token(p, "{"))
        return parse_assignment(p);
    require(p, place, 420, NEVER, EXTENSION_420, "lists in braces");

    descend(p->c, place);
    expression_list parts = {0};
    while (!is_at(p, "}")) {
        const bool is_field = wanted->kind == TYPE_STRUCT && parts.count < wanted->length;
        const type *part = is_field ? wanted->fields[parts.count].type : indexed_type(wanted);
        if (!part)
            refuse(p->c, p->next->place, "this is one too many for %s", wanted->name);

        expression *given = coerce(p, parse_initializer(p, part), part, "this item");
        APPEND(p->c, &parts, given);
        if (!accept_token(p, ","))
            break;
    }
    expect(p, "}");
    ascend(p->c);
    return make_constructor(p, place, wanted, parts);
}
