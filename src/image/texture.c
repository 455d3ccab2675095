/* Textures and their mip chains. */
#include "image/texture.h"

#include "base/error.h"
#include "base/exact_math.h"
#include "base/memory.h"
#include "image/image.h"

typedef struct level {
    uint32_t *texels;
    int width, height, depth;
} level;

static level level_of(const rastra_texture *texture, int number) {
    return (level){texture->texels + texture->level_start[number], size_at_level(texture->width, number),
                   size_at_level(texture->height, number), size_at_level(texture->depth, number)};
}

static uint32_t *row_of(const level *mip, int y, int z) {
    return mip->texels + ((size_t)z * (size_t)(mip->height + 1) + (size_t)y) * (size_t)(mip->width + 1);
}

static void repeat_borders(const level *mip) {
    for (int z = 0; z < mip->depth; z++) {
        for (int y = 0; y < mip->height; y++)
            row_of(mip, y, z)[mip->width] = row_of(mip, y, z)[0];
        memcpy(row_of(mip, mip->height, z), row_of(mip, 0, z), 4 * (size_t)(mip->width + 1));
    }
}

/* Bytes to and from the scale on which they are averaged. */
enum { FINE_STEPS = 255 * 16 };
typedef struct averaging {
    uint16_t fine[256];
    uint8_t coarse[FINE_STEPS + 1];
} averaging;

static void prepare_averaging(averaging *scale, bool srgb) {
    for (int byte = 0; byte < 256; byte++)
        scale->fine[byte] =
            (uint16_t)(FINE_STEPS * (srgb ? srgb_to_linear(byte / 255.0) : byte / 255.0) + 0.5);
    for (int step = 0, byte = 0; step <= FINE_STEPS; step++) {
        while (byte < 255 && 2 * step >= scale->fine[byte] + scale->fine[byte + 1])
            byte++;
        scale->coarse[step] = (uint8_t)byte;
    }
}

/* The two texels of the larger level around the centre of one of the smaller, and the second's weight in
 * 256ths. It is a half unless the size is odd. */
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

/* The four channels in 16 bits each. */
static uint64_t widen(uint32_t texel, const averaging *scale) {
    return scale->fine[texel & 255] | (uint64_t)scale->fine[texel >> 8 & 255] << 16 |
           (uint64_t)scale->fine[texel >> 16 & 255] << 32 | (uint64_t)(texel >> 24) << 52;
}

static uint32_t narrow(uint64_t wide, const averaging *scale) {
    return scale->coarse[wide & 0xffff] | (uint32_t)scale->coarse[wide >> 16 & 0xffff] << 8 |
           (uint32_t)scale->coarse[wide >> 32 & 0xffff] << 16 | (uint32_t)((wide >> 48) + 8) >> 4 << 24;
}

static uint64_t mix_wide(uint64_t a, uint64_t b, uint32_t weight) {
    const uint64_t even = 0x0000ffff0000ffff;
    if (weight == 128)
        return (a + b) >> 1 & 0x0fff0fff0fff0fff;
    return (((a & even) * (256 - weight) + (b & even) * weight) >> 8 & even) |
           (((a >> 16 & even) * (256 - weight) + (b >> 16 & even) * weight) >> 8 & even) << 16;
}

static uint64_t average_in_slice(const level *from, taps x, taps y, int z, const averaging *scale) {
    const uint32_t *low = row_of(from, y.first, z), *high = row_of(from, y.second, z);
    return mix_wide(mix_wide(widen(low[x.first], scale), widen(low[x.second], scale), x.weight),
                    mix_wide(widen(high[x.first], scale), widen(high[x.second], scale), x.weight), y.weight);
}

static void shrink_row(const level *from, const level *to, int y, int z, const averaging *scale) {
    const taps along_y = taps_for(y, from->height, to->height), along_z = taps_for(z, from->depth, to->depth);
    uint32_t *row = row_of(to, y, z);
    for (int x = 0; x < to->width; x++) {
        const taps along_x = taps_for(x, from->width, to->width);
        uint64_t mean = average_in_slice(from, along_x, along_y, along_z.first, scale);
        if (along_z.weight)
            mean = mix_wide(mean, average_in_slice(from, along_x, along_y, along_z.second, scale),
                            along_z.weight);
        row[x] = narrow(mean, scale);
    }
}

static void build_levels(rastra_texture *texture) {
    averaging scale;
    prepare_averaging(&scale, texture->srgb);
    level from = level_of(texture, 0);
    repeat_borders(&from);
    uint32_t all = UINT32_MAX;
    for (const uint32_t *texel = from.texels, *end = row_of(&from, 0, from.depth); texel < end; texel++)
        all &= *texel;
    texture->has_alpha = all >> 24 != 255;

    for (int number = 1; number < texture->levels; number++) {
        const level to = level_of(texture, number);
        for (int z = 0; z < to.depth; z++)
            for (int y = 0; y < to.height; y++)
                shrink_row(&from, &to, y, z, &scale);
        repeat_borders(&to);
        from = to;
    }
}

/* Returns how many texels the chain needs, or 0 if a 32-bit index cannot reach them all. */
static size_t lay_out_levels(rastra_texture *texture) {
    const int longest = max_int(max_int(texture->width, texture->height), texture->depth);
    if (min_int(min_int(texture->width, texture->height), texture->depth) < 1 || longest > MAX_IMAGE_SIZE)
        return 0;
    int64_t total = 0;
    for (int number = 0; longest >> number; texture->levels = ++number) {
        texture->level_start[number] = (int32_t)total;
        total += (int64_t)(size_at_level(texture->width, number) + 1) *
                 (size_at_level(texture->height, number) + 1) * size_at_level(texture->depth, number);
        if (total > INT32_MAX)
            return 0;
    }
    return (size_t)total;
}

static void copy_patch(rastra_texture *texture, int x, int y, int slice, const rastra_image *patch) {
    const level top = level_of(texture, 0);
    for (int row = 0; row < patch->height; row++)
        memcpy(row_of(&top, top.height - 1 - y - row, slice) + x, image_pixel(patch, 0, row),
               4 * (size_t)patch->width);
}

rastra_texture *rastra_texture_create(const rastra_texture_desc *desc, rastra_error *error) {
    rastra_texture layout = {.width = desc->width,
                             .height = desc->height,
                             .depth = desc->depth ? desc->depth : 1,
                             .srgb = desc->srgb};
    const size_t count = lay_out_levels(&layout);
    if (!count || !desc->pixels) {
        error_set(error, RASTRA_ERROR_ARGUMENT, NULL, 0,
                  "a texture needs pixels, 1 to %d to a side and under 2^31 with its mip levels; this one is "
                  "%d x %d x %d",
                  MAX_IMAGE_SIZE, layout.width, layout.height, layout.depth);
        return NULL;
    }
    rastra_texture *texture = NEW(rastra_texture, 1);
    layout.texels = texture ? NEW(uint32_t, count) : NULL;
    if (!layout.texels) {
        free(texture);
        return or_out_of_memory(NULL, error);
    }
    *texture = layout;
    const level top = level_of(texture, 0);
    const size_t row_bytes = 4 * (size_t)top.width;
    const uint8_t *row = desc->pixels;
    for (int z = 0; z < top.depth; z++)
        for (int y = top.height - 1; y >= 0; y--, row += row_bytes)
            memcpy(row_of(&top, y, z), row, row_bytes);
    build_levels(texture);
    return texture;
}

bool rastra_texture_replace(rastra_texture *texture, int x, int y, int slice, const rastra_image *patch,
                            rastra_error *error) {
    if (x < 0 || y < 0 || slice < 0 || slice >= texture->depth || patch->width < 0 ||
        patch->width > texture->width - x || patch->height > texture->height - y)
        return FAIL(error, RASTRA_ERROR_ARGUMENT,
                    "a patch of %d x %d at (%d, %d, %d) does not fit a texture of %d x %d x %d", patch->width,
                    patch->height, x, y, slice, texture->width, texture->height, texture->depth);
    copy_patch(texture, x, y, slice, patch);
    build_levels(texture);
    return true;
}

void rastra_texture_free(rastra_texture *texture) {
    if (texture)
        free(texture->texels);
    free(texture);
}
