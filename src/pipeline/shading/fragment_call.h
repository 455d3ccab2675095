#ifndef PIPELINE_SHADING_FRAGMENT_CALL_H
#define PIPELINE_SHADING_FRAGMENT_CALL_H

#include <rastra.h>

/* What a fragment function's batch really points to. It leads rastra_shader_sample back to the kernels of
 * the instruction set in use. */
typedef struct fragment_call {
    rastra_fragment_batch public_part;
    void (*sample)(const struct fragment_call *call, const rastra_map *map, const float *const at[3],
                   float *const rgba[4]);
    struct shader_run *run;
} fragment_call;

#endif
