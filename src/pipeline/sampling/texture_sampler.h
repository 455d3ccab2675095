/* A texture and the way to filter it, in one place for the kernels. */
#ifndef PIPELINE_SAMPLING_TEXTURE_SAMPLER_H
#define PIPELINE_SAMPLING_TEXTURE_SAMPLER_H

#include "image/texture.h"

enum { MAX_ANISOTROPY = 16 };

typedef struct texture_sampler {
    const rastra_texture *texture;
    const mip_chain *chain; /* the levels that were in memory when this was made */
    int width, height, depth;
    int last_level; /* that the filter uses */
    rastra_wrap wrap[3];
    rastra_filter minify, magnify;
    int most_taps; /* above 1 for anisotropic filtering */
    bool srgb;     /* colours are decoded to linear light */
} texture_sampler;

/* Whether the size of a pixel in the texture makes any difference. If not, a lookup needs no derivatives. */
static inline bool depends_on_size(const texture_sampler *sampler) {
    return sampler->minify == RASTRA_FILTER_TRILINEAR ||
           (sampler->minify == RASTRA_FILTER_NEAREST) != (sampler->magnify == RASTRA_FILTER_NEAREST);
}

/* It takes no notice of the map's coordinates and their placement. */
static inline texture_sampler sampler_of(const rastra_map *map, bool srgb) {
    const rastra_texture *texture = map->texture;
    const bool mipmapped = map->minify == RASTRA_FILTER_TRILINEAR;
    return (texture_sampler){.texture = texture,
                             .chain = texture_chain(texture),
                             .width = texture->width,
                             .height = texture->height,
                             .depth = texture->depth,
                             .last_level = mipmapped ? texture->levels - 1 : 0,
                             .wrap = {map->wrap[0], map->wrap[1], map->wrap[2]},
                             .minify = map->minify,
                             .magnify = map->magnify,
                             .most_taps = mipmapped ? clamp_int(map->anisotropy, 1, MAX_ANISOTROPY) : 1,
                             .srgb = srgb};
}

#endif
