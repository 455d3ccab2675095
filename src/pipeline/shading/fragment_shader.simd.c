/* Hands a batch to the fragment function of a user's shader. */
#include "pipeline/shading/fragment_call.h"
#include "pipeline/shading/shading.h"
#include "pipeline/shading/texturing.h"

/* Of a pixel. It is short, so that few fragments step over a jump in the coordinates. */
#define PROBE_STEP 0.125f

/* One run of the function. A probe is a run a short step away, which only finds where one of its lookups
 * lands. */
typedef struct shader_run {
    const shading_batch *batch;
    const batch_floats *given_color;
    size_t lookups; /* so far */
    size_t probed_lookup;
    batch_floats *probed_at; /* NULL unless it is a probe */
} shader_run;

static void load_coordinates(const shading_batch *batch, const float *const at[3], size_t count,
                             batch_floats *to) {
    for (size_t k = 0; k < count; k++)
        memcpy(to[k], at[k], batch->vectors * sizeof(vfloat));
}

static void probe_lookup(const fragment_call *call, size_t axis, batch_floats probed_at[3]) {
    const shader_run *run = call->run;
    const shading_batch *batch = run->batch;
    batch_floats uv[2], color[4];
    vint discard[BATCH_VECTORS] = {0};
    shader_run probe = {batch, run->given_color, 0, run->lookups, probed_at};
    fragment_call moved = *call;
    moved.run = &probe;
    moved.public_part.discard = (int32_t *)discard;
    for (size_t k = 0; k < 2; k++) {
        for (size_t i = 0; i < batch->vectors; i++)
            uv[k][i] = batch->value[SLOT_UV + k][i] + PROBE_STEP * batch->derivative[k][axis][i];
        moved.public_part.uv[k] = floats_of(uv[k]);
    }
    for (size_t k = 0; k < 4; k++) {
        memcpy(color[k], run->given_color[k], batch->vectors * sizeof(vfloat));
        moved.public_part.color[k] = floats_of(color[k]);
    }
    batch->surface->shader->fragment(&moved.public_part);
}

/* How coordinates that the function made from the surface's change from pixel to pixel. Where they do not
 * follow those at all, the surface's own changes stand. */
static void find_derivatives(const fragment_call *call, const float *const at[3], size_t count,
                             batch_floats change[2][3]) {
    const shading_batch *batch = call->run->batch;
    for (size_t axis = 0; axis < 2; axis++) {
        load_coordinates(batch, at, count, change[axis]);
        probe_lookup(call, axis, change[axis]);
    }
    for (size_t i = 0; i < batch->vectors; i++) {
        vfloat total = v_splat(0);
        for (size_t k = 0; k < 2 * count; k++) {
            vfloat *step = &change[k % 2][k / 2][i];
            *step = (*step - v_load(at[k / 2] + i * LANES)) / PROBE_STEP;
            total += v_abs(*step);
        }
        for (size_t k = 0; k < 4; k++)
            change[k % 2][k / 2][i] =
                v_select(v_positive(total), change[k % 2][k / 2][i], batch->derivative[k / 2][k % 2][i]);
    }
}

static void sample_for_shader(const fragment_call *call, const rastra_map *map, const float *const at[3],
                              float *const rgba[4]) {
    shader_run *run = call->run;
    const shading_batch *batch = run->batch;
    run->lookups++;
    if (!usable_texture(map)) {
        for (size_t i = 0; i < 4 * call->public_part.count; i++)
            rgba[i % 4][i / 4] = 1;
        return;
    }

    const surface_map placed = surface_map_of(map, batch->surface->linear);
    const size_t count = placed.sampler.depth > 1 ? 3 : 2;
    if (run->probed_at && run->lookups == run->probed_lookup)
        load_coordinates(batch, at, count, run->probed_at);

    /* The caller's arrays need not be aligned. */
    batch_floats coordinates[3], change[2][3], zero, texels[4];
    map_lookup found;
    found.lookup = lookup_of_slot(batch, SLOT_UV);
    found.lookup.derivative[2][0] = found.lookup.derivative[2][1] = zero;
    for (size_t k = 0; k < 3; k++)
        found.lookup.coordinate[k] = coordinates[k];
    memset(zero, 0, batch->vectors * sizeof(vfloat));
    load_coordinates(batch, at, count, coordinates);

    const bool is_computed = at[0] != call->public_part.uv[0] || at[1] != call->public_part.uv[1];
    if (is_computed && !run->probed_at && depends_on_size(&placed.sampler)) {
        find_derivatives(call, at, count, change);
        for (size_t k = 0; k < 2 * count; k++)
            found.lookup.derivative[k / 2][k % 2] = change[k % 2][k / 2];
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

    batch_floats given_color[4];
    for (size_t k = 0; k < 4; k++)
        memcpy(given_color[k], batch->result[k], batch->vectors * sizeof(vfloat));
    shader_run run = {.batch = batch, .given_color = (const batch_floats *)given_color};
    fragment_call call = {
        .public_part = {.count = batch->vectors * LANES,
                        .uniforms = shader->uniforms,
                        .time = batch->pass->input->frame.time,
                        .window = {floats_of(batch->x), floats_of(batch->y)},
                        .uv = {floats_of(batch->value[SLOT_UV]), floats_of(batch->value[SLOT_UV + 1])},
                        .discard = (int32_t *)discard},
        .sample = sample_for_shader,
        .run = &run};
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
