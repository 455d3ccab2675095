/* The meshlets that a tile visits, and their order. */
#ifndef PIPELINE_VISITS_H
#define PIPELINE_VISITS_H

#include "pipeline/programs/facts.h"
#include "pipeline/raster/stencil.h"

/* Whether an item's fragments matter even where they fail the depth test. */
INLINE bool lists_hidden(const draw_item *item) {
    return (item->stencil && counts_hidden(item->stencil)) || tests_hidden(item);
}

/* Gathers the meshlets of the tile with that number from every bin, and sorts them. False if memory ran out.
 */
bool collect_visits(const render_pass *pass, workspace *space, size_t number) PER_ISA(collect_visits);
/* The part of the tile that they may touch, with its apron. It has no width if there are none. */
rastra_rect area_of_visits(const render_pass *pass, const workspace *space, rastra_rect tile)
    PER_ISA(area_of_visits);

/* The first place in that order, from `rank` on, whose meshlet is not occluded. */
size_t next_visit(const tile_state *tile, size_t rank) PER_ISA(next_visit);

#endif
