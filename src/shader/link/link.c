#include "shader/back/back.h"
#include "shader/front/front.h"
#include "shader/link/linker.h"

static source_place whole_of(const translation_unit *unit) {
    return (source_place){.source = unit->source};
}

static const translation_unit *stage_before(const linker *k, rastra_stage stage) {
    while (stage-- > 0)
        if (k->units[stage])
            return k->units[stage];
    return NULL;
}

/* Whether the stages make up a program. */

static void check_stage(linker *k, const translation_unit *unit) {
    const stage_layout *layout = &unit->layout;
    const source_place place = whole_of(unit);
    if (!unit->main)
        refuse(&k->c, place, "the %s has no 'void main()'", stage_name(unit->stage));
    if (unit->stage == RASTRA_STAGE_TESS_CONTROL && !layout->has_vertices)
        refuse(&k->c, place, "a tessellation control shader needs 'layout(vertices = N) out;'");
    if (unit->stage == RASTRA_STAGE_TESS_CONTROL && !k->units[RASTRA_STAGE_TESS_EVALUATION])
        refuse(&k->c, place, "a tessellation control shader needs an evaluation shader after it");
    if (unit->stage == RASTRA_STAGE_TESS_EVALUATION && !layout->input)
        refuse(&k->c, place,
               "a tessellation evaluation shader needs a layout, such as 'layout(triangles) in;'");
    if (unit->stage == RASTRA_STAGE_GEOMETRY && !(layout->input && layout->output && layout->has_vertices))
        refuse(&k->c, place,
               "a geometry shader needs layouts such as 'layout(triangles) in;' and 'layout(triangle_strip, "
               "max_vertices = 3) out;'");

    const translation_unit *producer = stage_before(k, unit->stage);
    if (!producer)
        return;
    if (unit->stage == RASTRA_STAGE_GEOMETRY && producer->stage == RASTRA_STAGE_TESS_EVALUATION &&
        vertices_of_layout(layout->input) != tessellated_corners(&producer->layout))
        refuse(&k->c, place, "this geometry shader takes another kind of primitive than the %s, %s, makes",
               stage_name(producer->stage), producer->source->name);
    check_varyings(k, producer, unit);
}

/* The outputs that the pipeline itself reads. */

static void add_fixed(linker *k, output_list *outputs, const variable *from, uint32_t count,
                      float otherwise) {
    for (uint32_t i = 0; i < count; i++) {
        const bool is_there = from && from->is_written && i < from->type->size;
        APPEND(
            &k->c, outputs,
            (output_scalar){
                .variable = is_there ? from : NULL, .scalar = i, .otherwise = otherwise, .is_fixed = true});
    }
}

static output_list fixed_outputs(linker *k, const translation_unit *unit, const translation_unit *consumer) {
    output_list outputs = {0};
    if (unit->stage == RASTRA_STAGE_TESS_CONTROL) {
        add_fixed(k, &outputs, find_global(unit, STORAGE_OUTPUT, "gl_TessLevelOuter"), 4, 0);
        add_fixed(k, &outputs, find_global(unit, STORAGE_OUTPUT, "gl_TessLevelInner"), 2, 0);
    } else if (consumer->stage == RASTRA_STAGE_FRAGMENT) {
        const variable *size = find_global(unit, STORAGE_OUTPUT, "gl_PointSize");
        add_fixed(k, &outputs, find_global(unit, STORAGE_OUTPUT, "gl_Position"), 4, 0);
        add_fixed(k, &outputs, size, 1, 1);
        k->made->writes_point_size = size && size->is_written;
    }
    return outputs;
}

/* The one at location 0, or else the first that has no location. */
static const variable *color_output(const translation_unit *unit) {
    const variable *chosen = NULL;
    for (size_t i = 0; i < unit->globals.count; i++) {
        const variable *each = unit->globals.items[i];
        if (each->storage != STORAGE_OUTPUT || !each->is_written || !strncmp(each->name, "gl_FragDepth", 12))
            continue;
        if (each->location == 0 || (each->location == NO_LOCATION && !chosen))
            chosen = each;
    }
    return chosen;
}

static output_list fragment_outputs(linker *k, const translation_unit *unit) {
    const variable *depth = find_global(unit, STORAGE_OUTPUT, "gl_FragDepth"), *color = color_output(unit);
    if (color && is_integer(without_arrays(color->type)))
        refuse_unsupported(&k->c, color->place, "a colour of whole numbers, since a picture holds fractions");

    output_list outputs = {0};
    add_fixed(k, &outputs, NULL, 1, 0); /* the place of OUTPUT_IS_KEPT */
    add_fixed(k, &outputs, depth ? depth : find_global(unit, STORAGE_OUTPUT, "gl_FragDepthEXT"), 1, 0);
    k->made->writes_depth = outputs.items[OUTPUT_DEPTH].variable;

    const uint32_t channels = color ? without_arrays(color->type)->size : 0;
    add_fixed(k, &outputs, color, channels, 0);
    while (outputs.count < FRAGMENT_OUTPUTS)
        add_fixed(k, &outputs, NULL, 1, outputs.count == FRAGMENT_OUTPUTS - 1 ? 1 : 0);
    return outputs;
}

/* The fragment shader does the clipping, by discarding where a distance is negative. */
static void take_clip_distances(linker *k, translation_unit *fragment) {
    const variable *written =
        find_global(stage_before(k, RASTRA_STAGE_FRAGMENT), STORAGE_OUTPUT, "gl_ClipDistance");
    if (!written || !written->is_written)
        return;

    variable *read = SCRATCH(&k->c, variable, 1);
    *read = (variable){
        .name = written->name, .type = written->type, .storage = STORAGE_INPUT, .is_built_in = true};
    fragment->clip_distances = read;
}

/* Compiling. */

static stage_input source_of(linker *k, const translation_unit *unit, input_scalar input,
                             output_list *wanted) {
    const translation_unit *producer = stage_before(k, unit->stage);
    const input_source source = input.variable->source;
    k->made->tells_faces_apart |= source == INPUT_FRONT_FACING;
    if (!producer && source == INPUT_VARYING)
        return (stage_input){.word = input.scalar, .vertex = attribute_number(k, input.variable)};

    const bool is_handed_on =
        source == INPUT_VARYING ||
        (source == INPUT_PATCH && producer && producer->stage == RASTRA_STAGE_TESS_CONTROL) ||
        (source == INPUT_PRIMITIVE_ID && producer && producer->stage == RASTRA_STAGE_GEOMETRY);
    if (is_handed_on)
        return connect_input(k, producer, unit, input, wanted);
    return (stage_input){.source = source, .word = input.scalar, .derivative = input.derivative};
}

static void add_kernel(linker *k, size_t number, const translation_unit *unit, const lowered_stage *lowered,
                       const kernel_request *request) {
    linked_stage *made = &k->made->stages[number];
    made->kernel = make_kernel(&lowered->code, request);
    made->layout = unit->layout;
    made->name = kept_text(&k->c, "%s", unit->source->name);
    made->table_start = k->made->table_size;
    k->made->table_size += made->kernel->table_size;
}

/* By their words, so that those which lie together are read together. */
static void sort_inputs(linker *k, const linked_stage *stage) {
    kernel_input *inputs = (kernel_input *)stage->kernel->inputs;
    for (size_t i = 1; i < stage->kernel->input_count; i++) {
        const kernel_input moved = inputs[i];
        size_t at = i;
        for (; at > 0 && stage->inputs[inputs[at - 1].number].word > stage->inputs[moved.number].word; at--)
            inputs[at] = inputs[at - 1];
        inputs[at] = moved;
        spend(&k->c, i - at);
    }
}

static void note_flat_words(linked_program *made, const stage_input *input) {
    if (input->source != INPUT_VARYING || input->interpolation != INTERPOLATE_FLAT)
        return;
    const uint32_t words[2] = {input->word, input->back_word};
    for (size_t i = 0; i < 2; i++)
        made->is_flat[min_size(words[i] - OUTPUT_VARYINGS, MOST_VARYING_WORDS - 1)] = true;
}

/* Returns the outputs that it asks of the stage before. */
static output_list compile_stage(linker *k, const translation_unit *unit, output_list outputs) {
    const bool is_geometry = unit->stage == RASTRA_STAGE_GEOMETRY;
    const lowered_stage lowered = lower_stage(&k->c, unit, outputs.items, outputs.count);
    kernel_request request = {.outputs = lowered.outputs,
                              .output_count = is_geometry ? 1 : outputs.count,
                              .memory_size = lowered.memory_size,
                              .keeps_memory = is_geometry || unit->is_traced,
                              .keeps_loops = true};
    if (unit->stage == RASTRA_STAGE_FRAGMENT) {
        lowered.outputs[OUTPUT_IS_KEPT] = lowered.is_kept;
        k->made->discards = lowered.discards;
        k->made->trace = lowered.trace;
    }
    add_kernel(k, unit->stage, unit, &lowered, &request);

    const translation_unit *producer = stage_before(k, unit->stage);
    output_list wanted = producer ? fixed_outputs(k, producer, unit) : (output_list){0};
    linked_stage *made = &k->made->stages[unit->stage];
    stage_input *inputs = KEPT(&k->c, stage_input, lowered.input_count);
    for (size_t i = 0; i < made->kernel->input_count; i++) {
        const uint32_t number = made->kernel->inputs[i].number;
        inputs[number] = source_of(k, unit, lowered.inputs[number], &wanted);
        if (unit->stage == RASTRA_STAGE_FRAGMENT)
            note_flat_words(k->made, &inputs[number]);
    }
    made->inputs = inputs;
    sort_inputs(k, made);
    made->words = outputs.count;

    if (unit->stage == RASTRA_STAGE_FRAGMENT && !unit->is_traced &&
        (k->made->discards || k->made->writes_depth)) {
        request.output_count = OUTPUT_COLOR;
        request.keeps_loops = false;
        add_kernel(k, FRAGMENT_TEST, unit, &lowered, &request);
        k->made->stages[FRAGMENT_TEST].inputs = inputs;
        sort_inputs(k, &k->made->stages[FRAGMENT_TEST]);
    }
    return wanted;
}

static void compile_stages(linker *k) {
    translation_unit *fragment = k->units[RASTRA_STAGE_FRAGMENT];
    take_clip_distances(k, fragment);

    output_list outputs = fragment_outputs(k, fragment);
    for (const translation_unit *unit = fragment; unit; unit = stage_before(k, unit->stage)) {
        outputs = compile_stage(k, unit, outputs);

        const translation_unit *producer = stage_before(k, unit->stage);
        const size_t fixed = unit == fragment ? OUTPUT_VARYINGS : 0;
        if (producer && producer->stage != RASTRA_STAGE_TESS_CONTROL &&
            outputs.count > fixed + MOST_VARYING_WORDS)
            refuse_limit(&k->c, whole_of(unit),
                         kept_text(&k->c, "this %s reads too many numbers from the %s, %s",
                                   stage_name(unit->stage), stage_name(producer->stage),
                                   producer->source->name),
                         MOST_VARYING_WORDS);
        if (unit == fragment)
            k->made->varying_words = outputs.count - fixed;
    }
}

/* A debugger compiles them again. */
static void keep_sources(linker *k, const source_text sources[RASTRA_STAGES]) {
    for (rastra_stage stage = 0; stage < RASTRA_STAGES; stage++) {
        const source_text *given = &sources[stage];
        if (given->text)
            k->made->sources[stage] = (source_text){
                k->made->stages[stage].name, KEPT_COPY(&k->c, char, given->text, strlen(given->text) + 1),
                given->first_line};
    }
}

static void link_stages(linker *k, const source_text sources[RASTRA_STAGES], link_purpose purpose) {
    k->made = KEPT(&k->c, linked_program, 1);
    for (rastra_stage stage = 0; stage < RASTRA_STAGES; stage++)
        k->units[stage] = sources[stage].text ? parse_stage(&k->c, stage, &sources[stage]) : NULL;
    list_variables(k);
    if (purpose == LINK_ONLY_CHECKS)
        return;

    if (!k->units[RASTRA_STAGE_VERTEX] || !k->units[RASTRA_STAGE_FRAGMENT])
        refuse(&k->c, (source_place){0}, "a program needs a vertex shader and a fragment shader");
    for (rastra_stage stage = 0; stage < RASTRA_STAGES; stage++)
        if (k->units[stage])
            check_stage(k, k->units[stage]);
    k->units[RASTRA_STAGE_FRAGMENT]->is_traced = purpose == LINK_TRACED;
    compile_stages(k);
    keep_sources(k, sources);
    k->made->is_complete = true;
}

typedef struct link_request {
    linker *k;
    const source_text *sources;
    link_purpose purpose;
} link_request;

static void link_as_requested(void *context) {
    const link_request *request = context;
    link_stages(request->k, request->sources, request->purpose);
}

linked_program *link_program(const source_text sources[RASTRA_STAGES], link_purpose purpose,
                             rastra_error *error) {
    linker k = {.c.error = error};
    const bool is_linked =
        run_with_escape(&k.c.way_out, link_as_requested, &(link_request){&k, sources, purpose});
    arena_free(&k.c.scratch);
    if (!is_linked) {
        arena_free(&k.c.kept);
        return NULL;
    }

    k.made->storage = k.c.kept;
    atomic_init(&k.made->users, 1);
    return k.made;
}

void release_linked(linked_program *linked) {
    if (!linked || atomic_fetch_sub(&linked->users, 1) > 1)
        return;
    arena storage = linked->storage; /* which holds `linked` itself */
    arena_free(&storage);
}
