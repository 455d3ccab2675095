/* The built-in functions that look at the bits of a number. */
#include "shader/lower/built_in.h"

static value as_it_is(ir *b, scalar_arguments in) {
    (void)b;
    return in.x;
}

/* Processors differ in the bits of the NaN that they make, so all are given the same. Those of a whole number
 * that merely passed for a float are left alone. */
static value bits_of_float(ir *b, scalar_arguments in) {
    const opcode source = ir_at(b, in.x)->op;
    if ((source >= OP_INT_ADD && source <= OP_INT_MAX) || (source >= OP_XOR && source <= OP_SHIFT_SIGNED))
        return in.x;
    return ir_select(b, ir_binary(b, OP_EQUAL, in.x, in.x), in.x, ir_bits(b, 0x7fc00000));
}

static value shift_down(ir *b, value x, uint32_t bits) {
    return ir_with_bits(b, OP_SHIFT_RIGHT, x, bits);
}

static value is_below(ir *b, value x, uint32_t bound) {
    return ir_with_bits(b, OP_INT_LESS, x, bound);
}

/* Fractions in whole numbers. */

enum { IS_SIGNED = 1 };

static float greatest_step(const built_in_call *call, uint32_t bits) {
    return (float)((1u << (bits - call->function->variant)) - 1);
}

static void pack_fractions(const built_in_call *call) {
    ir *b = call->l->b;
    const operand v = call->arguments[0];
    const uint32_t bits = 32 / v.type->size;
    const value least = ir_float(b, call->function->variant == IS_SIGNED ? -1 : 0);
    for (uint32_t i = 0; i < v.type->size; i++) {
        const value fraction =
            ir_binary(b, OP_MIN, ir_binary(b, OP_MAX, v.scalars[i], least), ir_float(b, 1));
        const value steps = ir_unary(b, OP_ROUND, ir_scale(b, fraction, greatest_step(call, bits)));
        const value part = ir_with_bits(b, OP_AND, ir_unary(b, OP_FLOAT_TO_INT, steps), (1u << bits) - 1);
        call->result.scalars[0] =
            ir_or(b, call->result.scalars[0], ir_with_bits(b, OP_SHIFT_LEFT, part, i * bits));
    }
}

static void unpack_fractions(const built_in_call *call) {
    ir *b = call->l->b;
    const uint32_t bits = 32 / call->result.type->size;
    const opcode shift = call->function->variant == IS_SIGNED ? OP_SHIFT_SIGNED : OP_SHIFT_RIGHT;
    for (uint32_t i = 0; i < call->result.type->size; i++) {
        const value at_top =
            ir_with_bits(b, OP_SHIFT_LEFT, call->arguments[0].scalars[0], 32 - (i + 1) * bits);
        const value steps = ir_unary(b, OP_INT_TO_FLOAT, ir_with_bits(b, shift, at_top, 32 - bits));
        const value fraction = ir_divide(b, steps, ir_float(b, greatest_step(call, bits)));
        call->result.scalars[i] = ir_binary(b, OP_MAX, fraction, ir_float(b, -1));
    }
}

/* Half floats have 13 bits less of mantissa, and an exponent that is less by 112. Below 2^-14 they are
 * multiples of 2^-24. */
enum { MANTISSA_GAP = 13, EXPONENT_GAP = 112 << 23, HALF_INFINITY = 0x7c00 };

static value to_half(ir *b, value x) {
    const value size = ir_unary(b, OP_ABS, x);
    const value tiny = ir_unary(b, OP_FLOAT_TO_INT, ir_unary(b, OP_ROUND, ir_scale(b, size, 0x1p24f)));

    /* Just under a half of the last place, and the last bit itself, round to even. */
    const value odd = ir_with_bits(b, OP_AND, shift_down(b, size, MANTISSA_GAP), 1);
    const value rounded =
        ir_binary(b, OP_INT_ADD, ir_with_bits(b, OP_INT_SUBTRACT, size, EXPONENT_GAP - 0xfff), odd);
    const value normal = ir_with_bits(b, OP_INT_MIN, shift_down(b, rounded, MANTISSA_GAP), HALF_INFINITY);

    const value half = ir_select(b, is_below(b, size, float_bits(0x1p-14f)), tiny, normal);
    const value with_sign = ir_or(b, half, ir_with_bits(b, OP_AND, shift_down(b, x, 16), 0x8000));
    return ir_select(b, ir_binary(b, OP_EQUAL, x, x), with_sign, ir_bits(b, 0x7e00));
}

static value from_half(ir *b, value half) {
    const value size = ir_with_bits(b, OP_AND, half, 0x7fff);
    const value tiny = ir_scale(b, ir_unary(b, OP_INT_TO_FLOAT, size), 0x1p-24f);
    const value gap = ir_select(b, is_below(b, size, HALF_INFINITY), ir_bits(b, EXPONENT_GAP),
                                ir_bits(b, 2 * EXPONENT_GAP));
    const value normal = ir_binary(b, OP_INT_ADD, ir_with_bits(b, OP_SHIFT_LEFT, size, MANTISSA_GAP), gap);
    const value sign = ir_with_bits(b, OP_SHIFT_LEFT, shift_down(b, half, 15), 31);
    return ir_or(b, ir_select(b, is_below(b, size, 0x400), tiny, normal), sign);
}

static void pack_halves(const built_in_call *call) {
    ir *b = call->l->b;
    const value *v = call->arguments[0].scalars;
    call->result.scalars[0] =
        ir_or(b, to_half(b, v[0]), ir_with_bits(b, OP_SHIFT_LEFT, to_half(b, v[1]), 16));
}

static void unpack_halves(const built_in_call *call) {
    for (uint32_t i = 0; i < 2; i++)
        call->result.scalars[i] =
            from_half(call->l->b, shift_down(call->l->b, call->arguments[0].scalars[0], 16 * i));
}

/* Counting. Neighbouring groups of 1, 2, 4, 8 and 16 bits are added, or swapped. */

static const uint32_t lower_groups[5] = {0x55555555, 0x33333333, 0x0f0f0f0f, 0x00ff00ff, 0x0000ffff};

static value count_bits(ir *b, scalar_arguments in) {
    value x = in.x;
    for (uint32_t i = 0; i < COUNT_OF(lower_groups); i++) {
        const value upper = ir_with_bits(b, OP_AND, shift_down(b, x, 1u << i), lower_groups[i]);
        x = ir_binary(b, OP_INT_ADD, ir_with_bits(b, OP_AND, x, lower_groups[i]), upper);
    }
    return x;
}

static value reverse_bits(ir *b, scalar_arguments in) {
    value x = in.x;
    for (uint32_t i = 0; i < COUNT_OF(lower_groups); i++) {
        const value upper = ir_with_bits(b, OP_AND, shift_down(b, x, 1u << i), lower_groups[i]);
        x = ir_or(b, ir_with_bits(b, OP_SHIFT_LEFT, ir_with_bits(b, OP_AND, x, lower_groups[i]), 1u << i),
                  upper);
    }
    return x;
}

/* Of a negative number, the highest bit that is 0. Every lower bit is set, and then they are counted. */
static value highest_bit(ir *b, scalar_arguments in) {
    value x =
        in.kind == TYPE_INT ? ir_binary(b, OP_XOR, in.x, ir_with_bits(b, OP_SHIFT_SIGNED, in.x, 31)) : in.x;
    for (uint32_t bits = 1; bits < 32; bits *= 2)
        x = ir_or(b, x, shift_down(b, x, bits));
    return ir_with_bits(b, OP_INT_SUBTRACT, count_bits(b, (scalar_arguments){.x = x}), 1);
}

static value lowest_bit(ir *b, scalar_arguments in) {
    const value alone = ir_and(b, in.x, ir_binary(b, OP_INT_SUBTRACT, VALUE_ZERO, in.x));
    return highest_bit(b, (scalar_arguments){.x = alone, .kind = TYPE_UINT});
}

/* The field is moved to the top, and then down again. */
static value extract_field(ir *b, scalar_arguments in) {
    const value spare = ir_binary(b, OP_INT_SUBTRACT, ir_bits(b, 32), in.z);
    const value at_top = ir_binary(b, OP_SHIFT_LEFT, in.x, ir_binary(b, OP_INT_SUBTRACT, spare, in.y));
    const value extracted = scalar_operator(b, OPERATOR_SHIFT_RIGHT, in.kind, at_top, spare);
    return ir_select(b, ir_binary(b, OP_INT_EQUAL, in.z, VALUE_ZERO), VALUE_ZERO, extracted);
}

static void insert_field(const built_in_call *call) {
    ir *b = call->l->b;
    const value offset = call->arguments[2].scalars[0], bits = call->arguments[3].scalars[0];
    const value ones = extract_field(b, (scalar_arguments){VALUE_TRUE, VALUE_ZERO, bits, TYPE_UINT});
    const value mask = ir_binary(b, OP_SHIFT_LEFT, ones, offset);
    for (size_t i = 0; i < call->result.type->size; i++) {
        const value inserted =
            ir_and(b, ir_binary(b, OP_SHIFT_LEFT, call->arguments[1].scalars[i], offset), mask);
        call->result.scalars[i] =
            ir_or(b, inserted, ir_and(b, call->arguments[0].scalars[i], ir_not(b, mask)));
    }
}

/* clang-format off */
const built_in_function bit_functions[] = {
    {"floatBitsToInt",  "IF",          ANY_SIZE, 330, 300, .each = bits_of_float, .extension = EXTENSION_BIT_ENCODING},
    {"floatBitsToUint", "UF",          ANY_SIZE, 330, 300, .each = bits_of_float, .extension = EXTENSION_BIT_ENCODING},
    {"intBitsToFloat",  "FI",          ANY_SIZE, 330, 300, .each = as_it_is,      .extension = EXTENSION_BIT_ENCODING},
    {"uintBitsToFloat", "FU",          ANY_SIZE, 330, 300, .each = as_it_is,      .extension = EXTENSION_BIT_ENCODING},
    {"packUnorm2x16",   "u2",          ONE_FORM, 400, 300, .whole = pack_fractions,   .extension = EXTENSION_PACKING},
    {"packSnorm2x16",   "u2",          ONE_FORM, 420, 300, .whole = pack_fractions,   .extension = EXTENSION_PACKING, .variant = IS_SIGNED},
    {"packUnorm4x8",    "u4",          ONE_FORM, 400, 310, .whole = pack_fractions,   .extension = EXTENSION_PACKING},
    {"packSnorm4x8",    "u4",          ONE_FORM, 400, 310, .whole = pack_fractions,   .extension = EXTENSION_PACKING, .variant = IS_SIGNED},
    {"packHalf2x16",    "u2",          ONE_FORM, 420, 300, .whole = pack_halves,      .extension = EXTENSION_PACKING},
    {"unpackUnorm2x16", "2u",          ONE_FORM, 400, 300, .whole = unpack_fractions, .extension = EXTENSION_PACKING},
    {"unpackSnorm2x16", "2u",          ONE_FORM, 420, 300, .whole = unpack_fractions, .extension = EXTENSION_PACKING, .variant = IS_SIGNED},
    {"unpackUnorm4x8",  "4u",          ONE_FORM, 400, 310, .whole = unpack_fractions, .extension = EXTENSION_PACKING},
    {"unpackSnorm4x8",  "4u",          ONE_FORM, 400, 310, .whole = unpack_fractions, .extension = EXTENSION_PACKING, .variant = IS_SIGNED},
    {"unpackHalf2x16",  "2u",          ONE_FORM, 420, 300, .whole = unpack_halves,    .extension = EXTENSION_PACKING},
    {"bitCount",        "II IU",       ANY_SIZE, 400, 310, .each = count_bits},
    {"bitfieldReverse", "II UU",       ANY_SIZE, 400, 310, .each = reverse_bits},
    {"findMSB",         "II IU",       ANY_SIZE, 400, 310, .each = highest_bit},
    {"findLSB",         "II IU",       ANY_SIZE, 400, 310, .each = lowest_bit},
    {"bitfieldExtract", "IIii UUii",   ANY_SIZE, 400, 310, .each = extract_field},
    {"bitfieldInsert",  "IIIii UUUii", ANY_SIZE, 400, 310, .whole = insert_field},
    {0}};
/* clang-format on */
