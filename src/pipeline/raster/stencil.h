/* The stencil of a tile. It has one value for each pixel, and sees the fragments at the pixels' centres. */
#ifndef PIPELINE_RASTER_STENCIL_H
#define PIPELINE_RASTER_STENCIL_H

#include "pipeline/tile.h"

/* Takes the tile's values from the target, if that has any. False if memory ran out. */
bool load_stencil(tile_state *tile) PER_ISA(load_stencil);
void store_stencil(const tile_state *tile) PER_ISA(store_stencil);

/* Applies one state to the blocks of a run of draws, which are in the order of their ranks. It then leaves
 * them only the pixels where the run passed. */
void apply_stencil(tile_state *tile, const rastra_stencil *state, covered_block *blocks, size_t count)
    PER_ISA(apply_stencil);

/* Whether a fragment that is hidden can change anything. */
INLINE bool counts_hidden(const rastra_stencil *state) {
    return state->on_fail != RASTRA_STENCIL_KEEP || state->on_depth_fail != RASTRA_STENCIL_KEEP;
}

#endif
