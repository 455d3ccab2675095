/* Stage 9: from a shaded tile to the target. */
#ifndef PIPELINE_OUTPUT_OUTPUT_H
#define PIPELINE_OUTPUT_OUTPUT_H

#include "pipeline/tile.h"

/* blend.simd.c: leaves the finished pixels of each cell that has layers in the colour of its first block. */
void blend_layers(tile_state *tile) PER_ISA(blend_layers);

/* sky.simd.c */
void paint_sky(tile_state *tile) PER_ISA(paint_sky);

/* kept_planes.simd.c. The first turns a value of the depth plane into one of the visibility buffer. */
float kept_depth(const render_pass *pass, float distance) PER_ISA(kept_depth);
void load_kept_depth(tile_state *tile) PER_ISA(load_kept_depth);
void load_kept_colors(tile_state *tile) PER_ISA(load_kept_colors);

/* stencil.simd.c. False if memory ran out. */
bool update_stencil(const tile_state *tile) PER_ISA(update_stencil);

/* resolve.simd.c */
void resolve_tile(const tile_state *tile) PER_ISA(resolve_tile);
void resolve_empty_tile(const tile_state *tile) PER_ISA(resolve_empty_tile);

/* data_planes.simd.c */
void write_data_planes(const tile_state *tile) PER_ISA(write_data_planes);
void clear_data_planes(const tile_state *tile) PER_ISA(clear_data_planes);
void write_depth_map(const tile_state *tile) PER_ISA(write_depth_map);

/* Where the tile's corner lies in the target. */
INLINE int target_x(const tile_state *tile) {
    return tile->x - tile->pass->region.x + tile->pass->input->target_x;
}
INLINE int target_y(const tile_state *tile) {
    return tile->y - tile->pass->region.y + tile->pass->input->target_y;
}

#endif
