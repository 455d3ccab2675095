#include "pipeline/splats/splats.h"

#include "base/sort.h"
#include "pipeline/effects/surface_band.h"
#include "platform/clock.h"

enum { BLOCKS_PER_JOB = 256, JOBS_PER_WORKER = 4 };

static splat_item make_item(const splat_pass *pass, const rastra_draw *draw,
                            const submesh_instance *instance) {
    const rastra_settings *settings = pass->input->frame.settings;
    const rastra_material *material = inherit_style(draw->style, &settings->style).material;
    const splat_cloud *cloud = instance->part->splats;
    const matrix to_mesh = matrix_compose(&instance->to_mesh, &cloud->to_stored),
                 to_world = matrix_compose(matrix_of_draw(draw), &to_mesh);
    const matrix to_eye = matrix_compose(&pass->view.world_to_eye, &to_world),
                 from_eye = matrix_inverse(&to_eye);

    splat_item item = {.cloud = cloud,
                       .to_eye = transform_from_matrix(&to_eye),
                       .opacity = material ? material->opacity : 1,
                       .first_block = pass->block_count};
    vec3_to_floats(pass->view.perspective ? matrix_column(&from_eye, 3)
                                          : vec3_scale(vec3_normalize(matrix_column(&from_eye, 2)), -1),
                   item.eye);
    for (size_t i = 0; i < settings->section_count; i++) {
        const rastra_section *section = &settings->sections[i];
        vec3_to_floats(matrix_pull_back(&to_world, section->normal), item.planes[i]);
        item.planes[i][3] = (float)(vec3_dot(section->normal, matrix_column(&to_world, 3)) - section->offset);
    }
    return item;
}

/* A cloud's body and its haze are two submeshes in a row. */
static bool add_items(splat_pass *pass, size_t number, uint32_t first_object) {
    const rastra_draw *draw = &pass->input->frame.draws[number];
    const submesh_instance *instances = draw->mesh->submeshes.items;
    for (size_t i = 0; i < draw->mesh->submeshes.count; i++) {
        pass->has_layer |= !instances[i].part->splats;
        if (!instances[i].part->splats || instances[i].is_hidden ||
            (i > 0 && instances[i - 1].number == instances[i].number))
            continue;
        splat_item item = make_item(pass, draw, &instances[i]);
        item.object = first_object + instances[i].number;
        item.draw = (uint32_t)number + 1;
        pass->block_count += divide_up(item.cloud->count, SPLATS_PER_BLOCK);
        if (pass->block_count > INT32_MAX / SPLATS_PER_BLOCK || !ARRAY_PUSH(&pass->items, item))
            return false;
    }
    return true;
}

bool find_splats(splat_pass *pass, const pipeline_frame *input, const camera_view *view) {
    pass->input = input;
    pass->view = *view;
    pass->items.count = pass->block_count = 0;
    pass->has_layer = input->guide_count || input->ground;
    uint32_t object = 1;
    for (size_t i = 0; i < input->frame.draw_count; i++) {
        const rastra_draw *draw = &input->frame.draws[i];
        if (!draw->mesh)
            continue;
        if (!shows_splats(draw, input->frame.settings))
            pass->has_layer = true;
        else if (!add_items(pass, i, object))
            return false;
        object += draw->mesh->instance_count;
    }
    return true;
}

bool measure_layer(pipeline *state, const render_pass *picture) {
    splat_pass *splats = &state->splats;
    const rastra_rect area = splats->depth_area =
        with_apron(&(render_pass){.view = picture->view, .apron = 1}, picture->region);
    if (!ARRAY_RESIZE(&splats->layer_depths, (size_t)area.width * (size_t)area.height))
        return false;
    rastra_image depths = {.width = area.width, .height = area.height, .depth = splats->layer_depths.items};
    surface_frame frame;
    make_surface_frame(picture, &depths, &frame);
    return run_pass(
        state,
        &(render_pass){
            .input = &frame.input, .view = picture->view, .region = area, .purpose = PURPOSE_SURFACES},
        NULL);
}

/* Counts a job's splats in their lists, or with `listed`, puts them there. */
static void visit_lists(const splat_pass *pass, size_t job, uint64_t *listed) {
    const size_t tiles = splat_tile_count(pass),
                 first = range_of_job(pass->block_count, pass->job_count, job).begin * SPLATS_PER_BLOCK;
    const size_t end = first + pass->seen_counts.items[job], columns = (size_t)pass->tile_columns;
    size_t *cursors = &pass->cursors.items[job * (tiles + 1)];
    for (size_t slot = first; slot < end; slot++) {
        const splat_extent extent = pass->extents.items[slot];
        const uint32_t span = extent.last_tile - extent.first_tile;
        const bool is_large = ((span & 0xffff) + 1) * ((span >> 16) + 1) > MOST_TILES_OF_SPLAT;
        const size_t width = is_large ? 1 : (span & 0xffff) + 1, height = is_large ? 1 : (span >> 16) + 1;
        size_t *cursor =
            &cursors[is_large ? tiles : (extent.first_tile >> 16) * columns + (extent.first_tile & 0xffff)];
        for (size_t row = 0; row < height; row++)
            for (size_t column = 0; column < width; column++) {
                const size_t at = cursor[row * columns + column]++;
                if (listed)
                    listed[at] = (uint64_t)extent.key << 32 | slot;
            }
    }
}

static void project_and_count(void *context, size_t job, size_t worker) {
    (void)worker;
    const pipeline *state = context;
    const splat_pass *pass = &state->splats;
    const size_t lists = splat_tile_count(pass) + 1;
    pass->seen_counts.items[job] =
        state->kernels->project_splats(pass, range_of_job(pass->block_count, pass->job_count, job));
    memset(&pass->cursors.items[job * lists], 0, lists * sizeof(size_t));
    visit_lists(pass, job, NULL);
}

/* Turns the counts into the places where each job's share of each list starts. */
static bool make_room_for_lists(splat_pass *pass) {
    const size_t lists = splat_tile_count(pass) + 1;
    size_t total = 0;
    for (size_t list = 0; list < lists; list++) {
        pass->starts.items[list] = total;
        for (size_t job = 0; job < pass->job_count; job++) {
            const size_t count = pass->cursors.items[job * lists + list];
            pass->cursors.items[job * lists + list] = total;
            total += count;
        }
    }
    pass->starts.items[lists] = total;
    return ARRAY_RESIZE(&pass->listed, total + 1);
}

static void fill_lists(void *context, size_t job, size_t worker) {
    (void)worker;
    const pipeline *state = context;
    visit_lists(&state->splats, job, state->splats.listed.items);
}

static bool touches_tile(const splat_extent *extent, uint32_t column, uint32_t row) {
    return column >= (extent->first_tile & 0xffff) && column <= (extent->last_tile & 0xffff) &&
           row >= extent->first_tile >> 16 && row <= extent->last_tile >> 16;
}

/* The tile's own list and the large splats are merged by their slots, so that ties keep the order of the
 * files. */
static bool sort_tile(const splat_pass *pass, size_t tile, splat_list *order) {
    const size_t *starts = pass->starts.items, tiles = splat_tile_count(pass);
    const uint64_t *own = &pass->listed.items[starts[tile]], *own_end = &pass->listed.items[starts[tile + 1]];
    if (!ARRAY_RESERVE(order, 2 * (starts[tile + 1] - starts[tile] + starts[tiles + 1] - starts[tiles]) + 1))
        return false;

    uint64_t *next = order->items;
    for (size_t i = starts[tiles]; i < starts[tiles + 1]; i++) {
        const uint64_t large = pass->listed.items[i];
        if (!touches_tile(&pass->extents.items[(uint32_t)large],
                          (uint32_t)tile % (uint32_t)pass->tile_columns,
                          (uint32_t)tile / (uint32_t)pass->tile_columns))
            continue;
        while (own < own_end && (uint32_t)*own < (uint32_t)large)
            *next++ = *own++;
        *next++ = large;
    }
    memcpy(next, own, (size_t)(own_end - own) * sizeof *own);
    order->count = (size_t)(next - order->items) + (size_t)(own_end - own);
    sort_by_upper_half(order->items, order->items + order->count, order->count);
    return true;
}

/* From the middle outwards, so that the last tiles tend to be the emptiest. */
static void draw_tile(void *context, size_t index, size_t worker) {
    const pipeline *state = context;
    const splat_pass *pass = &state->splats;
    const size_t middle = splat_tile_count(pass) / 2,
                 tile = index % 2 ? middle - 1 - index / 2 : middle + index / 2;
    const rastra_rect region = pass->input->frame.region;
    const int x = (int)tile % pass->tile_columns * SPLAT_TILE_SIZE,
              y = (int)tile / pass->tile_columns * SPLAT_TILE_SIZE;
    const rastra_rect area = {region.x + x, region.y + y, min_int(SPLAT_TILE_SIZE, region.width - x),
                              min_int(SPLAT_TILE_SIZE, region.height - y)};

    splat_scratch *scratch = &pass->scratch.items[worker];
    scratch->failed |=
        !sort_tile(pass, tile, &scratch->order) ||
        ((scratch->order.count || pass->has_layer) && !state->kernels->blend_splats(pass, scratch, area));
}

static bool make_room(splat_pass *pass, size_t workers) {
    const rastra_rect region = pass->input->frame.region;
    pass->tile_columns = (region.width + SPLAT_TILE_SIZE - 1) / SPLAT_TILE_SIZE;
    pass->tile_rows = (region.height + SPLAT_TILE_SIZE - 1) / SPLAT_TILE_SIZE;
    pass->job_count = min_size(divide_up(pass->block_count, BLOCKS_PER_JOB), JOBS_PER_WORKER * workers);
    while (pass->scratch.count < workers)
        if (!ARRAY_PUSH(&pass->scratch, (splat_scratch){.failed = false}))
            return false;

    const size_t slots = pass->block_count * SPLATS_PER_BLOCK, lists = splat_tile_count(pass) + 1;
    return ARRAY_RESIZE(&pass->splats, slots) && ARRAY_RESIZE(&pass->extents, slots) &&
           ARRAY_RESIZE(&pass->seen_counts, pass->job_count) &&
           ARRAY_RESIZE(&pass->cursors, pass->job_count * lists) && ARRAY_RESIZE(&pass->starts, lists + 1);
}

bool draw_splats(pipeline *state, rastra_statistics *statistics) {
    splat_pass *pass = &state->splats;
    const double start = clock_ms();
    pass->eye_to_world = matrix_inverse(&pass->view.world_to_eye);
    if (!make_room(pass, pool_size(state->workers)))
        return false;
    pool_run(state->workers, pass->job_count, project_and_count, state);
    if (!make_room_for_lists(pass))
        return false;
    pool_run(state->workers, pass->job_count, fill_lists, state);

    const double listed = clock_ms();
    pool_run(state->workers, splat_tile_count(pass), draw_tile, state);
    statistics->binning_ms += listed - start;
    statistics->shading_ms += clock_ms() - listed;

    bool failed = false;
    for (size_t i = 0; i < pass->scratch.count; i++) {
        failed |= pass->scratch.items[i].failed;
        pass->scratch.items[i].failed = false;
    }
    return !failed;
}

void splat_pass_free(splat_pass *pass) {
    for (size_t i = 0; i < pass->scratch.count; i++) {
        free(pass->scratch.items[i].order.items);
        free(pass->scratch.items[i].cells.items);
    }
    void *const arrays[] = {pass->items.items,       pass->splats.items,  pass->extents.items,
                            pass->seen_counts.items, pass->cursors.items, pass->starts.items,
                            pass->listed.items,      pass->scratch.items, pass->layer_pixels.items,
                            pass->layer_depths.items};
    for (size_t i = 0; i < COUNT_OF(arrays); i++)
        free(arrays[i]);
}
