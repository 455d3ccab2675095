/* Blends the cells whose fragments came out of order, as an A-buffer does (Carpenter, 1984). The fragments
 * are shaded in the order of their ranks, and put into slots. Each sample's are then sorted by depth alone.
 */
#include "pipeline/blending/layer_stack.h"
#include "pipeline/blending/slot_order.h"

/* Layers in a row that are in one colour space. */
typedef struct layer_run {
    blended_layers layers; /* the transmittance is of all the layers so far */
    vfloat reaching;       /* the transmittance before it */
    vmask linear;
} layer_run;

/* As if there were nothing before it. */
INLINE v4 lay_run_over(const layer_run *run, v4 behind) {
    const vfloat scale = 1 / run->reaching;
    const blended_layers own = {v3_scale(run->layers.color, scale), run->layers.transmittance * scale};
    return lay_over(own, run->linear, behind);
}

/* A run that is over, in some lanes. */
typedef struct ended_run {
    layer_run run;
    vmask lanes;
} ended_run;

/* The slots of the bin in hand. */
typedef struct slot_table {
    vint *farness; /* slot s has those from s * color_samples */
    /* One for each lane of each slot, or one a slot if the surfaces are plain. The alpha's sign is set if it
     * is in linear light. */
    float4 *colors;
    vint *order; /* room for one list */
    ended_run *ended;
} slot_table;

/* Lanes that have no fragment read colour 0, which is clear, and write to a spare one. */
enum { SPARE_COLOR = 1, FIRST_COLOR = LANES };

static slot_table table_of(const tile_state *tile, size_t slots) {
    vint *farness = (vint *)tile->space->slots.items;
    vint *order = farness + slots * (size_t)tile->pass->color_samples;
    return (slot_table){farness, tile->space->kept_colors.items, order,
                        (ended_run *)(void *)(order + slots + ORDER_SLACK)};
}

/* Neighbouring triangles share a slot, since they have no lane in common. */
INLINE size_t take_slot(cell_slots *slots, unsigned lanes) {
    const bool is_taken = slots->taken & lanes;
    const uint32_t end = slots->end + is_taken;
    slots->taken = (uint16_t)((slots->taken & (is_taken - 1u)) | lanes);
    slots->end = end;
    return end - 1;
}

/* The colours are still packed, so it is their places that are packed to match. */
INLINE void keep_colors(slot_table table, size_t slot, const layer_chunk *chunk, shaded_lanes shaded,
                        bool is_linear) {
    vfloat channels[4];
    UNROLLED
    for (size_t i = 0; i < 4; i++)
        channels[i] = v_load(&chunk->color[i][shaded.at]);
    if (is_linear)
        channels[3] = -channels[3];

    const size_t first = FIRST_COLOR + slot * LANES;
    if (shaded.lanes == ALL_LANES) {
        v_store_float4s_in_a_row(&table.colors[first], channels);
        return;
    }
    const vint places = vi_compress_bits(shaded.lanes, vi_lane_numbers() + (int32_t)first);
    const vmask is_own = mask_before(0, (size_t)__builtin_popcount(shaded.lanes));
    v_store_records(table.colors, vi_select(is_own, places, vi_splat(SPARE_COLOR)), 1, channels);
}

INLINE void keep_depth(slot_table table, size_t slot, size_t sample, unsigned lanes, vfloat depth,
                       sample_counts counts) {
    vint *farness = &table.farness[slot * (size_t)counts.color + sample];
    *farness = vi_select(mask_from_bits(lanes), farness_of(depth), *farness);
}

/* Keeps the chunk's blocks of one cell, from `first` on. */
INLINE void keep_cell(const tile_state *tile, slot_table table, size_t first, sample_counts counts) {
    layer_stack *const stack = tile->layers;
    const layer_chunk *const chunk = &stack->chunk;
    const covered_block *blocks = &chunk->blocks[first];
    const listed_primitive *primitive = &tile->space->listed.items[blocks->primitive];
    const bool thin = counts.color > 1 && chunk->is_thin[first];

    size_t slot = 0;
    for (size_t sample = 0; sample < (size_t)counts.color; sample++) {
        const shaded_lanes shaded = chunk->shaded[first + sample];
        if (thin && !shaded.lanes)
            continue;
        if (thin || sample == 0) {
            slot = take_slot(&stack->lists.slots[blocks->cell], shaded.lanes);
            keep_colors(table, slot, chunk, shaded, primitive->way == WAY_LINEAR_STREAM);
        }
        const vfloat depth = listed_depth(tile, primitive, blocks->cell, (int)sample).depth;
        keep_depth(table, slot, sample, blocks[sample].lanes, depth, counts);
    }
}

/* Where all the surfaces are plain, a slot has one of them, and one colour. This keeps all the blocks of one
 * primitive, and returns where they end. */
INLINE size_t keep_plain_primitive(const tile_state *tile, slot_table table, size_t first,
                                   sample_counts counts) {
    layer_stack *const stack = tile->layers;
    const layer_chunk *const chunk = &stack->chunk;
    const uint32_t number = chunk->blocks[first].primitive;
    const listed_primitive *primitive = &tile->space->listed.items[number];
    const listed_sample first_sample = sample_of_listed(tile, primitive, 0);
    const uint32_t surface = primitive->surface;

    const size_t at = chunk->shaded[first].at;
    const float alpha = primitive->way == WAY_LINEAR_STREAM ? -chunk->color[3][at] : chunk->color[3][at];
    const float4 color = {{chunk->color[0][at], chunk->color[1][at], chunk->color[2][at], alpha}};

    const size_t count = chunk->count;
    for (; first < count && chunk->blocks[first].primitive == number; first += (size_t)counts.color) {
        const covered_block *blocks = &chunk->blocks[first];
        const listed_sample moved = move_to_cell(tile, first_sample, blocks->cell);
        cell_slots *slots = &stack->lists.slots[blocks->cell];
        slots->taken |= slots->surface == surface ? 0 : ALL_LANES;
        slots->surface = surface;

        const size_t slot = take_slot(slots, lanes_of_cell(blocks, counts));
        table.colors[FIRST_COLOR + slot] = color;
        for (size_t sample = 0; sample < (size_t)counts.color; sample++)
            keep_depth(table, slot, sample, blocks[sample].lanes, depth_of_sample(tile, &moved, sample).depth,
                       counts);
    }
    return first;
}

INLINE void keep_chunk(const tile_state *tile, slot_table table, sample_counts counts) {
    const size_t count = tile->layers->chunk.count;
    if (tile->layers->lists.are_plain)
        for (size_t first = 0; first < count;)
            first = keep_plain_primitive(tile, table, first, counts);
    else
        for (size_t first = 0; first < count; first += (size_t)counts.color)
            keep_cell(tile, table, first, counts);
}

/* Fills the chunk from the first of those blocks on, and returns where it stopped. More may be hidden by now
 * than when they were drawn. */
INLINE size_t choose_blocks(const tile_state *tile, range blocks, sample_counts counts) {
    layer_chunk *const chunk = &tile->layers->chunk;
    const covered_block *const dealt = tile->space->coverage.items;
    if (!tile->has_depth)
        return take_blocks(chunk, dealt, blocks, counts);

    size_t i = blocks.begin, count = 0;
    for (; i < blocks.end && count < CHUNK_CELLS * (size_t)counts.color; i += (size_t)counts.color) {
        for (int sample = 0; sample < counts.color; sample++) {
            covered_block block = dealt[i + (size_t)sample];
            const listed_primitive *primitive = &tile->space->listed.items[block.primitive];
            keep_seen(&block, block_at(tile, block.cell, sample),
                      listed_depth(tile, primitive, block.cell, sample));
            chunk->blocks[count + (size_t)sample] = block;
        }
        count += (lanes_of_cell(&chunk->blocks[count], counts) != 0) * (size_t)counts.color;
    }
    chunk->count = count;
    return i;
}

INLINE void fill_slots(tile_state *tile, range blocks, slot_table table, sample_counts counts) {
    while (blocks.begin < blocks.end) {
        blocks.begin = choose_blocks(tile, blocks, counts);
        shade_chunk(tile, &tile->layers->chunk);
        keep_chunk(tile, table, counts);
    }
}

bool fill_lists(tile_state *tile, size_t number) {
    workspace *space = tile->space;
    const list_bin *bin = &tile->layers->lists.bins[number];
    const size_t slots = bin->slots, samples = (size_t)tile->pass->color_samples;
    if (!RESERVE_VECTORS(&space->slots, slots * ((samples + 1) * sizeof(vint) + sizeof(ended_run)) +
                                            ORDER_SLACK * sizeof(vint)) ||
        !ARRAY_RESERVE(&space->kept_colors, FIRST_COLOR + slots * LANES) ||
        !ARRAY_RESERVE(&space->sort_keys, 2 * slots))
        return false;

    const slot_table table = table_of(tile, slots);
    table.colors[0] = (float4){{0}};
    for (size_t i = 0; i < slots * samples; i++)
        table.farness[i] = vi_splat(NO_FRAGMENT);

    const range blocks = {number ? bin[-1].end_of_blocks : 0, bin->end_of_blocks};
    WITH_SAMPLE_COUNTS(fill_slots, tile, blocks, table);
    return !space->failed;
}

/* From the numbers of a list's slots to where their colours are. */
INLINE const float4_places *place_colors(vint *order, size_t first_slot, size_t count, size_t per_slot) {
    const vint first_color =
        (vi_lane_numbers() & (int32_t)(per_slot - 1)) + (int32_t)(FIRST_COLOR + first_slot * per_slot);
    for (size_t i = 0; i < count; i++) {
        const vint numbers = vi_shift_left(order[i], __builtin_ctzll(per_slot)) + first_color;
        const vmask is_empty = vi_equal(order[i], vi_splat(NO_FRAGMENT));
        order[i] = vi_select(is_empty, vi_splat(0), numbers) * (int32_t)sizeof(float4);
    }
    return (const float4_places *)(void *)order;
}

static v4 blend_in_one_space(slot_table table, const float4_places *places, size_t count, bool is_linear,
                             v4 behind) {
    blended_layers layers = no_layers();
    for (size_t i = 0; i < count; i++) {
        vfloat rgba[4];
        v_load_float4s(table.colors, &places[i], rgba);
        blend_under(&layers, (v3){rgba[0], rgba[1], rgba[2]}, v_abs(rgba[3]), v_splat(LEAST_TRANSMITTANCE));
    }
    return lay_over(layers, mask_from_bits(is_linear ? ALL_LANES : 0), behind);
}

/* A run ends where a layer of the other space shows. The runs then lie over one another from far to near. */
static v4 blend_in_runs(slot_table table, const float4_places *places, size_t count, v4 behind) {
    layer_run run = {no_layers(), v_splat(1), mask_from_bits(0)};
    size_t ended_count = 0;
    for (size_t i = 0; i < count; i++) {
        vfloat rgba[4];
        v_load_float4s(table.colors, &places[i], rgba);
        const vfloat alpha = v_abs(rgba[3]), before = run.layers.transmittance;
        const vmask shows = v_less(before * (1 - alpha), before);
        const vmask switches = shows & (run.linear ^ vi_less((vint)rgba[3], vi_splat(0)));
        const vmask ends = switches & v_less(before, run.reaching);
        if (mask_any(ends)) {
            table.ended[ended_count++] = (ended_run){run, ends};
            run.layers.color = v3_select(ends, v3_zero(), run.layers.color);
            run.reaching = v_select(ends, before, run.reaching);
        }
        run.linear ^= switches;
        blend_under(&run.layers, (v3){rgba[0], rgba[1], rgba[2]}, alpha, v_splat(LEAST_TRANSMITTANCE));
    }

    behind = lay_run_over(&run, behind);
    while (ended_count) {
        const ended_run *last = &table.ended[--ended_count];
        const v4 both = lay_run_over(&last->run, behind);
        behind = (v4){v3_select(last->lanes, both.rgb, behind.rgb), v_select(last->lanes, both.a, behind.a)};
    }
    return behind;
}

v4 blend_list(const tile_state *tile, size_t cell, int sample, v4 behind) {
    const cell_slots slots = tile->layers->lists.slots[cell];
    const slot_table table = table_of(tile, tile->layers->lists.bins[slots.bin].slots);
    const size_t samples = (size_t)tile->pass->color_samples;
    const slot_list list = {&table.farness[slots.first * samples + (size_t)sample], samples,
                            slots.end - slots.first};
    const size_t count = sort_slots(&list, table.order, tile->space->sort_keys.items);
    const float4_places *places =
        place_colors(table.order, slots.first, count, tile->layers->lists.are_plain ? 1 : LANES);
    if (tile->layers->lists.ways == WAY_LISTS)
        return blend_in_runs(table, places, count, behind);
    return blend_in_one_space(table, places, count, tile->layers->lists.ways == WAY_LINEAR_STREAM, behind);
}
