/* The back end: from instructions to a kernel. It never changes the instructions, so that one stage can give
 * several kernels, each with just the work that its outputs need.
 *
 *   analysis.c    what is needed, and which jumps are worth making
 *   fusion.c      the trees of instructions that one step can do
 *   schedule.c    an order in which most steps take an operand from the accumulator
 *   registers.c   a register for each value that needs one
 *   encode.c      the kernel's steps and its table */
#ifndef SHADER_BACK_BACK_H
#define SHADER_BACK_BACK_H

#include "shader/ir/ir.h"
#include "shader/kernel.h"

typedef struct kernel_request {
    const value *outputs; /* none of them is hoisted */
    size_t output_count;
    uint32_t memory_size;
    bool keeps_memory; /* the caller reads it afterwards */
    bool keeps_loops;  /* even those that give nothing, so that one which never ends is noticed */
} kernel_request;

const kernel *make_kernel(const ir *code, const kernel_request *request);

/* What the steps find out about each instruction. */
typedef struct value_facts {
    value same_as; /* itself, unless another stands in for it */
    bool differs;  /* between the lanes of a block */
    bool is_live;
    bool is_dropped; /* an OP_IF that saves less than it costs */
    uint32_t work;   /* of a region */
    value end;       /* of a region */
    value next_phi;  /* of a loop, or after a phi: the next live one of that loop */

    uint32_t uses, stretch, height;
    bool stays; /* where it is; any other waits until its first use */
    bool is_scheduled;

    uint32_t position, last_use; /* among the planned steps, from 1 */
    uint32_t end_position;       /* of a region */
    bool is_stored;
    value shares_with; /* the phi whose register it is computed into */
    uint32_t place;    /* its register, or its word in the table */
} value_facts;

/* A step, before it has registers. OP_PHI copies its operand into the phi. */
typedef struct planned_step {
    opcode op;
    value source; /* the instruction, and so the result */
    value operands[TEXTURE_OPERANDS];
    uint32_t operand_count;
    unsigned from_accumulator; /* a bit for each operand */
} planned_step;

typedef struct back_end {
    compilation *c;
    const ir *code;
    const kernel_request *request;
    value_facts *facts;
    ARRAY(planned_step) plan;
    uint32_t register_count;
} back_end;

static inline value resolved(const back_end *k, value v) {
    while (k->facts[v].same_as != v)
        v = k->facts[v].same_as;
    return v;
}

/* An OP_LOOP's is only a note. */
static inline uint32_t operand_count(const back_end *k, value v) {
    return ir_at(k->code, v)->op == OP_LOOP ? 0 : ir_at(k->code, v)->operand_count;
}

static inline value operand_at(const back_end *k, value v, size_t i) {
    return resolved(k, operands_of(ir_at(k->code, v))[i]);
}

/* Whether it can take its operands from the accumulator. */
static inline bool is_quick(opcode op) {
    return op < FIRST_LONG_OP || op == OP_PHI;
}

void analyse(back_end *k);
bool find_fused_step(const back_end *k, value v, planned_step *step);
void schedule(back_end *k);
void assign_registers(back_end *k);

#endif
