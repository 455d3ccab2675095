/* A material's maps, and the sampler. A level that has not been decoded yet is asked for, and the tile is
 * then drawn again. */
#ifndef PIPELINE_SHADING_TEXTURING_H
#define PIPELINE_SHADING_TEXTURING_H

#include "pipeline/sampling/sampler.h"
#include "pipeline/shading/batch.h"

/* The lookup of a map, with room for its coordinates if those have to be transformed. */
typedef struct map_lookup {
    texture_lookup lookup;
    batch_floats coordinate[3], derivative[3][2];
} map_lookup;

/* The batch's coordinates from that slot on, as they stand. */
INLINE texture_lookup lookup_of_slot(const shading_batch *batch, varying_slot slot) {
    texture_lookup lookup = {.vectors = batch->vectors};
    for (size_t k = 0; k < 3; k++) {
        lookup.coordinate[k] = batch->value[slot + k];
        lookup.derivative[k][0] = batch->derivative[slot - SLOT_UV + k][0];
        lookup.derivative[k][1] = batch->derivative[slot - SLOT_UV + k][1];
    }
    return lookup;
}

/* Applies the map's placement to the lookup that `placed` holds. */
void place_lookup(const surface_map *map, map_lookup *placed) PER_ISA(place_lookup);

INLINE void find_map_lookup(const shading_batch *batch, const surface_map *map, map_lookup *found) {
    found->lookup = lookup_of_slot(batch, map->coordinates);
    if (map->transformed)
        place_lookup(map, found);
}

void sample_at(const shading_batch *batch, const texture_sampler *sampler, const texture_lookup *lookup,
               texel_channels channels, batch_floats texels[4]) PER_ISA(sample_at);

/* Fills the batch's texels: for all that shading needs, or only for the alpha. */
void sample_maps(shading_batch *batch) PER_ISA(sample_maps);
void sample_alpha_maps(shading_batch *batch) PER_ISA(sample_alpha_maps);

#endif
