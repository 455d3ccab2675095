#include "cli/apply.h"
#include "cli/commands.h"
#include "cli/outputs.h"
#include "platform/clock.h"

#include <math.h>
#include <stdlib.h>

enum { FRAME, SERIAL, SHADOWS, OCCLUSION, BINNING, VISIBILITY, SHADING, RESOLVE, MEASURES };
static const char *const measure_names[MEASURES] = {"median",  "serial",     "shadows", "occlusion",
                                                    "binning", "visibility", "shading", "resolve"};

typedef struct bench {
    rastra_renderer *renderer;
    rastra_scene *scene;
    rastra_camera camera;
    rastra_section sections[RASTRA_MAX_SECTIONS];
    rastra_image *image;
    size_t frames;
    double *times; /* `frames` of each measure */
} bench;

static bool time_frame(const bench *benchmark, size_t number, rastra_error *error) {
    rastra_camera turned = benchmark->camera;
    rastra_camera_orbit(&turned, (double)number);
    const double start = clock_ms();
    if (!rastra_render_into(benchmark->renderer, benchmark->scene,
                            &(rastra_render_options){.camera = &turned}, benchmark->image, error))
        return false;
    const double elapsed = clock_ms() - start;
    const rastra_statistics s = rastra_renderer_statistics(benchmark->renderer);
    const double times[MEASURES] = {elapsed,      s.serial_ms,     s.shadows_ms, s.occlusion_ms,
                                    s.binning_ms, s.visibility_ms, s.shading_ms, s.resolve_ms};
    for (size_t i = 0; i < MEASURES; i++)
        benchmark->times[i * benchmark->frames + number] = times[i];
    return true;
}

static int compare_times(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double sort_for_median(double *times, size_t count) {
    qsort(times, count, sizeof *times, compare_times);
    return (times[(count - 1) / 2] + times[count / 2]) / 2;
}

static void print_results(const bench *benchmark, bool json) {
    static const char *const isa_names[] = {"auto", "portable", "avx2", "avx512", "neon"};
    const rastra_statistics last = rastra_renderer_statistics(benchmark->renderer);
    printf(json ? "{\"frames\": %zu, \"width\": %d, \"height\": %d, \"threads\": %d, \"isa\": \"%s\""
                : "%zu frames of %d x %d, %d threads, %s\n",
           benchmark->frames, benchmark->image->width, benchmark->image->height, last.threads,
           isa_names[last.isa]);
    for (size_t i = 0; i < MEASURES; i++)
        printf(json ? ", \"%s_ms\": %.4f" : "%-11s%9.3f ms\n", measure_names[i],
               sort_for_median(&benchmark->times[i * benchmark->frames], benchmark->frames));
    printf(json ? ", \"min_ms\": %.4f, \"max_ms\": %.4f}\n" : "fastest    %9.3f ms\nslowest    %9.3f ms\n",
           benchmark->times[0], benchmark->times[benchmark->frames - 1]);
}

static bool measure(const options *asked, const rastra_environment *panorama, bench *benchmark,
                    rastra_error *error) {
    const rastra_settings *settings = rastra_scene_settings(benchmark->scene);
    if (!apply_shaders(asked, benchmark->scene, error) || !apply_choices(asked, benchmark->scene, error) ||
        !apply_settings(asked, panorama, number_or(asked, OPTION_TIME, NAN), benchmark->scene, error) ||
        !apply_figure(asked, benchmark->sections, benchmark->scene, error) ||
        !choose_camera(asked, benchmark->scene, &benchmark->camera, error) ||
        !place_camera(benchmark->scene, &benchmark->camera, error))
        return false;
    benchmark->image = rastra_image_create(settings->width, settings->height, 0, error);
    bool ok = benchmark->image && time_frame(benchmark, 0, error);
    for (size_t i = 0; ok && i < benchmark->frames; i++)
        ok = time_frame(benchmark, i, error);
    return ok;
}

int run_bench(const options *asked) {
    const rastra_load_options load = load_options_of(asked);
    const char *input = asked->inputs[0], *output = asked->values[OPTION_LAST_FRAME].text;
    rastra_error error = {RASTRA_ERROR_MEMORY, "out of memory"};
    rastra_environment *panorama = NULL;
    bench benchmark = {.renderer = create_renderer(asked, 0),
                       .frames = (size_t)number_or(asked, OPTION_BENCH_FRAMES, 20)};
    benchmark.times = calloc(benchmark.frames, MEASURES * sizeof *benchmark.times);
    bool ok =
        benchmark.renderer && load_environment(asked, &panorama) &&
        ((benchmark.scene = rastra_scene_load(input, &load, &error)) || (say_error("-", &error), false));
    ok = ok && (!output || spares_inputs(output, benchmark.scene)) &&
         ((benchmark.times && measure(asked, panorama, &benchmark, &error)) ||
          (say_error(input, &error), false));
    ok = ok &&
         (!output || rastra_image_save(benchmark.image, output, &error) || COMPLAIN("%s", error.message));
    if (ok)
        print_results(&benchmark, given(asked, OPTION_JSON));
    free(benchmark.times);
    rastra_image_free(benchmark.image);
    rastra_scene_free(benchmark.scene);
    rastra_environment_free(panorama);
    rastra_renderer_free(benchmark.renderer);
    return ok ? EXIT_DONE : EXIT_FAILED;
}
