#include "pipeline/shading/texturing.h"

void place_lookup(const surface_map *map, map_lookup *placed) {
    texture_lookup *lookup = &placed->lookup;
    const transform placement = map->placement;
    const bool solid = map->sampler.depth > 1;
    for (size_t i = 0; i < lookup->vectors; i++) {
        const v3 point = {lookup->coordinate[0][i], lookup->coordinate[1][i],
                          solid ? lookup->coordinate[2][i] : v_splat(0)};
        put_v3(placed->coordinate, i, v3_transform(&placement, point));
        UNROLLED
        for (size_t axis = 0; axis < 2; axis++) {
            const v3 step = {lookup->derivative[0][axis][i], lookup->derivative[1][axis][i],
                             solid ? lookup->derivative[2][axis][i] : v_splat(0)};
            const v3 turned = v3_transform_direction(&placement, step);
            placed->derivative[0][axis][i] = turned.x;
            placed->derivative[1][axis][i] = turned.y;
            placed->derivative[2][axis][i] = turned.z;
        }
    }

    for (size_t k = 0; k < 3; k++) {
        lookup->coordinate[k] = placed->coordinate[k];
        lookup->derivative[k][0] = placed->derivative[k][0];
        lookup->derivative[k][1] = placed->derivative[k][1];
    }
}

/* What stands in for a missing level at first hides what is behind, which then need not be decoded. After
 * that it does not, so that a deep stack of textures is not found one pass at a time. */
static void sample_or_request(const shading_batch *batch, const texture_sampler *sampler,
                              const texture_lookup *lookup, texel_channels channels, texel_places *places,
                              batch_floats texels[4]) {
    if (sample_texture(sampler, lookup, channels, places, texels))
        return;

    request_texture(batch->space, sampler->texture, places->missing);
    for (size_t k = 0; k < 4; k++)
        for (size_t i = 0; i < lookup->vectors; i++)
            texels[k][i] = v_splat(batch->pass->attempt == 0 ? 1 : 0);
}

void sample_at(const shading_batch *batch, const texture_sampler *sampler, const texture_lookup *lookup,
               texel_channels channels, batch_floats texels[4]) {
    texel_places places;
    places.sampler = NULL;
    sample_or_request(batch, sampler, lookup, channels, &places, texels);
}

/* Maps that lie alike share their lookup, and so may share the places of their texels. */
static void sample_set(shading_batch *batch, uint32_t kinds, bool only_alpha) {
    const surface_map *last = NULL;
    map_lookup found;
    texel_places places;
    for (; kinds; kinds &= kinds - 1) {
        const map_kind kind = (map_kind)__builtin_ctz(kinds);
        const surface_map *map = &batch->surface->maps[kind];
        if (!last || last->coordinates != map->coordinates || last->transformed || map->transformed) {
            find_map_lookup(batch, map, &found);
            places.sampler = NULL;
        }
        last = map;

        const texel_channels channels = only_alpha && kind == MAP_COLOR ? CHANNEL_ALPHA : map->channels;
        sample_or_request(batch, &map->sampler, &found.lookup, channels, &places, batch->texel[kind]);
    }
}

/* The bump map is read where it is used. */
void sample_maps(shading_batch *batch) {
    const shading_state *surface = batch->surface;
    uint32_t unread = 1u << MAP_BUMP;
    if (!surface->shades_alpha)
        unread |= 1u << MAP_OPACITY | (surface->textured ? 0 : 1u << MAP_COLOR);
    sample_set(batch, surface->map_set & ~unread, false);
}

void sample_alpha_maps(shading_batch *batch) {
    const shading_state *surface = batch->surface;
    const uint32_t kinds = (surface->texture_alpha ? 1u << MAP_COLOR : 0) | 1u << MAP_OPACITY;
    sample_set(batch, surface->map_set & kinds, true);
}
