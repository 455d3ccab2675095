/* A probe collects the traces of the fragment shaders that run for one pixel. */
#ifndef PIPELINE_PROGRAMS_PROBE_H
#define PIPELINE_PROGRAMS_PROBE_H

#include "shader/program.h"

typedef struct probed_fragment {
    const linked_program *linked;
    bool is_kept;
    uint32_t words[TRACE_WORDS];
} probed_fragment;

typedef struct traced_program {
    const rastra_program *original;
    rastra_program *traced;
} traced_program;

/* The frame's region must be that one pixel, so that only one thread comes here. */
typedef struct pixel_probe {
    int x, y;
    ARRAY(traced_program) programs;
    ARRAY(probed_fragment) fragments;
} pixel_probe;

/* What to draw with in place of a program. NULL, with the error set, if it fails. */
const rastra_program *probe_program(pixel_probe *probe, const rastra_program *original, rastra_error *error);
/* A fragment may be run more than once, and is kept once. False if memory ran out. */
bool probe_add(pixel_probe *probe, const probed_fragment *fragment);
void probe_free(pixel_probe *probe);

#endif
