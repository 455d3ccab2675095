#include "shader/lower/lowering.h"

/* A larger variable would crowd the others out, so only the part that is assigned gets noted. */
enum { MOST_NOTED_SCALARS = 64 };

void start_trace(lowering *l) {
    l->trace = SCRATCH(l->c, tracer, 1);
    clear_memory(l, allocate_memory(l, l->c->latest, TRACE_WORDS), TRACE_WORDS);
}

/* NULL if there is no room for another. */
static const trace_site *find_site(lowering *l, trace_site wanted) {
    tracer *trace = l->trace;
    spend(l->c, trace->sites.count);
    for (size_t i = 0; i < trace->sites.count; i++)
        if (trace->sites.items[i].origin == wanted.origin && trace->sites.items[i].kind == wanted.kind)
            return &trace->sites.items[i];

    if (1 + wanted.type->size > TRACE_WORDS - trace->words_used) {
        trace->is_cut_short = true;
        return NULL;
    }
    wanted.first_word = trace->words_used;
    trace->words_used += 1 + wanted.type->size;
    APPEND(l->c, &trace->sites, wanted);
    return &trace->sites.items[trace->sites.count - 1];
}

static void note(lowering *l, trace_site wanted, location noted) {
    wanted.type = noted.type;
    const trace_site *site = holds(noted.type, TYPE_SAMPLER) ? NULL : find_site(l, wanted);
    if (!site)
        return;

    /* A discarded fragment may run on, for the sake of its neighbours. */
    const value mask = ir_and(l->b, l->mask, ir_not(l->b, load_scalar(l, l->is_discarded, 0)));
    const value visits = load_from_memory(l, site->first_word, VALUE_ZERO);
    store_in_memory(l, site->first_word, VALUE_ZERO, ir_with_bits(l->b, OP_INT_ADD, visits, 1), mask);
    const operand now = load(l, noted);
    for (uint32_t i = 0; i < now.type->size; i++)
        store_in_memory(l, site->first_word + 1 + i, VALUE_ZERO, now.scalars[i], mask);
}

static const char *name_of(const variable *v) {
    return v->name ? v->name : v->block_name;
}

void trace_assignment(lowering *l, const void *origin, source_place place, location assigned) {
    const variable *v = assigned.variable;
    if (!l->trace || !v || !name_of(v))
        return;

    trace_site site = {.kind = TRACE_ASSIGNMENT, .line = place.line, .name = name_of(v), .origin = origin};
    if (v->type->size <= MOST_NOTED_SCALARS) {
        note(l, site, whole_variable(l, v));
    } else if (assigned.type->size <= MOST_NOTED_SCALARS) {
        site.name = kept_text(l->c, "a part of %s", site.name);
        note(l, site, assigned);
    }
}

void trace_globals(lowering *l, storage_class storage, trace_kind kind) {
    for (size_t i = 0; l->trace && i < l->unit->globals.count; i++) {
        const variable *each = l->unit->globals.items[i];
        if (each->storage == storage && (each->is_used || each->is_written) &&
            each->type->size <= MOST_NOTED_SCALARS)
            note(l, (trace_site){.kind = kind, .name = name_of(each), .origin = each},
                 whole_variable(l, each));
    }
}
