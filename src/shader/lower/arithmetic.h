/* GLSL's operators and conversions, spelled out in scalar instructions. */
#ifndef SHADER_LOWER_ARITHMETIC_H
#define SHADER_LOWER_ARITHMETIC_H

#include "shader/ir/ir.h"
#include "shader/syntax.h"

/* A value of GLSL. Its scalars do not change once it has been made. */
typedef struct operand {
    const type *type;
    value *scalars;
} operand;

/* All zero. */
operand new_operand(ir *b, const type *of);

/* A scalar stands for every component. */
static inline value component(operand of, size_t i) {
    return of.scalars[of.type->size == 1 ? 0 : i];
}

value convert_scalar(ir *b, value x, type_kind from, type_kind to);
/* For the operators that take two numbers, or two truths. */
value scalar_operator(ir *b, operator_kind operation, type_kind kind, value x, value y);
value dot_product(ir *b, const value *x, const value *y, size_t count);

operand unary_operator(ir *b, operator_kind operation, operand x);
operand binary_operator(ir *b, operator_kind operation, const type *result, operand x, operand y);
operand construct(ir *b, const type *result, const operand *arguments, size_t count);

#endif
