/* Gives a fragment shader its inputs, a block of fragments at a time. */
#ifndef PIPELINE_PROGRAMS_FRAGMENT_INPUTS_H
#define PIPELINE_PROGRAMS_FRAGMENT_INPUTS_H

#include "pipeline/programs/running.h"
#include "pipeline/shading/batch.h"

typedef struct fragment_block {
    block x, y;   /* the centres of their pixels */
    block planes; /* the float4s at which the attribute planes of their primitives start */
} fragment_block;

/* The batch says what surface they are of. */
void load_fragment_inputs(const running_stage *run, const shading_batch *batch,
                          const fragment_block *fragments) PER_ISA(load_fragment_inputs);

#endif
