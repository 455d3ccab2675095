/* Hands a batch to the fragment function of a user's shader. */
#include "pipeline/shading/fragment_call.h"
#include "pipeline/shading/shading.h"
#include "pipeline/shading/texturing.h"

static void sample_for_shader(const fragment_call *call, const rastra_map *map, const float *const at[3],
                              float *const rgba[4]) {
    const shading_batch *batch = call->fragments;
    if (!usable_texture(map)) {
        for (size_t i = 0; i < 4 * call->public_part.count; i++)
            rgba[i % 4][i / 4] = 1;
        return;
    }

    /* The caller's arrays need not be aligned. The derivatives are those of the surface's own coordinates. */
    const surface_map placed = surface_map_of(map, batch->surface->linear);
    batch_floats coordinates[3], zero, texels[4];
    map_lookup found;
    found.lookup = lookup_of_slot(batch, SLOT_UV);
    found.lookup.derivative[2][0] = found.lookup.derivative[2][1] = zero;
    for (size_t k = 0; k < 3; k++)
        found.lookup.coordinate[k] = coordinates[k];
    for (size_t i = 0; i < batch->vectors; i++) {
        zero[i] = v_splat(0);
        for (size_t k = 0; k < (placed.sampler.depth > 1 ? 3u : 2u); k++)
            coordinates[k][i] = v_load(at[k] + i * LANES);
    }

    if (placed.transformed)
        place_lookup(&placed, &found);
    sample_at(batch, &placed.sampler, &found.lookup, CHANNELS_RGBA, texels);
    for (size_t k = 0; k < 4; k++)
        memcpy(rgba[k], texels[k], batch->vectors * sizeof(vfloat));
}

void run_fragment_shader(shading_batch *batch) {
    const rastra_shader *shader = batch->surface->shader;
    const frame_lighting *lighting = batch->pass->lighting;
    batch_floats position[3], normal[3];
    vint discard[BATCH_VECTORS];
    for (size_t i = 0; i < batch->vectors; i++) {
        put_v3(position, i, v3_transform(&lighting->eye_to_world, batch_position(batch, i)));
        put_v3(normal, i, v3_transform_direction(&lighting->directions_to_world, batch_normal(batch, i)));
        discard[i] = vi_splat(0);
    }
    fragment_call call = {
        .public_part = {.count = batch->vectors * LANES,
                        .uniforms = shader->uniforms,
                        .time = batch->pass->input->frame.time,
                        .window = {floats_of(batch->x), floats_of(batch->y)},
                        .uv = {floats_of(batch->value[SLOT_UV]), floats_of(batch->value[SLOT_UV + 1])},
                        .discard = (int32_t *)discard},
        .sample = sample_for_shader,
        .fragments = batch};
    for (size_t k = 0; k < 3; k++) {
        call.public_part.position[k] = floats_of(position[k]);
        call.public_part.normal[k] = floats_of(normal[k]);
    }
    for (size_t k = 0; k < 4; k++)
        call.public_part.color[k] = floats_of(batch->result[k]);
    for (size_t k = 0; k < RASTRA_MAX_VARYINGS; k++)
        call.public_part.varying[k] = floats_of(batch->value[SLOT_CUSTOM + k]);
    shader->fragment(&call.public_part);
    for (size_t i = 0; i < batch->vectors; i++)
        batch->result[3][i] = v_or_zero(vi_equal(discard[i], vi_splat(0)), batch->result[3][i]);
}
