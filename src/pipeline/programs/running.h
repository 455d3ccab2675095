/* One kernel of an item's program, on a worker's machine. */
#ifndef PIPELINE_PROGRAMS_RUNNING_H
#define PIPELINE_PROGRAMS_RUNNING_H

#include "pipeline/pass.h"
#include "pipeline/programs/facts.h"
#include "shader/machine.h"

typedef struct running_stage {
    machine machine;
    const linked_stage *stage;
    workspace *space;
} running_stage;

/* A worker has one machine, so this ends the turn of any other stage. False if the worker has failed. */
bool start_stage(running_stage *run, const draw_item *item, size_t kernel_number, workspace *space)
    PER_ISA(start_stage);

INLINE size_t input_count(const running_stage *run) {
    return run->machine.kernel->input_count;
}

INLINE const stage_input *input_at(const running_stage *run, size_t number) {
    return &run->stage->inputs[run->machine.kernel->inputs[number].number];
}

INLINE bool fail_runaway(const running_stage *run) {
    run->space->runaway = run->stage;
    run->space->runaway_limit = run->machine.work_limit;
    run->space->failed = true;
    return false;
}

/* For a block whose spare lanes repeat others. False, and the worker fails, if a loop did not end. */
INLINE bool run_block(const running_stage *run) {
    return run_kernel(&run->machine) || fail_runaway(run);
}

/* A stage reads its neighbour's words by index, one for each lane. */
INLINE void gather_block(block *to, const void *words, const uint32_t *indices) {
    for (size_t i = 0; i < BLOCK_VECTORS; i++)
        to->words[i] = vi_gather(words, vi_load(&indices[i * LANES]));
}

/* Repeats the last of `count` words up to the end of a block. */
INLINE void fill_out_block(void *words, size_t count) {
    uint32_t *filled = words;
    for (size_t i = count; i % BLOCK_LANES; i++)
        filled[i] = filled[count - 1];
}

#endif
