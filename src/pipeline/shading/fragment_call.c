#include "pipeline/shading/fragment_call.h"

void rastra_shader_sample(const rastra_fragment_batch *batch, const rastra_map *map, const float *const at[3],
                          float *const rgba[4]) {
    const fragment_call *call = (const fragment_call *)batch;
    call->sample(call, map, at, rgba);
}
