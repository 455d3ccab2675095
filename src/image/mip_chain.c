#include "image/mip_chain.h"

#include "base/exact_math.h"
#include "base/memory.h"
#include "image/image.h"
#include "image/strips.h"
#include "platform/heap.h"

/* A level as plain rows, from which the next is made. The pitch is negative in an image, whose rows run
 * downwards. */
typedef struct mip_level {
    uint32_t *texels;
    int width, height, depth;
    ptrdiff_t row_pitch, slice_pitch;
} mip_level;

static mip_level sized_as(const rastra_texture *texture, int number, mip_level level) {
    level.width = size_at_level(texture->width, number);
    level.height = size_at_level(texture->height, number);
    level.depth = size_at_level(texture->depth, number);
    return level;
}

static uint32_t *row_of(const mip_level *level, int y, int z) {
    return level->texels + z * level->slice_pitch + y * level->row_pitch;
}

/* Bytes to and from the 12-bit scale on which they are averaged. For sRGB, that scale is linear light. */
enum { FINE_STEPS = 255 * 16 };
typedef struct averaging {
    bool srgb;
    uint16_t fine[256];
    uint64_t wide[3][256]; /* the same, in the place of each channel */
    uint8_t coarse[FINE_STEPS + 1];
} averaging;

static void prepare_averaging(averaging *scale, bool srgb) {
    scale->srgb = srgb;
    for (int byte = 0; byte < 256; byte++)
        scale->fine[byte] =
            (uint16_t)(FINE_STEPS * (srgb ? srgb_to_linear(byte / 255.0) : byte / 255.0) + 0.5);
    for (int i = 0; i < 3 * 256; i++)
        scale->wide[i / 256][i % 256] = (uint64_t)scale->fine[i % 256] << 16 * (i / 256);
    for (int step = 0, byte = 0; step <= FINE_STEPS; step++) {
        while (byte < 255 && 2 * step >= scale->fine[byte] + scale->fine[byte + 1])
            byte++;
        scale->coarse[step] = (uint8_t)byte;
    }
}

/* The four channels in 16 bits each, so that one addition serves them all. */
static inline uint64_t widen(uint32_t texel, const averaging *scale) {
    return scale->wide[0][texel & 255] | scale->wide[1][texel >> 8 & 255] |
           scale->wide[2][texel >> 16 & 255] | (uint64_t)(texel >> 24) << 52;
}

static inline uint32_t narrow(uint64_t wide, const averaging *scale) {
    return scale->coarse[wide & 0xffff] | (uint32_t)scale->coarse[wide >> 16 & 0xffff] << 8 |
           (uint32_t)scale->coarse[wide >> 32 & 0xffff] << 16 | (uint32_t)((wide >> 48) + 8) >> 4 << 24;
}

/* The weight of b is in 256ths. A product needs more than 16 bits, so every other channel goes by itself. */
static inline uint64_t mix_wide(uint64_t a, uint64_t b, uint32_t weight) {
    const uint64_t even = 0x0000ffff0000ffff;
    if (weight == 128)
        return (a + b) >> 1 & 0x0fff0fff0fff0fff;
    return (((a & even) * (256 - weight) + (b & even) * weight) >> 8 & even) |
           (((a >> 16 & even) * (256 - weight) + (b >> 16 & even) * weight) >> 8 & even) << 16;
}

/* The two texels of the larger level around the centre of one of the smaller, and the second's weight. It is
 * a half unless the size is odd. */
typedef struct taps {
    int first, second;
    uint32_t weight;
} taps;

static taps taps_for(int at, int from_size, int to_size) {
    const int center = from_size == 2 * to_size
                           ? 512 * at + 128
                           : (int)((2 * at + 1) * (int64_t)from_size * 128 / to_size) - 128;
    return (taps){center >> 8, min_int((center >> 8) + 1, from_size - 1), (uint32_t)center & 255};
}

static inline uint64_t mix_square(const uint32_t *low, const uint32_t *high, taps x, uint32_t y_weight,
                                  const averaging *scale) {
    const uint64_t below = mix_wide(widen(low[x.first], scale), widen(low[x.second], scale), x.weight);
    const uint64_t above = mix_wide(widen(high[x.first], scale), widen(high[x.second], scale), x.weight);
    return mix_wide(below, above, y_weight);
}

typedef uint32_t four_texels __attribute__((vector_size(16)));

/* The usual case, four texels at a time: (a + b + c + d + 2) / 4 in every channel, which is what the 12-bit
 * scale gives. Red and blue are summed in one word, and green and alpha in another. Returns how
 * many it did. */
static int halve_plain_rows(const uint32_t *low, const uint32_t *high, uint32_t *row, int width) {
    int x = 0;
    for (; x + 4 <= width; x += 4, low += 8, high += 8) {
        four_texels source[4];
        memcpy(&source[0], low, 2 * sizeof *source);
        memcpy(&source[2], high, 2 * sizeof *source);
        four_texels sums[2];
        for (int half = 0; half < 2; half++) {
            const four_texels a = (source[0] >> 8 * half & 0xff00ff) + (source[2] >> 8 * half & 0xff00ff);
            const four_texels b = (source[1] >> 8 * half & 0xff00ff) + (source[3] >> 8 * half & 0xff00ff);
            sums[half] =
                (four_texels){a[0], a[2], b[0], b[2]} + (four_texels){a[1], a[3], b[1], b[3]} + 0x20002;
        }
        const four_texels mean = (sums[0] >> 2 & 0xff00ff) | (sums[1] << 6 & 0xff00ff00);
        memcpy(row + x, &mean, sizeof mean);
    }
    return x;
}

/* The same on the 12-bit scale, from one texel on. No two bytes share a step of that, so an even area, which
 * is most of many maps, keeps its texels. */
static void halve_rows(const uint32_t *low, const uint32_t *high, uint32_t *row, int from, int width,
                       const averaging *scale) {
    for (size_t x = (size_t)from; x < (size_t)width; x++) {
        const uint32_t a = low[2 * x], b = low[2 * x + 1], c = high[2 * x], d = high[2 * x + 1];
        if (!((a ^ b) | (a ^ c) | (a ^ d))) {
            row[x] = a;
            continue;
        }
        const uint64_t below = mix_wide(widen(a, scale), widen(b, scale), 128);
        row[x] = narrow(mix_wide(below, mix_wide(widen(c, scale), widen(d, scale), 128), 128), scale);
    }
}

static void shrink_row(const mip_level *from, const mip_level *to, int y, int z, const averaging *scale) {
    const taps along_y = taps_for(y, from->height, to->height);
    const taps along_z = taps_for(z, from->depth, to->depth);
    const uint32_t *low = row_of(from, along_y.first, along_z.first);
    const uint32_t *high = row_of(from, along_y.second, along_z.first);
    uint32_t *row = row_of(to, y, z);

    if (from->width == 2 * to->width && along_y.weight == 128 && !along_z.weight) {
        halve_rows(low, high, row, scale->srgb ? 0 : halve_plain_rows(low, high, row, to->width), to->width,
                   scale);
        return;
    }
    const ptrdiff_t to_next_slice = (along_z.second - along_z.first) * from->slice_pitch;
    for (int x = 0; x < to->width; x++) {
        const taps along_x = taps_for(x, from->width, to->width);
        uint64_t mean = mix_square(low, high, along_x, along_y.weight, scale);
        if (along_z.weight) {
            const uint64_t next =
                mix_square(low + to_next_slice, high + to_next_slice, along_x, along_y.weight, scale);
            mean = mix_wide(mean, next, along_z.weight);
        }
        row[x] = narrow(mean, scale);
    }
}

static plain_rows rows_of_level(const mip_level *level) {
    return (plain_rows){(uint8_t *)level->texels, 4 * level->row_pitch, 4 * level->slice_pitch};
}

/* The two may start at the same place, since a texel is never written before it has been read. */
static void shrink_level(const mip_level *from, const mip_level *to, const averaging *scale) {
    for (int z = 0; z < to->depth; z++)
        for (int y = 0; y < to->height; y++)
            shrink_row(from, to, y, z, scale);
}

/* From one level to a coarser one, which takes its place. */
static mip_level shrink_to(const rastra_texture *texture, mip_level level, int from, int to,
                           const averaging *scale) {
    for (int number = from + 1; number <= to; number++) {
        const mip_level smaller = sized_as(texture, number, level);
        shrink_level(&level, &smaller, scale);
        level = smaller;
    }
    return level;
}

/* Stores the levels that follow the chain's first, each of which takes its place in `level`. */
static void build_after_first(const rastra_texture *texture, mip_chain *chain, mip_level level,
                              const averaging *scale) {
    for (int number = chain->first_level + 1; number < texture->levels; number++) {
        level = shrink_to(texture, level, number - 1, number, scale);
        store_level(texture, chain, number, rows_of_level(&level));
    }
    /* The last level is the mean. That of a normal map points straight out, which is blue. */
    const uint32_t mean = level.texels[0];
    chain->looks_like_normals = (mean >> 16 & 255) > 40 + max_size(mean & 255, mean >> 8 & 255);
}

typedef struct alpha_range {
    bool any_above_0, any_below_1;
} alpha_range;

static alpha_range survey_alpha(const mip_level *level) {
    uint32_t in_all = UINT32_MAX, in_any = 0;
    for (int z = 0; z < level->depth; z++)
        for (int y = 0; y < level->height; y++) {
            const uint32_t *row = row_of(level, y, z);
            for (int x = 0; x < level->width; x++) {
                in_all &= row[x];
                in_any |= row[x];
            }
        }
    return (alpha_range){.any_above_0 = in_any >> 24 != 0, .any_below_1 = in_all >> 24 != 255};
}

uint64_t mip_chain_texels(const rastra_texture *texture, int first_level) {
    uint64_t total = 0;
    for (int number = first_level; number < texture->levels; number++)
        total += level_texels(texture, number);
    return total;
}

static mip_chain *allocate_chain(const rastra_texture *texture, int first_level) {
    mip_chain *chain = NEW_ZEROED(mip_chain, 1);
    uint32_t *texels = chain ? NEW(uint32_t, (size_t)mip_chain_texels(texture, first_level)) : NULL;
    if (!texels) {
        free(chain);
        return NULL;
    }
    chain->texels = texels;
    chain->first_level = first_level;
    atomic_init(&chain->first_whole_level, first_level);
    for (int number = first_level; number + 1 < texture->levels; number++)
        chain->level_start[number + 1] = chain->level_start[number] + (int32_t)level_texels(texture, number);
    return chain;
}

/* Level 0, in the order of an image's pixels: slice by slice, and each from its top row down. */
static mip_level top_level_in(const rastra_texture *texture, void *pixels) {
    const ptrdiff_t width = texture->width;
    return sized_as(texture, 0,
                    (mip_level){.texels = (uint32_t *)pixels + (texture->height - 1) * width,
                                .row_pitch = -width,
                                .slice_pitch = width * texture->height});
}

static size_t bytes_of_top_level(const rastra_texture *texture) {
    return 4 * (size_t)texture->width * (size_t)texture->height * (size_t)texture->depth;
}

static void note_alpha(mip_chain *chain, alpha_range alpha) {
    chain->has_alpha = alpha.any_below_1;
    chain->all_clear = !alpha.any_above_0;
}

mip_chain *mip_chain_build(const rastra_texture *texture, const uint8_t *pixels) {
    mip_chain *chain = allocate_chain(texture, 0);
    if (!chain)
        return NULL;
    averaging scale;
    prepare_averaging(&scale, texture->srgb);

    /* The pixels need not be aligned. The room for level 0 is free until last, so the work is done there. */
    uint8_t *scratch = memcpy(chain->texels, pixels, bytes_of_top_level(texture));
    const mip_level top = top_level_in(texture, scratch);
    note_alpha(chain, survey_alpha(&top));
    build_after_first(texture, chain, top, &scale);

    plain_rows given = rows_of_level(&top);
    given.first = (uint8_t *)pixels + (given.first - scratch);
    store_level(texture, chain, 0, given);
    return chain;
}

/* The rest would cost a second decoding, so leaving it out must save much. */
static bool is_worth_storing_in_part(const rastra_texture *texture, const level_request *wanted) {
    const uint64_t texels = level_texels(texture, wanted->level);
    return texels >= SMALLEST_IN_PARTS && count_parts(&wanted->parts) << part_shift(texels) <= texels / 3;
}

mip_chain *mip_chain_build_in_place(const rastra_texture *texture, uint8_t *pixels,
                                    const level_request *wanted, bool may_have_alpha) {
    mip_chain *chain = allocate_chain(texture, wanted->level);
    if (!chain)
        return NULL;
    averaging scale;
    prepare_averaging(&scale, texture->srgb);

    const mip_level top = top_level_in(texture, pixels);
    if (may_have_alpha)
        note_alpha(chain, survey_alpha(&top));
    const mip_level first = shrink_to(texture, top, 0, wanted->level, &scale);
    if (is_worth_storing_in_part(texture, wanted)) {
        chain->parts = wanted->parts;
        chain->first_whole_level = wanted->level + 1;
        release_pages(chain->texels, 4 * (size_t)level_texels(texture, wanted->level));
        store_share(texture, chain, SAMPLED_PARTS, rows_of_level(&first));
    } else {
        store_level(texture, chain, wanted->level, rows_of_level(&first));
    }
    build_after_first(texture, chain, first, &scale);
    return chain;
}

void mip_chain_complete(const rastra_texture *texture, mip_chain *chain, uint8_t *pixels) {
    averaging scale;
    prepare_averaging(&scale, texture->srgb);
    const mip_level first = shrink_to(texture, top_level_in(texture, pixels), 0, chain->first_level, &scale);
    store_share(texture, chain, OTHER_PARTS, rows_of_level(&first));
    atomic_store(&chain->first_whole_level, chain->first_level);
}

bool mip_chain_patch(const rastra_texture *texture, mip_chain *chain, int x, int y, int slice,
                     const rastra_image *patch) {
    uint32_t *scratch = NEW(uint32_t, bytes_of_top_level(texture) / 4);
    if (!scratch)
        return false;

    const mip_level top = top_level_in(texture, scratch);
    load_level(texture, chain, 0, rows_of_level(&top));
    for (int row = 0; row < patch->height; row++)
        memcpy(row_of(&top, top.height - 1 - y - row, slice) + x, image_pixel(patch, 0, row),
               4 * (size_t)patch->width);
    store_level(texture, chain, 0, rows_of_level(&top));

    chain->has_alpha = survey_alpha(&top).any_below_1;
    chain->all_clear = false;
    averaging scale;
    prepare_averaging(&scale, texture->srgb);
    build_after_first(texture, chain, top, &scale);
    free(scratch);
    return true;
}

void mip_chain_free(mip_chain *chain) {
    while (chain) {
        mip_chain *replaced = chain->replaced;
        free(chain->texels);
        free(chain);
        chain = replaced;
    }
}
