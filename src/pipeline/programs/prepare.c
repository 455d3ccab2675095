#include "pipeline/programs/prepare.h"

#include "pipeline/programs/probe.h"
#include "pipeline/programs/quantities.h"

enum { ITEMS_PER_JOB = 128 };

static bool check_item(const draw_item *item, rastra_error *error) {
    static const char *const kinds[] = {"", "points",      "lines", "triangles", "patches of 4",
                                        "", "patches of 6"};
    const linked_program *linked = item->program->linked;
    if (!linked->is_complete)
        return FAIL(error, RASTRA_ERROR_ARGUMENT, "a program that was only checked cannot be drawn with");

    const linked_stage *geometry_stage = &linked->stages[RASTRA_STAGE_GEOMETRY];
    if (!geometry_stage->kernel || has_stage(item, RASTRA_STAGE_TESS_EVALUATION))
        return true;
    const size_t taken = vertices_of_layout(geometry_stage->layout.input), given = source_corners(item);
    return taken == given || FAIL_AT(error, RASTRA_ERROR_ARGUMENT, geometry_stage->name, 0,
                                     "this geometry shader takes %s, but the mesh has %s", kinds[taken],
                                     draws_patches(item) ? "patches of another size" : kinds[given]);
}

/* There is no telling which levels a program will read. */
static void request_textures(workspace *space, const draw_item *item) {
    for (size_t sampler = 0; sampler < item->program->linked->sampler_count; sampler++)
        for (size_t layer = 0; layer < max_size(item->program->samplers[sampler].count, 1); layer++) {
            const rastra_map *map = map_of_sampler(item, sampler, layer);
            if (map && first_whole_level(texture_chain(map->texture)) > 0)
                request_texture(space, map->texture, whole_level(0));
        }
}

static bool has_same_uniforms(const draw_item *item, const draw_item *before) {
    if (!before || before->program != item->program || before->key.material != item->key.material)
        return false;
    for (size_t i = 0; before->model != item->model && i < item->program->bindings.count; i++)
        if (varies_by_draw(item->program->bindings.items[i].quantity))
            return false;
    return true;
}

static bool make_room(pipeline *state) {
    size_t words = 0, most_values = 0;
    const draw_item *before = NULL;
    for (size_t i = 0; i < state->items.items.count; i++) {
        const draw_item *item = &state->items.items.items[i];
        if (!item->program)
            continue;
        if (!check_item(item, &state->failure))
            return false;

        if (!has_same_uniforms(item, before)) {
            words += item->program->linked->table_size;
            request_textures(&state->spaces[0], item);
        }
        most_values = max_size(most_values, item->program->linked->value_count);
        before = item;
    }

    bool ok = ARRAY_RESERVE(&state->program_tables, words + 1);
    for (size_t i = 0; i < pool_size(state->workers); i++)
        ok = ok && ARRAY_RESERVE(&state->spaces[i].uniform_values, most_values + 1);
    return ok;
}

/* For now, `program_item` is the one that fills the tables. */
static void place_tables(pipeline *state) {
    uint32_t *next = state->program_tables.items;
    const draw_item *before = NULL;
    for (size_t i = 0; i < state->items.items.count; i++) {
        draw_item *item = &state->items.items.items[i];
        if (!item->program)
            continue;

        const bool shares = before && has_same_uniforms(item, before);
        item->key.program_item = shares ? before->key.program_item : item;
        item->tables = shares ? before->tables : next;
        next += shares ? 0 : item->program->linked->table_size;
        before = item;
    }
}

typedef struct table_work {
    pipeline *state;
    frame_quantities shared;
} table_work;

static void fill_tables(void *context, range items, size_t worker) {
    const table_work *work = context;
    double *values = work->state->spaces[worker].uniform_values.items;
    const rastra_program *loaded = NULL;
    for (size_t i = items.begin; i < items.end; i++) {
        const draw_item *item = &work->state->items.items.items[i];
        if (item->key.program_item != item)
            continue;
        const linked_program *linked = item->program->linked;
        if (loaded != item->program)
            memcpy(values, item->program->values, linked->value_count * sizeof *values);
        loaded = item->program;

        fill_bound_uniforms(&work->shared, item, values);
        for (const linked_stage *stage = linked->stages; stage < linked->stages + PROGRAM_KERNELS; stage++)
            if (stage->kernel)
                fill_table(stage->kernel, values, item->tables + stage->table_start);
    }
}

static bool shade_alike(const draw_item *item, const draw_item *before) {
    if (!before || before->program != item->program || before->key.material != item->key.material)
        return false;
    const linked_stage *stage = &item->program->linked->stages[RASTRA_STAGE_FRAGMENT];
    return !memcmp(item->tables + stage->table_start, before->tables + stage->table_start,
                   stage->kernel->table_size * sizeof *item->tables);
}

/* Many objects differ only in what their vertices get. Their fragments can then share batches. */
static void join_surfaces(pipeline *state, render_pass *pass) {
    const draw_item *before = NULL;
    for (size_t i = 0; i < state->items.items.count; i++) {
        draw_item *item = &state->items.items.items[i];
        if (!item->program)
            continue;
        item->key.program_item = shade_alike(item, before) ? before->key.program_item : item;
        pass->has_fragment_loops |= item->program->linked->stages[RASTRA_STAGE_FRAGMENT].kernel->has_loops;
        before = item;
    }
}

static bool use_traced_programs(pipeline *state, pixel_probe *probe) {
    for (size_t i = 0; i < state->items.items.count; i++) {
        draw_item *item = &state->items.items.items[i];
        if (!item->program || !item->program->linked->is_complete)
            continue;
        item->program = probe_program(probe, item->program, &state->failure);
        if (!item->program)
            return false;
    }
    return true;
}

bool prepare_programs(pipeline *state, render_pass *pass) {
    if (is_probed(pass) && !use_traced_programs(state, pass->input->probe))
        return false;
    if (!make_room(state))
        return false;
    place_tables(state);

    const rastra_frame *frame = &pass->input->frame;
    table_work work = {
        state,
        {frame, rastra_camera_view(&frame->camera),
         rastra_camera_projection(&frame->camera, frame->settings->width, frame->settings->height)}};
    pool_run_ranges(state->workers, state->items.items.count, ITEMS_PER_JOB, fill_tables, &work);
    join_surfaces(state, pass);
    pass->clip = clip_space_for(frame, &pass->view);
    return true;
}

void report_runaways(pipeline *state) {
    for (size_t i = 0; i < pool_size(state->workers); i++) {
        const workspace *space = &state->spaces[i];
        if (space->runaway)
            error_set_limit(&state->failure, space->runaway->name, 0,
                            "a loop in this shader does not end, or takes too many steps", "shader_work",
                            space->runaway_limit);
    }
}
