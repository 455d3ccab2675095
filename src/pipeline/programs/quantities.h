/* What a frame and a draw put into the uniforms that are bound to them. */
#ifndef PIPELINE_PROGRAMS_QUANTITIES_H
#define PIPELINE_PROGRAMS_QUANTITIES_H

#include "image/texture.h"
#include "pipeline/programs/facts.h"

typedef struct frame_quantities {
    const rastra_frame *frame;
    matrix view, projection;
} frame_quantities;

/* `values` are those of all the item's uniforms. */
void fill_bound_uniforms(const frame_quantities *shared, const draw_item *item, double *values);

/* The map that a sampler has in that layer. NULL if it has none. */
static inline const rastra_map *map_of_sampler(const draw_item *item, size_t sampler, size_t layer) {
    const sampler_layers *layers = &item->program->samplers[sampler];
    const rastra_map *map =
        layers->count ? &layers->maps[min_size(layer, layers->count - 1)] : &item->key.material->texture;
    return (layers->count || layers->takes_material) && usable_texture(map) ? map : NULL;
}

#endif
