/* The alpha test, which is part of visibility. It fetches nothing but the alpha, and only for fragments that
 * pass the depth test. What it finds solid enters the visibility buffer, and is lit later, once and only if
 * it is seen. */
#include "pipeline/raster/listed_queue.h"
#include "pipeline/shading/shading.h"

/* A shadow map has room for one surface. A see-through one takes a share of the texels, by Bayer's ordered
 * dither, and the filter averages those to a lighter shadow. Each object shifts the pattern, so that shadows
 * add up. */
static vfloat dither_threshold(const tile_state *tile, size_t cell) {
    const int32_t shift = (int32_t)(tile->visit.item->order & 63);
    const vint x = lane_x() + tile->x + (packed_x(cell_corner(tile, cell)) >> SUBPIXEL_BITS) + shift;
    const vint y = lane_y() + tile->y + (packed_y(cell_corner(tile, cell)) >> SUBPIXEL_BITS) + shift / 2;
    vint rank = vi_splat(0);
    for (int bit = 0; bit < 3; bit++)
        rank = rank * 4 + ((x ^ y) >> bit & 1) * 2 + (y >> bit & 1);
    return (v_from_int(rank) + 0.5f) * (1.0f / 64);
}

/* Glass bends some light away, however clear it is. */
static vfloat shadow_alpha(const tile_state *tile, vfloat alpha) {
    const rastra_material *material = tile->visit.item->key.material;
    return is_glass(material) ? alpha * (1 - 0.7f * min_float(material->lobes->transmission, 1)) : alpha;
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
static void find_alphas(tile_state *tile, listed_queue *queue) {
    const uint32_t *planes = place_queue(tile, queue);
    if (tile->batch.surface->shader) { /* there is no telling what its alpha depends on */
        interpolate(tile, planes);
        shade(&tile->batch, COLOR_ENCODED);
    } else {
        interpolate_for_alpha(tile, planes);
        shade_alpha(&tile->batch);
    }
}

INLINE void draw_block(tile_state *tile, const covered_block *block, int sample, vmask lanes) {
    const listed_primitive *primitive = &tile->space->listed.items[block->primitive];
    draw_opaque(block_at(tile, block->cell, sample), lanes,
                listed_depth(tile, primitive, block->cell, sample), vi_splat(primitive->id));
}

INLINE void test_queue(tile_state *tile, listed_queue *queue, covered_block *blocks, alpha_rule rule) {
    if (queue->group_count)
        find_alphas(tile, queue);

    for (size_t i = 0, count = queue->group_count; i < count; i++) {
        const listed_group group = queue->groups[i];
        covered_block *block = &blocks[group.block];
        const vfloat alpha = result_of_group(&tile->batch, queue, group, 3);
        const vmask passed = mask_from_bits(group.lanes) & passes(tile, block->cell, alpha, rule);
        if (rule == ALPHA_LEAVES_HOLES)
            block->lanes = (uint16_t)mask_bits(passed);
        else
            draw_block(tile, block, group.samples, passed);
    }
    clear_queue(queue);
}

INLINE void test_blocks(tile_state *tile, covered_block *blocks, size_t count, alpha_rule rule, int samples) {
    const int first_sample = rule == ALPHA_CUTS_OUT ? 0 : samples - 1;
    listed_queue queues[2]; /* for front and back faces, whose surfaces are mostly numbered in a row */
    for (size_t i = 0; i < COUNT_OF(queues); i++) {
        clear_queue(&queues[i]);
        queues[i].surface = 0;
    }

    for (size_t first = 0; first < count; first += (size_t)samples) {
        const size_t cell = blocks[first].cell;
        const listed_primitive *primitive = &tile->space->listed.items[blocks[first].primitive];
        listed_queue *queue = &queues[primitive->surface % COUNT_OF(queues)];
        if (queue->surface != primitive->surface || is_full(queue, samples - first_sample)) {
            test_queue(tile, queue, blocks, rule);
            queue->surface = primitive->surface;
        }

        for (int sample = first_sample; sample < samples; sample++) {
            const size_t number = first + (size_t)sample;
            vmask lanes = mask_from_bits(blocks[number].lanes);
            if (rule != ALPHA_LEAVES_HOLES)
                lanes &= v_at_most(block_at(tile, cell, sample)->nearest.depth,
                                   listed_depth(tile, primitive, cell, sample).depth);
            const packed_xy position = packed_add(cell_corner(tile, cell), tile->sample_offsets[sample]);
            enqueue_listed(queue, primitive, position, lanes, number, sample);
        }
    }
    for (size_t i = 0; i < COUNT_OF(queues); i++)
        test_queue(tile, &queues[i], blocks, rule);
}

/* The usual case gets a copy of the loops, in which the compiler knows it. */
void test_alpha(tile_state *tile, covered_block *blocks, size_t count, alpha_rule rule) {
    if (rule == ALPHA_CUTS_OUT && tile->pass->samples == 1)
        test_blocks(tile, blocks, count, ALPHA_CUTS_OUT, 1);
    else
        test_blocks(tile, blocks, count, rule, tile->pass->samples);
}

void draw_listed(tile_state *tile, const covered_block *blocks, size_t count, int first_sample) {
    const int samples = tile->pass->samples;
    for (const covered_block *cell = blocks; cell < blocks + count; cell += samples)
        for (int sample = first_sample; sample < samples; sample++)
            draw_block(tile, &cell[sample], sample, mask_from_bits(cell[sample].lanes));
}
