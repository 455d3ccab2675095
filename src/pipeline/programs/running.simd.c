/* Sets a machine up, and serves its texture lookups. */
#include "pipeline/programs/running.h"

#include "pipeline/programs/quantities.h"
#include "pipeline/shading/texturing.h"

typedef struct lookup_operands {
    const block *of[TEXTURE_OPERANDS];
    block spares[TEXTURE_OPERANDS];
} lookup_operands;

static void find_operands(const machine *m, const texture_call *call, texture_operand first, size_t count,
                          lookup_operands *found) {
    for (size_t i = first; i < first + count; i++)
        found->of[i] = operand_block(m, call->operands[i], &found->spares[i]);
}

INLINE vint clamp_level(const rastra_texture *texture, vint level) {
    return vi_min(vi_max(level, vi_splat(0)), vi_splat(texture->levels - 1));
}

static void measure(const rastra_texture *texture, size_t layers, const lookup_operands *operands,
                    batch_floats sizes[4]) {
    for (size_t i = 0; i < BLOCK_VECTORS; i++) {
        const vint level = clamp_level(texture, operands->of[TEXTURE_LEVEL]->words[i]);
        sizes[0][i] = (vfloat)size_at(texture->width, level);
        sizes[1][i] = (vfloat)size_at(texture->height, level);
        sizes[2][i] = (vfloat)size_at(texture->depth, level);
        sizes[3][i] = (vfloat)vi_splat((int32_t)max_size(layers, 1));
    }
}

/* Outside the texture, all four channels are 0. */
static void fetch(const texture_sampler *sampler, const lookup_operands *operands, size_t axes,
                  bool has_offset, batch_floats texels[4]) {
    for (size_t i = 0; i < BLOCK_VECTORS; i++) {
        const vint asked = operands->of[TEXTURE_LEVEL]->words[i],
                   level = clamp_level(sampler->texture, asked);
        const mip_shape shape = shape_of_level(sampler, level);
        const vint sizes[3] = {shape.width, shape.height, size_at(sampler->depth, level)};
        vint at[3] = {0};
        vmask inside = vi_equal(asked, level);
        for (size_t axis = 0; axis < axes; axis++) {
            const vint offset = has_offset ? operands->of[TEXTURE_OFFSET + axis]->words[i] : vi_splat(0);
            const vint wanted =
                (vint)((vuint)operands->of[TEXTURE_COORDINATE + axis]->words[i] + (vuint)offset);
            at[axis] = vi_min(vi_max(wanted, vi_splat(0)), sizes[axis] - 1);
            inside &= vi_equal(wanted, at[axis]);
        }

        const vint texel = vi_gather(sampler->chain->texels, texel_index(shape, at[0], at[1], at[2]));
        for (int k = 0; k < 4; k++)
            texels[k][i] = v_or_zero(inside, v_from_int(texel >> 8 * k & 0xff) / 255);
    }
}

/* The sampler goes by derivatives alone. Level n is a step of 2^n texels along u. */
static void make_derivatives(const texture_sampler *sampler, const block *level, map_lookup *asked) {
    for (size_t k = 0; k < 6; k++) {
        vfloat *made = asked->derivative[k / 2][k % 2];
        for (size_t i = 0; i < BLOCK_VECTORS; i++)
            made[i] = k ? v_splat(0)
                        : v_exp2(v_clamp(level->floats[i], -1, MAX_TEXTURE_LEVELS)) / (float)sampler->width;
        asked->lookup.derivative[k / 2][k % 2] = made;
    }
}

/* An offset counts texels of the finer level that is read. */
static void add_offsets(const texture_sampler *sampler, const lookup_operands *operands, size_t axes,
                        map_lookup *asked) {
    const float sizes[3] = {(float)sampler->width, (float)sampler->height, (float)sampler->depth};
    texture_lookup *lookup = &asked->lookup;
    for (size_t i = 0; i < BLOCK_VECTORS; i++) {
        vfloat squares[2] = {v_splat(0), v_splat(0)};
        for (size_t k = 0; k < 2 * axes; k++) {
            const vfloat step = lookup->derivative[k / 2][k % 2][i] * sizes[k / 2];
            squares[k % 2] += step * step;
        }
        const vfloat footprint =
            v_clamp(v_sqrt(v_max(squares[0], squares[1])) * 1.001f, 1, (float)(1 << sampler->last_level));
        const vfloat texel_size = (vfloat)((vint)footprint & 0x7f800000); /* the power of two below */
        for (size_t axis = 0; axis < axes; axis++)
            asked->coordinate[axis][i] =
                lookup->coordinate[axis][i] +
                v_from_int(operands->of[TEXTURE_OFFSET + axis]->words[i]) * texel_size / sizes[axis];
    }
    for (size_t axis = 0; axis < axes; axis++)
        lookup->coordinate[axis] = asked->coordinate[axis];
}

static bool has_placement(const rastra_map *map) {
    bool has_one = map->rotate != 0;
    for (size_t i = 0; i < 3; i++)
        has_one |= map->offset[i] != 0 || (map->scale[i] != 0 && map->scale[i] != 1);
    return has_one;
}

static texel_channels channels_of(const texture_call *call) {
    const bool green_or_blue = call->results[1] || call->results[2];
    if (call->results[3])
        return green_or_blue || call->results[0] ? CHANNELS_RGBA : CHANNEL_ALPHA;
    return green_or_blue ? CHANNELS_RGB : CHANNEL_RED;
}

static void filter(const machine *m, const texture_call *call, uint32_t number, const rastra_map *map,
                   lookup_operands *operands, batch_floats texels[4]) {
    texture_sampler sampler = sampler_of(map, false);
    if (((const draw_item *)m->textures)->program->samplers[number].is_cube) /* no face wraps round to its
                                                                                other side */
        sampler.wrap[0] = sampler.wrap[1] = RASTRA_WRAP_CLAMP;
    const size_t axes = sampler.depth > 1 ? 3 : 2;
    map_lookup asked;
    asked.lookup = (texture_lookup){.vectors = BLOCK_VECTORS};
    find_operands(m, call, TEXTURE_DX, axes, operands);
    find_operands(m, call, TEXTURE_DY, axes, operands);
    for (size_t axis = 0; axis < axes; axis++) {
        asked.lookup.coordinate[axis] = operands->of[TEXTURE_COORDINATE + axis]->floats;
        asked.lookup.derivative[axis][0] = operands->of[TEXTURE_DX + axis]->floats;
        asked.lookup.derivative[axis][1] = operands->of[TEXTURE_DY + axis]->floats;
    }

    if (has_placement(map)) {
        const surface_map placed = surface_map_of(map, false);
        place_lookup(&placed, &asked);
    }
    if (call->kind == LOOKUP_AT_LEVEL) {
        sampler.most_taps = 1;
        make_derivatives(&sampler, operands->of[TEXTURE_LEVEL], &asked);
    }
    if (call->has_offset)
        add_offsets(&sampler, operands, axes, &asked);

    texel_places places;
    places.sampler = NULL;
    sample_texture(&sampler, &asked.lookup, channels_of(call), &places, texels);
}

/* A sampler with no texture is one black texel. */
static void look_up_in(const machine *m, const texture_call *call, uint32_t number, int32_t layer,
                       batch_floats texels[4]) {
    const draw_item *item = m->textures;
    const bool exists = number < item->program->linked->sampler_count;
    const rastra_map *map = exists ? map_of_sampler(item, number, (size_t)max_int(layer, 0)) : NULL;
    if (!map || first_whole_level(texture_chain(map->texture)) > 0) {
        for (size_t k = 0; k < 4; k++)
            for (size_t i = 0; i < BLOCK_VECTORS; i++)
                texels[k][i] =
                    call->kind == LOOKUP_SIZE ? (vfloat)vi_splat(1) : v_splat(k == 3 ? 1.0f : 0.0f);
        return;
    }

    lookup_operands operands;
    const size_t axes = map->texture->depth > 1 ? 3 : 2;
    find_operands(m, call, TEXTURE_LEVEL, 1 + axes, &operands);
    find_operands(m, call, TEXTURE_OFFSET, call->has_offset ? axes : 0, &operands);
    if (call->kind == LOOKUP_SIZE) {
        measure(map->texture, item->program->samplers[number].count, &operands, texels);
    } else if (call->kind == LOOKUP_TEXEL) {
        const texture_sampler sampler = sampler_of(map, false);
        fetch(&sampler, &operands, axes, call->has_offset, texels);
    } else {
        filter(m, call, number, map, &operands, texels);
    }
}

/* Each texture that some lane names is read for the whole block, and gives its texels to those lanes. */
static void look_up_in_each(const machine *m, const texture_call *call, batch_floats texels[4]) {
    lookup_operands operands;
    find_operands(m, call, TEXTURE_SAMPLER, 2, &operands);
    const block *samplers = operands.of[TEXTURE_SAMPLER], *layers = operands.of[TEXTURE_LAYER];
    unsigned done[BLOCK_VECTORS] = {0};
    for (size_t vector = 0; vector < BLOCK_VECTORS;) {
        if (done[vector] == ALL_LANES) {
            vector++;
            continue;
        }

        const size_t lane = vector * LANES + (size_t)first_lane(~done[vector]);
        batch_floats own[4];
        look_up_in(m, call, (uint32_t)samplers->lanes[lane], layers->lanes[lane], own);
        for (size_t i = vector; i < BLOCK_VECTORS; i++) {
            const vmask same = vi_equal(samplers->words[i], vi_splat(samplers->lanes[lane])) &
                               vi_equal(layers->words[i], vi_splat(layers->lanes[lane]));
            for (size_t k = 0; k < 4; k++)
                if (call->results[k])
                    texels[k][i] = done[i] ? v_select(same, own[k][i], texels[k][i]) : own[k][i];
            done[i] |= mask_bits(same);
        }
    }
}

static void look_up(const machine *m, const texture_call *call) {
    batch_floats texels[4];
    if (call->has_one_texture)
        look_up_in(m, call, first_lane_of(m, call->operands[TEXTURE_SAMPLER]),
                   (int32_t)first_lane_of(m, call->operands[TEXTURE_LAYER]), texels);
    else
        look_up_in_each(m, call, texels);

    for (size_t k = 0; k < 4; k++)
        if (call->results[k])
            memcpy(&m->registers[call->results[k]], texels[k], sizeof(block));
}

bool start_stage(running_stage *run, const draw_item *item, size_t kernel_number, workspace *space) {
    const linked_stage *stage = &item->program->linked->stages[kernel_number];
    const size_t blocks = (size_t)stage->kernel->register_count + stage->kernel->memory_size;
    space->failed |= !RESERVE_VECTORS(&space->machine_blocks, blocks * sizeof(block));
    if (space->failed)
        return false;

    block *registers = (block *)space->machine_blocks.items;
    *run = (running_stage){.machine = {.kernel = stage->kernel,
                                       .registers = registers,
                                       .memory = registers + stage->kernel->register_count,
                                       .table = item->tables + stage->table_start,
                                       .work_limit = item->program->work_limit,
                                       .sample = look_up,
                                       .textures = item},
                           .stage = stage,
                           .space = space};
    return true;
}
