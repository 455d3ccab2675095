/* Stages 3 to 6 of a tile. */
#ifndef PIPELINE_VISIBILITY_H
#define PIPELINE_VISIBILITY_H

#include "pipeline/tile.h"

/* Draws the tile's visits. That fills the visibility buffer, and blends the layers before it. False if memory
 * ran out. It also stops once the tile is overfull. */
bool draw_visits(tile_state *tile) PER_ISA(draw_visits);

#endif
