/* The built-in functions that act on each component by itself: sections 8.1 to 8.3 of GLSL 3.30. */
#include "shader/lower/built_in.h"

#define LN_2 0.693147181f

static value one(ir *b) {
    return ir_float(b, 1);
}

/* Angles. */

static value radians(ir *b, scalar_arguments in) {
    return ir_scale(b, in.x, (float)(PI / 180));
}

static value degrees(ir *b, scalar_arguments in) {
    return ir_scale(b, in.x, (float)(180 / PI));
}

static value tangent(ir *b, scalar_arguments in) {
    return ir_divide(b, ir_unary(b, OP_SIN, in.x), ir_unary(b, OP_COS, in.x));
}

/* sqrt(1 - x^2), in a form that is precise near the ends. Past them it is 0. */
static value other_side(ir *b, value x) {
    const value square = ir_multiply(b, ir_subtract(b, one(b), x), ir_add(b, one(b), x));
    return ir_unary(b, OP_SQRT, ir_binary(b, OP_MAX, square, VALUE_ZERO));
}

static value arcsine(ir *b, scalar_arguments in) {
    return ir_binary(b, OP_ATAN, in.x, other_side(b, in.x));
}

static value arccosine(ir *b, scalar_arguments in) {
    return ir_binary(b, OP_ATAN, other_side(b, in.x), in.x);
}

static value arctangent(ir *b, scalar_arguments in) {
    return ir_binary(b, OP_ATAN, in.x, one(b));
}

/* Powers. */

static value exponential(ir *b, scalar_arguments in) {
    return ir_unary(b, OP_EXP2, ir_scale(b, in.x, 1 / LN_2));
}

static value logarithm(ir *b, scalar_arguments in) {
    return ir_scale(b, ir_unary(b, OP_LOG2, in.x), LN_2);
}

static value inverse_sqrt(ir *b, scalar_arguments in) {
    return ir_divide(b, one(b), ir_unary(b, OP_SQRT, in.x));
}

/* By squaring. */
static value whole_power(ir *b, value base, unsigned exponent) {
    if (exponent == 0)
        return one(b);
    const value root = whole_power(b, base, exponent / 2), square = ir_multiply(b, root, root);
    return exponent % 2 ? ir_multiply(b, square, base) : square;
}

/* A negative base counts as positive. */
static value power(ir *b, scalar_arguments in) {
    enum { MOST_BY_SQUARING = 256 };
    const value base = ir_unary(b, OP_ABS, in.x);
    const float exponent = is_constant_value(b, in.y) ? float_from_bits(ir_at(b, in.y)->number) : -1;
    if (exponent >= 0 && exponent <= MOST_BY_SQUARING && exponent == floorf(exponent))
        return whole_power(b, base, (unsigned)exponent);
    return ir_unary(b, OP_EXP2, ir_multiply(b, ir_unary(b, OP_LOG2, base), in.y));
}

static value hyperbolic_sine(ir *b, scalar_arguments in) {
    const value half = ir_scale(b, exponential(b, in), 0.5f);
    return ir_subtract(b, half, ir_divide(b, ir_float(b, 0.25f), half));
}

static value hyperbolic_cosine(ir *b, scalar_arguments in) {
    const value half = ir_scale(b, exponential(b, in), 0.5f);
    return ir_add(b, half, ir_divide(b, ir_float(b, 0.25f), half));
}

/* As 1 - 2 / (e^2x + 1), which stays right when the power overflows. */
static value hyperbolic_tangent(ir *b, scalar_arguments in) {
    const value raised = ir_unary(b, OP_EXP2, ir_scale(b, in.x, 2 / LN_2));
    return ir_subtract(b, one(b), ir_divide(b, ir_float(b, 2), ir_add(b, raised, one(b))));
}

/* ln(x + sqrt(x^2 + k)) */
static value area_function(ir *b, value x, float k) {
    const value sum = ir_add(b, x, ir_unary(b, OP_SQRT, ir_add(b, ir_multiply(b, x, x), ir_float(b, k))));
    return logarithm(b, (scalar_arguments){.x = sum});
}

static value negate_if_negative(ir *b, value x, value sign) {
    return ir_select(b, ir_less(b, sign, VALUE_ZERO), ir_unary(b, OP_NEGATE, x), x);
}

static value area_sine(ir *b, scalar_arguments in) {
    return negate_if_negative(b, area_function(b, ir_unary(b, OP_ABS, in.x), 1), in.x);
}

static value area_cosine(ir *b, scalar_arguments in) {
    return area_function(b, in.x, -1);
}

static value area_tangent(ir *b, scalar_arguments in) {
    const value ratio = ir_divide(b, ir_add(b, one(b), in.x), ir_subtract(b, one(b), in.x));
    return ir_scale(b, logarithm(b, (scalar_arguments){.x = ratio}), 0.5f);
}

/* Signs and rounding. */

static value absolute(ir *b, scalar_arguments in) {
    if (in.kind == TYPE_FLOAT)
        return ir_unary(b, OP_ABS, in.x);
    return ir_binary(b, OP_INT_MAX, in.x, ir_binary(b, OP_INT_SUBTRACT, VALUE_ZERO, in.x));
}

static value sign(ir *b, scalar_arguments in) {
    const value above = convert_scalar(b, scalar_operator(b, OPERATOR_GREATER, in.kind, in.x, VALUE_ZERO),
                                       TYPE_BOOL, in.kind);
    const value below =
        convert_scalar(b, scalar_operator(b, OPERATOR_LESS, in.kind, in.x, VALUE_ZERO), TYPE_BOOL, in.kind);
    return scalar_operator(b, OPERATOR_SUBTRACT, in.kind, above, below);
}

static value ceiling(ir *b, scalar_arguments in) {
    return ir_unary(b, OP_NEGATE, ir_unary(b, OP_FLOOR, ir_unary(b, OP_NEGATE, in.x)));
}

static value truncated(ir *b, scalar_arguments in) {
    return negate_if_negative(b, ir_unary(b, OP_FLOOR, ir_unary(b, OP_ABS, in.x)), in.x);
}

static value modulo(ir *b, scalar_arguments in) {
    return ir_subtract(b, in.x, ir_multiply(b, in.y, ir_unary(b, OP_FLOOR, ir_divide(b, in.x, in.y))));
}

static void split_fraction(const built_in_call *call) {
    const value *x = call->arguments[0].scalars;
    value *whole = call->arguments[1].scalars;
    for (size_t i = 0; i < call->result.type->size; i++) {
        whole[i] = truncated(call->l->b, (scalar_arguments){.x = x[i]});
        call->result.scalars[i] = ir_subtract(call->l->b, x[i], whole[i]);
    }
}

/* Choosing and blending. */

static value minimum(ir *b, scalar_arguments in) {
    if (in.kind == TYPE_UINT)
        return ir_select(b, scalar_operator(b, OPERATOR_LESS, in.kind, in.x, in.y), in.x, in.y);
    return ir_binary(b, in.kind == TYPE_FLOAT ? OP_MIN : OP_INT_MIN, in.x, in.y);
}

static value maximum(ir *b, scalar_arguments in) {
    if (in.kind == TYPE_UINT)
        return ir_select(b, scalar_operator(b, OPERATOR_LESS, in.kind, in.x, in.y), in.y, in.x);
    return ir_binary(b, in.kind == TYPE_FLOAT ? OP_MAX : OP_INT_MAX, in.x, in.y);
}

static value clamp(ir *b, scalar_arguments in) {
    return minimum(b, (scalar_arguments){.x = maximum(b, in), .y = in.z, .kind = in.kind});
}

/* x (1 - a) + y a is exact at both ends, which x + (y - x) a is not. */
static value mix(ir *b, scalar_arguments in) {
    return ir_add(b, ir_multiply(b, in.x, ir_subtract(b, one(b), in.z)), ir_multiply(b, in.y, in.z));
}

static value choose(ir *b, scalar_arguments in) {
    return ir_select(b, in.z, in.y, in.x);
}

static value step(ir *b, scalar_arguments in) {
    return ir_select(b, ir_less(b, in.y, in.x), VALUE_ZERO, one(b));
}

static value smooth_step(ir *b, scalar_arguments in) {
    const value width = ir_subtract(b, in.y, in.x), along = ir_subtract(b, in.z, in.x);
    const value share = is_hoisted(b, width) ? ir_multiply(b, along, ir_divide(b, one(b), width))
                                             : ir_divide(b, along, width);
    const value t = clamp(b, (scalar_arguments){share, VALUE_ZERO, one(b), TYPE_FLOAT});
    return ir_multiply(b, ir_multiply(b, t, t), ir_subtract(b, ir_float(b, 3), ir_scale(b, t, 2)));
}

static value multiply_add(ir *b, scalar_arguments in) {
    return ir_add(b, ir_multiply(b, in.x, in.y), in.z);
}

static value is_nan(ir *b, scalar_arguments in) {
    return ir_not(b, ir_binary(b, OP_EQUAL, in.x, in.x));
}

static value is_infinite(ir *b, scalar_arguments in) {
    return ir_binary(b, OP_EQUAL, ir_unary(b, OP_ABS, in.x), ir_float(b, INFINITY));
}

/* clang-format off */
const built_in_function common_functions[] = {
    {"radians",     "FF",                  ANY_SIZE, 110, 100, .each = radians},
    {"degrees",     "FF",                  ANY_SIZE, 110, 100, .each = degrees},
    {"sin",         "FF",                  ANY_SIZE, 110, 100, .op = OP_SIN},
    {"cos",         "FF",                  ANY_SIZE, 110, 100, .op = OP_COS},
    {"tan",         "FF",                  ANY_SIZE, 110, 100, .each = tangent},
    {"asin",        "FF",                  ANY_SIZE, 110, 100, .each = arcsine},
    {"acos",        "FF",                  ANY_SIZE, 110, 100, .each = arccosine},
    {"atan",        "FF",                  ANY_SIZE, 110, 100, .each = arctangent},
    {"atan",        "FFF",                 ANY_SIZE, 110, 100, .op = OP_ATAN},
    {"sinh",        "FF",                  ANY_SIZE, 130, 300, .each = hyperbolic_sine},
    {"cosh",        "FF",                  ANY_SIZE, 130, 300, .each = hyperbolic_cosine},
    {"tanh",        "FF",                  ANY_SIZE, 130, 300, .each = hyperbolic_tangent},
    {"asinh",       "FF",                  ANY_SIZE, 130, 300, .each = area_sine},
    {"acosh",       "FF",                  ANY_SIZE, 130, 300, .each = area_cosine},
    {"atanh",       "FF",                  ANY_SIZE, 130, 300, .each = area_tangent},
    {"pow",         "FFF",                 ANY_SIZE, 110, 100, .each = power},
    {"exp",         "FF",                  ANY_SIZE, 110, 100, .each = exponential},
    {"log",         "FF",                  ANY_SIZE, 110, 100, .each = logarithm},
    {"exp2",        "FF",                  ANY_SIZE, 110, 100, .op = OP_EXP2},
    {"log2",        "FF",                  ANY_SIZE, 110, 100, .op = OP_LOG2},
    {"sqrt",        "FF",                  ANY_SIZE, 110, 100, .op = OP_SQRT},
    {"inversesqrt", "FF",                  ANY_SIZE, 110, 100, .each = inverse_sqrt},
    {"abs",         "FF",                  ANY_SIZE, 110, 100, .each = absolute},
    {"abs",         "II",                  ANY_SIZE, 130, 300, .each = absolute},
    {"sign",        "FF",                  ANY_SIZE, 110, 100, .each = sign},
    {"sign",        "II",                  ANY_SIZE, 130, 300, .each = sign},
    {"floor",       "FF",                  ANY_SIZE, 110, 100, .op = OP_FLOOR},
    {"ceil",        "FF",                  ANY_SIZE, 110, 100, .each = ceiling},
    {"trunc",       "FF",                  ANY_SIZE, 130, 300, .each = truncated},
    {"round",       "FF",                  ANY_SIZE, 130, 300, .op = OP_ROUND},
    {"roundEven",   "FF",                  ANY_SIZE, 130, 300, .op = OP_ROUND},
    {"fract",       "FF",                  ANY_SIZE, 110, 100, .op = OP_FRACT},
    {"mod",         "FFF FFf",             ANY_SIZE, 110, 100, .each = modulo},
    {"modf",        "FF&F",                ANY_SIZE, 130, 300, .whole = split_fraction, .traits = IS_NOT_CONSTANT},
    {"min",         "FFF FFf",             ANY_SIZE, 110, 100, .each = minimum},
    {"min",         "III IIi UUU UUu",     ANY_SIZE, 130, 300, .each = minimum},
    {"max",         "FFF FFf",             ANY_SIZE, 110, 100, .each = maximum},
    {"max",         "III IIi UUU UUu",     ANY_SIZE, 130, 300, .each = maximum},
    {"clamp",       "FFFF FFff",           ANY_SIZE, 110, 100, .each = clamp},
    {"clamp",       "IIII IIii UUUU UUuu", ANY_SIZE, 130, 300, .each = clamp},
    {"mix",         "FFFF FFFf",           ANY_SIZE, 110, 100, .each = mix},
    {"mix",         "FFFB",                ANY_SIZE, 130, 300, .each = choose},
    {"mix",         "IIIB UUUB BBBB",      ANY_SIZE, 450, 310, .each = choose},
    {"step",        "FFF FfF",             ANY_SIZE, 110, 100, .each = step},
    {"smoothstep",  "FFFF FffF",           ANY_SIZE, 110, 100, .each = smooth_step},
    {"fma",         "FFFF",                ANY_SIZE, 400, 320, .each = multiply_add},
    {"isnan",       "BF",                  ANY_SIZE, 130, 300, .each = is_nan},
    {"isinf",       "BF",                  ANY_SIZE, 130, 300, .each = is_infinite},
    {0}};
/* clang-format on */
