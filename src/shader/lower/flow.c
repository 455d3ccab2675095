/* Which lanes are where: branches, regions that can be skipped, and jumps. */
#include "shader/lower/lowering.h"

value *copy_slots(const lowering *l, size_t count) {
    return SCRATCH_COPY(l->c, value, l->slots.items, count);
}

/* Regions. */

region open_region(lowering *l) {
    const bool is_settled = is_constant_value(l->b, l->mask);
    return (region){is_settled ? 0 : ir_open(l->b, OP_IF, l->mask), l->mask, l->jumps.count};
}

/* After a skip, all that the region computes is rubbish. That does no harm, except in a mask. */
static value guard(lowering *l, value mask, region closed) {
    if (mask < closed.opening || is_hoisted(l->b, mask))
        return mask;
    return ir_share(l->b, (instruction){.op = OP_GUARD,
                                        .frequency = PER_LANE,
                                        .number = closed.opening,
                                        .operand_count = 2,
                                        .operands = {mask, closed.mask}});
}

void close_region(lowering *l, region open) {
    if (!open.opening)
        return;

    ir_close(l->b, OP_END_IF, VALUE_FALSE);
    l->mask = guard(l, l->mask, open);
    for (size_t i = open.first_jump; i < l->jumps.count; i++)
        l->jumps.items[i].mask = guard(l, l->jumps.items[i].mask, open);
}

/* Branches. */

branch begin_branch(lowering *l, value condition) {
    branch open = {.condition = condition,
                   .mask_before = l->mask,
                   .other_slots = copy_slots(l, l->slots.count),
                   .first_jump = l->jumps.count};
    l->mask = ir_and(l->b, l->mask, condition);
    open.region = open_region(l);
    return open;
}

void begin_other_branch(lowering *l, branch *open) {
    close_region(l, open->region);
    open->mask_of_first = l->mask;
    for (size_t i = 0; i < l->slots.count; i++) {
        const value before = open->other_slots[i];
        open->other_slots[i] = l->slots.items[i];
        l->slots.items[i] = before;
    }

    l->mask = ir_and(l->b, open->mask_before, ir_not(l->b, open->condition));
    open->region = open_region(l);
}

void end_branch(lowering *l, const branch *open) {
    close_region(l, open->region);

    /* A branch that no lane gets to the end of has no say. */
    const value took_first = open->mask_of_first == VALUE_FALSE ? VALUE_FALSE
                             : is_reachable(l)                  ? open->condition
                                                                : VALUE_TRUE;
    for (size_t i = 0; i < l->slots.count; i++)
        l->slots.items[i] = ir_select(l->b, took_first, open->other_slots[i], l->slots.items[i]);

    const bool none_left = l->jumps.count == open->first_jump;
    l->mask = none_left ? open->mask_before : ir_or(l->b, open->mask_of_first, l->mask);
}

/* Jumps. */

jump_target new_target(const lowering *l) {
    return (jump_target){l->slots.count, l->jumps.count, l->mask};
}

void jump_to(lowering *l, const jump_target *target, value condition) {
    const value leaving = ir_and(l->b, l->mask, condition);
    if (leaving == VALUE_FALSE)
        return;

    value *slots = copy_slots(l, target->slot_count);
    APPEND(l->c, &l->jumps, (jump){target, leaving, slots});
    l->mask = ir_and(l->b, l->mask, ir_not(l->b, condition));
}

static void merge(ir *b, jump *into, jump from) {
    const value chosen = into->mask == VALUE_FALSE ? VALUE_TRUE : from.mask;
    for (size_t i = 0; i < from.target->slot_count; i++)
        into->slots[i] = ir_select(b, chosen, from.slots[i], into->slots[i]);
    into->mask = ir_or(b, into->mask, from.mask);
}

void join_lanes(lowering *l, jump arriving) {
    jump here = {arriving.target, l->mask, l->slots.items};
    merge(l->b, &here, arriving);
    l->mask = here.mask;
}

void arrive_at(lowering *l, const jump_target *target) {
    size_t kept = target->first_jump;
    spend(l->c, l->jumps.count - kept);
    for (size_t i = target->first_jump; i < l->jumps.count; i++) {
        if (l->jumps.items[i].target == target)
            join_lanes(l, l->jumps.items[i]);
        else
            l->jumps.items[kept++] = l->jumps.items[i];
    }

    l->jumps.count = kept;
    if (kept == target->first_jump) /* no lane has gone anywhere else */
        l->mask = target->mask;
}

/* Leaves one jump for each target. */
static void merge_jumps(lowering *l, size_t first_jump) {
    size_t kept = first_jump;
    for (size_t i = first_jump; i < l->jumps.count; i++) {
        size_t same = first_jump;
        while (same < kept && l->jumps.items[same].target != l->jumps.items[i].target)
            same++;

        if (same < kept)
            merge(l->b, &l->jumps.items[same], l->jumps.items[i]);
        else
            l->jumps.items[kept++] = l->jumps.items[i];
    }
    l->jumps.count = kept;
}

static value latch(ir *b, value loop, value leaving, value kept) {
    const value phi =
        ir_append(b, (instruction){.op = OP_PHI, .frequency = PER_LANE, .number = loop, .operand_count = 2});
    const value latched = ir_append(b, (instruction){.op = OP_LATCH,
                                                     .frequency = PER_LANE,
                                                     .number = loop,
                                                     .operand_count = 3,
                                                     .operands = {leaving, kept, phi}});
    return ir_at(b, phi)->operands[1] = latched;
}

void latch_jumps(lowering *l, size_t first_jump, value loop, value entered) {
    merge_jumps(l, first_jump);
    for (size_t k = first_jump; k < l->jumps.count; k++) {
        jump *each = &l->jumps.items[k];
        for (size_t i = 0; i < each->target->slot_count; i++)
            if (each->slots[i] > loop && ir_at(l->b, each->slots[i])->region != 0)
                each->slots[i] = latch(l->b, loop, each->mask, each->slots[i]);
        /* Not plain truth: if the latch proves idle, this stands for it in the lanes that stayed out too. */
        each->mask = latch(l->b, loop, each->mask, entered);
    }
}
