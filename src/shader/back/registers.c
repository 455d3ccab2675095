/* Linear scan (Poletto and Sarkar, 1999). There are registers enough, but the fewer are used, the better they
 * stay in the cache. */
#include "shader/back/back.h"

static void number_steps(back_end *k) {
    for (uint32_t i = 0; i < k->plan.count; i++) {
        const planned_step *each = &k->plan.items[i];
        const instruction *source = ir_at(k->code, each->source);
        if (each->op != OP_PHI)
            k->facts[each->source].position = i + 1;
        if (each->op == OP_END_IF || each->op == OP_END_LOOP)
            k->facts[source->number].end_position = i + 1;

        for (value phi = each->op == OP_LOOP ? k->facts[each->source].next_phi : 0; phi;
             phi = k->facts[phi].next_phi)
            k->facts[phi].position = i + 1;
        for (value texel = 1; each->op == OP_TEXTURE && texel <= 4; texel++)
            k->facts[each->source + texel].position = i + 1;
    }
}

typedef ARRAY(value) loop_stack;

/* A value from before a loop is used in every round, and so until the loop ends. */
static void note_use(back_end *k, value v, uint32_t position, const loop_stack *loops) {
    value_facts *used = &k->facts[v];
    for (size_t i = loops->count; i-- > 0 && k->facts[loops->items[i]].position > used->position;)
        position = k->facts[loops->items[i]].end_position;
    used->last_use = (uint32_t)max_size(used->last_use, position);
    used->is_stored = true;
}

static void find_last_uses(back_end *k) {
    loop_stack loops = {0};
    for (uint32_t i = 0; i < k->plan.count; i++) {
        const planned_step *each = &k->plan.items[i];
        spend(k->c, loops.count);
        for (size_t n = 0; each->op != OP_END_LOOP && n < each->operand_count; n++)
            if (!(each->from_accumulator >> n & 1))
                note_use(k, each->operands[n], i + 1, &loops);

        if (each->op == OP_LOOP)
            APPEND(k->c, &loops, each->source);
        loops.count -= each->op == OP_END_LOOP;
    }
    for (size_t i = 0; i < k->request->output_count; i++)
        note_use(k, resolved(k, k->request->outputs[i]), (uint32_t)k->plan.count + 1, &loops);
}

static value loop_around(const back_end *k, value v) {
    value region = ir_at(k->code, v)->region;
    while (ir_at(k->code, region)->op == OP_IF)
        region = ir_at(k->code, region)->region;
    return region;
}

/* If a phi is not read after its next value is computed, that can go straight to the phi's register. */
static void coalesce(back_end *k, value phi) {
    const value loop = ir_at(k->code, phi)->number, next = operand_at(k, phi, 1);
    value_facts *own = &k->facts[phi], *of_next = &k->facts[next];
    const bool is_free =
        own->last_use <= of_next->position && !of_next->shares_with && ir_at(k->code, next)->op != OP_TEXEL;

    own->last_use = k->facts[loop].end_position;
    if (!is_free || loop_around(k, next) != loop)
        return;
    of_next->shares_with = phi;
    of_next->is_stored = true;
    own->last_use = (uint32_t)max_size(own->last_use, of_next->last_use);
}

typedef struct allocator {
    back_end *k;
    ARRAY(uint32_t) free_registers;
    value *first_to_end, *next_to_end; /* for each position, a list of the values whose last use it is */
} allocator;

static void give_register(allocator *a, value v) {
    value_facts *facts = &a->k->facts[v];
    if (facts->shares_with)
        facts->place = a->k->facts[facts->shares_with].place;
    if (facts->place)
        return;

    facts->place =
        a->free_registers.count ? a->free_registers.items[--a->free_registers.count] : a->k->register_count++;
    a->next_to_end[v] = a->first_to_end[facts->last_use];
    a->first_to_end[facts->last_use] = v;
}

static void release_registers(allocator *a, uint32_t position) {
    for (value v = a->first_to_end[position]; v; v = a->next_to_end[v])
        APPEND(a->k->c, &a->free_registers, a->k->facts[v].place);
}

/* A step reads all its operands before it writes, so its result may take the register of one. */
static void allocate_step(allocator *a, const planned_step *each, uint32_t position) {
    back_end *k = a->k;
    for (value texel = each->source + 1; each->op == OP_TEXTURE && texel <= each->source + 4; texel++)
        if (k->facts[texel].is_live)
            give_register(a, texel);
    release_registers(a, position);

    value_facts *facts = &k->facts[each->source];
    const bool works_in_memory = (each->op >= FIRST_LONG_OP && each->op < END_OF_ARITHMETIC) ||
                                 (each->op >= OP_LOOK_UP && each->op <= OP_LOAD) || each->op == OP_DDX ||
                                 each->op == OP_DDY;
    if (works_in_memory && !facts->is_stored)
        facts->last_use = position + 1;
    if (each->op == OP_PHI || works_in_memory || facts->is_stored)
        give_register(a, each->source);
}

void assign_registers(back_end *k) {
    const size_t count = k->code->code.count;
    number_steps(k);
    find_last_uses(k);
    for (value v = 0; v < count; v++)
        if (k->facts[v].is_live && ir_at(k->code, v)->op == OP_PHI)
            coalesce(k, v);

    allocator a = {.k = k,
                   .first_to_end = SCRATCH(k->c, value, k->plan.count + 2),
                   .next_to_end = SCRATCH(k->c, value, count)};
    k->register_count = WORK_REGISTER + 1;
    for (value v = 0; v < count; v++)
        if (k->facts[v].is_live && ir_at(k->code, v)->op == OP_INPUT)
            give_register(&a, v);
    for (uint32_t i = 0; i < k->plan.count; i++)
        allocate_step(&a, &k->plan.items[i], i + 1);

    if (k->register_count > MOST_SCALARS)
        refuse_limit(k->c, k->c->latest, "the shader keeps too many numbers at once", MOST_SCALARS);
}
