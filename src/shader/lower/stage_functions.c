/* The built-in functions that belong to one stage. */
#include "shader/lower/built_in.h"

static void differentiate(const built_in_call *call) {
    for (size_t i = 0; i < call->result.type->size; i++)
        call->result.scalars[i] =
            derivative(call->l, call->arguments[0].scalars[i], (derivative_axis)call->function->variant);
}

static void filter_width(const built_in_call *call) {
    ir *b = call->l->b;
    for (size_t i = 0; i < call->result.type->size; i++)
        for (derivative_axis axis = ALONG_X; axis <= ALONG_Y; axis++) {
            const value change =
                ir_unary(b, OP_ABS, derivative(call->l, call->arguments[0].scalars[i], axis));
            call->result.scalars[i] = ir_add(b, call->result.scalars[i], change);
        }
}

/* The parser has declared the two variables. */
static void fixed_transform(const built_in_call *call) {
    lowering *l = call->l;
    const operand matrix =
        load(l, whole_variable(l, find_global(l->unit, STORAGE_UNIFORM, "gl_ModelViewProjectionMatrix")));
    const operand vertex = load(l, whole_variable(l, find_global(l->unit, STORAGE_INPUT, "gl_Vertex")));
    const operand moved = binary_operator(l->b, OPERATOR_MULTIPLY, call->result.type, matrix, vertex);
    memcpy(call->result.scalars, moved.scalars, moved.type->size * sizeof(value));
}

value load_output(lowering *l, output_scalar output) {
    ir *b = l->b;
    if (!output.variable)
        return ir_float(b, output.otherwise);

    const value written = load_scalar(l, output.variable, output.scalar);
    return output.is_saturated
               ? ir_binary(b, OP_MIN, ir_binary(b, OP_MAX, written, VALUE_ZERO), ir_float(b, 1))
               : written;
}

void start_emitter(lowering *l, emitter *vertices) {
    allocate_memory(l, (source_place){.source = l->unit->source},
                    most_emitted(&l->unit->layout) * (vertices->output_count + 1));
    vertices->count = allocate_hidden(l, scalar_type(TYPE_INT));
    vertices->room = allocate_hidden(l, scalar_type(TYPE_INT));
    vertices->is_in_strip = allocate_hidden(l, scalar_type(TYPE_BOOL));
    l->emitter = vertices;
}

void start_invocation(lowering *l) {
    const emitter *out = l->emitter;
    const value count = l->slots.items[out->count->home];
    l->slots.items[out->room->home] =
        ir_with_bits(l->b, OP_INT_ADD, count, (uint32_t)l->unit->layout.vertices);
    l->slots.items[out->is_in_strip->home] = VALUE_FALSE;
}

/* Vertices past `max_vertices` are dropped. */
static void emit_vertex(const built_in_call *call) {
    lowering *l = call->l;
    ir *b = l->b;
    const emitter *out = l->emitter;
    const uint32_t words = (uint32_t)out->output_count + 1, most = most_emitted(&l->unit->layout);
    const value count = l->slots.items[out->count->home];
    const value has_room = ir_binary(b, OP_INT_LESS, count, l->slots.items[out->room->home]),
                lanes = ir_and(b, l->mask, has_room);
    if (lanes == VALUE_FALSE || !most)
        return;

    const value shift = ir_with_bits(b, OP_INT_MULTIPLY, ir_with_bits(b, OP_INT_MIN, count, most - 1), words);
    for (uint32_t i = 0; i < out->output_count; i++)
        store_in_memory(l, i, shift, load_output(l, out->outputs[i]), lanes);
    store_in_memory(l, words - 1, shift, ir_not(b, l->slots.items[out->is_in_strip->home]), lanes);

    l->slots.items[out->count->home] = ir_binary(b, OP_INT_SUBTRACT, count, has_room); /* true is -1 */
    l->slots.items[out->is_in_strip->home] = VALUE_TRUE;
}

static void end_primitive(const built_in_call *call) {
    call->l->slots.items[call->l->emitter->is_in_strip->home] = VALUE_FALSE;
}

/* stages.c splits main at each one that is where it may be. */
static void misplaced_barrier(const built_in_call *call) {
    refuse(call->l->c, call->l->c->latest, "barrier() must stand in main itself, outside any branch or loop");
}

#define DERIVATIVE .traits = FOR_FRAGMENTS | TAKES_DERIVATIVES | IS_NOT_CONSTANT

/* clang-format off */
const built_in_function stage_functions[] = {
    {"dFdx",         "FF", ANY_SIZE, 110, 300,   .whole = differentiate, DERIVATIVE, .variant = ALONG_X, .extension = EXTENSION_DERIVATIVES},
    {"dFdy",         "FF", ANY_SIZE, 110, 300,   .whole = differentiate, DERIVATIVE, .variant = ALONG_Y, .extension = EXTENSION_DERIVATIVES},
    {"fwidth",       "FF", ANY_SIZE, 110, 300,   .whole = filter_width,  DERIVATIVE, .extension = EXTENSION_DERIVATIVES},
    {"dFdxFine",     "FF", ANY_SIZE, 450, NEVER, .whole = differentiate, DERIVATIVE, .variant = ALONG_X},
    {"dFdyFine",     "FF", ANY_SIZE, 450, NEVER, .whole = differentiate, DERIVATIVE, .variant = ALONG_Y},
    {"fwidthFine",   "FF", ANY_SIZE, 450, NEVER, .whole = filter_width,  DERIVATIVE},
    {"dFdxCoarse",   "FF", ANY_SIZE, 450, NEVER, .whole = differentiate, DERIVATIVE, .variant = ALONG_X},
    {"dFdyCoarse",   "FF", ANY_SIZE, 450, NEVER, .whole = differentiate, DERIVATIVE, .variant = ALONG_Y},
    {"fwidthCoarse", "FF", ANY_SIZE, 450, NEVER, .whole = filter_width,  DERIVATIVE},
    {"ftransform",   "4",  ONE_FORM, 110, NEVER, .whole = fixed_transform,   .traits = FOR_VERTICES | IS_OLD | IS_NOT_CONSTANT},
    {"EmitVertex",   "v",  ONE_FORM, 150, 320,   .whole = emit_vertex,       .traits = FOR_GEOMETRY | IS_NOT_CONSTANT},
    {"EndPrimitive", "v",  ONE_FORM, 150, 320,   .whole = end_primitive,     .traits = FOR_GEOMETRY | IS_NOT_CONSTANT},
    {"barrier",      "v",  ONE_FORM, 400, 320,   .whole = misplaced_barrier, .traits = FOR_CONTROL | IS_NOT_CONSTANT, .extension = EXTENSION_TESSELLATION},
    {0}};
/* clang-format on */
