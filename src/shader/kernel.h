/* A kernel is a stage, ready to run on a block of lanes. It is the same for every instruction set.
 *
 * The machine that runs it has
 *   an accumulator  the result of the last step, which stays in the processor's own vector registers
 *   registers       a block each, in memory
 *   a table         one word for each value that is the same in a whole draw
 *   memory          a block for each word of the large arrays */
#ifndef SHADER_KERNEL_H
#define SHADER_KERNEL_H

#include "shader/ir/operations.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum operand_place { IN_ACCUMULATOR, IN_REGISTER, IN_TABLE, OPERAND_PLACES } operand_place;

/* Arithmetic has a handler for each combination of places, which is its form. */
enum { FORMS = OPERAND_PLACES * OPERAND_PLACES * OPERAND_PLACES };
#define HANDLER(op, a, b, c) ((op)*FORMS + (a) + OPERAND_PLACES * ((b) + OPERAND_PLACES * (c)))

/* Any other step takes its operands from registers, or from the table if they have this bit. */
#define TABLE_BIT 0x80000000u

/* This one counts the work that each lane has done in loops, and is never a result. */
enum { WORK_REGISTER = 0 };

/* What a step that is not arithmetic has in its operands:
 *   OP_LOOK_UP   the index, the start in the table, the count      OP_TEXTURE   the number of its
 * texture_call OP_LOAD      the shift, the first word                         OP_IF        the mask, the step
 * to skip to OP_STORE     the shift, the value, the mask; the first word    OP_END_LOOP  the mask, the first
 * step, the work is in its result                                  OPCODES      ends the kernel OP_CLEAR the
 * first word, the count */
typedef struct kernel_step {
    uint16_t handler;
    bool lanes_agree; /* on its first operand */
    uint32_t result;  /* a register, unless only the accumulator needs it */
    uint32_t operands[3];
} kernel_step;

typedef struct texture_call {
    lookup_kind kind;
    uint32_t operands[TEXTURE_OPERANDS];
    uint32_t results[4]; /* WORK_REGISTER for a channel that is not wanted */
    bool has_one_texture, has_offset;
} texture_call;

/* Arithmetic on the table. OP_UNIFORM has its own number in place of an operand. */
typedef struct table_step {
    opcode op;
    uint32_t result, operands[3];
} table_step;

typedef struct kernel_input {
    uint32_t number; /* that its OP_INPUT had */
    uint32_t place;  /* the register that the caller fills */
} kernel_input;

typedef struct kernel {
    const kernel_step *steps;
    const texture_call *texture_calls;
    const kernel_input *inputs;
    const uint32_t *outputs; /* registers */
    size_t input_count, output_count;
    uint32_t register_count, memory_size;

    const uint32_t *constants; /* the table, before the steps that fill in the rest */
    const table_step *table_steps;
    size_t table_size, table_step_count;

    size_t work; /* of one pass through all of it */
    bool has_loops;
    bool needs_quads; /* its lanes must be squares of 2 x 2 pixels: from the lower left, row by row */
} kernel;

/* Does the work that was hoisted. `uniforms` has all of the program's. */
void fill_table(const kernel *of, const double *uniforms, uint32_t *table);

#endif
