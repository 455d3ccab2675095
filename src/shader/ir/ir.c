#include "shader/ir/ir.h"

#include "shader/ir/evaluate.h"

enum { RECENT_BITS = 13 };

value ir_append(ir *b, instruction added) {
    if (b->code.count == MOST_INSTRUCTIONS)
        refuse_limit(b->c, b->c->latest, "with its functions inlined, the shader has too many operations",
                     MOST_INSTRUCTIONS);
    added.region = added.frequency <= PER_DRAW ? 0 : b->region;
    APPEND(b->c, &b->code, added);
    return (value)b->code.count - 1;
}

static bool is_same(const instruction *a, const instruction *b) {
    return a->op == b->op && a->number == b->number && !memcmp(a->operands, b->operands, sizeof a->operands);
}

value ir_share(ir *b, instruction added) {
    uint64_t hash = (uint64_t)added.op << 32 | added.number;
    for (size_t i = 0; i < 3; i++)
        hash = (hash ^ hash >> 29 ^ added.operands[i]) * 0x9e3779b97f4a7c15; /* Fibonacci hashing */

    /* What a region computed may not have been computed for the lanes that come after it. */
    value *recent = &b->recent[hash >> (64 - RECENT_BITS)];
    if (*recent >= b->code.count || !is_same(ir_at(b, *recent), &added) ||
        ir_at(b, ir_at(b, *recent)->region)->is_closed)
        *recent = ir_append(b, added);
    return *recent;
}

void ir_start(ir *b, compilation *c) {
    *b = (ir){.c = c, .recent = SCRATCH(c, value, 1 << RECENT_BITS)};
    ir_append(b, (instruction){.op = OP_CONSTANT});
    ir_append(b, (instruction){.op = OP_CONSTANT, .number = UINT32_MAX});
}

value ir_bits(ir *b, uint32_t bits) {
    if (bits == 0 || bits == UINT32_MAX)
        return bits ? VALUE_TRUE : VALUE_FALSE;
    return ir_share(b, (instruction){.op = OP_CONSTANT, .number = bits});
}

static value arithmetic(ir *b, opcode op, uint32_t count, value x, value y, value z) {
    const frequency most =
        (frequency)max_size(ir_at(b, x)->frequency, max_size(ir_at(b, y)->frequency, ir_at(b, z)->frequency));
    if (most == ONCE)
        return ir_bits(b, evaluate(op, ir_at(b, x)->number, ir_at(b, y)->number, ir_at(b, z)->number));
    return ir_share(
        b, (instruction){.op = op, .frequency = most, .operand_count = count, .operands = {x, y, z}});
}

value ir_unary(ir *b, opcode op, value x) {
    const bool undoes = (op == OP_NOT || op == OP_NEGATE) && ir_at(b, x)->op == op;
    return undoes ? ir_at(b, x)->operands[0] : arithmetic(b, op, 1, x, 0, 0);
}

#define NO_VALUE UINT32_MAX

/* Like a GPU's compiler, this takes x * 0 for 0, and a fraction to lie from 0 to 1, although x may be
 * infinite. */
static value simplify_with_constant(ir *b, opcode op, value x, uint32_t bits) {
    const bool is_power_of_two = bits && !(bits & (bits - 1));
    const float number = float_from_bits(bits);
    const bool has_exact_inverse = !(bits << 9) && isnormal(number) && isnormal(1 / number);
    switch (op) {
    case OP_ADD:
    case OP_SUBTRACT:
    case OP_INT_ADD:
    case OP_INT_SUBTRACT:
    case OP_XOR:
    case OP_SHIFT_LEFT:
    case OP_SHIFT_RIGHT:
    case OP_SHIFT_SIGNED: return bits == 0 ? x : NO_VALUE;
    case OP_MULTIPLY: return number == 1 ? x : number == 0 ? VALUE_ZERO : NO_VALUE;
    case OP_INT_MULTIPLY: return bits == 1 ? x : bits == 0 ? VALUE_ZERO : NO_VALUE;
    case OP_DIVIDE: return has_exact_inverse ? ir_scale(b, x, 1 / number) : NO_VALUE;
    case OP_UINT_DIVIDE:
        return is_power_of_two ? ir_with_bits(b, OP_SHIFT_RIGHT, x, (uint32_t)__builtin_ctz(bits)) : NO_VALUE;
    case OP_MAX: return number <= 0 && ir_at(b, x)->op == OP_FRACT ? x : NO_VALUE;
    case OP_MIN: return number >= 1 && ir_at(b, x)->op == OP_FRACT ? x : NO_VALUE;
    case OP_AND: return bits == 0 ? VALUE_FALSE : bits == UINT32_MAX ? x : NO_VALUE;
    case OP_OR: return bits == 0 ? x : bits == UINT32_MAX ? VALUE_TRUE : NO_VALUE;
    default: return NO_VALUE;
    }
}

value ir_binary(ir *b, opcode op, value x, value y) {
    /* The steadier operand goes second. For min and max, that is also the one that a NaN gives way to. */
    const bool may_swap = commutes(op) || op == OP_MIN || op == OP_MAX;
    if (may_swap && ir_at(b, x)->frequency < ir_at(b, y)->frequency)
        return ir_binary(b, op, y, x);

    const bool has_one_constant = is_constant_value(b, y) && !is_constant_value(b, x);
    const value simpler = has_one_constant ? simplify_with_constant(b, op, x, ir_at(b, y)->number) : NO_VALUE;
    if (simpler != NO_VALUE)
        return simpler;
    if (x == y && (op == OP_AND || op == OP_OR))
        return x;
    if (op == OP_AND && ir_at(b, y)->op == OP_NOT)
        return arithmetic(b, OP_AND_NOT, 2, x, ir_at(b, y)->operands[0], 0);
    return arithmetic(b, op, 2, x, y, 0);
}

value ir_select(ir *b, value mask, value if_true, value if_false) {
    if (if_true == if_false || is_constant_value(b, mask))
        return mask == VALUE_FALSE ? if_false : if_true;
    if (ir_at(b, mask)->op == OP_NOT)
        return ir_select(b, ir_at(b, mask)->operands[0], if_false, if_true);
    if (if_false == VALUE_ZERO)
        return ir_and(b, mask, if_true);
    if (if_true == VALUE_ZERO)
        return ir_and(b, if_false, ir_not(b, mask));
    if (if_true == VALUE_TRUE)
        return ir_or(b, mask, if_false);
    return arithmetic(b, OP_SELECT, 3, mask, if_true, if_false);
}

static uint32_t table_of(ir *b, const value *values, size_t count) {
    spend(b->c, b->tables.count);
    for (uint32_t i = 0; i < b->tables.count; i++) {
        const value_table *table = &b->tables.items[i];
        if (table->count == count && !memcmp(table->values, values, count * sizeof *values))
            return i;
    }

    const value *copy = SCRATCH_COPY(b->c, value, values, count);
    APPEND(b->c, &b->tables, (value_table){copy, count, (value)b->code.count});
    return (uint32_t)b->tables.count - 1;
}

value ir_pick(ir *b, const value *candidates, size_t count, value index) {
    enum { MOST_SELECTS = 3 };
    if (is_constant_value(b, index))
        return candidates[ir_at(b, index)->number];

    bool all_hoisted = true;
    for (size_t i = 0; i < count; i++)
        all_hoisted &= is_hoisted(b, candidates[i]);
    if (all_hoisted && count > MOST_SELECTS)
        return ir_share(b, (instruction){.op = OP_LOOK_UP,
                                         .frequency = PER_LANE,
                                         .number = table_of(b, candidates, count),
                                         .operand_count = 1,
                                         .operands = {index}});

    value picked = candidates[0];
    for (uint32_t i = 1; i < count; i++)
        picked = ir_select(b, ir_with_bits(b, OP_INT_EQUAL, index, i), candidates[i], picked);
    return picked;
}

value ir_open(ir *b, opcode op, value operand) {
    return b->region = ir_append(
               b, (instruction){.op = op, .frequency = PER_LANE, .operand_count = 1, .operands = {operand}});
}

void ir_close(ir *b, opcode op, value operand) {
    const value region = b->region;
    ir_append(
        b, (instruction){
               .op = op, .frequency = PER_LANE, .number = region, .operand_count = 1, .operands = {operand}});
    ir_at(b, region)->is_closed = true;
    b->region = ir_at(b, region)->region;
}
