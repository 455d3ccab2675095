#include "base/clock.h"
#include "base/error.h"
#include "pipeline/pass.h"

extern const kernels tile_kernels_portable, tile_kernels_avx2, tile_kernels_avx512, tile_kernels_neon;

/* NULL if this processor cannot run them. */
static const kernels *kernels_for(rastra_isa isa) {
#if defined(__x86_64__)
    const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
                      __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("popcnt");
    const bool avx512 = __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw") &&
                        __builtin_cpu_supports("avx512dq");
    if (isa == RASTRA_ISA_AVX512 && avx2 && avx512)
        return &tile_kernels_avx512;
    if (isa == RASTRA_ISA_AVX2 && avx2)
        return &tile_kernels_avx2;
#elif defined(__aarch64__)
    if (isa == RASTRA_ISA_NEON)
        return &tile_kernels_neon;
#endif
    return isa == RASTRA_ISA_PORTABLE ? &tile_kernels_portable : NULL;
}

static rastra_isa best_isa(void) {
    rastra_isa isa = RASTRA_ISA_NEON;
    while (!kernels_for(isa))
        isa--;
    return isa;
}

static bool create_workspaces(pipeline *state) {
    state->spaces = NEW_ZEROED(workspace, pool_size(state->workers));
    bool ok = state->spaces;
    for (size_t i = 0; ok && i < pool_size(state->workers); i++) {
        state->spaces[i].tile = memory_allocate_zeroed(1, state->kernels->tile_bytes);
        ok = state->spaces[i].tile;
    }
    return ok;
}

pipeline *pipeline_create(pool *workers, rastra_isa isa, rastra_error *error) {
    if (isa == RASTRA_ISA_AUTO)
        isa = best_isa();
    if (!kernels_for(isa)) {
        error_set(error, RASTRA_ERROR_UNSUPPORTED, NULL, 0,
                  "this processor lacks that instruction set; 'auto' picks one that it has");
        return NULL;
    }
    pipeline *state = NEW(pipeline, 1);
    if (state)
        *state = (pipeline){.workers = workers, .isa = isa, .kernels = kernels_for(isa)};
    if (state && create_workspaces(state))
        return state;
    pipeline_free(state);
    return or_out_of_memory(NULL, error);
}

static void free_workspace(workspace *space) {
    free(space->tile);
    free(space->visits.items);
    free(space->visit_order.items);
    free(space->surfaces.items);
    free(space->records.items);
    free(space->blocks.items);
    free(space->next_layer.items);
}

void pipeline_free(pipeline *state) {
    if (!state)
        return;
    for (size_t i = 0; state->spaces && i < pool_size(state->workers); i++)
        free_workspace(&state->spaces[i]);
    for (size_t i = 0; i < state->bins.count; i++) {
        free(state->bins.items[i].entries.items);
        free(state->bins.items[i].starts.items);
        free(state->bins.items[i].listed.items);
    }
    items_free(&state->items);
    free(state->spaces);
    free(state->bins.items);
    free(state->lit.lights.items);
    free(state->shadow_keys.items);
    free(state->occlusion_planes.items);
    free(state);
}

rastra_isa pipeline_isa(const pipeline *state) {
    return state->isa;
}

bool pipeline_render(pipeline *state, const pipeline_frame *input, rastra_statistics *statistics) {
    const rastra_settings *settings = input->frame.settings;
    pass picture = {.input = input,
                    .seen = view_of_camera(&input->frame.camera, settings->width, settings->height),
                    .region = input->frame.region,
                    .purpose = input->target->normals ? PURPOSE_PICTURE_AND_NORMALS : PURPOSE_PICTURE,
                    .selection = SELECT_ALL};
    if (!lighting_prepare(&state->lit, &input->frame, &picture.seen))
        return false;

    const double start = clock_ms();
    if ((settings->shadows || input->ground) && !render_shadow_maps(state, input, &picture.seen))
        return false;
    const double shadowed = clock_ms();
    if (settings->occlusion && !render_occlusion_map(state, input))
        return false;
    statistics->shadows_ms += shadowed - start;
    statistics->occlusion_ms += clock_ms() - shadowed;
    return pass_run(state, &picture, statistics);
}
