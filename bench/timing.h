/* Times Rastra's frames. */
#ifndef BENCH_TIMING_H
#define BENCH_TIMING_H

#include "workloads.h"

enum { FRAMES = 15 };

typedef struct stage {
    rastra_renderer *renderer, *lone_renderer; /* the second has one thread */
    rastra_mesh *meshes[SHAPES];
    const uint8_t *texels;
    rastra_texture *texture;
    rastra_image *image;
} stage;

double now_ms(void);
/* Sorts the FRAMES values. */
double median_of(double *values);
rastra_scene *scene_of(const stage *shared, const workload *work);
/* With the camera turned by that many degrees. */
rastra_statistics time_frame(rastra_renderer *renderer, rastra_scene *scene, int degrees,
                             rastra_image *image);

/* costs.c: what each effect adds, and how the time grows with the work. */
void print_effects(const stage *shared);
void print_growth(const stage *shared);
/* programs.c */
rastra_program *program_of(const char *const sources[RASTRA_STAGES], rastra_color color);
void print_compile_times(void);
/* posing.c */
void print_splats(const stage *shared);
void print_posing(const stage *shared);

#endif
