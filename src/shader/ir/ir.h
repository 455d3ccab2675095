/* The intermediate form: a list of scalar instructions, each of which gives one value, once (SSA).
 *
 * All the lanes of a block run every instruction together. Which lanes a branch is for is itself a value, its
 * mask, and a select picks each lane's result where branches meet. Lanes outside the mask compute rubbish,
 * which nothing reads. The only true jumps skip a region that no lane wants, or repeat a loop that some lane
 * does.
 *
 * The builder folds constants, simplifies, and shares equal instructions as they are added. */
#ifndef SHADER_IR_IR_H
#define SHADER_IR_IR_H

#include "shader/compilation.h"
#include "shader/ir/operations.h"

/* The number of the instruction that gives it. */
typedef uint32_t value;

/* The first instructions. The first is also the 0 of every type, and the region that is the whole shader. */
enum { VALUE_FALSE, VALUE_TRUE, VALUE_ZERO = VALUE_FALSE };

/* How often a value can change. */
typedef enum frequency {
    ONCE,      /* a constant */
    PER_DRAW,  /* it depends only on uniforms, and is hoisted out of the shader */
    PER_BLOCK, /* all lanes agree, as on the counter of most loops. Only back/ tells this from the next. */
    PER_LANE
} frequency;

typedef struct instruction {
    opcode op;
    frequency frequency;
    uint32_t number;
    uint32_t operand_count;
    value operands[3];
    value *many_operands; /* in place of those, if there are more */
    value region;         /* the OP_IF or OP_LOOP that it lies in */
    bool is_closed;       /* a region that has ended */
} instruction;

static inline value *operands_of(instruction *of) {
    return of->many_operands ? of->many_operands : of->operands;
}

/* Values that are the same for a whole draw, side by side so that a lane can pick one. */
typedef struct value_table {
    const value *values;
    size_t count;
    value first_use;
} value_table;

typedef struct ir {
    compilation *c;
    ARRAY(instruction) code;
    ARRAY(value_table) tables;
    value region;
    value *recent; /* a hash table of instructions to share, in which a newer one replaces an older */
} ir;

void ir_start(ir *b, compilation *c);

static inline instruction *ir_at(const ir *b, value v) {
    return &b->code.items[v];
}
static inline bool is_constant_value(const ir *b, value v) {
    return ir_at(b, v)->frequency == ONCE;
}
static inline bool is_hoisted(const ir *b, value v) {
    return ir_at(b, v)->frequency <= PER_DRAW;
}

/* Adds it as it is. */
value ir_append(ir *b, instruction added);
/* The same, unless an equal one can be used from here. */
value ir_share(ir *b, instruction added);

value ir_bits(ir *b, uint32_t bits);
static inline value ir_float(ir *b, float number) {
    return ir_bits(b, float_bits(number));
}

static inline bool commutes(opcode op) {
    return op == OP_ADD || op == OP_MULTIPLY || op == OP_EQUAL || op == OP_INT_ADD || op == OP_INT_MULTIPLY ||
           op == OP_INT_EQUAL || op == OP_AND || op == OP_OR || op == OP_XOR;
}

/* Arithmetic. */
value ir_unary(ir *b, opcode op, value x);
value ir_binary(ir *b, opcode op, value x, value y);
value ir_select(ir *b, value mask, value if_true, value if_false);
/* candidates[index], for an index that is in range. */
value ir_pick(ir *b, const value *candidates, size_t count, value index);

/* OP_IF or OP_LOOP, and its end. */
value ir_open(ir *b, opcode op, value operand);
void ir_close(ir *b, opcode op, value operand);

static inline value ir_add(ir *b, value x, value y) {
    return ir_binary(b, OP_ADD, x, y);
}
static inline value ir_subtract(ir *b, value x, value y) {
    return ir_binary(b, OP_SUBTRACT, x, y);
}
static inline value ir_multiply(ir *b, value x, value y) {
    return ir_binary(b, OP_MULTIPLY, x, y);
}
static inline value ir_divide(ir *b, value x, value y) {
    return ir_binary(b, OP_DIVIDE, x, y);
}
static inline value ir_less(ir *b, value x, value y) {
    return ir_binary(b, OP_LESS, x, y);
}
static inline value ir_and(ir *b, value x, value y) {
    return ir_binary(b, OP_AND, x, y);
}
static inline value ir_or(ir *b, value x, value y) {
    return ir_binary(b, OP_OR, x, y);
}
static inline value ir_not(ir *b, value x) {
    return ir_unary(b, OP_NOT, x);
}
static inline value ir_scale(ir *b, value x, float factor) {
    return ir_multiply(b, x, ir_float(b, factor));
}
/* An operation on whole numbers, of which the second is known. */
static inline value ir_with_bits(ir *b, opcode op, value x, uint32_t bits) {
    return ir_binary(b, op, x, ir_bits(b, bits));
}

#endif
