/* The one table of operations. The folder of constants and the interpreter are both made from it, so they
 * agree to the bit.
 *
 * A value is 32 bits in each lane, and has no type. True is all ones. A row gives the result for the operands
 * a, b and c. Every operation has one result for any operands, even where GLSL leaves it undefined. */
#ifndef SHADER_IR_OPERATIONS_H
#define SHADER_IR_OPERATIONS_H

/* clang-format off */
#define AS_F(x) ((vfloat)(x))
#define AS_U(x) ((vuint)(x))

/* These are a few machine instructions each. After the gap in a list come those that back/fusion.c joins from the
 * others. They round as often as their parts do. */
#define UNARY_OPERATIONS(ROW)                             \
    ROW(COPY,         a)                                  \
    ROW(NOT,          ~a)                                 \
    ROW(NEGATE,       a ^ INT32_MIN)                      \
    ROW(ABS,          a & INT32_MAX)                      \
    ROW(FLOOR,        v_floor(AS_F(a)))                   \
    ROW(FRACT,        AS_F(a) - v_floor(AS_F(a)))         \
    ROW(SQRT,         v_sqrt(AS_F(a)))                    \
    ROW(INT_TO_FLOAT, v_from_int(a))                      \
    ROW(FLOAT_TO_INT, vi_from_any_float(AS_F(a)))         \
                                                          \
    ROW(EASE,         AS_F(a) * AS_F(a) * (3 - AS_F(a) * 2))

#define BINARY_OPERATIONS(ROW)                            \
    ROW(ADD,          AS_F(a) + AS_F(b))                  \
    ROW(SUBTRACT,     AS_F(a) - AS_F(b))                  \
    ROW(MULTIPLY,     AS_F(a) * AS_F(b))                  \
    ROW(DIVIDE,       AS_F(a) / AS_F(b))                  \
    ROW(MIN,          v_min(AS_F(a), AS_F(b)))            \
    ROW(MAX,          v_max(AS_F(a), AS_F(b)))            \
    ROW(LESS,         AS_F(a) < AS_F(b))                  \
    ROW(AT_MOST,      AS_F(a) <= AS_F(b))                 \
    ROW(EQUAL,        AS_F(a) == AS_F(b))                 \
    ROW(INT_ADD,      AS_U(a) + AS_U(b))                  \
    ROW(INT_SUBTRACT, AS_U(a) - AS_U(b))                  \
    ROW(INT_MULTIPLY, AS_U(a) * AS_U(b))                  \
    ROW(INT_MIN,      vi_min(a, b))                       \
    ROW(INT_MAX,      vi_max(a, b))                       \
    ROW(INT_LESS,     a < b)                              \
    ROW(INT_EQUAL,    a == b)                             \
    ROW(AND,          a & b)                              \
    ROW(AND_NOT,      a & ~b)                             \
    ROW(OR,           a | b)                              \
    ROW(XOR,          a ^ b)                              \
    ROW(SHIFT_LEFT,   AS_U(a) << AS_U(b & 31))            \
    ROW(SHIFT_RIGHT,  AS_U(a) >> AS_U(b & 31))            \
    ROW(SHIFT_SIGNED, a >> (b & 31))                      \
                                                          \
    ROW(ROOT_MINUS,     v_sqrt(AS_F(a)) - AS_F(b))        \
    ROW(DISTANCE,       v_abs(AS_F(a) - AS_F(b)))         \
    ROW(SUM_OF_SQUARES, AS_F(a) * AS_F(a) + AS_F(b) * AS_F(b)) \
    ROW(ADD_SQUARE,     AS_F(a) * AS_F(a) + AS_F(b))      \
    ROW(XOR_SHIFT,      AS_U(a) ^ AS_U(a) >> AS_U(b & 31))

#define TERNARY_OPERATIONS(ROW)                                                       \
    ROW(SELECT,             vi_select(mask_from_words(a), b, c))                      \
                                                                                      \
    ROW(MULTIPLY_ADD,       AS_F(a) * AS_F(b) + AS_F(c))                              \
    ROW(MULTIPLY_SUBTRACT,  AS_F(a) * AS_F(b) - AS_F(c))                              \
    ROW(SUBTRACT_PRODUCT,   AS_F(c) - AS_F(a) * AS_F(b))                              \
    ROW(ADD_MULTIPLY,       (AS_F(a) + AS_F(b)) * AS_F(c))                            \
    ROW(SUBTRACT_MULTIPLY,  (AS_F(a) - AS_F(b)) * AS_F(c))                            \
    ROW(MULTIPLY_TWICE,     AS_F(a) * AS_F(b) * AS_F(c))                              \
    ROW(MIX,                AS_F(a) * (1 - AS_F(c)) + AS_F(b) * AS_F(c))              \
    ROW(ADD_SQUARED_GAP,    (AS_F(a) - AS_F(b)) * (AS_F(a) - AS_F(b)) + AS_F(c))      \
    ROW(CLAMP,              v_min(v_max(AS_F(a), AS_F(b)), AS_F(c)))                  \
    ROW(MIN_TWICE,          v_min(v_min(AS_F(a), AS_F(b)), AS_F(c)))                  \
    ROW(SUBTRACT_MAX,       v_max(AS_F(a) - AS_F(b), AS_F(c)))                        \
    ROW(LESS_AND,           (AS_F(a) < AS_F(b)) & c)                                  \
    ROW(INT_MULTIPLY_ADD,   AS_U(a) * AS_U(b) + AS_U(c))                              \
    ROW(XOR_SHIFT_MULTIPLY, (AS_U(a) ^ AS_U(a) >> AS_U(b & 31)) * AS_U(c))            \
    ROW(SHIFT_TO_FRACTION,  v_from_int((vint)(AS_U(a) >> AS_U(b & 31))) * AS_F(c))

/* These take long enough that a trip through memory makes no difference. */
#define LONG_OPERATIONS(ROW)                              \
    ROW(ROUND,         v_round_even(AS_F(a)))             \
    ROW(SIN,           v_sin(AS_F(a)))                    \
    ROW(COS,           v_cos(AS_F(a)))                    \
    ROW(EXP2,          v_full_exp2(AS_F(a)))              \
    ROW(LOG2,          v_full_log2(AS_F(a)))              \
    ROW(UINT_TO_FLOAT, v_from_unsigned(a))                \
    ROW(FLOAT_TO_UINT, vi_unsigned_from_float(AS_F(a)))   \
    ROW(ATAN,          v_atan2(AS_F(a), AS_F(b)))         \
    ROW(INT_DIVIDE,    vi_divide(a, b))                   \
    ROW(UINT_DIVIDE,   vi_divide_unsigned(a, b))

#define ARITHMETIC_OPERATIONS(ROW) \
    UNARY_OPERATIONS(ROW) BINARY_OPERATIONS(ROW) TERNARY_OPERATIONS(ROW) LONG_OPERATIONS(ROW)
#define OPCODE_OF_ROW(NAME, RESULT) OP_##NAME,

typedef enum opcode {
    ARITHMETIC_OPERATIONS(OPCODE_OF_ROW)

    /* The rest also have a number of their own, called n here. */
    OP_CONSTANT,  /* with the bits n */
    OP_UNIFORM,   /* value n / UNIFORM_KINDS of the program's uniforms, as the type_kind that remains */
    OP_INPUT,     /* the stage's input n */
    OP_LOOK_UP,   /* entry a of table n */
    OP_LOAD,      /* word a + n of the lane's memory */
    OP_STORE,     /* puts b there, in the lanes of c */
    OP_CLEAR,     /* sets a words of memory to 0, from word n */
    OP_DDX,       /* the change of a across the quad, or 0 if a neighbour is not among the lanes of b */
    OP_DDY,
    OP_TEXTURE,   /* its operands are those of texture_operand, and n is a lookup_kind */
    OP_TEXEL,     /* channel n of the lookup a */

    OP_IF,        /* begins a region, which is skipped if no lane of a is true */
    OP_END_IF,    /* ends region n */
    OP_GUARD,     /* a & b, where a comes from region n and b is that region's mask. So it is false after a skip. */
    OP_LOOP,      /* begins a region that repeats. If it is left only by its condition, that is a. */
    OP_PHI,       /* a in the first round of loop n, and after that the b of the round before */
    OP_LATCH,     /* a ? b : c, where c is a phi of itself: it keeps the b with which a lane left loop n */
    OP_END_LOOP,  /* goes round loop n again if any lane of the phi a is then true */
    OPCODES,

    FIRST_BINARY_OP = OP_ADD,
    FIRST_TERNARY_OP = OP_SELECT,
    FIRST_LONG_OP = OP_ROUND,
    END_OF_ARITHMETIC = OP_CONSTANT
} opcode;
/* clang-format on */

enum { UNIFORM_KINDS = 8 };

typedef enum lookup_kind {
    LOOKUP_BY_GRADIENT,
    LOOKUP_AT_LEVEL,
    LOOKUP_TEXEL, /* at whole coordinates, and a whole level */
    LOOKUP_SIZE   /* the width, the height, the depth and the layers, at a whole level */
} lookup_kind;

typedef enum texture_operand {
    TEXTURE_SAMPLER,
    TEXTURE_LAYER, /* a whole number; a cube's face is a layer too */
    TEXTURE_LEVEL,
    TEXTURE_COORDINATE,
    TEXTURE_DX = TEXTURE_COORDINATE + 3,
    TEXTURE_DY = TEXTURE_DX + 3,
    TEXTURE_OFFSET = TEXTURE_DY + 3, /* in whole texels */
    TEXTURE_OPERANDS = TEXTURE_OFFSET + 3
} texture_operand;

#endif
