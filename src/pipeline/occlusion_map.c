/* Renders the depth of the whole image, whatever the region, and measures its ambient occlusion. */
#include "pipeline/pass.h"

/* Occlusion varies slowly, so a large image makes do with a coarser grid. */
enum { LONGEST_SIDE = 1024, ROWS_PER_JOB = 8 };

typedef struct row_run {
    const occlusion_map *map;
    void (*kernel)(const occlusion_map *map, int row);
} row_run;

static void run_rows(void *context, range rows, size_t worker) {
    (void)worker;
    const row_run *run = context;
    for (size_t row = rows.begin; row < rows.end; row++)
        run->kernel(run->map, (int)row);
}

bool render_occlusion_map(pipeline *state, const pipeline_frame *input) {
    const rastra_settings *settings = input->frame.settings;
    const int step = (max_int(settings->width, settings->height) + LONGEST_SIDE - 1) / LONGEST_SIDE;
    view seen = view_of_camera(&input->frame.camera, settings->width, settings->height);
    const int size[2] = {max_int(seen.width / step, 2), max_int(seen.height / step, 2)};
    for (int axis = 0; axis < 2; axis++) {
        const float shrink = (float)size[axis] / (float)(axis ? seen.height : seen.width);
        seen.scale[axis] *= shrink;
        seen.shift[axis] *= shrink;
    }
    seen.width = size[0];
    seen.height = size[1];

    const size_t texels = (size_t)seen.width * (size_t)seen.height;
    if (!ARRAY_RESIZE(&state->occlusion_planes, 3 * texels))
        return false;
    float *planes = state->occlusion_planes.items;
    if (!render_depth(state, input, &seen, SELECT_MODELS_AND_GROUND, planes))
        return false;
    const occlusion_map map = {
        .keys = planes,
        .raw = planes + texels,
        .openness = planes + 2 * texels,
        .seen = seen,
        .radius = (float)clamp_double((double)settings->occlusion_radius * min_int(seen.width, seen.height),
                                      2, LONGEST_SIDE),
        .strength = settings->occlusion_strength};
    pool_run_ranges(state->workers, (size_t)seen.height, ROWS_PER_JOB, run_rows,
                    &(row_run){&map, state->kernels->measure_occlusion});
    pool_run_ranges(state->workers, (size_t)seen.height, ROWS_PER_JOB, run_rows,
                    &(row_run){&map, state->kernels->blur_occlusion});
    state->lit.occlusion = map;
    return true;
}
