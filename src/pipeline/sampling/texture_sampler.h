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
    rastra_filter minify, magnify; /* within a level: nearest or linear */
    bool is_mipmapped, takes_one_level;
    int most_taps; /* above 1 for anisotropic filtering */
    bool srgb;     /* colours are decoded to linear light */
} texture_sampler;

/* Whether the size of a pixel in the texture makes any difference. If not, a lookup needs no derivatives. */
static inline bool depends_on_size(const texture_sampler *sampler) {
    return sampler->is_mipmapped || sampler->minify != sampler->magnify;
}

static inline rastra_filter filter_within_level(rastra_filter filter) {
    const bool is_nearest = filter >= RASTRA_FILTER_NEAREST && filter != RASTRA_FILTER_LINEAR_MIPMAP_NEAREST;
    return is_nearest ? RASTRA_FILTER_NEAREST : RASTRA_FILTER_LINEAR;
}

/* It takes no notice of the map's coordinates and their placement. */
static inline texture_sampler sampler_of(const rastra_map *map, bool srgb) {
    const rastra_texture *texture = map->texture;
    const bool mipmapped = map->minify != RASTRA_FILTER_LINEAR && map->minify != RASTRA_FILTER_NEAREST;
    return (texture_sampler){.texture = texture,
                             .chain = texture_chain(texture),
                             .width = texture->width,
                             .height = texture->height,
                             .depth = texture->depth,
                             .last_level = mipmapped ? texture->levels - 1 : 0,
                             .wrap = {map->wrap[0], map->wrap[1], map->wrap[2]},
                             .minify = filter_within_level(map->minify),
                             .magnify = filter_within_level(map->magnify),
                             .is_mipmapped = mipmapped,
                             .takes_one_level = map->minify == RASTRA_FILTER_NEAREST_MIPMAP_NEAREST ||
                                                map->minify == RASTRA_FILTER_LINEAR_MIPMAP_NEAREST,
                             .most_taps = mipmapped ? clamp_int(map->anisotropy, 1, MAX_ANISOTROPY) : 1,
                             .srgb = srgb};
}

#endif
