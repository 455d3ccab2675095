/* Where variables are kept. Most are in slots. A computed index into those becomes a chain of selects, so a
 * large array goes to memory instead, of which each lane has its own. */
#include "shader/lower/lowering.h"

enum { MOST_INDEXED_SLOTS = 32, MOST_SLOTS = 256 };

static bool is_fixed(const variable *v) {
    return v->storage == STORAGE_UNIFORM || v->storage == STORAGE_INPUT || (v->constant && !v->is_written);
}

bool is_in_slots(const variable *v) {
    return !is_fixed(v) && !v->is_in_memory;
}

uint32_t allocate_memory(lowering *l, source_place place, size_t words) {
    if (words > MOST_SCALARS - l->memory_used)
        refuse_limit(l->c, place, "the shader's arrays hold too many numbers", MOST_SCALARS);

    const uint32_t first = l->memory_used;
    l->memory_used += (uint32_t)words;
    l->memory_size = (uint32_t)max_size(l->memory_size, l->memory_used);
    return first;
}

void clear_memory(lowering *l, uint32_t first_word, uint32_t count) {
    const value words = ir_bits(l->b, count);
    ir_append(l->b, (instruction){.op = OP_CLEAR,
                                  .frequency = PER_LANE,
                                  .number = first_word,
                                  .operand_count = 1,
                                  .operands = {words}});
}

/* A control shader's invocations take turns with the slots, and could not with memory. */
void allocate_variable(lowering *l, variable *added) {
    const uint32_t size = added->type->size;
    if (is_fixed(added))
        return;

    added->is_in_memory = size > (added->has_computed_index ? MOST_INDEXED_SLOTS : MOST_SLOTS) &&
                          l->unit->stage != RASTRA_STAGE_TESS_CONTROL;
    if (added->is_in_memory) {
        added->home = allocate_memory(l, added->place, size);
        clear_memory(l, added->home, size);
        return;
    }

    spend(l->c, size * sizeof(value));
    added->home = (uint32_t)l->slots.count;
    for (size_t i = 0; i < size; i++)
        APPEND(l->c, &l->slots, VALUE_ZERO);
}

variable *allocate_hidden(lowering *l, const type *of) {
    variable *made = SCRATCH(l->c, variable, 1);
    *made = (variable){.type = of, .place = l->c->latest};
    allocate_variable(l, made);
    return made;
}

/* Finding a part. */

location whole_variable(lowering *l, const variable *v) {
    return (location){.type = v->type, .variable = v, .offsets = SCRATCH(l->c, uint32_t, 1), .count = 1};
}

location whole_operand(lowering *l, operand temporary) {
    return (location){.type = temporary.type,
                      .temporary = temporary.scalars,
                      .offsets = SCRATCH(l->c, uint32_t, 1),
                      .count = 1};
}

static uint32_t scalar_of(const location *of, uint32_t i) {
    return of->is_swizzled ? of->swizzle[i] : i;
}

location part_of(lowering *l, location whole, const type *part, uint32_t offset) {
    location made = whole;
    made.type = part;
    made.is_swizzled = false;
    made.offsets = SCRATCH(l->c, uint32_t, whole.count);
    for (size_t i = 0; i < whole.count; i++)
        made.offsets[i] = whole.offsets[i] + scalar_of(&whole, offset);
    return made;
}

location swizzle_of(location whole, const type *part, const uint8_t swizzle[4]) {
    location made = whole;
    made.type = part;
    made.is_swizzled = true;
    for (uint32_t i = 0; i < part->size; i++)
        made.swizzle[i] = (uint8_t)scalar_of(&whole, swizzle[i]);
    return made;
}

static value clamp_index(ir *b, operand index, uint32_t count) {
    value chosen = index.scalars[0];
    if (index.type->kind == TYPE_UINT) /* from 2^31 on it would pass for negative */
        chosen = ir_select(b, ir_binary(b, OP_INT_LESS, chosen, VALUE_ZERO), ir_bits(b, count), chosen);
    return ir_with_bits(b, OP_INT_MIN, ir_binary(b, OP_INT_MAX, chosen, VALUE_ZERO), count - 1);
}

location element_of(lowering *l, location whole, operand index) {
    ir *b = l->b;
    const type *element = indexed_type(whole.type);
    const uint32_t count = index_count(whole.type);
    const value chosen = clamp_index(b, index, count);
    if (is_constant_value(b, chosen))
        return part_of(l, whole, element, ir_at(b, chosen)->number * element->size);

    location made = whole;
    made.type = element;
    made.is_swizzled = false;
    made.count = whole.count * count;
    made.offsets = SCRATCH(l->c, uint32_t, made.count);
    for (size_t i = 0; i < made.count; i++)
        made.offsets[i] = whole.offsets[i / count] + scalar_of(&whole, (uint32_t)(i % count) * element->size);
    made.choice = ir_binary(b, OP_INT_ADD, ir_with_bits(b, OP_INT_MULTIPLY, whole.choice, count), chosen);

    value shift = ir_with_bits(b, OP_INT_MULTIPLY, chosen, element->size);
    if (whole.is_swizzled) {
        value shifts[4];
        for (size_t i = 0; i < count; i++)
            shifts[i] = ir_bits(b, made.offsets[i] - made.offsets[0]);
        shift = ir_pick(b, shifts, count, chosen);
    }
    made.shift = ir_binary(b, OP_INT_ADD, whole.shift, shift);
    return made;
}

/* Reading and writing it. */

value load_input(lowering *l, input_scalar input) {
    if (input.variable->source == INPUT_INVOCATION_ID)
        return l->invocation;

    spend(l->c, l->inputs.count);
    uint32_t number = 0;
    for (; number < l->inputs.count; number++) {
        const input_scalar *known = &l->inputs.items[number];
        if (known->variable == input.variable && known->scalar == input.scalar &&
            known->derivative == input.derivative)
            break;
    }
    if (number == l->inputs.count)
        APPEND(l->c, &l->inputs, input);

    /* An input is there from the start, whatever region first asks for it. */
    const value read = ir_share(l->b, (instruction){.op = OP_INPUT, .frequency = PER_LANE, .number = number});
    ir_at(l->b, read)->region = 0;
    return read;
}

value load_from_memory(lowering *l, uint32_t word, value shift) {
    return ir_append(
        l->b,
        (instruction){
            .op = OP_LOAD, .frequency = PER_LANE, .number = word, .operand_count = 1, .operands = {shift}});
}

void store_in_memory(lowering *l, uint32_t word, value shift, value stored, value mask) {
    ir_append(l->b, (instruction){.op = OP_STORE,
                                  .frequency = PER_LANE,
                                  .number = word,
                                  .operand_count = 3,
                                  .operands = {shift, stored, mask}});
}

static value load_uniform(lowering *l, const variable *v, uint32_t scalar) {
    const type_kind kind = leaf_at(v->type, &(uint32_t){scalar})->kind;
    const uint32_t number = (v->home + row_major_scalar(v->type, scalar)) * UNIFORM_KINDS + kind;
    return ir_share(l->b, (instruction){.op = OP_UNIFORM, .frequency = PER_DRAW, .number = number});
}

value load_scalar(lowering *l, const variable *v, uint32_t scalar) {
    if (v->storage == STORAGE_UNIFORM)
        return load_uniform(l, v, scalar);
    if (v->storage == STORAGE_INPUT)
        return load_input(l, (input_scalar){v, scalar, NO_DERIVATIVE});
    if (is_fixed(v))
        return ir_bits(l->b, v->constant[scalar]);
    return v->is_in_memory ? load_from_memory(l, v->home + scalar, VALUE_ZERO)
                           : l->slots.items[v->home + scalar];
}

operand load(lowering *l, location from) {
    const variable *v = from.variable;
    const operand loaded = new_operand(l->b, from.type);
    value *candidates = SCRATCH(l->c, value, from.count);
    for (uint32_t i = 0; i < from.type->size; i++) {
        const uint32_t scalar = scalar_of(&from, i);
        if (v && v->is_in_memory) {
            loaded.scalars[i] = load_from_memory(l, v->home + from.offsets[0] + scalar, from.shift);
            continue;
        }

        spend(l->c, 16 * from.count);
        for (size_t k = 0; k < from.count; k++)
            candidates[k] =
                v ? load_scalar(l, v, from.offsets[k] + scalar) : from.temporary[from.offsets[k] + scalar];
        loaded.scalars[i] = ir_pick(l->b, candidates, from.count, from.choice);
    }
    return loaded;
}

void store(lowering *l, location to, operand stored) {
    const variable *v = to.variable;
    for (uint32_t i = 0; i < to.type->size; i++) {
        const uint32_t first = v->home + scalar_of(&to, i);
        if (v->is_in_memory) {
            store_in_memory(l, first + to.offsets[0], to.shift, stored.scalars[i], l->mask);
            continue;
        }

        spend(l->c, 16 * to.count);
        for (uint32_t k = 0; k < to.count; k++) {
            value *slot = &l->slots.items[first + to.offsets[k]];
            *slot = ir_select(l->b, ir_with_bits(l->b, OP_INT_EQUAL, to.choice, k), stored.scalars[i], *slot);
        }
    }
}
