/* Stages 2 to 4: from meshlets to primitives on the screen. */
#ifndef PIPELINE_PRIMITIVES_PRIMITIVES_H
#define PIPELINE_PRIMITIVES_PRIMITIVES_H

#include "pipeline/primitives/vertex_stage.h"

/* cull.simd.c. Here and below, false means that memory ran out. */
bool cull_meshlets(const render_pass *pass, vertex_stage *vertices, uint32_t item_number, range meshlets,
                   meshlet_bin *bin) PER_ISA(cull_meshlets);

/* The same for one meshlet, by the eye-space box around the vertices in hand. The bin must have room for it.
 */
void cull_by_vertices(const vertex_stage *vertices, uint32_t item_number, size_t meshlet, meshlet_bin *bin)
    PER_ISA(cull_by_vertices);

/* shaded_bins.simd.c: the same for an item that shades its vertices. That happens here, once. */
bool bin_shaded_meshlets(const render_pass *pass, vertex_stage *vertices, uint32_t item_number,
                         range meshlets, meshlet_bin *bin) PER_ISA(bin_shaded_meshlets);

/* tile_rows.simd.c: looks at the bin's meshlets from `first` on. One that spans many tiles has its primitives
 * assembled, and is binned once for each row of tiles that they reach. */
bool assemble_wide_meshlets(const render_pass *pass, vertex_stage *vertices, size_t first, meshlet_bin *bin)
    PER_ISA(assemble_wide_meshlets);

/* vertices.simd.c. The meshlet is one that has been binned. Loading is false if the worker has failed. */
bool load_vertices(vertex_stage *vertices, const render_pass *pass, const draw_item *item,
                   const packed_meshlet *meshlet) PER_ISA(load_vertices);
void vertices_to_screen(vertex_stage *vertices, rastra_rect area, bool may_clip) PER_ISA(vertices_to_screen);

/* vertex_function.simd.c. The first leaves its results in `shaded`, and the second takes a copy of those. */
void run_vertex_function(vertex_stage *vertices) PER_ISA(run_vertex_function);
void take_function_results(vertex_stage *vertices, const float *results) PER_ISA(take_function_results);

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
