/* Stages 2 to 4: from meshlets to primitives on the screen. */
#ifndef PIPELINE_PRIMITIVES_PRIMITIVES_H
#define PIPELINE_PRIMITIVES_PRIMITIVES_H

#include "pipeline/primitives/vertex_stage.h"

/* cull.simd.c. Here and below, false means that memory ran out. */
bool cull_meshlets(const render_pass *pass, vertex_stage *vertices, uint32_t item_number, range meshlets,
                   meshlet_bin *bin) PER_ISA(cull_meshlets);

/* tile_rows.simd.c: assembles the meshlet's primitives, and adds it once for each row of tiles that they
 * reach. */
bool bin_by_tile_rows(const render_pass *pass, vertex_stage *vertices, binned_meshlet whole, meshlet_bin *bin)
    PER_ISA(bin_by_tile_rows);

/* vertices.simd.c */
void vertices_to_eye(vertex_stage *vertices, const render_pass *pass, const draw_item *item,
                     const packed_meshlet *meshlet) PER_ISA(vertices_to_eye);
void vertices_to_screen(vertex_stage *vertices, rastra_rect area, bool may_clip) PER_ISA(vertices_to_screen);

/* vertex_shader.simd.c */
void run_vertex_shader(vertex_stage *vertices, const draw_item *item, double time) PER_ISA(run_vertex_shader);

/* triangles.simd.c: adds the triangles in these lanes of each vector to the list, if they may be seen in the
 * area. */
bool assemble_triangles(const vertex_stage *vertices, const unsigned lanes[MESHLET_VECTORS],
                        primitive_list *list) PER_ISA(assemble_triangles);

/* strokes.simd.c: the same for all of a meshlet that is drawn as lines or points. */
bool assemble_strokes(const vertex_stage *vertices, primitive_list *list) PER_ISA(assemble_strokes);

INLINE bool assemble_meshlet(const vertex_stage *vertices, primitive_list *list) {
    if (!vertices->item->key.filled)
        return assemble_strokes(vertices, list);

    unsigned lanes[MESHLET_VECTORS];
    for (size_t i = 0; i < MESHLET_VECTORS; i++)
        lanes[i] = mask_bits(mask_before(i * LANES, vertices->meshlet->count));
    return assemble_triangles(vertices, lanes, list);
}

#endif
