/* The built-in functions of whole vectors and matrices: sections 8.4 to 8.6 of GLSL 3.30. */
#include "shader/lower/built_in.h"

static value dot_of(ir *b, operand x, operand y) {
    return dot_product(b, x.scalars, y.scalars, x.type->size);
}

static value length_of(ir *b, operand x) {
    return x.type->size == 1 ? ir_unary(b, OP_ABS, x.scalars[0]) : ir_unary(b, OP_SQRT, dot_of(b, x, x));
}

/* Geometry. */

static void length(const built_in_call *call) {
    call->result.scalars[0] = length_of(call->l->b, call->arguments[0]);
}

static void distance(const built_in_call *call) {
    const operand *p = call->arguments;
    call->result.scalars[0] =
        length_of(call->l->b, binary_operator(call->l->b, OPERATOR_SUBTRACT, p->type, p[0], p[1]));
}

static void dot(const built_in_call *call) {
    call->result.scalars[0] = dot_of(call->l->b, call->arguments[0], call->arguments[1]);
}

static void cross(const built_in_call *call) {
    ir *b = call->l->b;
    const value *x = call->arguments[0].scalars, *y = call->arguments[1].scalars;
    for (size_t i = 0; i < 3; i++) {
        const size_t j = (i + 1) % 3, k = (i + 2) % 3;
        call->result.scalars[i] = ir_subtract(b, ir_multiply(b, x[j], y[k]), ir_multiply(b, x[k], y[j]));
    }
}

static void normalize(const built_in_call *call) {
    ir *b = call->l->b;
    const value scale = ir_divide(b, ir_float(b, 1), length_of(b, call->arguments[0]));
    for (size_t i = 0; i < call->result.type->size; i++)
        call->result.scalars[i] = ir_multiply(b, call->arguments[0].scalars[i], scale);
}

static void face_forward(const built_in_call *call) {
    ir *b = call->l->b;
    const value *normal = call->arguments[0].scalars;
    const value faces = ir_less(b, dot_of(b, call->arguments[2], call->arguments[1]), VALUE_ZERO);
    for (size_t i = 0; i < call->result.type->size; i++)
        call->result.scalars[i] = ir_select(b, faces, normal[i], ir_unary(b, OP_NEGATE, normal[i]));
}

static void reflect(const built_in_call *call) {
    ir *b = call->l->b;
    const operand incident = call->arguments[0], normal = call->arguments[1];
    const value twice = ir_scale(b, dot_of(b, normal, incident), 2);
    for (size_t i = 0; i < call->result.type->size; i++)
        call->result.scalars[i] =
            ir_subtract(b, incident.scalars[i], ir_multiply(b, twice, normal.scalars[i]));
}

/* By Snell's law the sine of the angle is multiplied by eta. If it would pass 1, no light gets through. */
static void refract(const built_in_call *call) {
    ir *b = call->l->b;
    const operand incident = call->arguments[0], normal = call->arguments[1];
    const value eta = call->arguments[2].scalars[0], one = ir_float(b, 1);
    const value cosine = dot_of(b, normal, incident);
    const value sine_squared = ir_subtract(b, one, ir_multiply(b, cosine, cosine));
    const value k = ir_subtract(b, one, ir_multiply(b, ir_multiply(b, eta, eta), sine_squared));
    const value bend = ir_add(b, ir_multiply(b, eta, cosine), ir_unary(b, OP_SQRT, k));

    for (size_t i = 0; i < call->result.type->size; i++) {
        const value bent =
            ir_subtract(b, ir_multiply(b, eta, incident.scalars[i]), ir_multiply(b, bend, normal.scalars[i]));
        call->result.scalars[i] = ir_select(b, ir_less(b, k, VALUE_ZERO), VALUE_ZERO, bent);
    }
}

/* Matrices. */

static void outer_product(const built_in_call *call) {
    const size_t rows = call->result.type->rows;
    for (size_t i = 0; i < call->result.type->size; i++)
        call->result.scalars[i] = ir_multiply(call->l->b, call->arguments[0].scalars[i % rows],
                                              call->arguments[1].scalars[i / rows]);
}

static void transpose(const built_in_call *call) {
    const size_t rows = call->result.type->rows, columns = call->result.type->columns;
    for (size_t i = 0; i < call->result.type->size; i++)
        call->result.scalars[i] = call->arguments[0].scalars[i % rows * columns + i / rows];
}

/* The determinant of the columns and rows whose bits are set, by Laplace's expansion along the first of those
 * columns. The builder shares the smaller ones that come up again. */
static value minor_of(ir *b, operand m, unsigned columns, unsigned rows) {
    if (!columns)
        return ir_float(b, 1);

    const value *first = &m.scalars[(size_t)__builtin_ctz(columns) * m.type->rows];
    value sum = VALUE_ZERO;
    bool subtracts = false;
    for (unsigned left = rows; left; left &= left - 1) {
        const int row = __builtin_ctz(left);
        const value rest = minor_of(b, m, columns & (columns - 1), rows & ~(1u << row));
        sum = ir_binary(b, subtracts ? OP_SUBTRACT : OP_ADD, sum, ir_multiply(b, first[row], rest));
        subtracts = !subtracts;
    }
    return sum;
}

static void determinant(const built_in_call *call) {
    const unsigned all = (1u << call->arguments->type->rows) - 1;
    call->result.scalars[0] = minor_of(call->l->b, call->arguments[0], all, all);
}

/* Cramer's rule: the transposed cofactors, over the determinant. */
static void inverse(const built_in_call *call) {
    ir *b = call->l->b;
    const operand m = call->arguments[0];
    const unsigned side = m.type->rows, all = (1u << side) - 1;
    const value scale = ir_divide(b, ir_float(b, 1), minor_of(b, m, all, all));
    for (unsigned column = 0; column < side; column++)
        for (unsigned row = 0; row < side; row++) {
            const value factor = (column + row) % 2 ? ir_unary(b, OP_NEGATE, scale) : scale;
            const value minor = minor_of(b, m, all & ~(1u << row), all & ~(1u << column));
            call->result.scalars[column * side + row] = ir_multiply(b, minor, factor);
        }
}

/* Comparisons. */

static void compare(const built_in_call *call) {
    const operand x = call->arguments[0], y = call->arguments[1];
    for (size_t i = 0; i < x.type->size; i++)
        call->result.scalars[i] = scalar_operator(call->l->b, (operator_kind)call->function->variant,
                                                  x.type->kind, x.scalars[i], y.scalars[i]);
}

static void reduce(const built_in_call *call) {
    const operand x = call->arguments[0];
    value *result = call->result.scalars;
    *result = x.scalars[0];
    for (size_t i = 1; i < x.type->size; i++)
        *result = ir_binary(call->l->b, (opcode)call->function->variant, *result, x.scalars[i]);
}

/* GLSL has since removed noise, and lets it be 0. So it is in Mesa. */
static value no_noise(ir *b, scalar_arguments in) {
    (void)in;
    return ir_float(b, 0);
}

/* clang-format off */
const built_in_function vector_functions[] = {
    {"length",           "fF",              ANY_SIZE,   110, 100,   .whole = length},
    {"distance",         "fFF",             ANY_SIZE,   110, 100,   .whole = distance},
    {"dot",              "fFF",             ANY_SIZE,   110, 100,   .whole = dot},
    {"cross",            "333",             ONE_FORM,   110, 100,   .whole = cross},
    {"normalize",        "FF",              ANY_SIZE,   110, 100,   .whole = normalize},
    {"faceforward",      "FFFF",            ANY_SIZE,   110, 100,   .whole = face_forward},
    {"reflect",          "FFF",             ANY_SIZE,   110, 100,   .whole = reflect},
    {"refract",          "FFFf",            ANY_SIZE,   110, 100,   .whole = refract},
    {"matrixCompMult",   "MMM",             ANY_MATRIX, 110, 100,   .op = OP_MULTIPLY},
    {"outerProduct",     "MCR",             ANY_MATRIX, 120, 300,   .whole = outer_product},
    {"transpose",        "TM",              ANY_MATRIX, 120, 300,   .whole = transpose},
    {"determinant",      "fM",              ANY_SQUARE, 150, 300,   .whole = determinant},
    {"inverse",          "MM",              ANY_SQUARE, 140, 300,   .whole = inverse},
    {"lessThan",         "BFF BII BUU",     ANY_VECTOR, 110, 100,   .whole = compare, .variant = OPERATOR_LESS},
    {"lessThanEqual",    "BFF BII BUU",     ANY_VECTOR, 110, 100,   .whole = compare, .variant = OPERATOR_AT_MOST},
    {"greaterThan",      "BFF BII BUU",     ANY_VECTOR, 110, 100,   .whole = compare, .variant = OPERATOR_GREATER},
    {"greaterThanEqual", "BFF BII BUU",     ANY_VECTOR, 110, 100,   .whole = compare, .variant = OPERATOR_AT_LEAST},
    {"equal",            "BFF BII BUU BBB", ANY_VECTOR, 110, 100,   .whole = compare, .variant = OPERATOR_EQUAL},
    {"notEqual",         "BFF BII BUU BBB", ANY_VECTOR, 110, 100,   .whole = compare, .variant = OPERATOR_NOT_EQUAL},
    {"any",              "bB",              ANY_VECTOR, 110, 100,   .whole = reduce, .variant = OP_OR},
    {"all",              "bB",              ANY_VECTOR, 110, 100,   .whole = reduce, .variant = OP_AND},
    {"not",              "BB",              ANY_VECTOR, 110, 100,   .op = OP_NOT},
    {"noise1",           "fF",              ANY_SIZE,   110, NEVER, .each = no_noise, .traits = IS_NOT_CONSTANT},
    {"noise2",           "2F",              ANY_SIZE,   110, NEVER, .each = no_noise, .traits = IS_NOT_CONSTANT},
    {"noise3",           "3F",              ANY_SIZE,   110, NEVER, .each = no_noise, .traits = IS_NOT_CONSTANT},
    {"noise4",           "4F",              ANY_SIZE,   110, NEVER, .each = no_noise, .traits = IS_NOT_CONSTANT},
    {0}};
/* clang-format on */
