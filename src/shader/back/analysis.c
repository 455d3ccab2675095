#include "shader/back/back.h"

static void find_region_ends(back_end *k) {
    for (value v = 0; v < k->code->code.count; v++) {
        const instruction *each = ir_at(k->code, v);
        if (each->op == OP_END_IF || each->op == OP_END_LOOP)
            k->facts[each->number].end = v;
    }
}

/* Values that stand in for others. */

/* A loop's mask can change even if nothing leaves the loop, since the limit on work takes lanes out of it. */
static bool is_loop_mask(const back_end *k, value phi) {
    const value loop = ir_at(k->code, phi)->number;
    return ir_at(k->code, k->facts[loop].end)->operands[0] == phi;
}

static void remove_idle_phis(back_end *k) {
    for (value v = 0; v < k->code->code.count; v++) {
        const instruction *each = ir_at(k->code, v);
        const bool never_changes = each->op == OP_PHI && !is_loop_mask(k, v) &&
                                   (each->operands[1] == v || each->operands[1] == each->operands[0]);
        k->facts[v].same_as = never_changes ? resolved(k, each->operands[0]) : v;
    }
}

static bool may_differ(const back_end *k, value v) {
    const opcode op = ir_at(k->code, v)->op;
    bool differs = op == OP_INPUT || op == OP_LOAD || op == OP_LATCH || op == OP_TEXTURE;
    for (size_t i = 0; i < operand_count(k, v); i++)
        differs |= k->facts[operand_at(k, v, i)].differs;
    return differs;
}

/* The lanes agree on a value until something shows that they may not. A phi hears of that a round later. */
static void find_differences(back_end *k) {
    for (bool has_changed = true; has_changed;) {
        has_changed = false;
        spend(k->c, 8 * k->code->code.count);
        for (value v = 0; v < k->code->code.count; v++) {
            const bool is_news = !k->facts[v].differs && may_differ(k, v);
            k->facts[v].differs |= is_news;
            has_changed |= is_news;
        }
    }
}

/* Where all lanes leave a loop together, the values of its last round are the ones that they leave with. */
static void remove_idle_latches(back_end *k) {
    for (value v = 0; v < k->code->code.count; v++) {
        if (ir_at(k->code, v)->op != OP_LATCH)
            continue;

        const value condition = operand_at(k, ir_at(k->code, v)->number, 0), kept = operand_at(k, v, 1);
        if (condition != VALUE_FALSE && !k->facts[condition].differs && ir_at(k->code, kept)->op != OP_PHI)
            k->facts[v].same_as = kept;
    }
}

/* What is needed. */

typedef ARRAY(value) value_stack;

static void need(back_end *k, value_stack *pending, value v) {
    v = resolved(k, v);
    if (!k->facts[v].is_live)
        APPEND(k->c, pending, v);
    k->facts[v].is_live = true;
}

/* An instruction needs its operands, and the jumps of the regions around it. True if any reads memory. */
static bool spread_need(back_end *k, value_stack *pending) {
    bool reads_memory = false;
    while (pending->count) {
        const value v = pending->items[--pending->count];
        const instruction *needed = ir_at(k->code, v);
        for (size_t i = 0; i < operand_count(k, v); i++)
            need(k, pending, operand_at(k, v, i));
        for (size_t i = 0; needed->op == OP_LOOK_UP && i < k->code->tables.items[needed->number].count; i++)
            need(k, pending, k->code->tables.items[needed->number].values[i]);

        value region = needed->region;
        while (k->facts[region].is_dropped)
            region = ir_at(k->code, region)->region;
        if (region)
            need(k, pending, k->facts[region].end);
        need(k, pending, region);
        reads_memory |= needed->op == OP_LOAD;
    }
    return reads_memory;
}

static void find_live(back_end *k) {
    const size_t count = k->code->code.count;
    value_stack pending = {0};
    for (value v = 0; v < count; v++)
        k->facts[v].is_live = false;
    for (value v = 0; v < count; v++)
        if (ir_at(k->code, v)->op == OP_END_LOOP && k->request->keeps_loops)
            need(k, &pending, v);
    for (size_t i = 0; i < k->request->output_count; i++)
        need(k, &pending, k->request->outputs[i]);
    if (!spread_need(k, &pending) && !k->request->keeps_memory)
        return;

    for (value v = 0; v < count; v++)
        if (ir_at(k->code, v)->op == OP_STORE || ir_at(k->code, v)->op == OP_CLEAR)
            need(k, &pending, v);
    spread_need(k, &pending);
}

/* Which jumps are worth making. */

/* Roughly in additions. */
static uint32_t work_of(const back_end *k, value v) {
    const instruction *of = ir_at(k->code, v);
    switch (of->op) {
    case OP_TEXTURE: return 60;
    case OP_CLEAR: return ir_at(k->code, of->operands[0])->number;
    case OP_LOOK_UP:
    case OP_LOAD:
    case OP_STORE:
    case OP_END_LOOP: return 8;
    case OP_DIVIDE:
    case OP_SQRT: return 4;
    default: return of->op >= FIRST_LONG_OP && of->op < END_OF_ARITHMETIC ? 12 : 1;
    }
}

/* Backwards, so that a region has its sum before that is added to the one around it. Region 0 gets the total.
 */
static void measure_regions(back_end *k) {
    for (value v = 0; v < k->code->code.count; v++)
        k->facts[v].work = 0;
    for (value v = (value)k->code->code.count; v-- > 1;) {
        const uint32_t own = k->facts[v].is_live && !is_hoisted(k->code, v) ? work_of(k, v) : 0;
        uint32_t *sum = &k->facts[ir_at(k->code, v)->region].work;
        *sum = (uint32_t)min_size((size_t)*sum + own + k->facts[v].work, 1 << 24);
    }
}

/* A test and a jump cost a few steps, and far more when the processor guesses wrong. */
static void drop_short_regions(back_end *k) {
    enum { LEAST_WORTH_SKIPPING = 16 };
    for (value v = 0; v < k->code->code.count; v++) {
        const instruction *each = ir_at(k->code, v);
        if (each->op == OP_IF)
            k->facts[v].is_dropped = k->facts[v].work < LEAST_WORTH_SKIPPING;
        if (each->op == OP_GUARD && k->facts[each->number].is_dropped)
            k->facts[v].same_as = operand_at(k, v, 0);
    }
}

static void list_phis(back_end *k) {
    for (value v = (value)k->code->code.count; v-- > 0;) {
        if (ir_at(k->code, v)->op != OP_PHI || !k->facts[v].is_live)
            continue;
        value_facts *loop = &k->facts[ir_at(k->code, v)->number];
        k->facts[v].next_phi = loop->next_phi;
        loop->next_phi = v;
    }
}

void analyse(back_end *k) {
    find_region_ends(k);
    remove_idle_phis(k);
    find_differences(k);
    remove_idle_latches(k);

    find_live(k);
    measure_regions(k);
    drop_short_regions(k);

    find_live(k);
    measure_regions(k);
    list_phis(k);
}
