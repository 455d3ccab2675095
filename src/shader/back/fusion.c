/* Joins a small tree of instructions into one step, which saves the jumps between them. The patterns are
 * those of dot products, distance fields, interpolation and hashes. */
#include "shader/back/back.h"

/* A pattern is a tree in prefix order, of opcodes and these. */
enum pattern_word {
    A = OPCODES, /* the step's operands */
    B,
    C,
    ONE,
    TWO,
    THREE,
    SQUARE, /* of the tree that follows */
    SHARED  /* the tree that follows is cheaper to repeat than to keep for its other uses */
};

typedef struct fusion {
    opcode op;
    uint16_t pattern[12];
} fusion;

/* The first that fits is taken. */
/* clang-format off */
static const fusion fusions[] = {
    {OP_MIX,                {OP_ADD, OP_MULTIPLY, A, SHARED, OP_SUBTRACT, ONE, C, OP_MULTIPLY, B, C}},
    {OP_ADD_SQUARED_GAP,    {OP_ADD, SQUARE, OP_SUBTRACT, A, B, C}},
    {OP_SUM_OF_SQUARES,     {OP_ADD, SQUARE, A, SQUARE, B}},
    {OP_ADD_SQUARE,         {OP_ADD, SQUARE, A, B}},
    {OP_MULTIPLY_ADD,       {OP_ADD, OP_MULTIPLY, A, B, C}},
    {OP_SUBTRACT_PRODUCT,   {OP_SUBTRACT, C, OP_MULTIPLY, A, B}},
    {OP_MULTIPLY_SUBTRACT,  {OP_SUBTRACT, OP_MULTIPLY, A, B, C}},
    {OP_ROOT_MINUS,         {OP_SUBTRACT, OP_SQRT, A, B}},
    {OP_EASE,               {OP_MULTIPLY, SQUARE, A, OP_SUBTRACT, THREE, OP_MULTIPLY, A, TWO}},
    {OP_SHIFT_TO_FRACTION,  {OP_MULTIPLY, OP_INT_TO_FLOAT, OP_SHIFT_RIGHT, A, B, C}},
    {OP_SUBTRACT_MULTIPLY,  {OP_MULTIPLY, OP_SUBTRACT, A, B, C}},
    {OP_MULTIPLY_TWICE,     {OP_MULTIPLY, OP_MULTIPLY, A, B, C}},
    {OP_ADD_MULTIPLY,       {OP_MULTIPLY, OP_ADD, A, B, C}},
    {OP_DISTANCE,           {OP_ABS, OP_SUBTRACT, A, B}},
    {OP_CLAMP,              {OP_MIN, OP_MAX, A, B, C}},
    {OP_MIN_TWICE,          {OP_MIN, OP_MIN, A, B, C}},
    {OP_SUBTRACT_MAX,       {OP_MAX, OP_SUBTRACT, A, B, C}},
    {OP_LESS_AND,           {OP_AND, OP_LESS, A, B, C}},
    {OP_INT_MULTIPLY_ADD,   {OP_INT_ADD, OP_INT_MULTIPLY, A, B, C}},
    {OP_XOR_SHIFT_MULTIPLY, {OP_INT_MULTIPLY, OP_XOR, OP_SHIFT_RIGHT, A, B, A, C}},
    {OP_XOR_SHIFT,          {OP_XOR, OP_SHIFT_RIGHT, A, B, A}}};
/* clang-format on */

typedef struct match {
    const uint16_t *next; /* word of the pattern */
    value operands[3];
    unsigned found; /* a bit for each */
} match;

static bool match_operand(match *m, size_t number, value v) {
    if (m->found >> number & 1)
        return m->operands[number] == v;
    m->found |= 1u << number;
    m->operands[number] = v;
    return true;
}

/* An instruction below the root is absorbed, so it must have no more `uses` than the pattern makes. */
static bool match_tree(const back_end *k, match *m, value v, uint32_t uses) {
    const instruction *here = ir_at(k->code, v);
    const value_facts *facts = &k->facts[v];
    const uint16_t word = *m->next++;
    if (word == SHARED)
        return match_tree(k, m, v, UINT32_MAX);
    if (word >= ONE && word <= THREE)
        return here->op == OP_CONSTANT && here->number == float_bits((float)(word - ONE + 1));
    if (word >= A && word <= C)
        return match_operand(m, word - A, v);

    const bool is_root = !uses;
    const bool is_free = is_root || (facts->uses <= uses && !facts->stays && !facts->is_scheduled);
    if (!is_free || here->op != (word == SQUARE ? OP_MULTIPLY : word))
        return false;

    const value x = operand_at(k, v, 0), y = operand_at(k, v, here->operand_count - 1);
    if (word == SQUARE)
        return x == y && match_tree(k, m, x, 2);
    if (here->operand_count == 1)
        return match_tree(k, m, x, 1);

    const match before = *m;
    if (match_tree(k, m, x, 1) && match_tree(k, m, y, 1))
        return true;
    *m = before;
    return commutes(here->op) && match_tree(k, m, y, 1) && match_tree(k, m, x, 1);
}

bool find_fused_step(const back_end *k, value v, planned_step *step) {
    for (size_t i = 0; i < COUNT_OF(fusions); i++) {
        match m = {.next = fusions[i].pattern};
        if (*m.next != ir_at(k->code, v)->op || !match_tree(k, &m, v, 0))
            continue;

        *step = (planned_step){fusions[i].op,
                               v,
                               {m.operands[0], m.operands[1], m.operands[2]},
                               .operand_count = (uint32_t)__builtin_popcount(m.found)};
        return true;
    }
    return false;
}
