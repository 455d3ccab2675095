/* Stage 9: from a shaded tile to the target. */
#ifndef PIPELINE_OUTPUT_OUTPUT_H
#define PIPELINE_OUTPUT_OUTPUT_H

#include "pipeline/tile.h"

/* resolve.simd.c */
void resolve_tile(const tile_state *tile) PER_ISA(resolve_tile);
void resolve_empty_tile(const tile_state *tile) PER_ISA(resolve_empty_tile);

/* data_planes.simd.c */
void write_data_planes(const tile_state *tile) PER_ISA(write_data_planes);
void write_depth_map(const tile_state *tile) PER_ISA(write_depth_map);

#endif
