/* The pixels that no meshlet touches. Writing many at once would only wait for the memory. So they are
 * written a few rows at a time between other work, which goes on while they drain. */
#ifndef PIPELINE_BACKGROUND_H
#define PIPELINE_BACKGROUND_H

#include "image/image.h"
#include "pipeline/tile.h"

INLINE vint background_color(const rastra_settings *settings) {
    return vi_splat(settings->transparent_background ? 0 : (int32_t)pack_color(settings->background, 1));
}

/* Notes that the tile's rectangle is to be filled. */
void owe_background(tile_state *tile) PER_ISA(owe_background);
void write_some_background(tile_state *tile) PER_ISA(write_some_background);
void finish_background(tile_state *tile) PER_ISA(finish_background);

#endif
