/* The control shader, with a lane for each patch; the tessellator; and the evaluation shader. */
#include "pipeline/programs/stages.h"

typedef uint32_t patch_words[MESHLET_SIZE];

typedef struct tessellation {
    _Alignas(64) uint32_t patch[MESHLET_VERTICES]; /* of each vertex that has been made */
    float coordinates[3][MESHLET_VERTICES];
    uint16_t places[MOST_PATTERN_VERTICES]; /* of the pattern's vertices among those, from 1 */
    stage_work *work;
    const primitive_group *patches;
    const patch_words *rows; /* as the control shader gave them; NULL without one */
    primitive_group *made;
    group_taker *next;
} tessellation;

static bool run_control_shader(tessellation *t) {
    workspace *space = t->work->space;
    running_stage run;
    if (!start_stage(&run, t->work->item, RASTRA_STAGE_TESS_CONTROL, space))
        return false;
    space->failed |= !RESERVE_VECTORS(&space->patch_rows, run.stage->words * sizeof(patch_words));
    patch_words *rows = (patch_words *)space->patch_rows.items;
    t->rows = (const patch_words *)rows;

    for (size_t first = 0; !space->failed && first < t->patches->count; first += BLOCK_LANES) {
        for (size_t i = 0; i < input_count(&run); i++)
            load_primitive_input(t->patches, first, input_at(&run, i), input_block(&run.machine, i));
        run_block(&run);
        for (size_t word = 0; word < run.stage->words; word++)
            memcpy(&rows[word][first], output_block(&run.machine, word), sizeof(block));
    }
    return !space->failed;
}

/* A vector's vertices are often all of one patch. */
static void spread_over_vertices(const uint32_t *by_patch, const uint32_t *patches, block *to) {
    for (size_t i = 0; i < BLOCK_VECTORS; i++, patches += LANES)
        to->words[i] = patches[0] == patches[LANES - 1] ? vi_splat((int32_t)by_patch[patches[0]])
                                                        : vi_gather(by_patch, vi_load(patches));
}

static void load_input(const tessellation *t, size_t first, const stage_input *input, block *to) {
    const linked_stage *control = &t->work->item->program->linked->stages[RASTRA_STAGE_TESS_CONTROL];
    const size_t patch_size = t->rows ? (size_t)control->layout.vertices : t->patches->corner_count;
    block corners;
    if (input->source == INPUT_TESS_COORD) {
        memcpy(to, &t->coordinates[input->word][first], sizeof *to);
    } else if (input->source == INPUT_PATCH && t->rows) {
        spread_over_vertices(t->rows[input->word], &t->patch[first], to);
    } else if (input->source == INPUT_VARYING && input->vertex < patch_size) {
        spread_over_vertices(t->patches->corners[input->vertex], &t->patch[first], &corners);
        gather_block(to, t->patches->words[input->word], (const uint32_t *)corners.lanes);
    } else if (input->source == INPUT_PRIMITIVE_ID) {
        spread_over_vertices(t->patches->ids, &t->patch[first], to);
    } else { /* without a control shader, every level is 1 */
        fill_block(to, input->source == INPUT_PATCH_SIZE ? (uint32_t)patch_size
                       : input->source == INPUT_PATCH    ? float_bits(1)
                                                         : 0);
    }
}

/* Evaluates the vertices so far, and hands their primitives on. */
static bool flush(tessellation *t) {
    primitive_group *made = t->made;
    running_stage run;
    if (!made->count)
        return true;
    if (!start_stage(&run, t->work->item, RASTRA_STAGE_TESS_EVALUATION, t->work->space))
        return false;

    fill_out_block(t->patch, made->vertex_count);
    for (size_t k = 0; k < 3; k++)
        fill_out_block(t->coordinates[k], made->vertex_count);
    for (size_t first = 0; first < made->vertex_count; first += BLOCK_LANES) {
        for (size_t i = 0; i < input_count(&run); i++)
            load_input(t, first, input_at(&run, i), input_block(&run.machine, i));
        if (!run_block(&run))
            return false;
        store_outputs(&run, first, made);
    }

    const bool goes_on = t->next(t->work, made);
    made->count = made->vertex_count = 0;
    return goes_on;
}

INLINE void add_primitive(tessellation *t, size_t patch, size_t number, bool has_third) {
    const tessellation_pattern *pattern = &t->work->buffers->pattern;
    primitive_group *made = t->made;
    size_t vertex_count = made->vertex_count;
    UNROLLED
    for (size_t k = 0; k < 3; k++) {
        const size_t corner = pattern->corners[number][k];
        if (!t->places[corner]) {
            t->patch[vertex_count] = (uint32_t)patch;
            t->coordinates[0][vertex_count] = pattern->u[corner];
            t->coordinates[1][vertex_count] = pattern->v[corner];
            t->coordinates[2][vertex_count] = has_third ? 1 - pattern->u[corner] - pattern->v[corner] : 0;
            t->places[corner] = (uint16_t)++vertex_count;
        }
        made->corners[k][made->count] = t->places[corner] - 1u;
    }

    made->vertex_count = vertex_count;
    made->ids[made->count] = t->patches->ids[patch];
    made->numbers[made->count++] = t->patches->numbers[patch] << TESSELLATION_BITS | (uint32_t)number;
}

static bool add_patch(tessellation *t, size_t patch, size_t first, bool has_third) {
    const tessellation_pattern *pattern = &t->work->buffers->pattern;
    while (first < pattern->count) {
        if (!t->made->count)
            t->work->origin.tessellation = (resume_point){(uint16_t)patch, (uint16_t)first};
        memset(t->places, 0, pattern->vertex_count * sizeof *t->places);
        for (; first < pattern->count && t->made->count < MESHLET_SIZE; first++)
            add_primitive(t, patch, first, has_third);
        if (t->made->count == MESHLET_SIZE && !flush(t))
            return false;
    }
    return true;
}

bool tessellate_patches(stage_work *work, primitive_group *patches, group_taker *next) {
    _Static_assert(MOST_PATTERN_PRIMITIVES <= 1 << TESSELLATION_BITS, "each has a rank of its own");
    const stage_layout *layout = &work->item->program->linked->stages[RASTRA_STAGE_TESS_EVALUATION].layout;
    tessellation t;
    t.work = work;
    t.patches = patches;
    t.rows = NULL;
    t.next = next;
    t.made = &work->buffers->tessellated;
    t.made->count = t.made->vertex_count = 0;
    t.made->corner_count = tessellated_corners(layout);
    fill_out_primitives(patches);
    if (has_stage(work->item, RASTRA_STAGE_TESS_CONTROL) && !run_control_shader(&t))
        return false;

    const resume_point start = work->origin.tessellation;
    float levels[OUTPUT_LEVELS] = {0};
    for (size_t patch = start.primitive; patch < patches->count; patch++) {
        bool is_new = patch == start.primitive;
        for (size_t i = 0; i < OUTPUT_LEVELS; i++) {
            const float level = t.rows ? float_from_bits(t.rows[i][patch]) : 1;
            is_new |= level != levels[i];
            levels[i] = level;
        }

        if (is_new)
            tessellate(layout, levels, &work->buffers->pattern);
        if (!add_patch(&t, patch, patch == start.primitive ? start.made : 0,
                       layout->input == LAYOUT_TRIANGLES))
            return false;
    }
    return flush(&t);
}
