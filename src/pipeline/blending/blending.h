/* Stages 7 to 9 for see-through layers. Every sample blends its own from near to far, in one of three ways.
 * All three do the same arithmetic in the same order, so no pixel depends on which it took.
 *
 *   stream.simd.c   blends each fragment as it is drawn, for as long as a cell's arrive in order
 *   lists.simd.c    shades and sorts the fragments of the cells where they did not, at the end
 *   counting.simd.c just counts them, if all of a tile's have one colour and so need no order
 *
 * slabs.simd.c finds the tiles whose stream needs neither sorting nor testing.
 */
#ifndef PIPELINE_BLENDING_BLENDING_H
#define PIPELINE_BLENDING_BLENDING_H

#include "pipeline/tile.h"

/* Readies the tile for the blended meshlets among its visits. False, here and below, if memory ran out. */
bool start_layers(tile_state *tile) PER_ISA(start_layers);
/* Tells it of more blocks in the coverage list. No meshlet to come is nearer than `bound`, and none is solid.
 */
bool blend_some_layers(tile_state *tile, float bound) PER_ISA(blend_some_layers);
/* Blends the rest, and takes what they hide out of the visibility buffer. */
bool finish_layers(tile_state *tile) PER_ISA(finish_layers);

#endif
