/* The alpha test, which is part of visibility. It fetches nothing but the alpha, and only for fragments that
 * pass the depth test. What it finds solid enters the visibility buffer, and is lit later, once and only if
 * it is seen. */
#include "base/bayer.h"
#include "pipeline/programs/facts.h"
#include "pipeline/programs/fragment_shading.h"
#include "pipeline/raster/coverage.h"
#include "pipeline/raster/fragment_queue.h"
#include "pipeline/shading/shading.h"

/* A shadow map has room for one surface. A see-through one takes a share of the texels, by Bayer's ordered
 * dither, and the filter averages those to a lighter shadow. Each object shifts the pattern, so that shadows
 * add up. */
static vfloat dither_threshold(const tile_state *tile, size_t cell) {
    const int32_t shift = (int32_t)(tile->visit.item->order & 63);
    const vint x = lane_x() + tile->x + (packed_x(cell_corner(tile, cell)) >> SUBPIXEL_BITS) + shift;
    const vint y = lane_y() + tile->y + (packed_y(cell_corner(tile, cell)) >> SUBPIXEL_BITS) + shift / 2;
    return (v_from_int(BAYER_RANK(x, y)) + 0.5f) * (1.0f / 64);
}

/* Glass bends some light away, however clear it is. */
static vfloat shadow_alpha(const tile_state *tile, vfloat alpha) {
    const rastra_material *material = tile->visit.item->key.material;
    return is_glass(material) && !tile->visit.item->program
               ? alpha * (1 - 0.7f * min_float(material->lobes->transmission, 1))
               : alpha;
}

INLINE vmask passes(const tile_state *tile, size_t cell, vfloat alpha, alpha_rule rule) {
    switch (rule) {
    case ALPHA_CUTS_OUT: return v_at_most(v_splat(0.5f), alpha);
    case ALPHA_DITHERS: return v_less(dither_threshold(tile, cell), shadow_alpha(tile, v_saturate(alpha)));
    case ALPHA_SHOWS_CENTER: return v_at_most(v_splat(FAINTEST_ALPHA), alpha);
    default: return v_positive(alpha);
    }
}

/* Leaves them in the batch's fourth result. */
static void find_alphas(tile_state *tile, fragment_queue *queue) {
    const uint32_t *planes = place_queue(tile, queue);
    if (tile->batch.surface->key.program_item) {
        tile->batch.planes = planes;
        test_with_program(&tile->batch);
    } else if (tile->batch.surface->shader) { /* there is no telling what its alpha depends on */
        interpolate(tile, planes);
        shade(&tile->batch, COLOR_ENCODED);
    } else {
        interpolate_for_alpha(tile, planes);
        shade_alpha(&tile->batch);
    }
}

/* A queue, with what is needed to draw each of its groups. */
typedef struct sample_queue {
    fragment_queue packed;
    vfloat depths[BATCH_SIZE];
    uint8_t samples[BATCH_SIZE]; /* if the pass has several */
} sample_queue;

INLINE void test_queue(tile_state *tile, sample_queue *queue, covered_block *blocks, alpha_rule rule,
                       int samples) {
    fragment_queue *packed = &queue->packed;
    if (!packed->fill.groups)
        return;

    find_alphas(tile, packed);
    const float *const results = results_of_queue(tile, packed);
    const listed_primitive *const primitives = tile->space->listed.items;
    visibility_block *const buffer = tile->blocks;
    for (size_t i = 0, count = packed->fill.groups; i < count; i++) {
        const fragment_group *group = &packed->groups[i];
        covered_block *block = &blocks[group->block];
        const vmask passed = mask_from_bits(group->lanes) &
                             passes(tile, block->cell, result_of_group(results, *group, 3), rule);
        if (rule == ALPHA_LEAVES_HOLES) {
            block->lanes = (uint16_t)mask_bits(passed);
            continue;
        }

        const listed_primitive *primitive = &primitives[block->primitive];
        const size_t sample = samples == 1 ? 0 : queue->samples[i];
        draw_opaque(&buffer[block->cell * (size_t)samples + sample], passed,
                    (depth_and_rank){queue->depths[i], vi_splat(primitive->rank)}, vi_splat(primitive->id));
    }
    packed->fill = empty_fill();
}

/* Takes the blocks of one primitive from `first` on, for as long as the queue has room. Returns where it
 * stopped. */
INLINE size_t fill_queue(const tile_state *tile, sample_queue *queue, const covered_block *blocks, range left,
                         alpha_rule rule, int samples) {
    fragment_queue *packed = &queue->packed;
    const int first_sample = rule == ALPHA_CUTS_OUT ? 0 : samples - 1;
    const draw_item *program_item = tile->space->surfaces.items[packed->surface].key.program_item;
    const bool keeps_hidden = rule == ALPHA_LEAVES_HOLES || (program_item && tests_hidden(program_item));
    const unsigned always_kept = keeps_hidden ? ALL_LANES : 0;
    const visibility_block *const buffer = tile->blocks;

    const uint32_t number = blocks[left.begin].primitive;
    const listed_primitive *primitive = &tile->space->listed.items[number];
    const listed_sample only_sample = sample_of_listed(tile, primitive, 0);
    const vint planes = planes_of_ids(vi_splat(primitive->id));
    queue_fill fill = packed->fill;
    size_t first = left.begin;
    for (; first < left.end && blocks[first].primitive == number; first += (size_t)samples) {
        if (is_full(fill, samples - first_sample))
            break;

        for (int sample = first_sample; sample < samples; sample++) {
            const size_t block = first + (size_t)sample, cell = blocks[block].cell;
            const vfloat depth = samples == 1 ? depth_in_cell(tile, &only_sample, cell).depth
                                              : listed_depth(tile, primitive, cell, sample).depth;
            const vmask seen =
                v_at_most(buffer[cell * (size_t)samples + (size_t)sample].nearest.depth, depth);
            const unsigned lanes = blocks[block].lanes & (mask_bits(seen) | always_kept);
            queue->depths[fill.groups] = depth;
            if (samples > 1)
                queue->samples[fill.groups] = (uint8_t)sample;
            enqueue(packed, &fill, planes, sample_position(tile, cell, sample), block, lanes);
        }
    }
    packed->fill = fill;
    return first;
}

INLINE void test_blocks(tile_state *tile, covered_block *blocks, size_t count, alpha_rule rule, int samples) {
    sample_queue queues[2]; /* for front and back faces, whose surfaces are mostly numbered in a row */
    for (size_t i = 0; i < COUNT_OF(queues); i++) {
        queues[i].packed.fill = empty_fill();
        queues[i].packed.surface = 0;
    }

    for (size_t first = 0; first < count;) {
        const uint32_t surface = tile->space->listed.items[blocks[first].primitive].surface;
        sample_queue *queue = &queues[surface % COUNT_OF(queues)];
        if (queue->packed.surface != surface || is_full(queue->packed.fill, samples))
            test_queue(tile, queue, blocks, rule, samples);
        queue->packed.surface = surface;
        first = fill_queue(tile, queue, blocks, (range){first, count}, rule, samples);
    }
    for (size_t i = 0; i < COUNT_OF(queues); i++)
        test_queue(tile, &queues[i], blocks, rule, samples);
}

/* A program's cut-out is tested once for a pixel, and may bring its own depth. A light's pass cannot use
 * that. */

static void draw_tested_pixels(tile_state *tile, fragment_queue *queue, const covered_block *blocks) {
    if (!queue->fill.groups)
        return;
    find_alphas(tile, queue);

    const bool has_own_depth =
        writes_depth(tile->batch.surface->key.program_item) && !tile->pass->clip.is_other_camera;
    const float *const results = results_of_queue(tile, queue);
    for (size_t i = 0; i < queue->fill.groups; i++) {
        const fragment_group group = queue->groups[i];
        const covered_block *own = &blocks[group.block];
        const listed_primitive *primitive = &tile->space->listed.items[own->primitive];
        const vmask kept = mask_from_bits(group.lanes) &
                           passes(tile, own->cell, result_of_group(results, group, 3), ALPHA_CUTS_OUT);
        for (int sample = 0; sample < tile->pass->samples; sample++) {
            depth_and_rank fragment = listed_depth(tile, primitive, own->cell, sample);
            if (has_own_depth)
                fragment.depth = result_of_group(results, group, 0);
            draw_opaque(block_at(tile, own->cell, sample), kept & mask_from_bits(own[sample].lanes), fragment,
                        vi_splat(primitive->id));
        }
    }
    queue->fill = empty_fill();
}

static void test_pixels(tile_state *tile, const covered_block *blocks, size_t count) {
    fragment_queue queues[2];
    for (size_t i = 0; i < COUNT_OF(queues); i++) {
        queues[i].fill = empty_fill();
        queues[i].surface = 0;
    }

    for (size_t first = 0; first < count; first += (size_t)tile->pass->samples) {
        const listed_primitive *primitive = &tile->space->listed.items[blocks[first].primitive];
        fragment_queue *queue = &queues[primitive->surface % COUNT_OF(queues)];
        if (queue->surface != primitive->surface || is_full(queue->fill, 1))
            draw_tested_pixels(tile, queue, blocks);
        queue->surface = primitive->surface;

        unsigned lanes = 0;
        for (int sample = 0; sample < tile->pass->samples; sample++)
            lanes |= blocks[first + (size_t)sample].lanes;
        enqueue(queue, &queue->fill, planes_of_ids(vi_splat(primitive->id)),
                sample_position(tile, blocks[first].cell, 0), first, lanes);
    }
    for (size_t i = 0; i < COUNT_OF(queues); i++)
        draw_tested_pixels(tile, &queues[i], blocks);
}

/* The usual case gets a copy of the loops, in which the compiler knows it. */
void test_alpha(tile_state *tile, covered_block *blocks, size_t count, alpha_rule rule) {
    if (rule == ALPHA_CUTS_OUT && surface_of_listed(tile, blocks)->key.program_item)
        test_pixels(tile, blocks, count);
    else if (rule == ALPHA_CUTS_OUT && tile->pass->samples == 1)
        test_blocks(tile, blocks, count, ALPHA_CUTS_OUT, 1);
    else
        test_blocks(tile, blocks, count, rule, tile->pass->samples);
}

void draw_listed(tile_state *tile, const covered_block *blocks, size_t count, int first_sample) {
    const int samples = tile->pass->samples;
    const listed_primitive *const primitives = tile->space->listed.items;
    for (const covered_block *cell = blocks; cell < blocks + count; cell += samples) {
        const listed_primitive *primitive = &primitives[cell->primitive];
        visibility_block *buffer = block_at(tile, cell->cell, 0);
        for (int sample = first_sample; sample < samples; sample++)
            draw_opaque(&buffer[sample], mask_from_bits(cell[sample].lanes),
                        listed_depth(tile, primitive, cell->cell, sample), vi_splat(primitive->id));
    }
}
