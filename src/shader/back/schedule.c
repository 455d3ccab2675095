/* Puts the instructions into the order in which they run.
 *
 * The lowering goes through a vector's components side by side, so that no instruction uses the result of the
 * one before it. Here each value waits until its first use instead. That walks every expression as a tree,
 * and the last operand of each node is then still in the accumulator. */
#include "shader/back/back.h"

static bool is_control(opcode op) {
    return op == OP_IF || op == OP_END_IF || op == OP_LOOP || op == OP_END_LOOP;
}

/* A value may wait only within its stretch, which no jump enters or leaves. */
static void find_stretches(back_end *k) {
    enum { MOST_HEIGHT = 48 }; /* of a tree, since it is walked by recursion */
    uint32_t stretch = 0;
    for (value v = 0; v < k->code->code.count; v++) {
        const opcode op = ir_at(k->code, v)->op;
        value_facts *facts = &k->facts[v];
        if (!facts->is_live)
            continue;

        stretch += is_control(op);
        facts->stretch = stretch;
        facts->is_scheduled = is_hoisted(k->code, v) || op == OP_INPUT || op == OP_PHI || op == OP_TEXEL;
        facts->stays |=
            is_control(op) || op == OP_LOAD || op == OP_STORE || op == OP_CLEAR || op == OP_TEXTURE;
        for (size_t i = 0; i < operand_count(k, v); i++) {
            value_facts *used = &k->facts[operand_at(k, v, i)];
            used->uses++;
            used->stays |= used->stretch != stretch || op == OP_PHI || used->height >= MOST_HEIGHT;
            facts->height = (uint32_t)max_size(facts->height, used->stays ? 0 : used->height + 1);
        }
    }
    for (size_t i = 0; i < k->request->output_count; i++)
        k->facts[resolved(k, k->request->outputs[i])].stays = true;
}

static planned_step choose_step(const back_end *k, value v) {
    planned_step step;
    if (find_fused_step(k, v, &step))
        return step;

    const opcode op = ir_at(k->code, v)->op;
    step = (planned_step){.op = op == OP_GUARD   ? OP_AND
                                : op == OP_LATCH ? OP_SELECT
                                                 : op,
                          .source = v,
                          .operand_count = operand_count(k, v)};
    for (size_t i = 0; i < step.operand_count; i++)
        step.operands[i] = operand_at(k, v, i);
    return step;
}

static void plan_phi_copies(back_end *k, value loop, size_t which) {
    for (value phi = k->facts[loop].next_phi; phi; phi = k->facts[phi].next_phi)
        APPEND(k->c, &k->plan, (planned_step){OP_PHI, phi, {operand_at(k, phi, which)}, .operand_count = 1});
}

/* What is used again must be stored anyway, so that comes first. */
static void plan_tree(back_end *k, value v) {
    if (k->facts[v].is_scheduled)
        return;
    k->facts[v].is_scheduled = true;

    const planned_step chosen = choose_step(k, v);
    for (size_t i = 0; i < chosen.operand_count; i++)
        if (k->facts[chosen.operands[i]].uses > 1)
            plan_tree(k, chosen.operands[i]);
    for (size_t i = 0; i < chosen.operand_count; i++)
        plan_tree(k, chosen.operands[i]);

    if (chosen.op == OP_LOOP)
        plan_phi_copies(k, v, 0);
    if (chosen.op == OP_END_LOOP)
        plan_phi_copies(k, ir_at(k->code, v)->number, 1);
    APPEND(k->c, &k->plan, chosen);
}

static bool leaves_result(opcode op) {
    return op < END_OF_ARITHMETIC || op == OP_LOOK_UP || op == OP_LOAD || op == OP_DDX || op == OP_DDY;
}

static void use_accumulator(back_end *k) {
    for (size_t i = 1; i < k->plan.count; i++) {
        planned_step *each = &k->plan.items[i];
        const planned_step *before = each - 1;
        for (size_t n = 0; is_quick(each->op) && leaves_result(before->op) && n < each->operand_count; n++)
            each->from_accumulator |= (unsigned)(each->operands[n] == before->source) << n;
    }
}

void schedule(back_end *k) {
    find_stretches(k);
    for (value v = 0; v < k->code->code.count; v++)
        if (k->facts[v].is_live && k->facts[v].stays)
            plan_tree(k, v);
    use_accumulator(k);
}
