/* Lowering turns the tree into instructions, by running the shader on values that are not known yet.
 *
 * Each scalar of each variable has a slot, which holds the value that it has at this point. So an assignment
 * makes no instruction. Calls are inlined. A lane that leaves by break, continue, return or discard takes a
 * copy of the slots along, and a select gives it those back where it arrives.
 *
 *   storage.c      variables, and parts of them        flow.c        masks, regions and jumps
 *   expressions.c  expressions and calls               statements.c  statements, with the loops
 *   stages.c       a whole stage                       tracing.c     notes for a debugger
 *   the rest       the built-in functions */
#ifndef SHADER_LOWER_LOWERING_H
#define SHADER_LOWER_LOWERING_H

#include "shader/lower/arithmetic.h"
#include "shader/trace.h"

/* One scalar that a stage reads, or its change for one pixel. */
typedef struct input_scalar {
    const variable *variable;
    uint32_t scalar;
    derivative_axis derivative;
} input_scalar;

/* Where jumps go: the end of a loop, of one round of it, of a switch, of a function or of the shader. */
typedef struct jump_target {
    size_t slot_count; /* of the variables that are still there */
    size_t first_jump; /* no earlier one can be for it */
    value mask;        /* of the lanes that entered what it ends */
} jump_target;

/* Lanes on their way to a target. */
typedef struct jump {
    const jump_target *target;
    value mask;
    value *slots;
} jump;

typedef struct tracer {
    ARRAY(trace_site) sites;
    uint32_t words_used;
    bool is_cut_short;
} tracer;

typedef struct lowering {
    compilation *c;
    ir *b;
    const translation_unit *unit;

    ARRAY(value) slots;
    uint32_t memory_used, memory_size; /* in words for each lane */
    value mask;                        /* of the lanes that are here; VALUE_FALSE where none can be */
    ARRAY(jump) jumps;
    const jump_target *break_target, *continue_target, *return_target, *end_target;
    variable *result; /* of the function that is being inlined */
    size_t loop_depth;
    uint32_t visit; /* the number of the latest search of the tree */

    ARRAY(input_scalar) inputs;
    value invocation; /* a control shader's gl_InvocationID */
    variable *is_discarded;
    struct emitter *emitter; /* of a geometry shader */
    tracer *trace;           /* NULL unless it is being debugged */

    /* Statements hold expressions, and a call holds statements. This is the one way back. */
    void (*lower_body)(struct lowering *l, statement *body);
} lowering;

/* storage.c */

/* A variable, or a part of one. With a computed index it is one of several parts. */
typedef struct location {
    const type *type;
    const variable *variable; /* NULL for a part of `temporary` */
    const value *temporary;
    uint32_t *offsets; /* at which each candidate starts */
    size_t count;
    value choice; /* among those */
    value shift;  /* offsets[choice] - offsets[0] */
    bool is_swizzled;
    uint8_t swizzle[4];
} location;

/* Gives it a home, in which it is 0. */
void allocate_variable(lowering *l, variable *added);
/* One that the shader does not see. */
variable *allocate_hidden(lowering *l, const type *of);
uint32_t allocate_memory(lowering *l, source_place place, size_t words);

typedef struct storage_mark {
    size_t slot_count;
    uint32_t memory_used;
} storage_mark;

static inline storage_mark mark_storage(const lowering *l) {
    return (storage_mark){l->slots.count, l->memory_used};
}
static inline void release_storage(lowering *l, storage_mark mark) {
    l->slots.count = mark.slot_count;
    l->memory_used = mark.memory_used;
}

/* Whether it has slots. */
bool is_in_slots(const variable *v);

location whole_variable(lowering *l, const variable *v);
location whole_operand(lowering *l, operand temporary);
location part_of(lowering *l, location whole, const type *part, uint32_t offset);
location swizzle_of(location whole, const type *part, const uint8_t swizzle[4]);
/* An index that is out of range counts as the nearest that is not. */
location element_of(lowering *l, location whole, operand index);

operand load(lowering *l, location from);
void store(lowering *l, location to, operand stored);
value load_scalar(lowering *l, const variable *v, uint32_t scalar);
value load_input(lowering *l, input_scalar input);
void clear_memory(lowering *l, uint32_t first_word, uint32_t count);
value load_from_memory(lowering *l, uint32_t word, value shift);
void store_in_memory(lowering *l, uint32_t word, value shift, value stored, value mask);

/* flow.c */

static inline bool is_reachable(const lowering *l) {
    return l->mask != VALUE_FALSE;
}

value *copy_slots(const lowering *l, size_t count);

/* Code that is skipped when no lane is here. */
typedef struct region {
    value opening, mask;
    size_t first_jump;
} region;

region open_region(lowering *l);
void close_region(lowering *l, region open);

/* An if and its else. */
typedef struct branch {
    value condition, mask_before, mask_of_first;
    value *other_slots;
    size_t first_jump;
    region region;
} branch;

branch begin_branch(lowering *l, value condition);
void begin_other_branch(lowering *l, branch *open);
void end_branch(lowering *l, const branch *open);

jump_target new_target(const lowering *l);
/* The lanes for which the condition holds leave. */
void jump_to(lowering *l, const jump_target *target, value condition);
/* Brings those lanes, with their slots, in among the ones that are here. */
void join_lanes(lowering *l, jump arriving);
void arrive_at(lowering *l, const jump_target *target);
/* Ends a round of a loop, so that the jumps out of it from that one on keep what each lane left with. */
void latch_jumps(lowering *l, size_t first_jump, value loop, value entered);

/* tracing.c. The last two do nothing unless the first was called. */
void start_trace(lowering *l);
void trace_assignment(lowering *l, const void *origin, source_place place, location assigned);
void trace_globals(lowering *l, storage_class storage, trace_kind kind);

/* expressions.c */
operand lower_expression(lowering *l, const expression *e);
/* The bits of an expression whose `is_constant` is set. `b` is any builder. */
const uint32_t *evaluate_constant(ir *b, const expression *e);

/* statements.c */
void lower_statement(lowering *l, statement *s);
/* Makes room for the variables that a list of statements declares. */
void allocate_declared(lowering *l, const statement *first);
/* Up to `end`, which may be NULL. */
void lower_statements(lowering *l, statement *first, const statement *end);

#endif
