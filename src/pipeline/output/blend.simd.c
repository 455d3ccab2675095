/* Stages 7 to 9 for see-through layers: shades them from far to near, and blends each over what is finished
 * behind it. The sums are floats, so that a hundred faint layers add up rightly.
 *
 * A group of cells is peeled together, one layer of each at a time. That fills the vectors and keeps the
 * order. */
#include "pipeline/output/output.h"
#include "pipeline/output/samples.h"
#include "pipeline/raster/fragment_queue.h"
#include "pipeline/shading/shading.h"

/* A material that is lit in linear light is blended in it, and a classic one in sRGB, as OpenGL does. So a
 * sample's colour is converted whenever the next layer wants it in the other space. */
static void convert_sample(blended_sample *sample, vmask lanes, bool to_linear) {
    const vfloat alpha = sample->color.a;
    const v3 straight = v3_scale(sample->color.rgb, 1 / (255 * v_at_least(alpha, TINY)));
    const v3 converted = to_linear ? v3_srgb_to_linear(straight) : v3_linear_to_srgb(straight);
    sample->color.rgb = v3_select(lanes, v3_scale(converted, 255 * alpha), sample->color.rgb);
    sample->linear = to_linear ? sample->linear | mask_bits(lanes) : sample->linear & ~mask_bits(lanes);
}

/* The "over" operator (Porter and Duff, 1984), on a premultiplied sum. */
INLINE v4 over(blended_sample *behind, unsigned lanes, v3 color, vfloat alpha, bool linear) {
    const unsigned in_other_space = lanes & (linear ? ~behind->linear : behind->linear);
    if (in_other_space)
        convert_sample(behind, mask_from_bits(in_other_space), linear);
    return (v4){v3_mix(behind->color.rgb, color, alpha), v_mix(behind->color.a, v_splat(1), alpha)};
}

INLINE void blend_over(blended_sample *sample, vmask lanes, v3 color, vfloat alpha, bool linear) {
    const v4 blend = over(sample, mask_bits(lanes), color, alpha, linear);
    sample->color =
        (v4){v3_select(lanes, blend.rgb, sample->color.rgb), v_select(lanes, blend.a, sample->color.a)};
}

/* An id is shared by the samples of a pixel, which are then shaded once, unless its primitive is thin. Which
 * samples meet in a layer depends on what else lies there, and a thin one's colour depends on the sample. */
INLINE vmask shares_shading(const blended_cell *cell, int sample, int earlier) {
    return vi_equal(cell->layer[sample].id, cell->layer[earlier].id) &
           mask_from_bits(~cell->thin[earlier] & ALL_LANES);
}

INLINE void blend_queue_with(tile_state *tile, fragment_queue *queue, int samples) {
    shading_batch *batch = &tile->batch;
    const range groups = load_queue(tile, queue);
    shade(batch, COLOR_AS_LIT);
    /* The ground is black in either space, and darkens what is behind it as the scene's classic materials
     * blend. */
    const bool alpha_from_shading = batch->surface->method == METHOD_SHADOW_ONLY;
    const bool linear = alpha_from_shading ? tile->pass->settings->linear : batch->surface->linear;

    const float *const results[4] = {floats_of(batch->result[0]), floats_of(batch->result[1]),
                                     floats_of(batch->result[2]), floats_of(batch->result[3])};
    const blended_cell *const cells = tile->blended_cells;
    for (size_t i = groups.begin, at = 0; i < groups.end;
         at += (size_t)__builtin_popcount(queue->lanes[i++])) {
        const size_t number = queue->origin[i] / MAX_COLOR_SAMPLES;
        const int first = samples == 1 ? 0 : (int)(queue->origin[i] % MAX_COLOR_SAMPLES);
        const blended_cell *cell = &cells[number];
        blended_sample *sums = &tile->blended_samples[number * (size_t)samples];
        if (samples == 1 && i < BATCH_VECTORS && !alpha_from_shading) { /* a whole vector */
            const v3 color = v3_scale(v3_saturate(v3_load(results, at)), v_splat(255));
            sums->color = over(sums, ALL_LANES, color, cell->layer->alpha, linear);
            continue;
        }
        const vmask lanes = mask_from_bits(queue->lanes[i]);
        const v3 shaded = {v_expand(lanes, &results[0][at]), v_expand(lanes, &results[1][at]),
                           v_expand(lanes, &results[2][at])};
        const v3 color = v3_scale(v3_saturate(shaded), v_splat(255));
        const vfloat alpha = alpha_from_shading ? v_expand(lanes, &results[3][at]) : cell->layer[first].alpha;

        blend_over(&sums[first], lanes, color, alpha, linear);
        for (int sample = first + 1; sample < samples; sample++)
            blend_over(&sums[sample], lanes & shares_shading(cell, sample, first), color, alpha, linear);
    }
}

static void blend_single_samples(tile_state *tile, fragment_queue *queue) {
    blend_queue_with(tile, queue, 1);
}

static void blend_all_samples(tile_state *tile, fragment_queue *queue) {
    blend_queue_with(tile, queue, tile->pass->color_samples);
}

INLINE queue_flush *flush_for(int samples) {
    return samples == 1 ? blend_single_samples : blend_all_samples;
}

INLINE vmask thin_lanes(const tile_state *tile, vint id) {
    return vi_nonzero(id) & vi_less(gather_surface_words(tile, id), vi_splat(0));
}

/* Takes the farthest layer that a cell has left. A layer has `stride` blocks. */
INLINE void enqueue_layer(tile_state *tile, uint32_t number, size_t stride, size_t surface_count,
                          int samples) {
    blended_cell *cell = &tile->blended_cells[number];
    cell->layer -= stride;
    cell->layers_left--;
    const packed_xy corner = {vi_splat(cell->corner)};
    unsigned shaded[MAX_COLOR_SAMPLES];
    for (int sample = 0; sample < samples; sample++) {
        const vint id = cell->layer[sample].id;
        vmask lanes = vi_nonzero(id);
        for (int earlier = 0; earlier < sample; earlier++)
            lanes &= mask_not(shares_shading(cell, sample, earlier));
        shaded[sample] = mask_bits(lanes);
        if (sample + 1 < samples)
            cell->thin[sample] = (uint16_t)(shaded[sample] ? mask_bits(lanes & thin_lanes(tile, id)) : 0);
    }
    for (int sample = 0; sample < samples; sample++) {
        const fragments layer = {cell->layer[sample].id, packed_add(corner, tile->sample_offsets[sample]),
                                 number * MAX_COLOR_SAMPLES + (uint32_t)sample};
        if (shaded[sample])
            enqueue_by_surface(tile, surface_count, layer, mask_from_bits(shaded[sample]),
                               flush_for(samples));
    }
}

INLINE void blend_group(tile_state *tile, uint32_t count, int samples) {
    const vint background = background_color(tile->pass->settings);
    const v4 nothing_behind = unpack_sample(background);
    const bool has_sky = has_varying_background(tile->pass), varies = tile->has_solids || has_sky;
    const size_t stride = (size_t)tile->pass->samples, surface_count = tile->space->surfaces.count;
    uint32_t unfinished[BLEND_GROUP];
    for (uint32_t number = 0; number < count; number++) {
        const size_t first_block = tile->blended_cells[number].cell * stride;
        const vint behind = has_sky ? tile->sky[tile->blended_cells[number].cell] : background;
        blended_sample *sums = &tile->blended_samples[number * (size_t)samples];
        for (int sample = 0; sample < samples; sample++) {
            sums[sample].color = varies
                                     ? unpack_sample(sample_color(&tile->blocks[first_block],
                                                                  &tile->colors[first_block], sample, behind))
                                     : nothing_behind;
            sums[sample].linear = 0;
        }
        unfinished[number] = number;
    }

    for (uint32_t left = count; left > 0;) {
        uint32_t still_left = 0;
        for (uint32_t i = 0; i < left; i++) {
            enqueue_layer(tile, unfinished[i], stride, surface_count, samples);
            unfinished[still_left] = unfinished[i];
            still_left += tile->blended_cells[unfinished[still_left]].layers_left > 0;
        }
        flush_queues(tile, flush_for(samples));
        left = still_left;
    }

    for (uint32_t number = 0; number < count; number++) {
        blended_sample *sums = &tile->blended_samples[number * (size_t)samples];
        for (int sample = 0; sample < samples; sample++)
            if (sums[sample].linear)
                convert_sample(&sums[sample], mask_from_bits(sums[sample].linear), false);
        /* Summing by halves is exact for equal samples, so that one can stand for all. */
        for (int half = samples / 2; half > 0; half /= 2)
            for (int sample = 0; sample < half; sample++)
                sums[sample].color = v4_add(sums[sample].color, sums[sample + half].color);
        tile->colors[tile->blended_cells[number].cell * stride] = average_samples(sums[0].color, samples);
    }
}

/* Whether all the samples of each pixel show the same, as they do away from edges. */
static bool has_equal_samples(const tile_state *tile, size_t cell) {
    const int samples = tile->pass->color_samples;
    const visibility_block *opaque = block_at(tile, cell, 0);
    vint differences = vi_splat(0);
    for (int sample = 1; sample < samples; sample++)
        differences |= opaque[sample].id ^ opaque[0].id;
    for (uint32_t number = 0; number < tile->layer_lists[cell].count && !mask_any(vi_nonzero(differences));
         number++) {
        const layer_block *layer = layer_at(tile, &tile->layer_lists[cell], number);
        for (int sample = 1; sample < samples; sample++)
            differences |= layer[sample].id ^ layer[0].id;
        if (mask_any(thin_lanes(tile, layer[0].id)))
            return false;
    }
    return !mask_any(vi_nonzero(differences));
}

/* Takes the listed cells in groups. */
INLINE void blend_cells(tile_state *tile, const uint16_t *cells, size_t count, int samples) {
    for (size_t first = 0; first < count; first += BLEND_GROUP) {
        const size_t size = min_size(count - first, BLEND_GROUP);
        for (size_t i = 0; i < size; i++) {
            const uint32_t cell = cells[first + i];
            const layer_list *list = &tile->layer_lists[cell];
            blended_cell *taken = &tile->blended_cells[i];
            taken->cell = cell;
            taken->layers_left = list->count;
            taken->corner = cell_corner(tile, cell).word[0];
            taken->layer = layer_at(tile, list, list->count);
            __builtin_prefetch(&taken->layer[-1].id);
        }
        blend_group(tile, (uint32_t)size, samples);
    }
}

void blend_layers(tile_state *tile) {
    const int samples = tile->pass->color_samples;
    uint16_t even[MAX_CELLS], uneven[MAX_CELLS];
    size_t even_count = 0, uneven_count = 0;
    for (size_t cell = 0, cells = (size_t)tile->columns * (size_t)tile->rows; cell < cells; cell++) {
        if (!tile->layer_lists[cell].count)
            continue;
        if (samples == 1 || has_equal_samples(tile, cell))
            even[even_count++] = (uint16_t)cell;
        else
            uneven[uneven_count++] = (uint16_t)cell;
    }
    blend_cells(tile, even, even_count, 1);
    blend_cells(tile, uneven, uneven_count, samples);
}
