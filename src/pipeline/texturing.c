/* Texture sampling, by sections 3.8.7 to 3.8.9 of OpenGL 2.1 and EXT_texture_filter_anisotropic. */
#include "image/texture.h"
#include "pipeline/batch.h"

/* To 0..1. */
INLINE vfloat wrap(vfloat coordinate, rastra_wrap how) {
    if (how == RASTRA_WRAP_REPEAT)
        coordinate -= v_floor(coordinate);
    else if (how == RASTRA_WRAP_MIRROR)
        coordinate = 1 - v_abs(coordinate - 2 * v_floor(coordinate * 0.5f) - 1);
    return v_saturate(coordinate);
}

/* Along one axis: the first of the two texels to blend, and the weight of the second. */
typedef struct texel_pair {
    vint first;
    vfloat weight;
} texel_pair;

INLINE texel_pair locate(vfloat wrapped, vint texels, rastra_wrap how, vmask nearest, bool plain) {
    const vfloat size = v_from_int(texels), scaled = wrapped * size;
    vfloat at = scaled - 0.5f;
    if (how == RASTRA_WRAP_REPEAT)
        at = v_select(v_less(at, v_splat(0)), at + size, at);
    else
        at = v_min(v_at_least(at, 0), size - 1);
    if (!plain)
        at = v_select(nearest, v_min(v_floor(scaled), size - 1), at);
    const vint first = vi_min(vi_from_float(at), texels - 1);
    return (texel_pair){first, at - v_from_int(first)};
}

/* The channels keep their places in the word until the very end. */
INLINE v4 spread(vint texel, bool alpha) {
    return (v4){{v_from_int(texel & 0xff), v_from_int(texel & 0xff00), v_from_int(texel & 0xff0000)},
                alpha ? v_from_int(vi_shift_right_unsigned(texel, 24)) : v_splat(0xff)};
}

INLINE v4 blend(v4 a, v4 b, vfloat t, bool alpha) {
    return (v4){v3_mix(a.rgb, b.rgb, t), alpha ? v_mix(a.a, b.a, t) : a.a};
}

INLINE v4 bilinear(const uint32_t *texels, vint index, vint pitch, vfloat across, vfloat up, bool alpha) {
    vint a, b, c, d;
    vi_gather_pairs(texels, index, &a, &b);
    vi_gather_pairs(texels, index + pitch, &c, &d);
    return blend(blend(spread(a, alpha), spread(b, alpha), across, alpha),
                 blend(spread(c, alpha), spread(d, alpha), across, alpha), up, alpha);
}

INLINE vint size_at(int size, vint level) {
    return vi_max(vi_splat(size) >> level, vi_splat(1));
}

/* `plain` promises a flat, opaque texture with no nearest or anisotropic filter, as most are. */
INLINE v4 sample_level(const sampler *how, v3 at, vint level, vmask nearest, bool plain) {
    const rastra_texture *texture = how->texture;
    const vint width = size_at(texture->width, level), height = size_at(texture->height, level),
               pitch = width + 1;
    const texel_pair u = locate(at.x, width, how->map->wrap[0], nearest, plain),
                     v = locate(at.y, height, how->map->wrap[1], nearest, plain);
    const vint index = vi_lookup16(texture->level_start, level) + v.first * pitch + u.first;
    if (plain || texture->depth == 1)
        return bilinear(texture->texels, index, pitch, u.weight, v.weight, !plain);

    const vint depth = size_at(texture->depth, level), slice = pitch * (height + 1);
    const texel_pair w = locate(at.z, depth, how->map->wrap[2], nearest, false);
    const vint second = vi_select(vi_equal(w.first + 1, depth), vi_splat(0), w.first + 1);
    return blend(bilinear(texture->texels, index + w.first * slice, pitch, u.weight, v.weight, true),
                 bilinear(texture->texels, index + second * slice, pitch, u.weight, v.weight, true), w.weight,
                 true);
}

/* `spread_squared` is that of a pixel, in texels of the largest level. */
INLINE v4 sample_point(const sampler *how, v3 at, vfloat spread_squared, bool plain) {
    const rastra_map *map = how->map;
    const vmask minified = v_less(v_splat(1), spread_squared), none = mask_from_bits(0);
    const vmask nearest = (map->minify == RASTRA_FILTER_NEAREST ? minified : none) |
                          (map->magnify == RASTRA_FILTER_NEAREST ? mask_not(minified) : none);
    at = (v3){wrap(at.x, map->wrap[0]), wrap(at.y, map->wrap[1]), plain ? at.z : wrap(at.z, map->wrap[2])};
    const bool mipmapped = map->minify == RASTRA_FILTER_TRILINEAR && mask_any(minified);
    const vfloat lod = mipmapped ? v_min(0.5f * v_log2(v_clamp(spread_squared, 1, 1e20f)),
                                         v_splat((float)(how->texture->levels - 1)))
                                 : v_splat(0);
    const vint level = vi_from_float(lod);
    const v4 finer = sample_level(how, at, level, nearest, plain);
    if (!mipmapped)
        return finer;
    return blend(finer,
                 sample_level(how, at, vi_min(level + 1, vi_splat(how->texture->levels - 1)), nearest, plain),
                 lod - v_from_int(level), !plain);
}

INLINE vfloat squared_texels(const rastra_texture *texture, v3 slope, bool plain) {
    const vfloat u = slope.x * (float)texture->width, v = slope.y * (float)texture->height,
                 w = slope.z * (float)texture->depth;
    return plain ? u * u + v * v : u * u + v * v + w * w;
}

/* Several samples along the footprint's longer axis, each from the level that suits its shorter one. */
static v4 sample_anisotropic(const sampler *how, const footprint *area, vfloat along_x, vfloat along_y) {
    const vfloat longer = v_max(along_x, along_y), shorter = v_at_least(v_min(along_x, along_y), 1);
    const vfloat taps =
        v_clamp(-v_floor(-v_sqrt(longer / shorter)), 1, (float)min_int(how->map->anisotropy, 16));
    const v3 axis = v3_select(v_less(along_x, along_y), area->slope[1], area->slope[0]);
    v4 sum = {v3_zero(), v_splat(0)};
    for (int tap = 0; mask_any(v_less(v_splat((float)tap), taps)); tap++) {
        const vfloat weight = v_or_zero(v_less(v_splat((float)tap), taps), 1 / taps);
        const v4 each = sample_point(how, v3_step(area->at, axis, ((float)tap + 0.5f) / taps - 0.5f),
                                     longer / (taps * taps), false);
        sum = (v4){v3_step(sum.rgb, each.rgb, weight), sum.a + each.a * weight};
    }
    return sum;
}

INLINE v4 sample(const sampler *how, const footprint *area, bool plain) {
    const vfloat along_x = squared_texels(how->texture, area->slope[0], plain),
                 along_y = squared_texels(how->texture, area->slope[1], plain);
    const v4 wide = !plain && how->map->anisotropy > 1 && how->map->minify == RASTRA_FILTER_TRILINEAR
                        ? sample_anisotropic(how, area, along_x, along_y)
                        : sample_point(how, area->at, v_max(along_x, along_y), plain);
    const v3 color = {wide.rgb.x * (1.0f / 0xff), wide.rgb.y * (1.0f / 0xff00),
                      wide.rgb.z * (1.0f / 0xff0000)};
    return (v4){how->srgb ? v3_srgb_to_linear(color) : color, wide.a * (1.0f / 0xff)};
}

INLINE footprint find_footprint(const batch *from, const sampler *how, size_t i) {
    const size_t u = how->coordinates, slope_u = u - SLOT_UV;
    const bool solid = u == SLOT_SOLID;
    const vfloat zero = v_splat(0);
    footprint area = {.at = {from->value[u][i], from->value[u + 1][i], solid ? from->value[u + 2][i] : zero}};
    for (int axis = 0; axis < 2; axis++)
        area.slope[axis] = (v3){from->slope[slope_u][axis][i], from->slope[slope_u + 1][axis][i],
                                solid ? from->slope[slope_u + 2][axis][i] : zero};
    if (!how->transformed)
        return area;
    return (footprint){v3_transform(&how->placement, area.at),
                       {v3_turn(&how->placement, area.slope[0]), v3_turn(&how->placement, area.slope[1])}};
}

footprint footprint_of(const batch *from, const sampler *how, size_t i) {
    return find_footprint(from, how, i);
}

v4 sample_footprint(const sampler *how, const footprint *area) {
    return sample(how, area, false);
}

void sample_map(batch *into, map_kind kind) {
    const sampler *how = &into->surface->maps[kind];
    const bool plain = how->texture->depth == 1 && !how->texture->has_alpha && how->map->anisotropy <= 1 &&
                       how->map->minify != RASTRA_FILTER_NEAREST &&
                       how->map->magnify != RASTRA_FILTER_NEAREST;
    for (size_t i = 0; i < into->vectors; i++) {
        const footprint area = find_footprint(into, how, i);
        const v4 texel = plain ? sample(how, &area, true)
                               : sample_footprint(how, &(footprint){area.at, {area.slope[0], area.slope[1]}});
        put_v3(into->texel[kind], i, texel.rgb);
        into->texel[kind][3][i] = texel.a;
    }
}
