/* Texture filtering, by sections 3.8.7 to 3.8.9 of OpenGL 2.1 and EXT_texture_filter_anisotropic. */
#include "pipeline/shading/texturing.h"

enum { MAX_ANISOTROPY = 16 };
/* A level that is wider is unlikely to be in the cache, so all of a batch's texels are asked for at once. */
enum { CACHED_SIZE = 512 };

/* To 0..1. */
INLINE vfloat wrap(vfloat coordinate, rastra_wrap mode) {
    if (mode == RASTRA_WRAP_REPEAT)
        coordinate -= v_floor(coordinate);
    else if (mode == RASTRA_WRAP_MIRROR) /* into 0..2, and then folded about 1 */
        coordinate = 1 - v_abs(coordinate - 2 * v_floor(coordinate * 0.5f) - 1);
    return v_saturate(coordinate);
}

INLINE vint next_level(const texture_sampler *sampler, vint level) {
    return vi_min(level + 1, vi_splat(sampler->last_level));
}

/* Whether the finest of these levels is in memory. If not, it is asked for. */
INLINE bool have_levels(const shading_batch *batch, const texture_sampler *sampler, vint level) {
    if (!mask_any(vi_less(level, vi_splat(sampler->chain->first_level))))
        return true;
    request_texture(batch->space, sampler->texture, (int)v_least_lane(v_from_int(level)));
    return false;
}

/* What stands in until then. At first it hides what is behind, which then need not be decoded. After that it
 * does not, so that a deep stack of textures is not found one pass at a time. */
INLINE v4 missing_texel(const shading_batch *batch) {
    const vfloat value = v_splat(batch->pass->attempt == 0 ? 1 : 0);
    return (v4){v3_grey(value), value};
}

static void add_slice(texel_sum *sum, const texture_sampler *sampler, v3 point, vint level, vint slice,
                      vint weight, vmask nearest) {
    texel_square square;
    find_square(sampler, point, shape_of_level(sampler, level), slice, weight, nearest, false, &square);
    if (sampler->srgb)
        add_square(sum, sampler->chain->texels, &square, CHANNELS_RGBA, true);
    else
        add_square(sum, sampler->chain->texels, &square, CHANNELS_RGBA, false);
}

static void add_level(texel_sum *sum, const texture_sampler *sampler, v3 point, vint level, vint weight,
                      vmask nearest) {
    if (sampler->depth == 1) {
        add_slice(sum, sampler, point, level, vi_splat(0), weight, nearest);
        return;
    }
    const vint slices = size_at(sampler->depth, level);
    const vint w = locate(point.z, slices, sampler->wrap[2] == RASTRA_WRAP_REPEAT, nearest, false);
    const vint first = w >> WEIGHT_BITS,
               second = vi_select(vi_equal(first + 1, slices), vi_splat(0), first + 1);
    add_slice(sum, sampler, point, level, first, weight - share_of_second(weight, w), nearest);
    add_slice(sum, sampler, point, level, second, share_of_second(weight, w), nearest);
}

/* Trilinear filtering: between the two levels that suit a pixel of that size. */
static v4 sample_point(const texture_sampler *sampler, v3 point, vfloat size_squared, vint lod) {
    const vmask minified = v_less(v_splat(1), size_squared);
    vmask nearest = mask_from_bits(0);
    if (sampler->minify == RASTRA_FILTER_NEAREST)
        nearest |= minified;
    if (sampler->magnify == RASTRA_FILTER_NEAREST)
        nearest |= mask_not(minified);

    point = (v3){wrap(point.x, sampler->wrap[0]), wrap(point.y, sampler->wrap[1]),
                 wrap(point.z, sampler->wrap[2])};
    const vint level = lod >> WEIGHT_BITS, coarser = lod & (FULL_WEIGHT - 1);
    texel_sum sum = {0};
    add_level(&sum, sampler, point, level, FULL_WEIGHT - coarser, nearest);
    if (mask_any(vi_nonzero(coarser)))
        add_level(&sum, sampler, point, next_level(sampler, level), coarser, nearest);
    return to_color(sum, sampler->srgb);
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
    const vint lod = level_of_detail(sampler, size_squared);
    if (!have_levels(batch, sampler, lod >> WEIGHT_BITS))
        return missing_texel(batch);
    if (!anisotropic)
        return sample_point(sampler, footprint->center, size_squared, lod);

    const v3 axis = v3_select(v_less(along_x, along_y), footprint->derivative[1], footprint->derivative[0]);
    v4 sum = {v3_zero(), v_splat(0)};
    for (int tap = 0; mask_any(v_less(v_splat((float)tap), taps)); tap++) {
        const vfloat weight = v_or_zero(v_less(v_splat((float)tap), taps), 1 / taps);
        const v3 point = v3_madd(footprint->center, axis, ((float)tap + 0.5f) / taps - 0.5f);
        const v4 texel = sample_point(sampler, point, size_squared, lod);
        sum = (v4){v3_madd(sum.rgb, texel.rgb, weight), sum.a + texel.a * weight};
    }
    return sum;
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
    bool is_large;                 /* the finest level in use */
    bool mipmapped[BATCH_VECTORS]; /* whether the coarser level counts */
} texel_addresses;

static bool same_addresses(const texture_sampler *a, const texture_sampler *b) {
    return a->width == b->width && a->height == b->height && a->wrap[0] == b->wrap[0] &&
           a->wrap[1] == b->wrap[1] && a->minify == b->minify && a->coordinates == b->coordinates &&
           !a->transformed && !b->transformed && a->last_level == b->last_level &&
           a->chain->first_level == b->chain->first_level;
}

/* Where a batch's fragments lie in a texture, from 0 to 1, and their levels of detail. */
typedef struct texture_points {
    batch_floats u, v;
    vint lod[BATCH_VECTORS];
    vint finest, coarsest; /* of the whole levels, in each lane */
} texture_points;

INLINE void find_points(const shading_batch *batch, texture_sampler sampler, texture_points *points) {
    vint least = vi_splat(INT32_MAX), most = vi_splat(0);
    for (size_t i = 0, count = batch->vectors; i < count; i++) {
        const pixel_footprint footprint = footprint_of(batch, &sampler, i);
        points->u[i] = wrap(footprint.center.x, sampler.wrap[0]);
        points->v[i] = wrap(footprint.center.y, sampler.wrap[1]);
        const vint lod =
            level_of_detail(&sampler, v_max(squared_texels(&sampler, footprint.derivative[0], true),
                                            squared_texels(&sampler, footprint.derivative[1], true)));
        points->lod[i] = lod;
        least = vi_min(least, lod);
        most = vi_max(most, lod);
    }
    points->finest = least >> WEIGHT_BITS;
    points->coarsest = most >> WEIGHT_BITS;
}

/* Where each lane keeps to one level, as it mostly does, that level's sizes are worked out only once. */
INLINE void find_squares(texture_sampler sampler, const texture_points *points, size_t count, bool one_level,
                         texel_addresses *found) {
    const vmask none = mask_from_bits(0);
    const vint slice = vi_splat(0);
    const mip_shape first = shape_of_level(&sampler, points->finest);
    const mip_shape second = shape_of_level(&sampler, next_level(&sampler, points->finest));
    for (size_t i = 0; i < count; i++) {
        const v3 point = {points->u[i], points->v[i], v_splat(0)};
        const vint level = points->lod[i] >> WEIGHT_BITS, coarser = points->lod[i] & (FULL_WEIGHT - 1);
        find_square(&sampler, point, one_level ? first : shape_of_level(&sampler, level), slice,
                    FULL_WEIGHT - coarser, none, true, &found->finer[i]);
        found->mipmapped[i] = mask_any(vi_less(vi_splat(0), coarser));
        if (found->mipmapped[i])
            find_square(&sampler, point,
                        one_level ? second : shape_of_level(&sampler, next_level(&sampler, level)), slice,
                        coarser, none, true, &found->coarser[i]);
    }
}

/* False if a level is missing. The usual map repeats and is not transformed, and gets copies of the loops in
 * which the compiler knows that. */
static bool find_addresses(const shading_batch *batch, const texture_sampler *sampler,
                           texel_addresses *found) {
    texture_sampler usual = *sampler;
    usual.wrap[0] = usual.wrap[1] = RASTRA_WRAP_REPEAT;
    usual.transformed = false;
    const bool repeats = sampler->wrap[0] == RASTRA_WRAP_REPEAT && sampler->wrap[1] == RASTRA_WRAP_REPEAT;

    texture_points points;
    if (repeats && !sampler->transformed)
        find_points(batch, usual, &points);
    else
        find_points(batch, *sampler, &points);
    if (!have_levels(batch, sampler, points.finest))
        return false;

    if (!repeats)
        find_squares(*sampler, &points, batch->vectors, false, found);
    else if (mask_all(vi_equal(points.finest, points.coarsest)))
        find_squares(usual, &points, batch->vectors, true, found);
    else
        find_squares(usual, &points, batch->vectors, false, found);
    found->is_large = mask_any(vi_less(vi_splat(CACHED_SIZE), vi_splat(sampler->width) >> points.finest));
    found->sampler = sampler;
    return true;
}

/* Neighbouring lanes mostly share a cache line, so a few stand for all. */
INLINE void prefetch_square(const uint32_t *texels, const texel_square *square) {
    UNROLLED
    for (size_t lane = 0; lane < LANES; lane += 3) {
        __builtin_prefetch(&texels[square->first[0].lane[lane]]);
        __builtin_prefetch(&texels[square->first[1].lane[lane]]);
    }
}

INLINE void fetch_texels(shading_batch *batch, map_kind kind, const texel_addresses *at,
                         texel_channels channels, bool srgb) {
    const uint32_t *texels = batch->surface->maps[kind].chain->texels;
    for (size_t i = 0, count = batch->vectors; at->is_large && i < count; i++) {
        prefetch_square(texels, &at->finer[i]);
        if (at->mipmapped[i])
            prefetch_square(texels, &at->coarser[i]);
    }
    for (size_t i = 0, count = batch->vectors; i < count; i++) {
        texel_sum sum = {0};
        add_square(&sum, texels, &at->finer[i], channels, srgb);
        if (at->mipmapped[i])
            add_square(&sum, texels, &at->coarser[i], channels, srgb);
        const v4 texel = to_color(sum, srgb);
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
