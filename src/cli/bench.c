#include "cli/apply.h"
#include "cli/commands.h"
#include "cli/outputs.h"

#include <math.h>
#include <stdlib.h>
#include <time.h>

enum { FRAME, SERIAL, SHADOWS, OCCLUSION, BINNING, VISIBILITY, SHADING, RESOLVE, MEASURES };
static const char *const measure_names[MEASURES] = {"median",  "serial",     "shadows", "occlusion",
                                                    "binning", "visibility", "shading", "resolve"};

typedef struct bench {
    rastra_renderer *renderer;
    rastra_scene *scene;
    rastra_camera camera;
    rastra_image *image;
    size_t frames;
    double *times; /* `frames` of each measure */
} bench;

static double now_ms(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec * 1e3 + (double)now.tv_nsec / 1e6;
}

static bool time_frame(const bench *run, size_t number, rastra_error *error) {
    rastra_camera turned = run->camera;
    rastra_camera_orbit(&turned, (double)number);
    const double start = now_ms();
    if (!rastra_render_into(run->renderer, run->scene, &(rastra_render_options){.camera = &turned},
                            run->image, error))
        return false;
    const double elapsed = now_ms() - start;
    const rastra_statistics s = rastra_renderer_statistics(run->renderer);
    const double times[MEASURES] = {elapsed,      s.serial_ms,     s.shadows_ms, s.occlusion_ms,
                                    s.binning_ms, s.visibility_ms, s.shading_ms, s.resolve_ms};
    for (size_t i = 0; i < MEASURES; i++)
        run->times[i * run->frames + number] = times[i];
    return true;
}

static int compare_times(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double sort_for_median(double *times, size_t count) {
    qsort(times, count, sizeof *times, compare_times);
    return (times[(count - 1) / 2] + times[count / 2]) / 2;
}

static void print_results(const bench *run, bool json) {
    static const char *const isa_names[] = {"auto", "portable", "avx2", "avx512", "neon"};
    const rastra_statistics last = rastra_renderer_statistics(run->renderer);
    printf(json ? "{\"frames\": %zu, \"width\": %d, \"height\": %d, \"threads\": %d, \"isa\": \"%s\""
                : "%zu frames of %d x %d, %d threads, %s\n",
           run->frames, run->image->width, run->image->height, last.threads, isa_names[last.isa]);
    for (size_t i = 0; i < MEASURES; i++)
        printf(json ? ", \"%s_ms\": %.4f" : "%-11s%9.3f ms\n", measure_names[i],
               sort_for_median(&run->times[i * run->frames], run->frames));
    printf(json ? ", \"min_ms\": %.4f, \"max_ms\": %.4f}\n" : "fastest    %9.3f ms\nslowest    %9.3f ms\n",
           run->times[0], run->times[run->frames - 1]);
}

static bool measure(const options *asked, const rastra_environment *panorama, bench *run,
                    rastra_error *error) {
    const rastra_settings *settings = rastra_scene_settings(run->scene);
    if (!apply_settings(asked, panorama, number_or(asked, OPTION_TIME, NAN), run->scene, error) ||
        !choose_camera(asked, run->scene, &run->camera, error) ||
        !place_camera(run->scene, &run->camera, error))
        return false;
    run->image = rastra_image_create(settings->width, settings->height, 0, error);
    bool ok = run->image && time_frame(run, 0, error);
    for (size_t i = 0; ok && i < run->frames; i++)
        ok = time_frame(run, i, error);
    return ok;
}

int run_bench(const options *asked) {
    const rastra_load_options load = load_options_of(asked);
    const char *input = asked->inputs[0], *output = asked->of[OPTION_LAST_FRAME].text;
    rastra_error error = {RASTRA_ERROR_MEMORY, "out of memory"};
    rastra_environment *panorama = NULL;
    bench run = {.renderer = create_renderer(asked, 0),
                 .frames = (size_t)number_or(asked, OPTION_BENCH_FRAMES, 20)};
    run.times = calloc(run.frames, MEASURES * sizeof *run.times);
    bool ok = run.renderer && load_environment(asked, &panorama) &&
              ((run.scene = rastra_scene_load(input, &load, &error)) || COMPLAIN("%s", error.message));
    ok = ok && (!output || spares_inputs(output, run.scene)) &&
         ((run.times && measure(asked, panorama, &run, &error)) || (say_error(input, &error), false));
    ok = ok && (!output || rastra_image_save(run.image, output, &error) || COMPLAIN("%s", error.message));
    if (ok)
        print_results(&run, given(asked, OPTION_JSON));
    free(run.times);
    rastra_image_free(run.image);
    rastra_scene_free(run.scene);
    rastra_environment_free(panorama);
    rastra_renderer_free(run.renderer);
    return ok ? EXIT_DONE : EXIT_FAILED;
}
