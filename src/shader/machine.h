/* The machine that runs a kernel. kernel.h describes it. */
#ifndef SHADER_MACHINE_H
#define SHADER_MACHINE_H

#include "base/simd.h"
#include "shader/kernel.h"

/* The accumulator takes half of AVX2's registers. Each step then does enough to outweigh its dispatch. */
enum { BLOCK_VECTORS = 8, BLOCK_LANES = BLOCK_VECTORS * LANES };

typedef union block {
    vint words[BLOCK_VECTORS];
    vfloat floats[BLOCK_VECTORS];
    int32_t lanes[BLOCK_LANES];
} block;

typedef struct machine {
    const kernel *kernel;
    block *registers, *memory;
    const uint32_t *table;
    uint32_t work_limit; /* for one lane, and under 2^30 */
    void (*sample)(const struct machine *running, const texture_call *call);
    const void *textures; /* for that */
} machine;

/* Every lane must have its inputs, even one that is not wanted. A lane that passes the limit leaves its
 * loops, and the run is then false. */
bool run_kernel(const machine *m) PER_ISA(run_kernel);

INLINE bool has_run_away(const machine *m, size_t lane) {
    return (uint32_t)m->registers[WORK_REGISTER].lanes[lane] > m->work_limit;
}

INLINE block *input_block(const machine *m, size_t input) {
    return &m->registers[m->kernel->inputs[input].place];
}

INLINE const block *output_block(const machine *m, size_t output) {
    return &m->registers[m->kernel->outputs[output]];
}

INLINE void fill_block(block *filled, uint32_t bits) {
    UNROLLED
    for (size_t i = 0; i < BLOCK_VECTORS; i++)
        filled->words[i] = vi_splat((int32_t)bits);
}

/* An operand that may have the TABLE_BIT, in which case it is spread over `spare`. */
INLINE const block *operand_block(const machine *m, uint32_t operand, block *spare) {
    if (!(operand & TABLE_BIT))
        return &m->registers[operand];
    fill_block(spare, m->table[operand ^ TABLE_BIT]);
    return spare;
}

INLINE uint32_t first_lane_of(const machine *m, uint32_t operand) {
    return operand & TABLE_BIT ? m->table[operand ^ TABLE_BIT] : (uint32_t)m->registers[operand].lanes[0];
}

/* long_steps.simd.c: the steps that work from register to register, and do not jump. */
void run_long_step(const machine *m, const kernel_step *s) PER_ISA(run_long_step);

#endif
