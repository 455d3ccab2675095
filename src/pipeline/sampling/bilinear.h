/* Bilinear filtering, in whole numbers. Two texels of a row share a word, one channel at a time, and so do
 * their two weights. One dot product then weighs and adds them. */
#ifndef PIPELINE_SAMPLING_BILINEAR_H
#define PIPELINE_SAMPLING_BILINEAR_H

#include "pipeline/batch_floats.h"
#include "pipeline/sampling/texture_sampler.h"

/* The weights of a sample's texels add up to exactly FULL_WEIGHT, so an even area keeps its value. */
enum { WEIGHT_BITS = 14, FULL_WEIGHT = 1 << WEIGHT_BITS };

/* A position among texels counts in these fractions of one, from the centre of the first. */
enum { FRACTION_BITS = 15, ONE_TEXEL = 1 << FRACTION_BITS };

/* The four texels of a bilinear sample, as a lower and an upper pair. */
typedef struct texel_square {
    lane_indices first; /* of the lower pair */
    vint weights[2];
} texel_square;

/* Along one axis: the position of a coordinate from 0 to 1. `smooth` promises that no lane wants the nearest
 * texel. */
INLINE vint locate(vfloat coordinate, vint texels, bool repeats, vmask nearest, bool smooth) {
    const vint length = texels << FRACTION_BITS;
    const vint from_edge = vi_from_float(coordinate * v_from_int(length));
    vint position = from_edge - ONE_TEXEL / 2;
    if (repeats) /* the first texel is stored again after the last */
        position += position >> 31 & length;
    else
        position = vi_min(vi_max(position, vi_splat(0)), length - ONE_TEXEL);
    return smooth ? position : vi_select(nearest, vi_min(from_edge, length - 1) & -ONE_TEXEL, position);
}

/* The part of a weight that goes to the second of the two texels around a position. */
INLINE vint share_of_second(vint weight, vint position) {
    return (vint)vs_mul_fraction((vshort)weight, (vshort)(position & (ONE_TEXEL - 1)));
}

INLINE vint size_at(int size, vint level) {
    return vi_max(vi_splat(size) >> level, vi_splat(1));
}

/* A mip level in each lane: its size, the number of its first texel, and how many texels a strip has. */
typedef struct mip_shape {
    vint width, height, start, strip_size;
} mip_shape;

INLINE mip_shape shape_of_level(const texture_sampler *sampler, vint level) {
    const vint height = size_at(sampler->height, level);
    return (mip_shape){size_at(sampler->width, level), height,
                       vi_lookup16(sampler->chain->level_start, level), (height + 1) * STRIP_PITCH};
}

/* By the layout in image/texture.h. `slice` is that of a 3D texture. */
INLINE vint texel_index(mip_shape level, vint x, vint y, vint slice) {
    x += slice * ((level.width + STRIP_WIDTH - 1) & -STRIP_WIDTH); /* as if the slices lay side by side */
    const vint strip = x >> STRIP_BITS;
    const vint from_first_strip =
        strip * (level.strip_size - STRIP_WIDTH) + x; /* as x counts through them all */
    return level.start + from_first_strip + vi_dot16(y, vi_splat(STRIP_PITCH));
}

/* The square round a position gets `weight` in all. */
INLINE void place_square(mip_shape level, vint x, vint y, vint slice, vint weight, texel_square *square) {
    vi_store(square->first.lane, texel_index(level, x >> FRACTION_BITS, y >> FRACTION_BITS, slice));

    const vint right = share_of_second(weight, x), up = y & (ONE_TEXEL - 1);
    const vint both_rows = (weight - right) | right << 16;
    square->weights[1] = (vint)vs_mul_fraction((vshort)both_rows, (vshort)(up | up << 16));
    square->weights[0] = both_rows - square->weights[1];
}

enum { LINEAR_WHITE = 255 * 100 };

/* From bytes of sRGB to light, on a scale up to LINEAR_WHITE. The curve is x times a slope, which is constant
 * in the toe. Beyond that it is a polynomial in x - 1/2, fitted so that no byte is off by 0.2 of a step. */
INLINE vint decode_srgb(vint bytes) {
    static const int16_t fit[] = {11026, 25309, 7676, 2714, 12103, -31136}, toe = 1981;
    const vshort x = (vshort)bytes << 7, centered = x - (1 << 14);
    vshort slope = (vshort){0} + fit[5];
    UNROLLED
    for (int power = 4; power >= 0; power--)
        slope = vs_mul_fraction(centered, slope) + fit[power];
    return (vint)vs_mul_fraction(x, vs_max(slope, (vshort){0} + toe));
}

/* Of red, green, blue and alpha, times their weights. */
typedef struct texel_sum {
    vint channel[4];
} texel_sum;

INLINE bool has_channel(texel_channels channels, int number) {
    return channels == CHANNELS_RGBA || (channels == CHANNELS_RGB && number < 3) ||
           (channels == CHANNEL_RED && number == 0) || (channels == CHANNEL_ALPHA && number == 3);
}

/* A filter must mix light, so sRGB is decoded first, for every texel. */
INLINE void add_pair(texel_sum *sum, const vint halves[2], vint weights, texel_channels channels, bool srgb) {
    UNROLLED
    for (int i = 0; i < 4; i++) {
        const vushort two_channels = (vushort)halves[i / 2];
        const vint bytes = (vint)(i % 2 ? two_channels >> 8 : two_channels & 0xff);
        if (has_channel(channels, i))
            sum->channel[i] += vi_dot16(srgb && i < 3 ? decode_srgb(bytes) : bytes, weights);
    }
}

INLINE void add_square(texel_sum *sum, const uint32_t *texels, const texel_square *square,
                       texel_channels channels, bool srgb) {
    const vint *weights = square->weights;
    vint lower[2], upper[2];
    vi_gather_halves(texels, square->first.lane, &lower[0], &lower[1]);
    vi_gather_halves(texels + STRIP_PITCH, square->first.lane, &upper[0], &upper[1]);
    if (srgb && channels == CHANNELS_RGB &&
        !mask_any(vi_nonzero(lower[0] | upper[0] | ((lower[1] | upper[1]) & 0x00ff00ff))))
        return; /* black, as most of an emission map is */
    if (srgb && !mask_any(vi_nonzero((lower[0] ^ upper[0]) | (lower[1] ^ upper[1])))) { /* an even area */
        add_pair(sum, lower, weights[0] + weights[1], channels, srgb);
        return;
    }
    add_pair(sum, lower, weights[0], channels, srgb);
    add_pair(sum, upper, weights[1], channels, srgb);
}

/* From 0 to 1. */
INLINE vfloat channel_of_sum(texel_sum sum, int number, bool srgb) {
    const float white = srgb && number < 3 ? LINEAR_WHITE : 255;
    return v_from_int(sum.channel[number]) * (1 / (white * FULL_WEIGHT));
}

#endif
