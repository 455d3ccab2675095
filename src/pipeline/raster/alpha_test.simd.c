/* The alpha test, which is part of visibility: it fetches nothing but the alpha, and only for fragments that
 * have passed the depth test. Those wait until their meshlet is rasterized, and are then packed into full
 * vectors. see_through.h shows where they go from here. */
#include "pipeline/raster/raster.h"
#include "pipeline/raster/see_through.h"
#include "pipeline/shading/shading.h"

enum { FIRST_ROOM = 1024 };

bool grow_pending(tile_state *tile, size_t needed) {
    workspace *space = tile->space;
    const size_t room = max_size(2 * tile->pending.room, needed + FIRST_ROOM),
                 more = room - tile->pending.room;
    if (!within_budget(tile, more * (sizeof(pending_fragments) + sizeof(vfloat))))
        return false;
    if (!ARRAY_RESERVE(&space->pending, room) ||
        !RESERVE_VECTORS(&space->pending_depths, room * sizeof(vfloat))) {
        space->failed = true;
        return false;
    }
    tile->pending = (pending_list){space->pending.items, (vfloat *)space->pending_depths.items,
                                   tile->pending.count, room};
    return true;
}

/* The pending fragments that share an alpha for each pixel: one sample of a cell, or several. */
typedef struct pending_group {
    uint32_t first, count;
    unsigned lanes;
} pending_group;

typedef struct alpha_queue {
    _Alignas(64) uint32_t planes[BATCH_SIZE + LANES];
    uint32_t position[BATCH_SIZE + LANES];
    pending_group groups[BATCH_SIZE];
    size_t count, group_count;
    uint32_t surface;
} alpha_queue;

/* A shadow map has room for one surface. A see-through one takes a share of the texels, by Bayer's ordered
 * dither, and the filter averages those to a lighter shadow. Each object shifts the pattern, so that shadows
 * add up. */
static vfloat dither_threshold(const tile_state *tile, uint32_t cell) {
    const int32_t shift = (int32_t)(tile->item->order & 63), columns = tile->columns;
    const vint x = lane_x() + tile->x + (int32_t)cell % columns * CELL_WIDTH + shift;
    const vint y = lane_y() + tile->y + (int32_t)cell / columns * CELL_HEIGHT + shift / 2;
    vint rank = vi_splat(0);
    for (int bit = 0; bit < 3; bit++)
        rank = rank * 4 + ((x ^ y) >> bit & 1) * 2 + (y >> bit & 1);
    return (v_from_int(rank) + 0.5f) * (1.0f / 64);
}

/* Glass bends some light away, however clear it is. */
static vfloat shadow_alpha(const tile_state *tile, vfloat alpha) {
    const rastra_material *material = tile->item->key.material;
    return is_glass(material) ? alpha * (1 - 0.7f * min_float(material->lobes->transmission, 1)) : alpha;
}

INLINE vmask is_solid(const tile_state *tile, uint32_t cell, vfloat alpha, bool keeps_layers) {
    if (keeps_layers)
        return v_less(1 - alpha, v_splat(LEAST_TRANSMITTANCE));
    if (tile->pass->selection == SELECT_MODELS && tile->item->key.opacity == OPACITY_VARYING)
        return v_less(dither_threshold(tile, cell), shadow_alpha(tile, alpha));
    return v_at_most(v_splat(0.5f), alpha);
}

INLINE void settle(tile_state *tile, size_t number, vfloat alpha, bool keeps_layers) {
    const pending_fragments pending = tile->pending.items[number];
    visibility_block *block = block_at(tile, pending.cell, pending.sample);
    const vfloat depth = tile->pending.depths[number];
    const vint id = vi_splat((int32_t)pending.id);
    const vmask lanes = mask_from_bits(pending.lanes);

    /* The stencil wants a layer for each fragment that is there, and none may hide another. */
    if (tile->pass->stencil)
        alpha *= TINY;
    const vmask solid = is_solid(tile, pending.cell, alpha, keeps_layers);
    draw_opaque(tile, block, lanes & solid, depth, id);
    const vmask partial = lanes & mask_not(solid) & v_positive(alpha);
    if (keeps_layers && mask_any(partial))
        add_to_layers(tile, (sample_address){pending.cell, pending.sample, tile->pass->samples},
                      mask_bits(partial), (layer_block){.depth = depth, .alpha = alpha, .id = id});
}

/* Leaves them in the batch's fourth result. */
static void find_alphas(tile_state *tile, alpha_queue *queue) {
    shading_batch *batch = &tile->batch;
    const bool cut_out = tile->item->key.opacity == OPACITY_CUT_OUT;
    fill_out_vector(queue->planes, queue->count);
    fill_out_vector(queue->position, queue->count);
    batch->surface = &tile->space->surfaces.items[queue->surface];
    batch->vectors = divide_up(queue->count, LANES);
    place_fragments(tile, queue->position);
    if (batch->surface->shader) { /* there is no telling what its alpha depends on */
        interpolate(tile, queue->planes);
        shade(batch, COLOR_ENCODED);
    } else {
        interpolate_for_alpha(tile, queue->planes, cut_out);
        find_alpha(batch);
    }
}

static void test_queue(tile_state *tile, alpha_queue *queue) {
    find_alphas(tile, queue);
    const bool keeps_layers =
        tile->item->key.opacity != OPACITY_CUT_OUT && tile->pass->purpose != PURPOSE_DEPTH;
    const float *next = floats_of(tile->batch.result[3]);
    for (const pending_group *group = queue->groups; group < queue->groups + queue->group_count; group++) {
        const vfloat alpha = v_saturate(v_expand(mask_from_bits(group->lanes), next));
        next += __builtin_popcount(group->lanes);
        for (size_t number = group->first; number < group->first + group->count; number++)
            settle(tile, number, alpha, keeps_layers);
    }
    queue->count = queue->group_count = 0;
}

/* Drops what the meshlet's own earlier fragments have hidden since. Ties are left for `settle`. */
INLINE unsigned retest_depth(const tile_state *tile, size_t number) {
    pending_fragments *pending = &tile->pending.items[number];
    const vfloat held = block_at(tile, pending->cell, pending->sample)->depth;
    return pending->lanes &= mask_bits(v_at_most(held, tile->pending.depths[number]));
}

/* A cut-out is tested at every sample, which gives it smooth edges under MSAA. A blended surface has one
 * alpha for each pixel, as it has one colour, unless it is thin. The rasterizers list a cell's samples in a
 * row. */
INLINE pending_group next_group(const tile_state *tile, uint32_t first, bool per_sample) {
    const pending_fragments *pending = tile->pending.items;
    pending_group group = {.first = first, .count = 1, .lanes = retest_depth(tile, first)};
    for (size_t next = first + 1; !per_sample && next < tile->pending.count; next++, group.count++) {
        if (pending[next].cell != pending[first].cell || pending[next].id != pending[first].id)
            break;
        group.lanes |= retest_depth(tile, next);
    }
    return group;
}

/* The usual cut-out needs none of that: it has one surface, no groups and no layers. */
INLINE void test_plain_cut_out(tile_state *tile, size_t samples) {
    const pending_list list = tile->pending;
    visibility_block *const blocks = tile->blocks;
    alpha_queue queue;
    queue.surface = tile->surface[SIDE_FRONT];
    for (size_t first = 0, end = 0; first < list.count; first = end) {
        size_t count = 0;
        for (; end < list.count && count <= BATCH_SIZE - LANES; end++) {
            pending_fragments *pending = &list.items[end];
            const size_t sample = samples == 1 ? 0 : pending->sample;
            const unsigned lanes = pending->lanes &=
                mask_bits(v_at_most(blocks[pending->cell * samples + sample].depth, list.depths[end]));
            const packed_xy position =
                packed_add(cell_corner(tile, pending->cell), tile->sample_offsets[sample]);
            vi_store(&queue.planes[count], planes_of_ids(vi_splat((int32_t)pending->id)));
            vi_store(&queue.position[count], vi_compress(mask_from_bits(lanes), position.word));
            count += (size_t)__builtin_popcount(lanes);
        }
        if (!(queue.count = count))
            continue;
        find_alphas(tile, &queue);
        const float *next = floats_of(tile->batch.result[3]);
        for (size_t number = first; number < end; number++) {
            const pending_fragments pending = list.items[number];
            const vmask lanes = mask_from_bits(pending.lanes);
            draw_opaque(tile, &blocks[pending.cell * samples + (samples == 1 ? 0 : pending.sample)],
                        lanes & v_at_most(v_splat(0.5f), v_expand(lanes, next)), list.depths[number],
                        vi_splat((int32_t)pending.id));
            next += __builtin_popcount(pending.lanes);
        }
    }
}

static void test_any_surface(tile_state *tile) {
    const bool per_sample = tile->item->key.opacity == OPACITY_CUT_OUT || tile->pass->samples == 1;
    alpha_queue queues[2]; /* a shader may tell back faces from front ones */
    for (face_side side = SIDE_FRONT; side <= SIDE_BACK; side++) {
        queues[side].count = queues[side].group_count = 0;
        queues[side].surface = tile->surface[side];
    }
    for (uint32_t number = 0; number < tile->pending.count;) {
        const pending_fragments pending = tile->pending.items[number];
        const uint32_t surface = planes_word(tile, pending.id, PLANES_SURFACE);
        const pending_group group = next_group(tile, number, per_sample || (int32_t)surface & THIN_BIT);
        number += group.count;

        alpha_queue *queue = &queues[(surface & INT32_MAX) != tile->surface[SIDE_FRONT]];
        const packed_xy position =
            packed_add(cell_corner(tile, pending.cell), tile->sample_offsets[pending.sample]);
        vi_store(&queue->planes[queue->count], planes_of_ids(vi_splat((int32_t)pending.id)));
        vi_store(&queue->position[queue->count], vi_compress(mask_from_bits(group.lanes), position.word));
        queue->count += (size_t)__builtin_popcount(group.lanes);
        queue->groups[queue->group_count] = group;
        queue->group_count += group.lanes != 0;
        if (queue->count > BATCH_SIZE - LANES)
            test_queue(tile, queue);
    }
    for (face_side side = SIDE_FRONT; side <= SIDE_BACK; side++)
        if (queues[side].count)
            test_queue(tile, &queues[side]);
}

void test_alpha(tile_state *tile) {
    const bool plain = tile->item->key.opacity == OPACITY_CUT_OUT && !tile->pass->stencil &&
                       tile->surface[SIDE_FRONT] == tile->surface[SIDE_BACK];
    if (!plain)
        test_any_surface(tile);
    else if (tile->pass->samples == 1)
        test_plain_cut_out(tile, 1);
    else
        test_plain_cut_out(tile, (size_t)tile->pass->samples);
    tile->pending.count = 0;
}
