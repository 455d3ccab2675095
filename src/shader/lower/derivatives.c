/* The change of a value from one pixel to the next.
 *
 * In general that takes the neighbours, and so fragments must be shaded in quads of 2 x 2, some only to help.
 * But most derivatives are of a varying that was at most scaled and moved, and those follow from the
 * varying's own. */
#include "shader/lower/built_in.h"

#define NOT_LINEAR UINT32_MAX

static value linear_derivative(lowering *l, value x, derivative_axis axis, int *budget) {
    ir *b = l->b;
    const instruction made = *ir_at(b, x);
    if (is_hoisted(b, x))
        return VALUE_ZERO;
    if (made.op == OP_INPUT) {
        const input_scalar input = l->inputs.items[made.number];
        return input.derivative ? NOT_LINEAR
                                : load_input(l, (input_scalar){input.variable, input.scalar, axis});
    }

    const bool is_sum = made.op == OP_ADD || made.op == OP_SUBTRACT || made.op == OP_NEGATE;
    const bool is_scaled =
        (made.op == OP_MULTIPLY || made.op == OP_DIVIDE) && is_hoisted(b, made.operands[1]);
    if (!(is_sum || is_scaled) || --*budget < 0)
        return NOT_LINEAR;

    const value first = linear_derivative(l, made.operands[0], axis, budget);
    const value second = is_sum ? linear_derivative(l, made.operands[1], axis, budget) : made.operands[1];
    if (first == NOT_LINEAR || second == NOT_LINEAR)
        return NOT_LINEAR;
    return made.op == OP_NEGATE ? ir_unary(b, OP_NEGATE, first) : ir_binary(b, made.op, first, second);
}

value derivative(lowering *l, value x, derivative_axis axis) {
    enum { MOST_OPERATIONS = 32 };
    const value linear = linear_derivative(l, x, axis, &(int){MOST_OPERATIONS});
    if (linear != NOT_LINEAR)
        return linear;
    return ir_share(l->b, (instruction){.op = axis == ALONG_X ? OP_DDX : OP_DDY,
                                        .frequency = PER_LANE,
                                        .operand_count = 2,
                                        .operands = {x, l->mask}});
}
