/* What each operator takes and gives: section 5.9 of GLSL 3.30. */
#include "shader/front/parser.h"
#include "shader/lower/lowering.h"

expression *new_expression(parser *p, expression_kind kind, source_place place, const type *of,
                           expression *const *operands, size_t count) {
    expression *made = SCRATCH(p->c, expression, 1);
    *made = (expression){.kind = kind,
                         .type = of,
                         .place = place,
                         .operands = SCRATCH_COPY(p->c, expression *, operands, count),
                         .operand_count = count,
                         .is_constant = true};
    for (size_t i = 0; i < count; i++) {
        made->is_constant &= operands[i]->is_constant;
        made->height = max_size(made->height, operands[i]->height + 1);
    }
    if (made->height > MOST_NESTING)
        refuse_limit(p->c, place, "this expression has too many operators in a row", MOST_NESTING);
    return made;
}

expression *make_literal(parser *p, source_place place, type_kind kind, uint32_t bits) {
    expression *made = new_expression(p, EXPRESSION_LITERAL, place, scalar_type(kind), NULL, 0);
    made->bits = bits;
    return made;
}

int64_t constant_integer(parser *p, const expression *e, const char *what) {
    if (!e->is_constant || !is_scalar(e->type) || !is_integer(e->type))
        refuse(p->c, e->place, "%s must be a constant whole number", what);
    const uint32_t bits = evaluate_constant(&p->constants, e)[0];
    return e->type->kind == TYPE_INT ? (int64_t)(int32_t)bits : (int64_t)bits;
}

/* Implicit conversions. */

static bool kind_converts(const parser *p, type_kind from, type_kind to) {
    if (from == TYPE_INT && to == TYPE_UINT)
        return is_since(p->language, 400, NEVER);
    return (from == TYPE_INT || from == TYPE_UINT) && to == TYPE_FLOAT && is_since(p->language, 120, NEVER);
}

bool converts_to(const parser *p, const type *from, const type *to) {
    return same_type(from, to) ||
           (kind_converts(p, from->kind, to->kind) && from->rows == to->rows && from->columns == to->columns);
}

static expression *with_kind(parser *p, expression *e, type_kind kind) {
    if (!kind_converts(p, e->type->kind, kind))
        return e;
    return new_expression(p, EXPRESSION_CONSTRUCTOR, e->place, vector_type(kind, e->type->rows), &e, 1);
}

/* The slip that nearly everyone makes who comes from another version. */
static const char *conversion_hint(const type *a, const type *b) {
    const bool mixes =
        (a->kind == TYPE_INT && b->kind == TYPE_FLOAT) || (a->kind == TYPE_FLOAT && b->kind == TYPE_INT);
    return mixes ? "; write a float as 1.0, or convert with float() or int()" : "";
}

void check_value(const parser *p, const expression *e) {
    if (e->type->kind == TYPE_VOID)
        refuse(p->c, e->place, "this has no value");
    if (is_unsized(e->type))
        refuse(p->c, e->place, "an array with no length can only be indexed");
}

expression *coerce(parser *p, expression *e, const type *to, const char *what) {
    check_value(p, e);
    if (!converts_to(p, e->type, to))
        refuse(p->c, e->place, "%s needs %s, not %s%s", what, to->name, e->type->name,
               conversion_hint(e->type, to));
    return with_kind(p, e, to->kind);
}

/* Operators. */

static void require_integer_operators(const parser *p, const token *sign) {
    require(p, sign->place, 130, 300, 0, kept_text(p->c, "the operator '%s'", sign->word->text));
}

expression *make_unary(parser *p, const token *sign, operator_kind operation, expression *inner) {
    const type *of = inner->type;
    if (operation == OPERATOR_BIT_NOT)
        require_integer_operators(p, sign);
    const bool fits = operation == OPERATOR_NOT       ? of == scalar_type(TYPE_BOOL)
                      : operation == OPERATOR_BIT_NOT ? is_integer(of)
                                                      : is_numeric(of);
    if (!fits)
        refuse(p->c, sign->place, "'%s' cannot be used on %s", sign->word->text, of->name);

    expression *made = new_expression(p, EXPRESSION_UNARY, sign->place, of, &inner, 1);
    made->operation = operation;
    return made;
}

/* Here and below, NULL means that the types do not go together. */
static const type *componentwise_type(const type *a, const type *b) {
    if (!is_numeric(a) || a->kind != b->kind)
        return NULL;
    return is_scalar(a) ? b : is_scalar(b) || a == b ? a : NULL;
}

static const type *product_type(const type *a, const type *b) {
    if (!(is_matrix(a) || is_matrix(b)) || a->kind != b->kind || is_scalar(a) || is_scalar(b))
        return componentwise_type(a, b);
    if (is_vector(a))
        return a->rows == b->rows ? vector_type(TYPE_FLOAT, b->columns) : NULL;
    if (a->columns != b->rows)
        return NULL;
    return is_vector(b) ? vector_type(TYPE_FLOAT, a->rows) : matrix_type(b->columns, a->rows);
}

static const type *binary_type(const parser *p, operator_kind operation, const type *a, const type *b) {
    const type *const truth = scalar_type(TYPE_BOOL);
    switch (operation) {
    case OPERATOR_ADD:
    case OPERATOR_SUBTRACT:
    case OPERATOR_DIVIDE: return componentwise_type(a, b);
    case OPERATOR_MULTIPLY: return product_type(a, b);
    case OPERATOR_REMAINDER:
    case OPERATOR_BIT_AND:
    case OPERATOR_BIT_OR:
    case OPERATOR_BIT_XOR: return is_integer(a) ? componentwise_type(a, b) : NULL;
    case OPERATOR_SHIFT_LEFT:
    case OPERATOR_SHIFT_RIGHT:
        return is_integer(a) && is_integer(b) && (b->rows == 1 || b->rows == a->rows) ? a : NULL;
    case OPERATOR_EQUAL:
    case OPERATOR_NOT_EQUAL: {
        const bool is_comparable =
            !holds(a, TYPE_SAMPLER) && (!holds(a, TYPE_ARRAY) || is_since(p->language, 120, 300));
        return same_type(a, b) && is_comparable ? truth : NULL;
    }
    case OPERATOR_AND:
    case OPERATOR_OR:
    case OPERATOR_XOR: return a == truth && b == truth ? truth : NULL;
    default: return a == b && is_scalar(a) && is_numeric(a) ? truth : NULL;
    }
}

expression *make_binary(parser *p, const token *sign, operator_kind operation, expression *left,
                        expression *right) {
    check_value(p, left);
    check_value(p, right);
    if (operation >= OPERATOR_REMAINDER && operation <= OPERATOR_SHIFT_RIGHT)
        require_integer_operators(p, sign);

    const bool is_shift = operation == OPERATOR_SHIFT_LEFT || operation == OPERATOR_SHIFT_RIGHT;
    expression *const sides[2] = {is_shift ? left : with_kind(p, left, right->type->kind),
                                  is_shift ? right : with_kind(p, right, left->type->kind)};
    const type *result = binary_type(p, operation, sides[0]->type, sides[1]->type);
    if (!result)
        refuse(p->c, sign->place, "'%s' cannot be used on %s and %s%s", sign->word->text, left->type->name,
               right->type->name, conversion_hint(sides[0]->type, sides[1]->type));

    /* The right side counts only where the left has not settled it. */
    if (operation == OPERATOR_AND)
        return make_conditional(p, sign->place, left, right, make_literal(p, sign->place, TYPE_BOOL, 0));
    if (operation == OPERATOR_OR)
        return make_conditional(p, sign->place, left, make_literal(p, sign->place, TYPE_BOOL, UINT32_MAX),
                                right);

    expression *made = new_expression(p, EXPRESSION_BINARY, sign->place, result, sides, 2);
    made->operation = operation;
    return made;
}

expression *make_conditional(parser *p, source_place place, expression *condition, expression *first,
                             expression *second) {
    expression *const parts[3] = {coerce(p, condition, scalar_type(TYPE_BOOL), "the condition"),
                                  with_kind(p, first, second->type->kind),
                                  with_kind(p, second, first->type->kind)};
    const type *result = parts[1]->type;
    if (!same_type(result, parts[2]->type) || is_unsized(result) || holds(result, TYPE_SAMPLER))
        refuse(p->c, place, "'?:' cannot choose between %s and %s%s", first->type->name, second->type->name,
               conversion_hint(result, parts[2]->type));
    if (result->kind == TYPE_ARRAY)
        require(p, place, 120, 300, 0, "a choice between arrays");
    return new_expression(p, EXPRESSION_CONDITIONAL, place, result, parts, 3);
}

/* Assignments. */

static bool repeats_a_component(const expression *swizzle) {
    unsigned seen = 0;
    for (size_t i = 0; i < swizzle->type->size; i++)
        seen |= 1u << swizzle->swizzle[i];
    return (uint32_t)__builtin_popcount(seen) < swizzle->type->size;
}

void note_assignment(const parser *p, expression *target) {
    variable *root = root_variable(target);
    if (!root)
        refuse(p->c, target->place, "only a variable, or a part of one, can be assigned to");
    for (const expression *e = target; e->kind != EXPRESSION_VARIABLE; e = e->operands[0])
        if (e->kind == EXPRESSION_SWIZZLE && repeats_a_component(e))
            refuse(p->c, e->place, "a swizzle that repeats a component cannot be assigned to");

    const char *what = root->is_const                      ? "a constant"
                       : root->storage == STORAGE_UNIFORM  ? "a uniform"
                       : root->storage == STORAGE_INPUT    ? "an input"
                       : holds(target->type, TYPE_SAMPLER) ? "a sampler"
                                                           : NULL;
    if (what)
        refuse(p->c, target->place, "'%s' is %s, and cannot be assigned to",
               root->name ? root->name : root->block_name, what);
    if (target->type->kind == TYPE_ARRAY)
        require(p, target->place, 120, 100, 0, "the assignment of whole arrays");
    root->is_written = true;
}

expression *make_assignment(parser *p, const token *sign, operator_kind operation, expression *target,
                            expression *given) {
    check_value(p, target);
    note_assignment(p, target);
    if (target->type->kind == TYPE_ARRAY) /* GLSL ES 1.00 lets only a call write one */
        require(p, target->place, 120, 300, 0, "the assignment of whole arrays");
    if (operation == OPERATOR_NONE) {
        given = coerce(p, given, target->type, "the assignment");
    } else {
        const expression *combined = make_binary(p, sign, operation, target, given);
        if (combined->type != target->type)
            refuse(p->c, sign->place, "'%s' gives %s here, which does not fit into %s", sign->word->text,
                   combined->type->name, target->type->name);
        given = combined->operands[1];
    }

    expression *made = new_expression(p, EXPRESSION_ASSIGNMENT, sign->place, target->type,
                                      (expression *[]){target, given}, 2);
    made->operation = operation;
    made->is_constant = false;
    return made;
}
