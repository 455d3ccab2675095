#include "pipeline/programs/fragment_shading.h"

#include "pipeline/programs/fragment_inputs.h"
#include "pipeline/programs/probe.h"

typedef struct fragment_work {
    running_stage run;
    shading_batch *batch;
    bool is_test;
} fragment_work;

/* One vector of the machine's outputs, as the batch has them. */
INLINE void find_results(const fragment_work *work, size_t i, vfloat results[4]) {
    const machine *m = &work->run.machine;
    const rastra_material *material = work->batch->surface->key.material;
    const clip_space *space = &work->batch->pass->clip;
    vfloat alpha = v_splat(1);
    if (material->alpha_mode == RASTRA_ALPHA_BLEND)
        alpha = output_block(m, OUTPUT_COLOR + 3)->floats[i];
    if (material->alpha_mode == RASTRA_ALPHA_MASK)
        alpha = v_or_zero(
            v_at_most(v_splat(material->alpha_cutoff), output_block(m, OUTPUT_COLOR + 3)->floats[i]), alpha);
    results[3] = (vfloat)((vint)alpha & output_block(m, OUTPUT_IS_KEPT)->words[i]);

    if (work->is_test) {
        const vfloat to_far_plane = 1 - v_saturate(output_block(m, OUTPUT_DEPTH)->floats[i]);
        results[0] = results[1] = results[2] =
            space->far_depth + to_far_plane * (space->near_depth - space->far_depth);
        return;
    }
    UNROLLED
    for (size_t k = 0; k < 3; k++)
        results[k] = output_block(m, OUTPUT_COLOR + k)->floats[i];
}

static void collect_traces(const fragment_work *work, const fragment_block *fragments) {
    const machine *m = &work->run.machine;
    pixel_probe *probe = work->batch->pass->input->probe;
    for (size_t lane = 0; lane < BLOCK_LANES; lane++) {
        if ((int)fragments->x.floats[lane / LANES][lane % LANES] != probe->x ||
            (int)fragments->y.floats[lane / LANES][lane % LANES] != probe->y)
            continue;

        probed_fragment found = {.linked = work->batch->surface->key.program_item->program->linked,
                                 .is_kept = output_block(m, OUTPUT_IS_KEPT)->lanes[lane]};
        for (size_t i = 0; i < TRACE_WORDS; i++)
            found.words[i] = (uint32_t)m->memory[i].lanes[lane];
        work->batch->space->failed |= !probe_add(probe, &found);
    }
}

static void shade_in_order(const fragment_work *work) {
    shading_batch *batch = work->batch;
    for (size_t first = 0; first < batch->vectors; first += BLOCK_VECTORS) {
        fragment_block fragments;
        for (size_t i = 0; i < BLOCK_VECTORS; i++) {
            const size_t vector = min_size(first + i, batch->vectors - 1);
            fragments.x.floats[i] = v_floor(batch->x[vector]) + 0.5f;
            fragments.y.floats[i] = v_floor(batch->y[vector]) + 0.5f;
            fragments.planes.words[i] = vi_load(&batch->planes[vector * LANES]);
        }
        load_fragment_inputs(&work->run, batch, &fragments);
        if (!run_block(&work->run))
            return;
        if (is_probed(batch->pass))
            collect_traces(work, &fragments);

        for (size_t i = 0; i < BLOCK_VECTORS; i++) {
            vfloat results[4];
            find_results(work, i, results);
            for (size_t k = 0; k < 4; k++)
                batch->result[k][first + i] = results[k];
        }
    }
}

/* The squares of 2 x 2 pixels that a batch's fragments lie in, for each primitive. They are counted from the
 * bottom of the image, as OpenGL's are. */
typedef struct pixel_quads {
    _Alignas(64) uint32_t corners[BATCH_SIZE + BLOCK_LANES / 4]; /* x in the lower half, and y in the upper */
    uint32_t planes[BATCH_SIZE + BLOCK_LANES / 4];
    uint32_t
        lanes[BATCH_SIZE]; /* of each fragment: four times the number of its quad, and its place in that */
    size_t count;
} pixel_quads;

static void find_quads(const shading_batch *batch, pixel_quads *quads) {
    enum { HASH_BITS = 10 };
    _Alignas(64) uint32_t corners[BATCH_SIZE], hashes[BATCH_SIZE];
    for (size_t i = 0; i < batch->vectors; i++) {
        const vint x = vi_from_float(batch->x[i]),
                   y = batch->pass->view.height - 1 - vi_from_float(batch->y[i]);
        const vint corner = (x & 0xfffe) | vi_shift_left(y & ~1, 16);
        const vuint mixed =
            ((vuint)corner + (vuint)vi_load(&batch->planes[i * LANES]) * 0x632be5abu) * 0x9e3779b1u;
        vi_store(&corners[i * LANES], corner);
        vi_store(&hashes[i * LANES], (vint)(mixed >> (32 - HASH_BITS)));
        vi_store(&quads->lanes[i * LANES], (x & 1) | (y & 1) << 1);
    }

    /* A quad that the table has lost is merely shaded twice. */
    uint8_t numbers[1 << HASH_BITS] = {0};
    size_t count = 0;
    quads->corners[0] = 1; /* which no corner is */
    quads->planes[0] = 0;
    for (size_t i = 0; i < batch->vectors * LANES; i++) {
        const size_t found = numbers[hashes[i]];
        const bool is_new =
            (quads->corners[found] != corners[i]) | (quads->planes[found] != batch->planes[i]);
        const size_t number = is_new ? count : found;
        quads->corners[count] = corners[i];
        quads->planes[count] = batch->planes[i];
        numbers[hashes[i]] = (uint8_t)number;
        quads->lanes[i] += 4 * (uint32_t)number;
        count += is_new;
    }

    quads->count = count;
    for (size_t i = count; i % (BLOCK_LANES / 4); i++) {
        quads->corners[i] = quads->corners[count - 1];
        quads->planes[i] = quads->planes[count - 1];
    }
}

/* A lane that only helps with derivatives may loop as long as it likes. */
static bool check_quad_lanes(const fragment_work *work, const pixel_quads *quads, size_t first_lane_number) {
    for (size_t i = 0; i < work->batch->vectors * LANES; i++) {
        const size_t lane = quads->lanes[i] - first_lane_number;
        if (lane < BLOCK_LANES && has_run_away(&work->run.machine, lane))
            return fail_runaway(&work->run);
    }
    return true;
}

static void shade_in_quads(const fragment_work *work) {
    shading_batch *batch = work->batch;
    pixel_quads quads;
    find_quads(batch, &quads);

    _Alignas(64) float shaded[4][4 * BATCH_SIZE];
    const float bottom = (float)batch->pass->view.height - 0.5f;
    for (size_t first = 0; first < 4 * quads.count; first += BLOCK_LANES) {
        fragment_block fragments;
        for (size_t i = 0; i < BLOCK_VECTORS; i++) {
            const size_t number = (first + i * LANES) / 4;
            const vint corners = vi_spread_by_four((const int32_t *)&quads.corners[number]);
            fragments.x.floats[i] = v_from_int((corners & 0xffff) + (vi_lane_numbers() & 1)) + 0.5f;
            fragments.y.floats[i] = bottom - v_from_int((corners >> 16) + (vi_lane_numbers() >> 1 & 1));
            fragments.planes.words[i] = vi_spread_by_four((const int32_t *)&quads.planes[number]);
        }
        load_fragment_inputs(&work->run, batch, &fragments);
        if (!run_kernel(&work->run.machine) && !check_quad_lanes(work, &quads, first))
            return;
        if (is_probed(batch->pass))
            collect_traces(work, &fragments);

        for (size_t i = 0; i < BLOCK_VECTORS; i++) {
            vfloat results[4];
            find_results(work, i, results);
            for (size_t k = 0; k < 4; k++)
                v_store(&shaded[k][first + i * LANES], results[k]);
        }
    }

    for (size_t k = 0; k < 4; k++)
        for (size_t i = 0; i < batch->vectors; i++)
            batch->result[k][i] = v_gather(shaded[k], vi_load(&quads.lanes[i * LANES]));
}

static void run_fragments(shading_batch *batch, size_t kernel_number, bool is_test) {
    fragment_work work = {.batch = batch, .is_test = is_test};
    if (!batch->space->lacks_texture &&
        start_stage(&work.run, batch->surface->key.program_item, kernel_number, batch->space))
        (work.run.machine.kernel->needs_quads ? shade_in_quads : shade_in_order)(&work);

    if (batch->space->lacks_texture || batch->space->failed)
        memset(batch->result, 0, sizeof batch->result);
}

void shade_with_program(shading_batch *batch) {
    run_fragments(batch, RASTRA_STAGE_FRAGMENT, false);
}

void test_with_program(shading_batch *batch) {
    run_fragments(batch, test_kernel_of(batch->surface->key.program_item), true);
}
