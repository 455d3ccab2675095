/* Rastra against llvmpipe, as Markdown tables and a chart: bench THREADS CHART.svg [avx2] */
#include "timing.h"

#include <malloc.h>
#include <math.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { TOLERANCE = 12 };
enum { OURS, THEIRS, ALONE, SERIAL, BINNING, VISIBILITY, SHADING, RESOLVE, MEASURES };

typedef struct result {
    const char *name;
    double ms[MEASURES], percent_differing;
} result;

/* The cores of a shared machine differ in speed, so one thread is timed on each of the first few. */
static double time_alone(const stage *shared, rastra_scene *scene, int frame, rastra_image *image) {
    cpu_set_t allowed, one;
    double frames_per_ms = 0;
    int cores = 0;
    sched_getaffinity(0, sizeof allowed, &allowed);
    for (size_t core = 0; core < CPU_SETSIZE && cores < 4; core++) {
        if (!CPU_ISSET(core, &allowed))
            continue;
        CPU_ZERO(&one);
        CPU_SET(core, &one);
        sched_setaffinity(0, sizeof one, &one);
        time_frame(shared->lone_renderer, scene, frame - 1, image);
        frames_per_ms += 1 / time_frame(shared->lone_renderer, scene, frame, image).total_ms;
        cores++;
    }
    sched_setaffinity(0, sizeof allowed, &allowed);
    return cores / frames_per_ms;
}

/* The renderers take turns frame by frame, so that a busy machine slows them alike. */
static result measure(const stage *shared, const workload *work) {
    rastra_scene *scene = scene_of(shared, work);
    rastra_image *ours = must_have(rastra_image_create(work->width, work->height, 0, NULL));
    rastra_image *theirs = must_have(rastra_image_create(work->width, work->height, 0, NULL));
    double times[MEASURES][FRAMES];
    opengl_prepare(work);
    const int extra_frames =
        work->width < WIDTH ? 8 : 0; /* a thread can take longer to wake than a small frame */
    for (int frame = -2; frame < FRAMES; frame++) {
        rastra_camera camera = work->camera;
        rastra_camera_orbit(&camera, frame);
        for (int i = 0; i < extra_frames; i++)
            opengl_draw(work, &camera);
        const double start = now_ms();
        opengl_draw(work, &camera);
        const double peer = now_ms() - start;
        for (int i = 0; i <= extra_frames; i++)
            time_frame(shared->renderer, scene, frame - 1, ours); /* back into the caches */
        const rastra_statistics s = time_frame(shared->renderer, scene, frame, ours);
        const double alone = time_alone(shared, scene, frame, ours);
        const double taken[MEASURES] = {s.total_ms,      peer,         alone,       s.serial_ms, s.binning_ms,
                                        s.visibility_ms, s.shading_ms, s.resolve_ms};
        for (size_t i = 0; frame >= 0 && i < MEASURES; i++)
            times[i][frame] = taken[i];
    }
    rastra_difference difference = {0};
    opengl_read(theirs);
    rastra_image_compare(theirs, ours, TOLERANCE, &difference, NULL, NULL);
    result found = {.name = work->name,
                    .percent_differing = 100.0 * (double)difference.differing / work->width / work->height};
    for (size_t i = 0; i < MEASURES; i++)
        found.ms[i] = median_of(times[i]);
    rastra_image_free(ours);
    rastra_image_free(theirs);
    for (size_t i = 0; i < work->object_count; i++)
        rastra_program_free((rastra_program *)rastra_scene_object(scene, i)->style.material->program);
    rastra_scene_free(scene);
    return found;
}

static void print_tables(const result *results, size_t count) {
    double logarithms = 0;
    puts("\n| workload | Rastra ms | llvmpipe ms | ratio | pixels that differ |\n| --- | --: | --: | --: | "
         "--: |");
    for (const result *r = results; r < results + count; r++) {
        printf("| %s | %.2f | %.2f | %.1f | %.3f%% |\n", r->name, r->ms[OURS], r->ms[THEIRS],
               r->ms[THEIRS] / r->ms[OURS], r->percent_differing);
        logarithms += log(r->ms[THEIRS] / r->ms[OURS]);
    }
    printf("| geometric mean | | | %.1f | |\n", exp(logarithms / (double)count));
    puts("\n| workload | binning ms | visibility ms | shading ms | resolve ms | serial share | gain over one "
         "thread |\n| --- | --: | --: | --: | --: | --: | --: |");
    for (const result *r = results; r < results + count; r++)
        printf("| %s | %.2f | %.2f | %.2f | %.2f | %.1f%% | %.2f |\n", r->name, r->ms[BINNING],
               r->ms[VISIBILITY], r->ms[SHADING], r->ms[RESOLVE], 100 * r->ms[SERIAL] / r->ms[OURS],
               r->ms[ALONE] / r->ms[OURS]);
}

static bool write_chart(const char *name, const result *results, size_t count) {
    FILE *to = fopen(name, "w");
    if (!to)
        return false;
    double best = 1;
    for (size_t i = 0; i < count; i++)
        best = fmax(best, results[i].ms[THEIRS] / results[i].ms[OURS]);
    fprintf(to,
            "<svg xmlns='http://www.w3.org/2000/svg' width='600' height='%zu' font-family='sans-serif' "
            "font-size='13'>\n<rect width='600' height='%zu' fill='white'/>\n"
            "<text x='150' y='22'>Frames in the time that llvmpipe (grey) draws one</text>\n",
            44 + 28 * count, 44 + 28 * count);
    for (size_t i = 0, y = 36; i < count; i++, y += 28) {
        const double ratio = results[i].ms[THEIRS] / results[i].ms[OURS], unit = 390 / best;
        fprintf(to,
                "<text x='142' y='%zu' text-anchor='end'>%s</text><rect x='150' y='%zu' width='%.0f' "
                "height='20' fill='#3572b0'/>"
                "<rect x='150' y='%zu' width='%.0f' height='7' fill='#aaa'/><text x='%.0f' "
                "y='%zu'>%.1f</text>\n",
                y + 15, results[i].name, y, ratio * unit, y, unit, 156 + fmax(ratio, 1) * unit, y + 15,
                ratio);
    }
    fputs("</svg>\n", to);
    return !fclose(to);
}

int main(int argc, char **argv) {
    if (argc < 3)
        return 2;
    /* llvmpipe frees and allocates large blocks in every frame, and would pay for fresh pages each time. */
    mallopt(M_MMAP_THRESHOLD, 32 << 20);
    mallopt(M_TRIM_THRESHOLD, 1 << 30);
    static assets generated;
    static stage shared;
    generated = make_assets();
    const int threads = (int)strtol(argv[1], NULL, 10);
    const rastra_isa isa = argc > 3 && !strcmp(argv[3], "avx2") ? RASTRA_ISA_AVX2 : RASTRA_ISA_AUTO;
    const char *peer = opengl_start(&generated, threads);
    shared = (stage){
        .renderer = rastra_renderer_create(&(rastra_renderer_options){.threads = threads, .isa = isa}, NULL),
        .lone_renderer = rastra_renderer_create(&(rastra_renderer_options){.threads = 1, .isa = isa}, NULL),
        .texels = generated.texels,
        .texture = must_have(rastra_texture_create(
            &(rastra_texture_desc){.width = TEXTURE_SIZE, .height = TEXTURE_SIZE, .pixels = generated.texels},
            NULL)),
        .image = must_have(rastra_image_create(WIDTH, HEIGHT, 0, NULL))};
    if (!peer || !shared.renderer || !shared.lone_renderer)
        return fputs("bench: OSMesa or that instruction set is not to be had\n", stderr), 1;
    for (shape_name shape = 0; shape < SHAPES; shape++)
        shared.meshes[shape] = must_have(rastra_mesh_create(&generated.shapes[shape], NULL));
    printf("%d threads each, against %s\n", threads, peer);

    result results[WORKLOADS];
    size_t count = 0;
    bool alike = true;
    for (workload work; count < WORKLOADS && make_workload(count, &work); count++) {
        results[count] = measure(&shared, &work);
        alike &= work.unsorted || results[count].percent_differing < 1;
    }
    print_tables(results, count);
    print_compile_times();
    print_effects(&shared);
    print_growth(&shared);
    print_posing(&shared);
    print_splats(&shared);
    if (!alike)
        fputs("bench: the two renderers drew different pictures, so the times do not compare\n", stderr);
    return !(write_chart(argv[2], results, count) && alike);
}
