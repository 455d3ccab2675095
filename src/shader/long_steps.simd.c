#include "shader/ir/functions.h"
#include "shader/machine.h"

static void compute(opcode op, const block *first, const block *second, block *result) {
    switch (op) {
#define COMPUTE(NAME, RESULT)                                     \
    case OP_##NAME:                                               \
        for (size_t i = 0; i < BLOCK_VECTORS; i++) {              \
            const vint a = first->words[i], b = second->words[i]; \
            (void)b;                                              \
            result->words[i] = (vint)(RESULT);                    \
        }                                                         \
        break;
        LONG_OPERATIONS(COMPUTE)
    default: break;
    }
}

/* The compiler has brought every index into range. It is done again here, so that no fault in the compiler
 * can let a shader out of its own values. */

INLINE vint in_range(vint index, uint32_t count) {
    return vi_min(vi_max(index, vi_splat(0)), vi_splat((int32_t)count - 1));
}

static void look_up(const machine *m, const kernel_step *s, block *result) {
    const uint32_t *entries = &m->table[s->operands[1]], count = s->operands[2];
    if (s->lanes_agree) {
        fill_block(result, entries[min_size(first_lane_of(m, s->operands[0]), count - 1)]);
        return;
    }
    for (size_t i = 0; i < BLOCK_VECTORS; i++)
        result->words[i] = vi_gather(entries, in_range(m->registers[s->operands[0]].words[i], count));
}

static block *shared_word(const machine *m, const kernel_step *s, uint32_t first) {
    return &m->memory[min_size((size_t)first + first_lane_of(m, s->operands[0]), m->kernel->memory_size - 1)];
}

/* Where each lane's own word is, counted in lanes from the start of the memory. */
static vint own_words(const machine *m, const kernel_step *s, uint32_t first, size_t vector) {
    const vint word =
        in_range((vint)((vuint)m->registers[s->operands[0]].words[vector] + first), m->kernel->memory_size);
    return word * BLOCK_LANES + vi_lane_numbers() + (int32_t)(vector * LANES);
}

static void load_word(const machine *m, const kernel_step *s, block *result) {
    if (s->lanes_agree) {
        *result = *shared_word(m, s, s->operands[1]);
        return;
    }
    for (size_t i = 0; i < BLOCK_VECTORS; i++)
        result->words[i] = vi_gather(m->memory, own_words(m, s, s->operands[1], i));
}

static void store_word(const machine *m, const kernel_step *s) {
    block spares[2];
    const block *stored = operand_block(m, s->operands[1], &spares[0]),
                *mask = operand_block(m, s->operands[2], &spares[1]);
    if (s->lanes_agree) {
        block *word = shared_word(m, s, s->result);
        for (size_t i = 0; i < BLOCK_VECTORS; i++)
            word->words[i] = vi_select(mask_from_words(mask->words[i]), stored->words[i], word->words[i]);
        return;
    }

    int32_t *const memory = (int32_t *)m->memory;
    for (size_t i = 0; i < BLOCK_VECTORS; i++) {
        const lane_indices places = spill_indices(own_words(m, s, s->result, i));
        for (unsigned lanes = mask_bits(mask_from_words(mask->words[i])); lanes; lanes &= lanes - 1)
            memory[places.lane[first_lane(lanes)]] = stored->lanes[i * LANES + (size_t)first_lane(lanes)];
    }
}

/* Each lane's neighbour in its quad, along x or along y. */
INLINE vint neighbours(vint a, opcode op) {
    vint swapped;
    _Pragma("GCC unroll 16") for (int lane = 0; lane < LANES; lane++) swapped[lane] =
        a[lane ^ (op == OP_DDX ? 1 : 2)];
    return swapped;
}

INLINE void differentiate(opcode op, const block *of, const block *mask, block *result) {
    const vint is_second = (vi_lane_numbers() & (op == OP_DDX ? 1 : 2)) != 0;
    for (size_t i = 0; i < BLOCK_VECTORS; i++) {
        const vfloat own = of->floats[i], other = (vfloat)neighbours(of->words[i], op);
        const vfloat change = v_select(mask_from_words(is_second), own - other, other - own);
        result->words[i] = (vint)change & neighbours(mask->words[i], op);
    }
}

void run_long_step(const machine *m, const kernel_step *s) {
    const opcode op = (opcode)(s->handler / FORMS);
    block spares[2];
    switch (op) {
    case OP_LOOK_UP: look_up(m, s, &m->registers[s->result]); return;
    case OP_LOAD: load_word(m, s, &m->registers[s->result]); return;
    case OP_STORE: store_word(m, s); return;
    case OP_CLEAR: memset(&m->memory[s->operands[0]], 0, s->operands[1] * sizeof(block)); return;
    case OP_TEXTURE: m->sample(m, &m->kernel->texture_calls[s->operands[0]]); return;
    default: break;
    }

    const block *first = operand_block(m, s->operands[0], &spares[0]);
    const block *second = op >= OP_ATAN ? operand_block(m, s->operands[1], &spares[1]) : first;
    if (op == OP_DDX)
        differentiate(OP_DDX, first, second, &m->registers[s->result]);
    else if (op == OP_DDY)
        differentiate(OP_DDY, first, second, &m->registers[s->result]);
    else
        compute(op, first, second, &m->registers[s->result]);
}
