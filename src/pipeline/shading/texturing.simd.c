/* Texture sampling, by sections 3.8.7 to 3.8.9 of OpenGL 2.1 and EXT_texture_filter_anisotropic. */
#include "pipeline/shading/texturing.h"
#include "image/texture.h"

/* To 0..1. */
INLINE vfloat wrap(vfloat coordinate, rastra_wrap mode) {
    if (mode == RASTRA_WRAP_REPEAT)
        coordinate -= v_floor(coordinate);
    else if (mode == RASTRA_WRAP_MIRROR)
        coordinate = 1 - v_abs(coordinate - 2 * v_floor(coordinate * 0.5f) - 1);
    return v_saturate(coordinate);
}

/* Along one axis: the first of the two texels to blend, and the weight of the second. */
typedef struct texel_pair {
    vint first;
    vfloat weight;
} texel_pair;

INLINE texel_pair locate(vfloat wrapped, vint texels, rastra_wrap mode, vmask nearest, bool plain) {
    const vfloat size = v_from_int(texels), scaled = wrapped * size;
    vfloat at = scaled - 0.5f;
    if (mode == RASTRA_WRAP_REPEAT)
        at = v_select(v_less(at, v_splat(0)), at + size, at);
    else
        at = v_min(v_at_least(at, 0), size - 1);
    if (!plain)
        at = v_select(nearest, v_min(v_floor(scaled), size - 1), at);
    const vint first = vi_min(vi_from_float(at), texels - 1);
    return (texel_pair){first, at - v_from_int(first)};
}

/* The channels keep their places in the word until the very end. */
INLINE v4 unpack_texel(vint texel, bool alpha) {
    return (v4){{v_from_int(texel & 0xff), v_from_int(texel & 0xff00), v_from_int(texel & 0xff0000)},
                alpha ? v_from_int(vi_shift_right_unsigned(texel, 24)) : v_splat(0xff)};
}

INLINE v4 blend(v4 a, v4 b, vfloat t, bool alpha) {
    return (v4){v3_mix(a.rgb, b.rgb, t), alpha ? v_mix(a.a, b.a, t) : a.a};
}

/* The four texels of a bilinear sample, as two pairs, and where it lies between them. */
typedef struct texel_square {
    lane_indices lower, upper;
    vfloat across, up;
} texel_square;

INLINE v4 bilinear(const uint32_t *texels, const texel_square *at, bool alpha) {
    vint a, b, c, d;
    vi_gather_pairs(texels, at->lower.lane, &a, &b);
    vi_gather_pairs(texels, at->upper.lane, &c, &d);
    return blend(blend(unpack_texel(a, alpha), unpack_texel(b, alpha), at->across, alpha),
                 blend(unpack_texel(c, alpha), unpack_texel(d, alpha), at->across, alpha), at->up, alpha);
}

INLINE vint size_at(int size, vint level) {
    return vi_max(vi_splat(size) >> level, vi_splat(1));
}

/* `slice` is that of a 3D texture. `plain` promises that no lane wants the nearest texel. */
INLINE void find_texel_square(const texture_sampler *sampler, v3 at, vint level, vint slice, vmask nearest,
                              bool plain, texel_square *found) {
    const rastra_texture *texture = sampler->texture;
    const vint width = size_at(texture->width, level);
    const vint height = size_at(texture->height, level);
    const vint pitch = width + 1;
    const texel_pair u = locate(at.x, width, sampler->map->wrap[0], nearest, plain);
    const texel_pair v = locate(at.y, height, sampler->map->wrap[1], nearest, plain);
    const vint index =
        vi_lookup16(texture->level_start, level) + (slice * (height + 1) + v.first) * pitch + u.first;
    vi_store(found->lower.lane, index);
    vi_store(found->upper.lane, index + pitch);
    found->across = u.weight;
    found->up = v.weight;
}

static v4 sample_slice(const texture_sampler *sampler, v3 at, vint level, vint slice, vmask nearest) {
    texel_square found;
    find_texel_square(sampler, at, level, slice, nearest, false, &found);
    return bilinear(sampler->texture->texels, &found, true);
}

static v4 sample_level(const texture_sampler *sampler, v3 at, vint level, vmask nearest) {
    if (sampler->texture->depth == 1)
        return sample_slice(sampler, at, level, vi_splat(0), nearest);
    const vint depth = size_at(sampler->texture->depth, level);
    const texel_pair w = locate(at.z, depth, sampler->map->wrap[2], nearest, false);
    const vint second = vi_select(vi_equal(w.first + 1, depth), vi_splat(0), w.first + 1);
    return blend(sample_slice(sampler, at, level, w.first, nearest),
                 sample_slice(sampler, at, level, second, nearest), w.weight, true);
}

/* Half the logarithm of a pixel's squared spread in texels. A parabola between the powers of two is within
 * 0.004 of a level. */
INLINE vfloat level_of_detail(const texture_sampler *sampler, vfloat spread_squared) {
    const vint bits = (vint)v_clamp(spread_squared, 1, 1e20f);
    const vfloat fraction = v_from_int(bits & 0x7fffff) * 0x1p-23f;
    const vfloat lod = v_from_int((bits >> 23) - 127) + fraction * (1.3466f - 0.3466f * fraction);
    return v_min(
        0.5f * lod,
        v_splat(sampler->map->minify == RASTRA_FILTER_TRILINEAR ? (float)(sampler->texture->levels - 1) : 0));
}

INLINE vint next_level(const texture_sampler *sampler, vint level) {
    return vi_min(level + 1, vi_splat(sampler->texture->levels - 1));
}

static v4 sample_point(const texture_sampler *sampler, v3 at, vfloat spread_squared) {
    const rastra_map *map = sampler->map;
    const vmask minified = v_less(v_splat(1), spread_squared), none = mask_from_bits(0);
    const vmask nearest = (map->minify == RASTRA_FILTER_NEAREST ? minified : none) |
                          (map->magnify == RASTRA_FILTER_NEAREST ? mask_not(minified) : none);
    at = (v3){wrap(at.x, map->wrap[0]), wrap(at.y, map->wrap[1]), wrap(at.z, map->wrap[2])};
    const vfloat lod = level_of_detail(sampler, spread_squared);
    const vint level = vi_from_float(lod);
    const v4 finer = sample_level(sampler, at, level, nearest);
    return mask_any(v_positive(lod))
               ? blend(finer, sample_level(sampler, at, next_level(sampler, level), nearest),
                       lod - v_from_int(level), true)
               : finer;
}

INLINE vfloat squared_texels(const rastra_texture *texture, v3 derivative, bool flat) {
    const vfloat u = derivative.x * (float)texture->width;
    const vfloat v = derivative.y * (float)texture->height;
    const vfloat w = derivative.z * (float)texture->depth;
    return flat ? u * u + v * v : u * u + v * v + w * w;
}

/* Several samples along the footprint's longer axis, each from the level that suits its shorter one. */
static v4 sample_anisotropic(const texture_sampler *sampler, const pixel_footprint *footprint, vfloat along_x,
                             vfloat along_y) {
    const vfloat longer = v_max(along_x, along_y), shorter = v_at_least(v_min(along_x, along_y), 1);
    const vfloat taps =
        v_clamp(v_ceil(v_sqrt(longer / shorter)), 1, (float)min_int(sampler->map->anisotropy, 16));
    const v3 axis = v3_select(v_less(along_x, along_y), footprint->derivative[1], footprint->derivative[0]);
    v4 sum = {v3_zero(), v_splat(0)};
    for (int tap = 0; mask_any(v_less(v_splat((float)tap), taps)); tap++) {
        const vfloat weight = v_or_zero(v_less(v_splat((float)tap), taps), 1 / taps);
        const v4 each =
            sample_point(sampler, v3_madd(footprint->center, axis, ((float)tap + 0.5f) / taps - 0.5f),
                         longer / (taps * taps));
        sum = (v4){v3_madd(sum.rgb, each.rgb, weight), sum.a + each.a * weight};
    }
    return sum;
}

INLINE v4 to_color(const texture_sampler *sampler, v4 wide) {
    const v3 color = {wide.rgb.x * (1.0f / 0xff), wide.rgb.y * (1.0f / 0xff00),
                      wide.rgb.z * (1.0f / 0xff0000)};
    return (v4){sampler->srgb ? v3_srgb_to_linear(color) : color, wide.a * (1.0f / 0xff)};
}

INLINE pixel_footprint find_footprint(const shading_batch *batch, const texture_sampler *sampler, size_t i) {
    const size_t u = sampler->coordinates, slope_u = u - SLOT_UV;
    const bool solid = u == SLOT_SOLID;
    const vfloat zero = v_splat(0);
    pixel_footprint footprint = {
        .center = {batch->value[u][i], batch->value[u + 1][i], solid ? batch->value[u + 2][i] : zero}};
    for (int axis = 0; axis < 2; axis++)
        footprint.derivative[axis] =
            (v3){batch->derivative[slope_u][axis][i], batch->derivative[slope_u + 1][axis][i],
                 solid ? batch->derivative[slope_u + 2][axis][i] : zero};
    if (!sampler->transformed)
        return footprint;
    return (pixel_footprint){v3_transform(&sampler->placement, footprint.center),
                             {v3_transform_direction(&sampler->placement, footprint.derivative[0]),
                              v3_transform_direction(&sampler->placement, footprint.derivative[1])}};
}

pixel_footprint footprint_of(const shading_batch *batch, const texture_sampler *sampler, size_t i) {
    return find_footprint(batch, sampler, i);
}

v4 sample_footprint(const texture_sampler *sampler, const pixel_footprint *footprint) {
    const vfloat along_x = squared_texels(sampler->texture, footprint->derivative[0], false);
    const vfloat along_y = squared_texels(sampler->texture, footprint->derivative[1], false);
    const bool slanted = sampler->map->anisotropy > 1 && sampler->map->minify == RASTRA_FILTER_TRILINEAR;
    return to_color(sampler, slanted ? sample_anisotropic(sampler, footprint, along_x, along_y)
                                     : sample_point(sampler, footprint->center, v_max(along_x, along_y)));
}

INLINE void put_texel(shading_batch *batch, map_kind kind, size_t i, v4 texel) {
    put_v3(batch->texel[kind], i, texel.rgb);
    batch->texel[kind][3][i] = texel.a;
}

/* What sample_point does, for the usual texture: flat, opaque and smoothly filtered. Finding all the texels
 * before fetching any lets the fetches overlap. */
static void sample_plain_map(shading_batch *batch, map_kind kind) {
    const rastra_texture texture = *batch->surface->maps[kind].texture; /* copies, which no store can alias */
    const rastra_map map = *batch->surface->maps[kind].map;
    texture_sampler sampler = batch->surface->maps[kind];
    sampler.texture = &texture;
    sampler.map = &map;
    const size_t count = batch->vectors;
    batch_floats u, v, lod;
    texel_square finer[BATCH_VECTORS], coarser[BATCH_VECTORS];
    vfloat highest = v_splat(0);
    for (size_t i = 0; i < count; i++) {
        const pixel_footprint footprint = find_footprint(batch, &sampler, i);
        u[i] = wrap(footprint.center.x, map.wrap[0]);
        v[i] = wrap(footprint.center.y, map.wrap[1]);
        lod[i] = level_of_detail(&sampler, v_max(squared_texels(&texture, footprint.derivative[0], true),
                                                 squared_texels(&texture, footprint.derivative[1], true)));
        highest = v_max(highest, lod[i]);
    }
    const bool mipmapped = mask_any(v_positive(highest));
    for (size_t i = 0; i < count; i++) {
        const v3 at = {u[i], v[i], v_splat(0)};
        const vint level = vi_from_float(lod[i]);
        lod[i] -= v_from_int(level);
        find_texel_square(&sampler, at, level, vi_splat(0), mask_from_bits(0), true, &finer[i]);
        if (mipmapped)
            find_texel_square(&sampler, at, next_level(&sampler, level), vi_splat(0), mask_from_bits(0), true,
                              &coarser[i]);
    }
    for (size_t i = 0; i < count; i++) {
        v4 texel = bilinear(texture.texels, &finer[i], false);
        if (mipmapped)
            texel = blend(texel, bilinear(texture.texels, &coarser[i], false), lod[i], false);
        put_texel(batch, kind, i, to_color(&sampler, texel));
    }
}

void sample_map(shading_batch *batch, map_kind kind) {
    const texture_sampler *sampler = &batch->surface->maps[kind];
    if (sampler->texture->depth == 1 && !sampler->texture->has_alpha && sampler->map->anisotropy <= 1 &&
        sampler->map->minify != RASTRA_FILTER_NEAREST && sampler->map->magnify != RASTRA_FILTER_NEAREST) {
        sample_plain_map(batch, kind);
        return;
    }
    for (size_t i = 0; i < batch->vectors; i++) {
        const pixel_footprint footprint = find_footprint(batch, sampler, i);
        put_texel(batch, kind, i, sample_footprint(sampler, &footprint));
    }
}
