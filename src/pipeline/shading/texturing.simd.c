/* Texture filtering, by sections 3.8.7 to 3.8.9 of OpenGL 2.1 and EXT_texture_filter_anisotropic. */
#include "pipeline/shading/texturing.h"

enum { MAX_ANISOTROPY = 16 };
/* A level that is wider is unlikely to be in the cache, so its texels are asked for some vectors ahead. */
enum { CACHED_SIZE = 512, PREFETCH_DISTANCE = 32 / LANES };

/* To 0..1. */
INLINE vfloat wrap(vfloat coordinate, rastra_wrap mode) {
    if (mode == RASTRA_WRAP_REPEAT)
        coordinate -= v_floor(coordinate);
    else if (mode == RASTRA_WRAP_MIRROR) /* into 0..2, and then folded about 1 */
        coordinate = 1 - v_abs(coordinate - 2 * v_floor(coordinate * 0.5f) - 1);
    return v_saturate(coordinate);
}

/* Along one axis: the first of the two texels to blend, and the weight of the second. */
typedef struct texel_pair {
    vint first;
    vfloat weight;
} texel_pair;

/* Texel i has its centre at i + 1/2. `smooth` promises that no lane wants the nearest texel. */
INLINE texel_pair locate(vfloat wrapped, vint texels, rastra_wrap mode, vmask nearest, bool smooth) {
    const vfloat size = v_from_int(texels);
    const vfloat scaled = wrapped * size;
    vfloat position = scaled - 0.5f;
    if (mode == RASTRA_WRAP_REPEAT) /* the first texel is repeated after the last */
        position = v_select(v_less(position, v_splat(0)), position + size, position);
    else
        position = v_min(v_at_least(position, 0), size - 1);
    if (!smooth)
        position = v_select(nearest, v_min(v_floor(scaled), size - 1), position);
    const vint first = vi_min(vi_from_float(position), texels - 1);
    return (texel_pair){first, position - v_from_int(first)};
}

/* Green and blue keep their places in the word, which saves two shifts. to_color scales them down. What is
 * not wanted is a constant, so that the compiler drops its arithmetic. */
INLINE v4 unpack_texel(vint texel, texel_channels channels) {
    v4 color = {v3_zero(), v_splat(0xff)};
    if (channels != CHANNEL_ALPHA)
        color.rgb.x = v_from_int(texel & 0xff);
    if (channels == CHANNELS_RGB || channels == CHANNELS_RGBA)
        color.rgb = (v3){color.rgb.x, v_from_int(texel & 0xff00), v_from_int(texel & 0xff0000)};
    if (channels == CHANNEL_ALPHA || channels == CHANNELS_RGBA)
        color.a = v_from_int(vi_shift_right_unsigned(texel, 24));
    return color;
}

/* A filter must mix light, so sRGB is decoded first, for every texel. */
INLINE v4 read_texel(vint texel, texel_channels channels, bool srgb) {
    v4 color = unpack_texel(texel, channels);
    if (srgb && channels != CHANNEL_ALPHA)
        color.rgb =
            (v3){v_srgb_to_linear_on_scale(color.rgb.x, 0xff), v_srgb_to_linear_on_scale(color.rgb.y, 0xff00),
                 v_srgb_to_linear_on_scale(color.rgb.z, 0xff0000)};
    return color;
}

INLINE v4 to_color(v4 filtered) {
    const v3 color = {filtered.rgb.x * (1.0f / 0xff), filtered.rgb.y * (1.0f / 0xff00),
                      filtered.rgb.z * (1.0f / 0xff0000)};
    return (v4){color, filtered.a * (1.0f / 0xff)};
}

INLINE v4 mix_texels(v4 a, v4 b, vfloat t) {
    return (v4){v3_mix(a.rgb, b.rgb, t), v_mix(a.a, b.a, t)};
}

/* The four texels of a bilinear sample, as two pairs, and where it lies between them. */
typedef struct texel_square {
    lane_indices lower, upper;
    vfloat across, up;
} texel_square;

INLINE int32_t bits_of(texel_channels channels) {
    return channels == CHANNELS_RGB    ? 0xffffff
           : channels == CHANNEL_RED   ? 0xff
           : channels == CHANNEL_ALPHA ? ~0xffffff
                                       : ~0;
}

INLINE v4 bilinear(const uint32_t *texels, const texel_square *square, texel_channels channels, bool srgb) {
    vint lower[2], upper[2];
    vi_gather_pairs(texels, square->lower.lane, &lower[0], &lower[1]);
    vi_gather_pairs(texels, square->upper.lane, &upper[0], &upper[1]);
    const vint differences = (lower[0] ^ lower[1]) | (lower[0] ^ upper[0]) | (lower[0] ^ upper[1]);
    if (!mask_any(
            vi_nonzero(differences & bits_of(channels)))) /* an even area, where mixing changes nothing */
        return read_texel(lower[0], channels, srgb);
    const v4 below = mix_texels(read_texel(lower[0], channels, srgb), read_texel(lower[1], channels, srgb),
                                square->across);
    const v4 above = mix_texels(read_texel(upper[0], channels, srgb), read_texel(upper[1], channels, srgb),
                                square->across);
    return mix_texels(below, above, square->up);
}

INLINE vint size_at(int size, vint level) {
    return vi_max(vi_splat(size) >> level, vi_splat(1));
}

INLINE vint next_level(const texture_sampler *sampler, vint level) {
    return vi_min(level + 1, vi_splat(sampler->last_level));
}

/* `slice` is that of a 3D texture. */
INLINE void find_square(const texture_sampler *sampler, v3 point, vint level, vint slice, vmask nearest,
                        bool smooth, texel_square *square) {
    const vint width = size_at(sampler->width, level);
    const vint height = size_at(sampler->height, level);
    const texel_pair u = locate(point.x, width, sampler->wrap[0], nearest, smooth);
    const texel_pair v = locate(point.y, height, sampler->wrap[1], nearest, smooth);
    const vint pitch = width + 1;
    const vint row = slice * (height + 1) + v.first;
    const vint index = vi_lookup16(sampler->chain->level_start, level) + row * pitch + u.first;
    vi_store(square->lower.lane, index);
    vi_store(square->upper.lane, index + pitch);
    square->across = u.weight;
    square->up = v.weight;
}

/* Whether the finest of these levels is in memory. If not, it is asked for. */
INLINE bool have_levels(const shading_batch *batch, const texture_sampler *sampler, vfloat lod) {
    if (!mask_any(v_less(lod, v_splat((float)sampler->chain->first_level))))
        return true;
    request_texture(batch->space, sampler->texture, (int)v_least_lane(lod));
    return false;
}

/* What stands in until then. At first it hides what is behind, which then need not be decoded. After that it
 * does not, so that a deep stack of textures is not found one pass at a time. */
INLINE v4 missing_texel(const shading_batch *batch) {
    const vfloat value = v_splat(batch->pass->attempt == 0 ? 1 : 0);
    return (v4){v3_grey(value), value};
}

static v4 sample_slice(const texture_sampler *sampler, v3 point, vint level, vint slice, vmask nearest) {
    texel_square square;
    find_square(sampler, point, level, slice, nearest, false, &square);
    return bilinear(sampler->chain->texels, &square, CHANNELS_RGBA, sampler->srgb);
}

static v4 sample_level(const texture_sampler *sampler, v3 point, vint level, vmask nearest) {
    if (sampler->depth == 1)
        return sample_slice(sampler, point, level, vi_splat(0), nearest);
    const vint slices = size_at(sampler->depth, level);
    const texel_pair w = locate(point.z, slices, sampler->wrap[2], nearest, false);
    const vint second = vi_select(vi_equal(w.first + 1, slices), vi_splat(0), w.first + 1);
    return mix_texels(sample_slice(sampler, point, level, w.first, nearest),
                      sample_slice(sampler, point, level, second, nearest), w.weight);
}

/* Trilinear filtering: between the two levels that suit a pixel of that size. */
static v4 sample_point(const texture_sampler *sampler, v3 point, vfloat size_squared, vfloat lod) {
    const vmask minified = v_less(v_splat(1), size_squared);
    vmask nearest = mask_from_bits(0);
    if (sampler->minify == RASTRA_FILTER_NEAREST)
        nearest |= minified;
    if (sampler->magnify == RASTRA_FILTER_NEAREST)
        nearest |= mask_not(minified);

    point = (v3){wrap(point.x, sampler->wrap[0]), wrap(point.y, sampler->wrap[1]),
                 wrap(point.z, sampler->wrap[2])};
    const vint level = vi_from_float(lod);
    const v4 finer = sample_level(sampler, point, level, nearest);
    if (!mask_any(v_positive(lod)))
        return finer;
    const v4 coarser = sample_level(sampler, point, next_level(sampler, level), nearest);
    return mix_texels(finer, coarser, lod - v_from_int(level));
}

/* Anisotropic filtering takes several samples along the footprint's longer side, each of a smaller size. */
v4 sample_footprint(const shading_batch *batch, const texture_sampler *sampler,
                    const pixel_footprint *footprint) {
    const vfloat along_x = squared_texels(sampler, footprint->derivative[0], false);
    const vfloat along_y = squared_texels(sampler, footprint->derivative[1], false);
    const vfloat longer = v_max(along_x, along_y);
    const vfloat shorter = v_at_least(v_min(along_x, along_y), 1);
    const bool anisotropic = sampler->anisotropy > 1 && sampler->minify == RASTRA_FILTER_TRILINEAR;
    vfloat taps = v_splat(1), size_squared = longer;
    if (anisotropic) {
        taps =
            v_clamp(v_ceil(v_sqrt(longer / shorter)), 1, (float)min_int(sampler->anisotropy, MAX_ANISOTROPY));
        size_squared = longer / (taps * taps);
    }
    const vfloat lod = level_of_detail(sampler, size_squared);
    if (!have_levels(batch, sampler, lod))
        return missing_texel(batch);
    if (!anisotropic)
        return to_color(sample_point(sampler, footprint->center, size_squared, lod));

    const v3 axis = v3_select(v_less(along_x, along_y), footprint->derivative[1], footprint->derivative[0]);
    v4 sum = {v3_zero(), v_splat(0)};
    for (int tap = 0; mask_any(v_less(v_splat((float)tap), taps)); tap++) {
        const vfloat weight = v_or_zero(v_less(v_splat((float)tap), taps), 1 / taps);
        const v3 point = v3_madd(footprint->center, axis, ((float)tap + 0.5f) / taps - 0.5f);
        const v4 texel = sample_point(sampler, point, size_squared, lod);
        sum = (v4){v3_madd(sum.rgb, texel.rgb, weight), sum.a + texel.a * weight};
    }
    return to_color(sum);
}

INLINE void put_texel(shading_batch *batch, map_kind kind, size_t i, v4 texel) {
    put_v3(batch->texel[kind], i, texel.rgb);
    batch->texel[kind][3][i] = texel.a;
}

/* Where a batch's fragments lie in a texture. Finding all the texels before fetching any lets the fetches
 * overlap, and a material's maps can often share the result. */
typedef struct texel_addresses {
    const texture_sampler *sampler; /* for which they were found, or NULL */
    texel_square finer[BATCH_VECTORS], coarser[BATCH_VECTORS];
    batch_floats between;
    bool is_large;                 /* the finest level in use */
    bool mipmapped[BATCH_VECTORS]; /* whether the coarser level counts */
} texel_addresses;

static bool same_addresses(const texture_sampler *a, const texture_sampler *b) {
    return a->width == b->width && a->height == b->height && a->wrap[0] == b->wrap[0] &&
           a->wrap[1] == b->wrap[1] && a->minify == b->minify && a->coordinates == b->coordinates &&
           !a->transformed && !b->transformed && a->last_level == b->last_level &&
           a->chain->first_level == b->chain->first_level;
}

/* False if a level is missing. */
static bool find_addresses(const shading_batch *batch, const texture_sampler *of, texel_addresses *found) {
    const texture_sampler sampler = *of; /* a copy, which no store can alias */
    const size_t count = batch->vectors;
    batch_floats u, v, lod;
    vfloat finest = v_splat((float)sampler.last_level);
    for (size_t i = 0; i < count; i++) {
        const pixel_footprint footprint = footprint_of(batch, &sampler, i);
        u[i] = wrap(footprint.center.x, sampler.wrap[0]);
        v[i] = wrap(footprint.center.y, sampler.wrap[1]);
        lod[i] = level_of_detail(&sampler, v_max(squared_texels(&sampler, footprint.derivative[0], true),
                                                 squared_texels(&sampler, footprint.derivative[1], true)));
        finest = v_min(finest, lod[i]);
    }
    if (!have_levels(batch, &sampler, finest))
        return false;

    const vmask none = mask_from_bits(0);
    for (size_t i = 0; i < count; i++) {
        const v3 point = {u[i], v[i], v_splat(0)};
        const vint level = vi_from_float(lod[i]);
        found->between[i] = lod[i] - v_from_int(level);
        found->mipmapped[i] = mask_any(v_positive(found->between[i]));
        find_square(&sampler, point, level, vi_splat(0), none, true, &found->finer[i]);
        if (found->mipmapped[i])
            find_square(&sampler, point, next_level(&sampler, level), vi_splat(0), none, true,
                        &found->coarser[i]);
    }
    found->sampler = of;
    found->is_large = sampler.width >> (int)v_least_lane(finest) > CACHED_SIZE;
    return true;
}

/* Neighbouring lanes mostly share a cache line, so a few stand for all. */
INLINE void prefetch_square(const uint32_t *texels, const texel_square *square) {
    UNROLLED
    for (size_t lane = 0; lane < LANES; lane += 3) {
        __builtin_prefetch(&texels[square->lower.lane[lane]]);
        __builtin_prefetch(&texels[square->upper.lane[lane]]);
    }
}

INLINE void fetch_texels(shading_batch *batch, map_kind kind, const texel_addresses *at,
                         texel_channels channels, bool srgb) {
    const uint32_t *texels = batch->surface->maps[kind].chain->texels;
    for (size_t i = 0, count = batch->vectors; i < count; i++) {
        const size_t ahead = i + PREFETCH_DISTANCE;
        if (at->is_large && ahead < count) {
            prefetch_square(texels, &at->finer[ahead]);
            if (at->mipmapped[ahead])
                prefetch_square(texels, &at->coarser[ahead]);
        }
        v4 texel = bilinear(texels, &at->finer[i], channels, srgb);
        if (at->mipmapped[i])
            texel = mix_texels(texel, bilinear(texels, &at->coarser[i], channels, srgb), at->between[i]);
        texel = to_color(texel);
        if (channels == CHANNELS_RGB)
            put_v3(batch->texel[kind], i, texel.rgb);
        else if (channels == CHANNEL_RED)
            batch->texel[kind][0][i] = texel.rgb.x;
        else
            batch->texel[kind][3][i] = texel.a;
    }
}

/* What sample_footprint does, for the usual texture: flat and smoothly filtered. */
static void sample_plain_map(shading_batch *batch, map_kind kind, texel_channels channels,
                             texel_addresses *at) {
    const texture_sampler *sampler = &batch->surface->maps[kind];
    if (!(at->sampler && same_addresses(at->sampler, sampler)) && !find_addresses(batch, sampler, at)) {
        for (size_t i = 0; i < batch->vectors; i++)
            put_texel(batch, kind, i, missing_texel(batch));
    } else if (channels == CHANNELS_RGB && sampler->srgb) {
        fetch_texels(batch, kind, at, CHANNELS_RGB, true);
    } else if (channels == CHANNELS_RGB) {
        fetch_texels(batch, kind, at, CHANNELS_RGB, false);
    } else if (channels == CHANNEL_RED) {
        fetch_texels(batch, kind, at, CHANNEL_RED, false);
    } else {
        fetch_texels(batch, kind, at, CHANNEL_ALPHA, false);
    }
}

static void sample_one_map(shading_batch *batch, map_kind kind, texel_channels channels,
                           texel_addresses *last) {
    const texture_sampler *sampler = &batch->surface->maps[kind];
    const bool smooth = sampler->minify != RASTRA_FILTER_NEAREST && sampler->magnify != RASTRA_FILTER_NEAREST;
    if (smooth && sampler->depth == 1 && sampler->anisotropy <= 1 && channels != CHANNELS_RGBA) {
        sample_plain_map(batch, kind, channels, last);
        return;
    }
    for (size_t i = 0; i < batch->vectors; i++) {
        const pixel_footprint footprint = footprint_of(batch, sampler, i);
        put_texel(batch, kind, i, sample_footprint(batch, sampler, &footprint));
    }
}

void sample_map(shading_batch *batch, map_kind kind, texel_channels channels) {
    texel_addresses addresses;
    addresses.sampler = NULL;
    sample_one_map(batch, kind, channels, &addresses);
}

/* The opacity map has been read by the alpha test, and the bump map is read where it is used. */
void sample_maps(shading_batch *batch) {
    texel_addresses addresses;
    addresses.sampler = NULL;
    const bool decal = !texture_gives_alpha(batch->surface->key.material);
    if (batch->surface->textured)
        sample_one_map(batch, MAP_COLOR, decal ? CHANNELS_RGBA : CHANNELS_RGB, &addresses);
    const uint32_t others = batch->surface->map_set & ~(1u << MAP_COLOR | 1u << MAP_OPACITY | 1u << MAP_BUMP);
    for (uint32_t left = others; left; left &= left - 1) {
        const map_kind kind = (map_kind)__builtin_ctz(left);
        sample_one_map(batch, kind, map_table[kind].channels, &addresses);
    }
}
