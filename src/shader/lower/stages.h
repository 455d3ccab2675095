/* Lowers a whole stage. */
#ifndef SHADER_LOWER_STAGES_H
#define SHADER_LOWER_STAGES_H

#include "shader/lower/built_in.h"

typedef struct lowered_stage {
    ir code;
    const input_scalar *inputs; /* by the numbers of their instructions */
    size_t input_count;
    value *outputs; /* those that were asked for. A geometry shader has just the count of its vertices. */
    value is_kept;  /* of a fragment */
    bool discards;
    uint32_t memory_size;
    trace_layout trace;
} lowered_stage;

/* Each uniform must have its home. */
lowered_stage lower_stage(compilation *c, const translation_unit *unit, const output_scalar *outputs,
                          size_t count);

#endif
