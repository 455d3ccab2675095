#include "shader/lower/arithmetic.h"

operand new_operand(ir *b, const type *of) {
    return (operand){of, SCRATCH(b->c, value, of->size)};
}

/* As a hash does once it has been shifted or masked. It is then the same as an int, which is quicker. */
static bool lacks_top_bit(const ir *b, value x) {
    const instruction *made = ir_at(b, x);
    if ((made->op != OP_SHIFT_RIGHT && made->op != OP_AND) || !is_constant_value(b, made->operands[1]))
        return false;
    const uint32_t bits = ir_at(b, made->operands[1])->number;
    return made->op == OP_AND ? bits <= INT32_MAX : bits % 32 != 0;
}

value convert_scalar(ir *b, value x, type_kind from, type_kind to) {
    if (from == to)
        return x;
    if (from == TYPE_BOOL)
        return ir_with_bits(b, OP_AND, x, to == TYPE_FLOAT ? float_bits(1) : 1);
    if (to == TYPE_BOOL)
        return scalar_operator(b, OPERATOR_NOT_EQUAL, from, x, VALUE_ZERO);
    if (from == TYPE_FLOAT)
        return ir_unary(b, to == TYPE_INT ? OP_FLOAT_TO_INT : OP_FLOAT_TO_UINT, x);
    if (to == TYPE_FLOAT)
        return ir_unary(b, from == TYPE_INT || lacks_top_bit(b, x) ? OP_INT_TO_FLOAT : OP_UINT_TO_FLOAT, x);
    return x;
}

/* Flipping the top bit puts unsigned numbers into the order of signed ones. */
static value is_less(ir *b, type_kind kind, value x, value y) {
    const uint32_t flip = kind == TYPE_UINT ? 1u << 31 : 0;
    if (kind == TYPE_FLOAT)
        return ir_less(b, x, y);
    return ir_binary(b, OP_INT_LESS, ir_with_bits(b, OP_XOR, x, flip), ir_with_bits(b, OP_XOR, y, flip));
}

static value is_at_most(ir *b, type_kind kind, value x, value y) {
    return kind == TYPE_FLOAT ? ir_binary(b, OP_AT_MOST, x, y) : ir_not(b, is_less(b, kind, y, x));
}

value scalar_operator(ir *b, operator_kind operation, type_kind kind, value x, value y) {
    const bool is_float = kind == TYPE_FLOAT;
    const opcode divide = is_float ? OP_DIVIDE : kind == TYPE_INT ? OP_INT_DIVIDE : OP_UINT_DIVIDE;
    switch (operation) {
    case OPERATOR_ADD: return ir_binary(b, is_float ? OP_ADD : OP_INT_ADD, x, y);
    case OPERATOR_SUBTRACT: return ir_binary(b, is_float ? OP_SUBTRACT : OP_INT_SUBTRACT, x, y);
    case OPERATOR_MULTIPLY: return ir_binary(b, is_float ? OP_MULTIPLY : OP_INT_MULTIPLY, x, y);
    case OPERATOR_DIVIDE: return ir_binary(b, divide, x, y);
    case OPERATOR_REMAINDER:
        return ir_binary(b, OP_INT_SUBTRACT, x, ir_binary(b, OP_INT_MULTIPLY, ir_binary(b, divide, x, y), y));
    case OPERATOR_BIT_AND: return ir_and(b, x, y);
    case OPERATOR_BIT_OR: return ir_or(b, x, y);
    case OPERATOR_SHIFT_LEFT: return ir_binary(b, OP_SHIFT_LEFT, x, y);
    case OPERATOR_SHIFT_RIGHT: return ir_binary(b, kind == TYPE_INT ? OP_SHIFT_SIGNED : OP_SHIFT_RIGHT, x, y);
    case OPERATOR_LESS: return is_less(b, kind, x, y);
    case OPERATOR_GREATER: return is_less(b, kind, y, x);
    case OPERATOR_AT_MOST: return is_at_most(b, kind, x, y);
    case OPERATOR_AT_LEAST: return is_at_most(b, kind, y, x);
    case OPERATOR_EQUAL: return ir_binary(b, is_float ? OP_EQUAL : OP_INT_EQUAL, x, y);
    case OPERATOR_NOT_EQUAL: return ir_not(b, scalar_operator(b, OPERATOR_EQUAL, kind, x, y));
    default: return ir_binary(b, OP_XOR, x, y);
    }
}

value dot_product(ir *b, const value *x, const value *y, size_t count) {
    value sum = VALUE_ZERO;
    for (size_t i = 0; i < count; i++)
        sum = ir_add(b, sum, ir_multiply(b, x[i], y[i]));
    return sum;
}

operand unary_operator(ir *b, operator_kind operation, operand x) {
    if (operation == OPERATOR_PLUS)
        return x;

    const operand result = new_operand(b, x.type);
    for (size_t i = 0; i < x.type->size; i++) {
        if (operation != OPERATOR_NEGATE)
            result.scalars[i] = ir_not(b, x.scalars[i]);
        else if (x.type->kind == TYPE_FLOAT)
            result.scalars[i] = ir_unary(b, OP_NEGATE, x.scalars[i]);
        else
            result.scalars[i] = ir_binary(b, OP_INT_SUBTRACT, VALUE_ZERO, x.scalars[i]);
    }
    return result;
}

/* A vector on the left is one row, and on the right one column. */
static void multiply_matrices(ir *b, operand x, operand y, value *product) {
    const size_t inner = y.type->rows, rows = x.type->size / inner;
    for (size_t row = 0; row < rows; row++) {
        value across[4];
        for (size_t k = 0; k < inner; k++)
            across[k] = x.scalars[k * rows + row];
        for (size_t column = 0; column < y.type->columns; column++)
            product[column * rows + row] = dot_product(b, across, &y.scalars[column * inner], inner);
    }
}

static value are_equal(ir *b, operand x, operand y) {
    value all = VALUE_TRUE;
    for (uint32_t i = 0; i < x.type->size; i++) {
        const type_kind kind = leaf_at(x.type, &(uint32_t){i})->kind;
        all = ir_and(b, all, scalar_operator(b, OPERATOR_EQUAL, kind, x.scalars[i], y.scalars[i]));
    }
    return all;
}

operand binary_operator(ir *b, operator_kind operation, const type *result, operand x, operand y) {
    const operand made = new_operand(b, result);
    const bool has_matrix = is_matrix(x.type) || is_matrix(y.type),
               has_scalar = is_scalar(x.type) || is_scalar(y.type);
    if (operation == OPERATOR_EQUAL)
        made.scalars[0] = are_equal(b, x, y);
    else if (operation == OPERATOR_NOT_EQUAL)
        made.scalars[0] = ir_not(b, are_equal(b, x, y));
    else if (operation == OPERATOR_MULTIPLY && has_matrix && !has_scalar)
        multiply_matrices(b, x, y, made.scalars);
    else
        for (size_t i = 0; i < result->size; i++)
            made.scalars[i] = scalar_operator(b, operation, x.type->kind, component(x, i), component(y, i));
    return made;
}

/* A scalar fills the diagonal. Another matrix fills the corner, and the rest is that of the identity. */
static void construct_matrix(ir *b, operand made, operand from) {
    const value diagonal = is_scalar(from.type)
                               ? convert_scalar(b, from.scalars[0], from.type->kind, TYPE_FLOAT)
                               : ir_float(b, 1);
    for (size_t column = 0; column < made.type->columns; column++)
        for (size_t row = 0; row < made.type->rows; row++) {
            value *entry = &made.scalars[column * made.type->rows + row];
            if (is_matrix(from.type) && column < from.type->columns && row < from.type->rows)
                *entry = from.scalars[column * from.type->rows + row];
            else if (row == column)
                *entry = diagonal;
        }
}

operand construct(ir *b, const type *result, const operand *arguments, size_t count) {
    const operand made = new_operand(b, result);
    if (is_matrix(result) && count == 1 && !is_vector(arguments->type)) {
        construct_matrix(b, made, arguments[0]);
        return made;
    }

    size_t filled = 0;
    for (const operand *each = arguments; each < arguments + count; each++)
        for (size_t i = 0; i < each->type->size && filled < result->size; i++)
            made.scalars[filled++] = is_basic(result)
                                         ? convert_scalar(b, each->scalars[i], each->type->kind, result->kind)
                                         : each->scalars[i];
    for (; filled < result->size; filled++) /* one scalar fills a vector */
        made.scalars[filled] = made.scalars[0];
    return made;
}
