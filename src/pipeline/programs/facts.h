/* What the compiler has found out about a program decides its way through the pipeline. */
#ifndef PIPELINE_PROGRAMS_FACTS_H
#define PIPELINE_PROGRAMS_FACTS_H

#include "pipeline/draw_items.h"

static inline bool has_stage(const draw_item *item, size_t stage) {
    return item->program && item->program->linked->stages[stage].kernel;
}

/* Patches. */

static inline bool draws_patches(const draw_item *item) {
    const bool takes_them =
        has_stage(item, RASTRA_STAGE_TESS_EVALUATION) || has_stage(item, RASTRA_STAGE_GEOMETRY);
    return takes_them && item->mesh->vertex_map && item->mesh->vertex_map->patch_size;
}

static inline size_t patch_count(const rastra_mesh *mesh) {
    return (size_t)mesh->counts[RASTRA_POINTS] / mesh->vertex_map->patch_size;
}

/* So many take the place of a meshlet. */
static inline size_t patches_in_group(size_t patch_size) {
    return min_size(MESHLET_SIZE, MESHLET_VERTICES / patch_size);
}

/* Of each primitive that the vertex shader gets. */
static inline size_t source_corners(const draw_item *item) {
    return draws_patches(item) ? item->mesh->vertex_map->patch_size : 3 - (size_t)item->instance->part->kind;
}

/* Order. A stage that makes primitives numbers those that come from one, and appends that to its number. */

enum { TESSELLATION_BITS = 13 };

static inline int emission_bits(const stage_layout *geometry_layout) {
    int bits = 0;
    while (most_emitted(geometry_layout) > 1u << bits)
        bits++;
    return bits;
}

static inline int generated_bits(const rastra_program *program) {
    const linked_stage *stages = program ? program->linked->stages : NULL;
    if (!stages)
        return 0;
    return (stages[RASTRA_STAGE_TESS_EVALUATION].kernel ? TESSELLATION_BITS : 0) +
           emission_bits(&stages[RASTRA_STAGE_GEOMETRY].layout);
}

/* Of the primitives that reach the rasterizer. */
static inline rastra_primitive final_kind(const draw_item *item) {
    if (has_stage(item, RASTRA_STAGE_GEOMETRY)) {
        const primitive_layout output = item->program->linked->stages[RASTRA_STAGE_GEOMETRY].layout.output;
        return output == LAYOUT_POINTS       ? RASTRA_POINTS
               : output == LAYOUT_LINE_STRIP ? RASTRA_LINES
                                             : RASTRA_TRIANGLES;
    }
    if (has_stage(item, RASTRA_STAGE_TESS_EVALUATION))
        return (rastra_primitive)(3 -
                                  tessellated_corners(
                                      &item->program->linked->stages[RASTRA_STAGE_TESS_EVALUATION].layout));
    return item->instance->part->kind;
}

/* Fragments. */

static inline bool uses_program_alpha(const draw_item *item) {
    const rastra_alpha_mode mode = item->key.material->alpha_mode;
    return mode == RASTRA_ALPHA_MASK || mode == RASTRA_ALPHA_BLEND;
}

/* The least that tells whether a fragment is there. */
static inline size_t test_kernel_of(const draw_item *item) {
    return uses_program_alpha(item) || !has_stage(item, FRAGMENT_TEST) ? RASTRA_STAGE_FRAGMENT
                                                                       : FRAGMENT_TEST;
}

/* A cut-out is tested when it is drawn, and shaded later if it is seen. Where the test is most of a long
 * shader, it goes with the blended surfaces instead, which are shaded once. */
static inline opacity_kind opacity_of_program(const draw_item *item) {
    enum { SHORT_SHADER = 40 };
    const linked_program *linked = item->program->linked;
    if (item->key.material->alpha_mode == RASTRA_ALPHA_BLEND)
        return OPACITY_VARYING;
    if (!linked->is_complete || !(linked->discards || linked->writes_depth || uses_program_alpha(item)))
        return OPACITY_SOLID;

    const kernel *test = linked->stages[test_kernel_of(item)].kernel;
    const bool is_costly =
        test->has_loops ||
        (test->work > SHORT_SHADER && 2 * test->work > linked->stages[RASTRA_STAGE_FRAGMENT].kernel->work);
    return is_costly && !linked->writes_depth ? OPACITY_VARYING : OPACITY_CUT_OUT;
}

static inline bool writes_depth(const draw_item *item) {
    return item->program && item->program->linked->writes_depth && item->key.opacity == OPACITY_CUT_OUT;
}

/* Whether its fragments are tested even where they are hidden. Its depth may be unknown until then. And
 * whether a frame meets a loop that does not end must not depend on the order of drawing. */
static inline bool tests_hidden(const draw_item *item) {
    return item->program && item->key.opacity != OPACITY_SOLID &&
           (writes_depth(item) || item->program->linked->stages[test_kernel_of(item)].kernel->has_loops);
}

#endif
