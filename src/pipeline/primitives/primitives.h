/* Stages 2 to 4: from meshlets to primitives on the screen. */
#ifndef PIPELINE_PRIMITIVES_PRIMITIVES_H
#define PIPELINE_PRIMITIVES_PRIMITIVES_H

#include "pipeline/tile.h"

/* cull.simd.c. False if memory ran out. */
bool cull_meshlets(const render_pass *pass, workspace *space, uint32_t item_number, range meshlets,
                   meshlet_bin *bin) PER_ISA(cull_meshlets);

/* tile_rows.simd.c: adds the meshlet once for each row of tiles, with a box that fits it there. */
bool bin_by_tile_rows(const render_pass *pass, vertex_stage *vertices, binned_meshlet whole, meshlet_bin *bin)
    PER_ISA(bin_by_tile_rows);

/* vertices.simd.c */
void vertices_to_eye(vertex_stage *vertices, const draw_item *item, const packed_meshlet *meshlet,
                     double time) PER_ISA(vertices_to_eye);
void vertices_to_screen(tile_state *tile) PER_ISA(vertices_to_screen);

/* vertex_shader.simd.c */
void run_vertex_shader(vertex_stage *vertices, const draw_item *item, double time) PER_ISA(run_vertex_shader);

/* assembly.simd.c: rasterizes the meshlet in hand, and lists its visible primitives. */
void draw_primitives(tile_state *tile) PER_ISA(draw_primitives);

#endif
