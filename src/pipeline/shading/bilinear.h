/* Bilinear filtering, in whole numbers. Two texels of a row share a word, one channel at a time, and so do
 * their two weights. One dot product then weighs and adds them. */
#ifndef PIPELINE_SHADING_BILINEAR_H
#define PIPELINE_SHADING_BILINEAR_H

#include "pipeline/shading/batch.h"

/* The weights of a sample's texels add up to exactly FULL_WEIGHT, so an even area keeps its value. */
enum { WEIGHT_BITS = 14, FULL_WEIGHT = 1 << WEIGHT_BITS };

/* The four texels of a bilinear sample, as a lower and an upper pair. */
typedef struct texel_square {
    lane_indices first[2];
    vint weights[2];
} texel_square;

/* Along one axis: where a coordinate from 0 to 1 lies among the texels, in steps of 1 / FULL_WEIGHT from the
 * centre of the first. `smooth` promises that no lane wants the nearest texel. */
INLINE vint locate(vfloat coordinate, vint texels, bool repeats, vmask nearest, bool smooth) {
    const vint length = texels << WEIGHT_BITS;
    const vint from_edge = vi_from_float(coordinate * v_from_int(length));
    vint position = from_edge - FULL_WEIGHT / 2;
    if (repeats) /* the first texel is stored again after the last */
        position += position >> 31 & length;
    else
        position = vi_min(vi_max(position, vi_splat(0)), length - FULL_WEIGHT);
    return smooth ? position : vi_select(nearest, vi_min(from_edge, length - 1) & -FULL_WEIGHT, position);
}

/* The part of a weight that goes to the second of the two texels around a position. */
INLINE vint share_of_second(vint weight, vint position) {
    return vi_dot16(weight, position & (FULL_WEIGHT - 1)) >> WEIGHT_BITS;
}

INLINE vint weights_of_pair(vint weight, vint position) {
    const vint second = share_of_second(weight, position);
    return (weight - second) | second << 16;
}

INLINE vint size_at(int size, vint level) {
    return vi_max(vi_splat(size) >> level, vi_splat(1));
}

/* A mip level in each lane: its size, and the number of its first texel. */
typedef struct mip_shape {
    vint width, height, start;
} mip_shape;

INLINE mip_shape shape_of_level(const texture_sampler *sampler, vint level) {
    return (mip_shape){size_at(sampler->width, level), size_at(sampler->height, level),
                       vi_lookup16(sampler->chain->level_start, level)};
}

/* For a point from 0 to 1. The square gets `weight` in all. `slice` is that of a 3D texture. */
INLINE void find_square(const texture_sampler *sampler, v3 point, mip_shape level, vint slice, vint weight,
                        vmask nearest, bool smooth, texel_square *square) {
    const vint u = locate(point.x, level.width, sampler->wrap[0] == RASTRA_WRAP_REPEAT, nearest, smooth);
    const vint v = locate(point.y, level.height, sampler->wrap[1] == RASTRA_WRAP_REPEAT, nearest, smooth);
    const vint pitch = level.width + 1;
    const vint row = slice * (level.height + 1) + (v >> WEIGHT_BITS);
    const vint index = level.start + row * pitch + (u >> WEIGHT_BITS);
    vi_store(square->first[0].lane, index);
    vi_store(square->first[1].lane, index + pitch);

    const vint upper = share_of_second(weight, v);
    square->weights[0] = weights_of_pair(weight - upper, u);
    square->weights[1] = weights_of_pair(upper, u);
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
    vint lower[2], upper[2];
    vi_gather_halves(texels, square->first[0].lane, &lower[0], &lower[1]);
    vi_gather_halves(texels, square->first[1].lane, &upper[0], &upper[1]);
    if (srgb && channels == CHANNELS_RGB &&
        !mask_any(vi_nonzero(lower[0] | upper[0] | ((lower[1] | upper[1]) & 0x00ff00ff))))
        return; /* black, as most of an emission map is */
    if (srgb && !mask_any(vi_nonzero((lower[0] ^ upper[0]) | (lower[1] ^ upper[1])))) { /* an even area */
        add_pair(sum, lower, square->weights[0] + square->weights[1], channels, srgb);
        return;
    }
    add_pair(sum, lower, square->weights[0], channels, srgb);
    add_pair(sum, upper, square->weights[1], channels, srgb);
}

INLINE v4 to_color(texel_sum sum, bool srgb) {
    const float per_byte = 1.0f / (255 * FULL_WEIGHT),
                scale = srgb ? 1 / ((float)LINEAR_WHITE * FULL_WEIGHT) : per_byte;
    const v3 color = {v_from_int(sum.channel[0]), v_from_int(sum.channel[1]), v_from_int(sum.channel[2])};
    return (v4){v3_scale(color, v_splat(scale)), v_from_int(sum.channel[3]) * per_byte};
}

#endif
