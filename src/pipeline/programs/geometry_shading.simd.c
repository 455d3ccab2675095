/* The geometry shader, with a lane for each primitive. The strips that it emits are cut into primitives
 * again. */
#include "pipeline/programs/stages.h"

typedef struct emission {
    stage_work *work;
    const primitive_group *given;
    const running_stage *run;
    primitive_group *made;
    group_taker *next;
    size_t
        places[3]; /* of the lane's last three vertices among those that are made, from 1; by number mod 3 */
} emission;

static bool flush(emission *e) {
    const bool goes_on = !e->made->count || e->next(e->work, e->made);
    e->made->count = e->made->vertex_count = 0;
    memset(e->places, 0, sizeof e->places);
    return goes_on;
}

/* A vertex's words, and after them whether it starts a strip. */
INLINE const block *emitted_vertex(const emission *e, size_t vertex) {
    return &e->run->machine.memory[vertex * (e->run->stage->words + 1)];
}

INLINE uint32_t place_vertex(emission *e, size_t lane, size_t vertex) {
    size_t *place = &e->places[vertex % 3];
    if (*place)
        return (uint32_t)*place - 1;

    const block *words = emitted_vertex(e, vertex);
    const size_t at = e->made->vertex_count++;
    for (size_t word = 0, count = e->run->stage->words; word < count; word++)
        e->made->words[word][at] = (uint32_t)words[word].lanes[lane];
    *place = at + 1;
    return (uint32_t)at;
}

/* Every other triangle of a strip swaps its first two corners, so that all face one way. */
static void add_primitive(emission *e, size_t primitive, size_t last, bool is_odd) {
    primitive_group *made = e->made;
    const size_t size = made->corner_count;
    if (!made->count)
        e->work->origin.geometry = (resume_point){(uint16_t)primitive, (uint16_t)last};

    for (size_t k = 0; k < 3; k++) {
        const size_t corner = size == 3 && is_odd && k < 2 ? 1 - k : min_size(k, size - 1);
        made->corners[k][made->count] = place_vertex(e, primitive % BLOCK_LANES, last + 1 - size + corner);
    }
    made->ids[made->count] = e->given->ids[primitive];
    made->numbers[made->count++] =
        e->given->numbers[primitive] << emission_bits(&e->run->stage->layout) | (uint32_t)last;
}

/* Takes the primitives that end at vertex `first` or later. */
static bool cut_strips(emission *e, size_t primitive, size_t first) {
    const size_t lane = primitive % BLOCK_LANES;
    const size_t count = min_size((uint32_t)output_block(&e->run->machine, 0)->lanes[lane],
                                  most_emitted(&e->run->stage->layout));
    size_t in_strip = 0;
    for (size_t vertex = 0; vertex < count; vertex++) {
        in_strip = emitted_vertex(e, vertex)[e->run->stage->words].lanes[lane] ? 1 : in_strip + 1;
        e->places[vertex % 3] = 0;
        if (in_strip >= e->made->corner_count && vertex >= first)
            add_primitive(e, primitive, vertex, in_strip % 2 == 0);
        if (e->made->count == MESHLET_SIZE && !flush(e))
            return false;
    }
    return true;
}

/* The next step runs no kernel, so the machine's memory lasts until the block has been read. */
bool shade_geometry(stage_work *work, primitive_group *given, group_taker *next) {
    running_stage run;
    if (!start_stage(&run, work->item, RASTRA_STAGE_GEOMETRY, work->space))
        return false;
    emission e = {.work = work, .given = given, .run = &run, .made = &work->buffers->emitted, .next = next};
    e.made->count = e.made->vertex_count = 0;
    e.made->corner_count = 3 - (size_t)work->item->kind;
    fill_out_primitives(given);

    const resume_point start = work->origin.geometry;
    for (size_t primitive = start.primitive; primitive < given->count; primitive++) {
        const bool starts_block = primitive == start.primitive || primitive % BLOCK_LANES == 0;
        for (size_t i = 0; starts_block && i < input_count(&run); i++)
            load_primitive_input(given, primitive - primitive % BLOCK_LANES, input_at(&run, i),
                                 input_block(&run.machine, i));
        if (starts_block && !run_block(&run))
            return false;
        if (!cut_strips(&e, primitive, primitive == start.primitive ? start.made : 0))
            return false;
    }

    const bool goes_on = flush(&e);
    work->origin.geometry = (resume_point){0, 0};
    return goes_on;
}
