/* The renderer, and the two ways into it: a frame, or a scene. */
#include "base/error.h"
#include "image/image.h"
#include "platform/clock.h"
#include "platform/float_environment.h"
#include "scene/distortion.h"
#include "scene/figure/figure.h"
#include "scene/flatten.h"
#include "scene/frame.h"
#include "scene/guides.h"
#include "scene/pixel_report.h"

#include <stdatomic.h>

struct rastra_renderer {
    rastra_renderer_options options;
    pool *workers;
    pipeline *stages;
    flat_scene flat;
    guides extras;
    figure figure;
    rastra_statistics statistics;
    rastra_renderer **solo; /* for each worker, one with a single thread, once many views need it */
    double started_ms, parallel_ms_at_start;
};

static void start_frame(rastra_renderer *renderer) {
    renderer->statistics = (rastra_statistics){.isa = pipeline_isa(renderer->stages),
                                               .threads = (int)pool_size(renderer->workers)};
    renderer->started_ms = clock_ms();
    renderer->parallel_ms_at_start = pool_parallel_ms(renderer->workers);
}

rastra_renderer *rastra_renderer_create(const rastra_renderer_options *options, rastra_error *error) {
    rastra_renderer *renderer = or_out_of_memory(NEW_ZEROED(rastra_renderer, 1), error);
    if (!renderer)
        return NULL;
    if (options)
        renderer->options = *options;
    renderer->workers = or_out_of_memory(pool_create(renderer->options.threads), error);
    renderer->stages =
        renderer->workers ? pipeline_create(renderer->workers, renderer->options.isa, error) : NULL;
    if (!renderer->stages) {
        rastra_renderer_free(renderer);
        return NULL;
    }
    start_frame(renderer);
    return renderer;
}

void rastra_renderer_free(rastra_renderer *renderer) {
    if (!renderer)
        return;
    for (size_t i = 0; renderer->solo && i < pool_size(renderer->workers); i++)
        rastra_renderer_free(renderer->solo[i]);
    free(renderer->solo);
    pipeline_free(renderer->stages);
    pool_free(renderer->workers);
    flat_scene_free(&renderer->flat);
    guides_free(&renderer->extras);
    figure_free(&renderer->figure);
    free(renderer);
}

rastra_statistics rastra_renderer_statistics(const rastra_renderer *renderer) {
    return renderer->statistics;
}

static bool draw_frame(rastra_renderer *renderer, const pipeline_frame *input, rastra_error *error) {
    if (input->frame.settings->compare)
        return render_panels(renderer->stages, input, &renderer->statistics, error);
    if (has_distortion(&input->frame.camera))
        return render_through_lens(renderer->stages, renderer->workers, input, &renderer->statistics, error);
    return pipeline_render(renderer->stages, input, &renderer->statistics, error);
}

static bool finish_frame(rastra_renderer *renderer, pipeline_frame *input, rastra_image *target,
                         rastra_error *error) {
    const rastra_rect region = input->frame.region;
    if (!target->pixels || target->width != region.width || target->height != region.height ||
        (target->stride && target->stride < 4 * (size_t)target->width))
        return FAIL(error, RASTRA_ERROR_ARGUMENT, "the target must have %d x %d pixels", region.width,
                    region.height);
    rastra_statistics *statistics = &renderer->statistics;
    input->target = target;
    input->warn = renderer->options.warn;
    input->warn_context = renderer->options.context;
    if (!guides_prepare(&renderer->extras, input))
        return FAIL_MEMORY(error);
    pipeline_frame changed = *input;
    if (!figure_prepare(&renderer->figure, &changed))
        return FAIL_MEMORY(error);
    if (!draw_frame(renderer, &changed, error))
        return false;
    annotate(&renderer->figure, &renderer->extras, input);

    statistics->total_ms = clock_ms() - renderer->started_ms;
    statistics->serial_ms =
        statistics->total_ms - (pool_parallel_ms(renderer->workers) - renderer->parallel_ms_at_start);
    return true;
}

bool rastra_render_frame(rastra_renderer *renderer, const rastra_frame *frame, rastra_image *target,
                         rastra_error *error) {
    WITH_DEFAULT_FLOATS;
    if (!renderer || !target)
        return false;
    start_frame(renderer);
    rastra_settings settings = rastra_settings_default();
    settings.width = target->width;
    settings.height = target->height;
    rastra_frame whole = *frame;
    if (!whole.settings)
        whole.settings = &settings;
    pipeline_frame input;
    return settle_frame(&whole, renderer->workers, &input, error) &&
           finish_frame(renderer, &input, target, error);
}

static bool settle_scene(flat_scene *flat, pool *workers, const rastra_scene *scene,
                         const rastra_render_options *options, pipeline_frame *input, rastra_error *error) {
    rastra_frame frame;
    return (flatten_scene(flat, scene, options, workers, &frame) || FAIL_MEMORY(error)) &&
           settle_frame(&frame, workers, input, error);
}

bool rastra_render_into(rastra_renderer *renderer, const rastra_scene *scene,
                        const rastra_render_options *options, rastra_image *target, rastra_error *error) {
    WITH_DEFAULT_FLOATS;
    if (!renderer || !scene || !target)
        return false;
    start_frame(renderer);
    pipeline_frame input;
    return settle_scene(&renderer->flat, renderer->workers, scene, options, &input, error) &&
           finish_frame(renderer, &input, target, error);
}

rastra_image *rastra_render(rastra_renderer *renderer, const rastra_scene *scene,
                            const rastra_render_options *options, rastra_error *error) {
    WITH_DEFAULT_FLOATS;
    /* So that a chain of calls needs one check, and keeps the first error. */
    if (!renderer || !scene)
        return NULL;
    start_frame(renderer);
    pipeline_frame input;
    if (!settle_scene(&renderer->flat, renderer->workers, scene, options, &input, error))
        return NULL;
    input.frame.kept_planes = 0;
    rastra_image *image = image_allocate(input.frame.region.width, input.frame.region.height,
                                         options ? options->planes : 0, error);
    if (image && finish_frame(renderer, &input, image, error))
        return image;
    rastra_image_free(image);
    return NULL;
}

bool rastra_debug_pixel(rastra_renderer *renderer, const rastra_scene *scene,
                        const rastra_render_options *options, int x, int y,
                        void (*print)(void *context, const char *line), void *context, rastra_error *error) {
    WITH_DEFAULT_FLOATS;
    if (!renderer || !scene)
        return false;
    rastra_render_options one_pixel = options ? *options : (rastra_render_options){0};
    one_pixel.region = (rastra_rect){x, y, 1, 1};
    one_pixel.kept_planes = 0;

    start_frame(renderer);
    pipeline_frame input;
    if (!settle_scene(&renderer->flat, renderer->workers, scene, &one_pixel, &input, error))
        return false;

    uint8_t color[4];
    pixel_probe probe = {.x = x, .y = y};
    input.probe = &probe;
    const bool ok =
        finish_frame(renderer, &input, &(rastra_image){.width = 1, .height = 1, .pixels = color}, error) &&
        (report_pixel(&probe, color, (line_printer){print, context}) || FAIL_MEMORY(error));
    probe_free(&probe);
    return ok;
}

typedef struct view_jobs {
    rastra_renderer *renderer;
    const rastra_scene *scene;
    const rastra_render_options *options;
    rastra_image *targets;
    atomic_bool failed;
    rastra_error *error; /* for the first that fails */
} view_jobs;

static void render_view(void *context, size_t index, size_t worker) {
    view_jobs *jobs = context;
    rastra_renderer **own = &jobs->renderer->solo[worker];
    rastra_renderer_options alone = jobs->renderer->options;
    rastra_error error = {0};
    alone.threads = 1;
    if (!*own)
        *own = rastra_renderer_create(&alone, &error);
    if (!jobs->failed &&
        !rastra_render_into(*own, jobs->scene, &jobs->options[index], &jobs->targets[index], &error) &&
        !atomic_exchange(&jobs->failed, true) && jobs->error)
        *jobs->error = error;
}

/* Those that are left over, too few for a core each, are shared out one at a time. */
bool rastra_render_views(rastra_renderer *renderer, const rastra_scene *scene,
                         const rastra_render_options *options, rastra_image *targets, size_t count,
                         rastra_error *error) {
    WITH_DEFAULT_FLOATS;
    if (!renderer || !scene)
        return false;
    const size_t workers = pool_size(renderer->workers), whole = workers > 1 ? count - count % workers : 0;
    if (whole && !renderer->solo && !(renderer->solo = NEW_ZEROED(rastra_renderer *, workers)))
        return FAIL_MEMORY(error);
    view_jobs jobs = {renderer, scene, options, targets, false, error};
    pool_run(renderer->workers, whole, render_view, &jobs);
    bool ok = !jobs.failed;
    for (size_t i = whole; ok && i < count; i++)
        ok = rastra_render_into(renderer, scene, &options[i], &targets[i], error);
    return ok;
}

bool rastra_scene_resolve_camera(const rastra_scene *scene, const rastra_render_options *options,
                                 rastra_camera *camera, rastra_error *error) {
    WITH_DEFAULT_FLOATS;
    if (!scene)
        return false;
    flat_scene flat = {0};
    pipeline_frame input;
    const bool ok = settle_scene(&flat, NULL, scene, options, &input, error);
    if (ok)
        *camera = input.frame.camera;
    flat_scene_free(&flat);
    return ok;
}
