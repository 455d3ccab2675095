/* Renders the depth of the whole image, whatever the region, and measures its ambient occlusion. */
#include "pipeline/effects/effects.h"

/* Occlusion varies slowly, so a large image makes do with a coarser grid. */
enum { LONGEST_SIDE = 1024, ROWS_PER_JOB = 8 };

typedef struct row_run {
    const occlusion_map *map;
    void (*kernel)(const occlusion_map *map, int row);
} row_run;

static void run_rows(void *context, range rows, size_t worker) {
    (void)worker;
    const row_run *pass = context;
    for (size_t row = rows.begin; row < rows.end; row++)
        pass->kernel(pass->map, (int)row);
}

bool render_occlusion_map(pipeline *state, const pipeline_frame *input) {
    const rastra_settings *settings = input->frame.settings;
    const int step = (max_int(settings->width, settings->height) + LONGEST_SIDE - 1) / LONGEST_SIDE;
    const camera_view view =
        resize_view(view_of_camera(&input->frame.camera, settings->width, settings->height),
                    max_int(settings->width / step, 2), max_int(settings->height / step, 2));

    const size_t texels = (size_t)view.width * (size_t)view.height;
    if (!ARRAY_RESIZE(&state->occlusion_planes, 3 * texels))
        return false;
    float *planes = state->occlusion_planes.items;
    if (!render_depth(state, input, &view, SELECT_MODELS_AND_GROUND, planes))
        return false;
    const occlusion_map map = {
        .distances = planes,
        .noisy = planes + texels,
        .visibility = planes + 2 * texels,
        .view = view,
        .radius = (float)clamp_double((double)settings->occlusion_radius * min_int(view.width, view.height),
                                      2, LONGEST_SIDE),
        .strength = settings->occlusion_strength};
    row_run runs[] = {{&map, state->kernels->find_distances},
                      {&map, state->kernels->measure_occlusion},
                      {&map, state->kernels->blur_occlusion}};
    for (size_t i = 0; i < COUNT_OF(runs); i++)
        pool_run_ranges(state->workers, (size_t)view.height, ROWS_PER_JOB, run_rows, &runs[i]);
    state->lighting.occlusion = map;
    return true;
}
