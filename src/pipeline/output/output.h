/* Stage 9: from a shaded tile to the target. */
#ifndef PIPELINE_OUTPUT_OUTPUT_H
#define PIPELINE_OUTPUT_OUTPUT_H

#include "pipeline/tile.h"

/* composite.simd.c: leaves the finished pixels of each cell that has layers in the colour of its first block.
 * False if memory ran out. */
bool composite_layers(tile_state *tile) PER_ISA(composite_layers);

/* sky.simd.c */
void paint_sky(tile_state *tile) PER_ISA(paint_sky);

/* kept_planes.simd.c */
void load_kept_depth(tile_state *tile) PER_ISA(load_kept_depth);
void load_kept_colors(tile_state *tile) PER_ISA(load_kept_colors);

/* resolve.simd.c */
void resolve_tile(const tile_state *tile) PER_ISA(resolve_tile);

/* data_planes.simd.c */
void write_data_planes(const tile_state *tile) PER_ISA(write_data_planes);
void clear_data_planes(const tile_state *tile) PER_ISA(clear_data_planes);
void write_depth_map(const tile_state *tile) PER_ISA(write_depth_map);

#endif
