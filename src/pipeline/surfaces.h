/* The shading states that a tile has met, which its ids refer to by number. */
#ifndef PIPELINE_SURFACES_H
#define PIPELINE_SURFACES_H

#include "pipeline/tile.h"

/* Those of an item's front and back faces, by face_side. False if memory ran out. */
bool find_surfaces(tile_state *tile, const draw_item *item, uint32_t numbers[2]) PER_ISA(find_surfaces);

#endif
