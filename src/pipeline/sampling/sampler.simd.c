/* Texture filtering, by sections 3.8.7 to 3.8.9 of OpenGL 2.1 and EXT_texture_filter_anisotropic. */
#include "pipeline/sampling/sampler.h"

#include "base/invariant.h"
#include "image/strips.h"

/* A level that is wider is unlikely to be in the cache, so all of a batch's texels are asked for at once. */
enum { CACHED_SIZE = 512 };

/* What the loops over a batch are specialized for. */
typedef struct sampler_kind {
    bool repeats; /* along u and v */
    bool smooth;  /* no lane wants the nearest texel */
    bool flat;    /* it is not a 3D texture */
} sampler_kind;

static sampler_kind kind_of(const texture_sampler *sampler) {
    return (sampler_kind){
        .repeats = sampler->wrap[0] == RASTRA_WRAP_REPEAT && sampler->wrap[1] == RASTRA_WRAP_REPEAT,
        .smooth = sampler->minify != RASTRA_FILTER_NEAREST && sampler->magnify != RASTRA_FILTER_NEAREST,
        .flat = sampler->depth == 1};
}

/* The size of a pixel in the texture. */

typedef struct footprints {
    vint lod[BATCH_VECTORS];      /* the level of detail, in steps of 1 / FULL_WEIGHT */
    vmask nearest[BATCH_VECTORS]; /* unless the sampler is smooth */
    batch_floats taps;            /* for anisotropic filtering, which takes them along the longer side */
    vmask along_y[BATCH_VECTORS];
    int finest, coarsest; /* of the whole levels */
} footprints;

/* The squared length of a step of one pixel, in texels of the finest level. */
INLINE vfloat squared_texels(const texture_sampler *sampler, const texture_lookup *lookup, size_t i, int axis,
                             bool flat) {
    const vfloat u = lookup->derivative[0][axis][i] * (float)sampler->width;
    const vfloat v = lookup->derivative[1][axis][i] * (float)sampler->height;
    if (flat)
        return u * u + v * v;
    const vfloat w = lookup->derivative[2][axis][i] * (float)sampler->depth;
    return u * u + v * v + w * w;
}

/* The level of detail is log2 of a pixel's size in texels, so half that of its square. A float's bits, less
 * those of 1, are its logarithm at the powers of two and a straight line between them. Adding the parabola
 * 0.3466 t (1 - t) of the fraction t brings that within 0.004 of a level. */
INLINE vint level_of_detail(vfloat size_squared, int last_level) {
    enum { BITS = WEIGHT_BITS - 1, ONE = 1 << BITS };
    const vint line = ((vint)v_at_least(size_squared, 1) - (vint)v_splat(1)) >> (23 - BITS);
    const vint t = line & (ONE - 1);
    const vint parabola = vi_dot16(vi_dot16(t, ONE - t) >> BITS, vi_splat((int32_t)(0.3466 * ONE))) >> BITS;
    return vi_min(line + parabola, vi_splat(last_level * FULL_WEIGHT));
}

INLINE vmask wants_nearest(const texture_sampler *sampler, vfloat size_squared) {
    const vmask minified = v_less(v_splat(1), size_squared);
    const vmask all = mask_from_bits(ALL_LANES), none = mask_from_bits(0);
    return (minified & (sampler->minify == RASTRA_FILTER_NEAREST ? all : none)) |
           (mask_not(minified) & (sampler->magnify == RASTRA_FILTER_NEAREST ? all : none));
}

/* `usual` promises a flat texture that is smoothly filtered, with one tap. */
INLINE void measure_with(texture_sampler sampler, texture_lookup lookup, bool usual, footprints *found) {
    vint least = vi_splat(INT32_MAX), most = vi_splat(0);
    for (size_t i = 0; i < lookup.vectors; i++) {
        const vfloat along_x = squared_texels(&sampler, &lookup, i, 0, usual || sampler.depth == 1);
        const vfloat along_y = squared_texels(&sampler, &lookup, i, 1, usual || sampler.depth == 1);
        vfloat size_squared = v_max(along_x, along_y);
        if (!usual && sampler.most_taps > 1) {
            const vfloat elongation = v_sqrt(size_squared / v_at_least(v_min(along_x, along_y), 1));
            found->taps[i] = v_clamp(v_ceil(elongation), 1, (float)sampler.most_taps);
            found->along_y[i] = v_less(along_x, along_y);
            size_squared /= found->taps[i] * found->taps[i];
        }
        if (!usual)
            found->nearest[i] = wants_nearest(&sampler, size_squared);

        found->lod[i] = level_of_detail(size_squared, sampler.last_level);
        if (!usual && sampler.takes_one_level)
            found->lod[i] = (found->lod[i] + FULL_WEIGHT / 2) & -FULL_WEIGHT;
        least = vi_min(least, found->lod[i]);
        most = vi_max(most, found->lod[i]);
    }
    found->finest = (int)v_least_lane(v_from_int(least >> WEIGHT_BITS));
    found->coarsest = (int)v_greatest_lane(v_from_int(most >> WEIGHT_BITS));
}

static void measure_footprints(const texture_sampler *sampler, const texture_lookup *lookup,
                               footprints *found) {
    const sampler_kind kind = kind_of(sampler);
    if (!depends_on_size(sampler)) {
        for (size_t i = 0; i < lookup->vectors; i++) {
            found->lod[i] = vi_splat(0);
            found->nearest[i] = mask_from_bits(kind.smooth ? 0 : ALL_LANES);
        }
        found->finest = found->coarsest = 0;
    } else if (kind.smooth && kind.flat && sampler->most_taps == 1 && !sampler->takes_one_level) {
        measure_with(*sampler, *lookup, true, found);
    } else {
        measure_with(*sampler, *lookup, false, found);
    }
}

/* Which texels, and with what weights. */

/* To 0..1. */
INLINE vfloat wrap(vfloat coordinate, rastra_wrap mode) {
    if (mode == RASTRA_WRAP_REPEAT)
        coordinate -= v_floor(coordinate);
    else if (mode == RASTRA_WRAP_MIRROR) /* into 0..2, and then folded about 1 */
        coordinate = 1 - v_abs(coordinate - 2 * v_floor(coordinate * 0.5f) - 1);
    return v_saturate(coordinate);
}

/* One bilinear sample, or two in neighbouring levels, for each member of a batch. */
typedef struct texture_tap {
    const vfloat *coordinate[3];
    size_t vectors;
    const bool *skipped; /* by vector; may be NULL */
    int slice;           /* 0 or 1: which of the two around the point, in a 3D texture */
} texture_tap;

/* The slice of a 3D texture, and the share of the weight that goes to it. */
INLINE vint find_slice(const texture_sampler *sampler, const texture_tap *tap, size_t i, vint level,
                       vmask nearest, vint *weight) {
    const vint slices = size_at(sampler->depth, level);
    const vfloat coordinate = wrap(tap->coordinate[2][i], sampler->wrap[2]);
    const vint position = locate(coordinate, slices, sampler->wrap[2] == RASTRA_WRAP_REPEAT, nearest, false);
    const vint first = position >> FRACTION_BITS, second = share_of_second(*weight, position);
    *weight = tap->slice ? second : *weight - second;
    return tap->slice ? vi_select(vi_equal(first + 1, slices), vi_splat(0), first + 1) : first;
}

/* The vectors that read a level, and their coordinates from 0 to 1. */
typedef struct wrapped_tap {
    batch_floats u, v;
    uint8_t vectors[2][BATCH_VECTORS]; /* for the finer level, and for the coarser */
    size_t count[2];
} wrapped_tap;

INLINE void wrap_tap(const texture_sampler *sampler, const texture_tap *tap, const footprints *sizes,
                     wrapped_tap *wrapped, texel_places *places) {
    size_t finer = 0, coarser = 0;
    for (size_t i = 0; i < tap->vectors; i++) {
        wrapped->u[i] = wrap(tap->coordinate[0][i], sampler->wrap[0]);
        wrapped->v[i] = wrap(tap->coordinate[1][i], sampler->wrap[1]);

        const bool is_read = !tap->skipped || !tap->skipped[i];
        const bool is_between = is_read & mask_any(vi_less(vi_splat(0), sizes->lod[i] & (FULL_WEIGHT - 1)));
        places->levels[i] = (uint8_t)(is_read + is_between);
        wrapped->vectors[0][finer] = wrapped->vectors[1][coarser] = (uint8_t)i;
        finer += is_read;
        coarser += is_between;
    }
    wrapped->count[0] = finer;
    wrapped->count[1] = coarser;
}

INLINE void place_with(texture_sampler sampler, texture_tap tap, const footprints *sizes, sampler_kind kind,
                       bool one_level, texel_places *places) {
    if (kind.repeats)
        sampler.wrap[0] = sampler.wrap[1] = RASTRA_WRAP_REPEAT;
    wrapped_tap wrapped;
    wrap_tap(&sampler, &tap, sizes, &wrapped, places);

    const vint last_level = vi_splat(sampler.last_level);
    UNROLLED
    for (int k = 0; k < 2; k++) {
        const mip_shape shared = shape_of_level(&sampler, vi_min(vi_splat(sizes->finest + k), last_level));
        const size_t count = wrapped.count[k];

        /* Two short loops are faster than one long one, because the processor overlaps more of their turns.
         */
        vint x[BATCH_VECTORS], y[BATCH_VECTORS];
        for (size_t n = 0; n < count; n++) {
            const size_t i = wrapped.vectors[k][n];
            const vint level = vi_min((sizes->lod[i] >> WEIGHT_BITS) + k, last_level);
            const mip_shape shape = one_level ? shared : shape_of_level(&sampler, level);
            const vmask nearest = kind.smooth ? mask_from_bits(0) : sizes->nearest[i];
            x[n] = locate(wrapped.u[i], shape.width, sampler.wrap[0] == RASTRA_WRAP_REPEAT, nearest,
                          kind.smooth);
            y[n] = locate(wrapped.v[i], shape.height, sampler.wrap[1] == RASTRA_WRAP_REPEAT, nearest,
                          kind.smooth);
        }
        for (size_t n = 0; n < count; n++) {
            const size_t i = wrapped.vectors[k][n];
            const vint level = vi_min((sizes->lod[i] >> WEIGHT_BITS) + k, last_level);
            const mip_shape shape = one_level ? shared : shape_of_level(&sampler, level);
            const vmask nearest = kind.smooth ? mask_from_bits(0) : sizes->nearest[i];
            const vint coarser_weight = sizes->lod[i] & (FULL_WEIGHT - 1);
            vint weight = k ? coarser_weight : FULL_WEIGHT - coarser_weight;
            const vint slice =
                kind.flat ? vi_splat(0) : find_slice(&sampler, &tap, i, level, nearest, &weight);
            place_square(shape, x[n], y[n], slice, weight, &places->squares[i][k]);
        }
    }
}

/* The usual kinds each get a copy of the loop, in which the compiler knows them. */
static void place_texels(const texture_sampler *sampler, const texture_tap *tap, const footprints *sizes,
                         texel_places *places) {
    const sampler_kind kind = kind_of(sampler);
    const bool one_level = sizes->finest == sizes->coarsest;
    if (!kind.smooth || !kind.flat)
        place_with(*sampler, *tap, sizes, kind, false, places);
    else if (kind.repeats && one_level)
        place_with(*sampler, *tap, sizes, (sampler_kind){true, true, true}, true, places);
    else if (kind.repeats)
        place_with(*sampler, *tap, sizes, (sampler_kind){true, true, true}, false, places);
    else if (one_level)
        place_with(*sampler, *tap, sizes, (sampler_kind){false, true, true}, true, places);
    else
        place_with(*sampler, *tap, sizes, (sampler_kind){false, true, true}, false, places);
    places->finest = sizes->finest;
    places->is_large = sampler->width >> sizes->finest > CACHED_SIZE;
}

/* Fetching and filtering them. */

/* Neighbouring lanes mostly share a cache line, so a few stand for all. */
static void prefetch_texels(const uint32_t *texels, const texel_places *places, size_t vectors) {
    for (size_t i = 0; i < vectors; i++)
        for (int level = 0; level < places->levels[i]; level++) {
            const lane_indices *first = &places->squares[i][level].first;
            UNROLLED
            for (size_t lane = 0; lane < LANES; lane += 3)
                __builtin_prefetch(&texels[first->lane[lane] + STRIP_PITCH]);
        }
}

INLINE void store_channels(batch_floats texels[4], size_t i, texel_sum sum, texel_channels channels,
                           bool srgb) {
    UNROLLED
    for (int k = 0; k < 4; k++)
        if (has_channel(channels, k))
            texels[k][i] = channel_of_sum(sum, k, srgb);
}

INLINE void filter_channels(const uint32_t *from, const texel_places *places, size_t vectors,
                            texel_channels channels, bool srgb, batch_floats texels[4]) {
    for (size_t i = 0; i < vectors; i++) {
        texel_sum sum = {0};
        if (places->levels[i] > 0)
            add_square(&sum, from, &places->squares[i][0], channels, srgb);
        if (places->levels[i] > 1)
            add_square(&sum, from, &places->squares[i][1], channels, srgb);
        store_channels(texels, i, sum, channels, srgb);
    }
}

/* Each set of channels gets copies of the loop, in which the compiler knows it. */
static void filter_texels(const texture_sampler *sampler, const texel_places *places, size_t vectors,
                          texel_channels channels, batch_floats texels[4]) {
    const uint32_t *from = sampler->chain->texels;
    if (places->is_large)
        prefetch_texels(from, places, vectors);

    if (channels == CHANNEL_ALPHA)
        filter_channels(from, places, vectors, CHANNEL_ALPHA, false, texels);
    else if (sampler->srgb && channels == CHANNELS_RGBA)
        filter_channels(from, places, vectors, CHANNELS_RGBA, true, texels);
    else if (sampler->srgb)
        filter_channels(from, places, vectors, CHANNELS_RGB, true, texels);
    else if (channels == CHANNEL_RED)
        filter_channels(from, places, vectors, CHANNEL_RED, false, texels);
    else if (channels == CHANNELS_RGB)
        filter_channels(from, places, vectors, CHANNELS_RGB, false, texels);
    else
        filter_channels(from, places, vectors, CHANNELS_RGBA, false, texels);
}

/* The three ways through. */

INLINE vint nearest_texel(vfloat coordinate, int size, rastra_wrap mode) {
    return vi_min(vi_from_float(wrap(coordinate, mode) * (float)size), vi_splat(size - 1));
}

INLINE void sample_nearest_with(texture_sampler sampler, texture_lookup lookup, texel_channels channels,
                                bool srgb, batch_floats texels[4]) {
    const uint32_t *const from = sampler.chain->texels;
    const mip_shape level = shape_of_level(&sampler, vi_splat(0));
    lane_indices places[BATCH_VECTORS];
    for (size_t i = 0; i < lookup.vectors; i++) {
        const vint x = nearest_texel(lookup.coordinate[0][i], sampler.width, sampler.wrap[0]);
        const vint y = nearest_texel(lookup.coordinate[1][i], sampler.height, sampler.wrap[1]);
        vi_store(places[i].lane, texel_index(level, x, y, vi_splat(0)));
    }

    for (size_t i = 0; i < lookup.vectors; i++) {
        const vint texel = vi_gather_from(from, places[i].lane);
        texel_sum sum = {0};
        add_pair(&sum, (const vint[]){texel, vi_shift_right_unsigned(texel, 16)}, vi_splat(FULL_WEIGHT),
                 channels, srgb);
        store_channels(texels, i, sum, channels, srgb);
    }
}

/* A flat texture that is never filtered needs one texel, with all of the weight. */
static void sample_nearest(const texture_sampler *sampler, const texture_lookup *lookup,
                           texel_channels channels, batch_floats texels[4]) {
    if (sampler->srgb)
        sample_nearest_with(*sampler, *lookup, CHANNELS_RGBA, true, texels);
    else if (channels == CHANNELS_RGB)
        sample_nearest_with(*sampler, *lookup, CHANNELS_RGB, false, texels);
    else
        sample_nearest_with(*sampler, *lookup, CHANNELS_RGBA, false, texels);
}

/* Anisotropic filtering spaces its taps along the footprint's longer side. False if no vector takes this one.
 */
static bool move_to_tap(const texture_sampler *sampler, const texture_lookup *lookup, const footprints *sizes,
                        int number, batch_floats moved[3], vfloat *weights, bool *skipped) {
    bool any = false;
    for (size_t i = 0; i < lookup->vectors; i++) {
        const vmask takes_it = v_less(v_splat((float)number), sizes->taps[i]);
        const vfloat offset = ((float)number + 0.5f) / sizes->taps[i] - 0.5f;
        for (int k = 0; k < (sampler->depth > 1 ? 3 : 2); k++)
            moved[k][i] = lookup->coordinate[k][i] + v_select(sizes->along_y[i], lookup->derivative[k][1][i],
                                                              lookup->derivative[k][0][i]) *
                                                         offset;
        weights[i] = v_or_zero(takes_it, 1 / sizes->taps[i]);
        skipped[i] = !mask_any(takes_it);
        any |= !skipped[i];
    }
    return any;
}

/* `weights` may be NULL. */
static void add_tap(const texture_sampler *sampler, texture_tap tap, const footprints *sizes,
                    const vfloat *weights, texel_channels channels, texel_places *places,
                    batch_floats sums[4]) {
    for (tap.slice = 0; tap.slice < (sampler->depth > 1 ? 2 : 1); tap.slice++) {
        batch_floats texels[4];
        place_texels(sampler, &tap, sizes, places);
        filter_texels(sampler, places, tap.vectors, channels, texels);
        for (int k = 0; k < 4; k++)
            for (size_t i = 0; has_channel(channels, k) && i < tap.vectors; i++)
                sums[k][i] += weights ? texels[k][i] * weights[i] : texels[k][i];
    }
}

/* The sum over the two slices of a 3D texture, and over the taps. */
static void sample_as_sum(const texture_sampler *sampler, const texture_lookup *lookup, texture_tap center,
                          const footprints *sizes, texel_channels channels, texel_places *places,
                          batch_floats texels[4]) {
    for (int k = 0; k < 4; k++)
        for (size_t i = 0; has_channel(channels, k) && i < lookup->vectors; i++)
            texels[k][i] = v_splat(0);
    if (sampler->most_taps == 1) {
        add_tap(sampler, center, sizes, NULL, channels, places, texels);
        return;
    }

    batch_floats moved[3], weights;
    bool skipped[BATCH_VECTORS];
    const texture_tap tap = {{moved[0], moved[1], moved[2]}, lookup->vectors, skipped, 0};
    for (int number = 0; number < sampler->most_taps; number++) {
        if (!move_to_tap(sampler, lookup, sizes, number, moved, weights, skipped))
            return;
        add_tap(sampler, tap, sizes, weights, channels, places, texels);
    }
}

static bool have_same_places(const texture_sampler *a, const texture_sampler *b) {
    return a->width == b->width && a->height == b->height && a->depth == b->depth &&
           a->wrap[0] == b->wrap[0] && a->wrap[1] == b->wrap[1] && a->minify == b->minify &&
           a->magnify == b->magnify && a->takes_one_level == b->takes_one_level &&
           a->is_mipmapped == b->is_mipmapped && a->most_taps == b->most_taps &&
           a->last_level == b->last_level && a->chain->first_level == b->chain->first_level;
}

/* A level that is not whole. It is the first of its chain or lies before that, so its texels count from 0. */

INLINE vint parts_of_samples(const texel_places *places, size_t i, int shift) {
    return vi_load(places->squares[i][0].first.lane) >> shift;
}

INLINE vmask in_finest_level(const footprints *sizes, size_t i) {
    return vi_equal(sizes->lod[i] >> WEIGHT_BITS, vi_splat(sizes->finest));
}

static bool are_parts_stored(const level_parts *stored, const texel_places *places, const footprints *sizes,
                             size_t vectors, int shift) {
    for (size_t i = 0; i < vectors; i++) {
        const vmask counts = in_finest_level(sizes, i);
        const vint part = vi_select(counts, parts_of_samples(places, i, shift), vi_splat(0));
        const vint bit = vi_gather(stored->bits, part >> 5) >> (part & 31) & 1;
        if (mask_any(counts & vi_equal(bit, vi_splat(0))))
            return false;
    }
    return true;
}

static void request_parts(texel_places *places, const footprints *sizes, size_t vectors, int shift) {
    places->missing = (level_request){.level = sizes->finest};
    for (size_t i = 0; i < vectors; i++) {
        const vint parts = parts_of_samples(places, i, shift);
        for (unsigned lanes = mask_bits(in_finest_level(sizes, i)); lanes; lanes &= lanes - 1)
            mark_part(&places->missing.parts, (size_t)parts[__builtin_ctz(lanes)]);
    }
}

static bool lack_level(texel_places *places, int level) {
    places->missing = whole_level(level);
    return false;
}

/* Places the texels, and says whether they are all in memory. */
static bool place_in_parts(const texture_sampler *sampler, const texture_tap *tap, const footprints *sizes,
                           texel_places *places) {
    const uint64_t size = level_texels(sampler->texture, sizes->finest);
    if (size < SMALLEST_IN_PARTS)
        return lack_level(places, sizes->finest);

    places->sampler = NULL;
    place_texels(sampler, tap, sizes, places);
    if (sizes->finest == sampler->chain->first_level &&
        are_parts_stored(&sampler->chain->parts, places, sizes, tap->vectors, part_shift(size)))
        return true;
    request_parts(places, sizes, tap->vectors, part_shift(size));
    return false;
}

bool sample_texture(const texture_sampler *sampler, const texture_lookup *lookup, texel_channels channels,
                    texel_places *places, batch_floats texels[4]) {
    INVARIANT(lookup->vectors > 0 && lookup->vectors <= BATCH_VECTORS);
    const int first_whole = first_whole_level(sampler->chain);
    if (places->sampler && places->finest >= first_whole && have_same_places(places->sampler, sampler)) {
        filter_texels(sampler, places, lookup->vectors, channels, texels);
        return true;
    }
    if (sampler->minify == RASTRA_FILTER_NEAREST && sampler->magnify == RASTRA_FILTER_NEAREST &&
        sampler->depth == 1 && !sampler->is_mipmapped) {
        if (first_whole > 0)
            return lack_level(places, 0);
        sample_nearest(sampler, lookup, channels, texels);
        return true;
    }

    footprints sizes;
    measure_footprints(sampler, lookup, &sizes);
    const texture_tap center = {
        {lookup->coordinate[0], lookup->coordinate[1], lookup->coordinate[2]}, lookup->vectors, NULL, 0};
    if (sampler->depth > 1 || sampler->most_taps > 1) {
        if (sizes.finest < first_whole)
            return lack_level(places, sizes.finest);
        places->sampler = NULL;
        sample_as_sum(sampler, lookup, center, &sizes, channels, places, texels);
        return true;
    }

    if (sizes.finest >= first_whole)
        place_texels(sampler, &center, &sizes, places);
    else if (!place_in_parts(sampler, &center, &sizes, places))
        return false;
    places->sampler = sampler;
    filter_texels(sampler, places, lookup->vectors, channels, texels);
    return true;
}
