/* The stages before the rasterizer. Each hands small groups of primitives to the next as it makes them, so
 * the memory that they need does not depend on how much they make.
 *
 *   meshlet -> vertex shader -> tessellation -> geometry shader -> shaded meshlet
 *
 * Where one group ends depends only on the primitives, never on the width of a block. */
#ifndef PIPELINE_PROGRAMS_STAGES_H
#define PIPELINE_PROGRAMS_STAGES_H

#include "pipeline/programs/running.h"
#include "pipeline/programs/tessellator.h"

enum { MOST_ROW_WORDS = OUTPUT_VARYINGS + MOST_VARYING_WORDS };
_Static_assert(MESHLET_SIZE % BLOCK_LANES == 0, "a group's arrays hold whole blocks");

typedef struct primitive_group {
    _Alignas(
        64) uint32_t words[MOST_ROW_WORDS][MESHLET_VERTICES]; /* as the stage that made it hands them on */
    uint32_t corners[MOST_PATCH_VERTICES][MESHLET_SIZE];
    uint32_t ids[MESHLET_SIZE]; /* of the mesh's primitives that they came from */
    uint32_t
        numbers[MESHLET_SIZE]; /* the same, followed by some bits for each stage that makes more of them */
    uint32_t inner_edges[MESHLET_SIZE];
    size_t vertex_count, count, corner_count;
} primitive_group;

/* One worker's room for all of it. */
typedef struct stage_buffers {
    primitive_group shaded, tessellated, emitted;
    _Alignas(64) uint32_t meshlet[(MOST_ROW_WORDS + 1) * MESHLET_VERTICES + VECTOR_SLACK];
    shaded_meshlet made;
    tessellation_pattern pattern;
} stage_buffers;

typedef struct stage_work stage_work;
/* Here and below, false means that the work is over: the worker has failed, or no more is wanted. */
typedef bool group_taker(stage_work *work, primitive_group *group);
typedef bool meshlet_taker(void *context, const shaded_meshlet *made);

struct stage_work {
    const render_pass *pass;
    const draw_item *item;
    workspace *space;
    stage_buffers *buffers;
    meshlet_origin origin; /* where the work starts; and then where the group in hand did */
    meshlet_taker *take;
    void *context;
};

/* Readies a group for a stage that has a lane for each primitive. */
INLINE void fill_out_primitives(primitive_group *group) {
    for (size_t i = 0; i < group->corner_count; i++)
        fill_out_block(group->corners[i], group->count);
    fill_out_block(group->ids, group->count);
}

/* An input of such a stage, for the primitives from `first` on. */
INLINE void load_primitive_input(const primitive_group *group, size_t first, const stage_input *input,
                                 block *to) {
    if (input->source == INPUT_VARYING && input->vertex < group->corner_count)
        gather_block(to, group->words[input->word], &group->corners[input->vertex][first]);
    else if (input->source == INPUT_PRIMITIVE_ID)
        memcpy(to, &group->ids[first], sizeof *to);
    else
        fill_block(to, input->source == INPUT_PATCH_SIZE ? (uint32_t)group->corner_count : 0);
}

INLINE void store_outputs(const running_stage *run, size_t first, primitive_group *group) {
    for (size_t word = 0; word < run->stage->words; word++)
        memcpy(&group->words[word][first], output_block(&run->machine, word), sizeof(block));
}

/* vertex_shading.simd.c, tessellation.simd.c and geometry_shading.simd.c */
bool shade_vertices(stage_work *work, group_taker *next) PER_ISA(shade_vertices);
bool tessellate_patches(stage_work *work, primitive_group *patches, group_taker *next)
    PER_ISA(tessellate_patches);
bool shade_geometry(stage_work *work, primitive_group *given, group_taker *next) PER_ISA(shade_geometry);

/* stages.simd.c: makes the item's meshlets from that origin on. Each lasts until the worker makes another. */
void make_meshlets(const render_pass *pass, const draw_item *item, workspace *space, meshlet_origin origin,
                   meshlet_taker *take, void *context) PER_ISA(make_meshlets);

#endif
