/* The colours of samples, and their average. */
#ifndef PIPELINE_OUTPUT_SAMPLES_H
#define PIPELINE_OUTPUT_SAMPLES_H

#include "pipeline/background.h"

/* Only the first of a pixel's samples with each primitive was shaded, so the colour is fetched from there. */
INLINE vint sample_color(const visibility_block *cell, const vint *colors, int sample, vint background) {
    vint color = colors[sample];
    UNROLLED
    for (int earlier = sample - 1; earlier >= 0; earlier--)
        color = vi_select(vi_equal(cell[sample].id, cell[earlier].id), colors[earlier], color);
    return vi_select(vi_equal(cell[sample].id, vi_splat(0)), background, color);
}

/* Colours stay from 0 to 255, so that their sums are exact. A sample is either opaque or all zero, so this is
 * premultiplied too. */
INLINE v4 unpack_sample(vint color) {
    return (v4){{v_from_int(color & 0xff), v_from_int(color >> 8 & 0xff), v_from_int(color >> 16 & 0xff)},
                v_from_int(vi_shift_right_unsigned(color, 31))};
}

/* Halves are rounded up, as they are when whole numbers are averaged. */
INLINE vint round_to_pixel(v3 color, vfloat alpha) {
    const float nudge = 0x1p-12f;
    return v_pack_bytes(color.x + nudge, color.y + nudge, color.z + nudge, alpha + nudge);
}

/* From the sum of premultiplied samples to a pixel with straight alpha: an edge keeps its
 * colour, and fades. */
INLINE vint average_samples(v4 sum, int samples) {
    if (mask_all(v_equal(sum.a, v_splat((float)samples)))) /* all opaque, which spares the division */
        return round_to_pixel(v3_scale(sum.rgb, v_splat(1 / (float)samples)), v_splat(255));

    const v3 color = v3_scale(sum.rgb, 1 / v_at_least(sum.a, TINY));
    const vint pixel = round_to_pixel(color, sum.a * (255.0f / (float)samples));
    return vi_select(vi_nonzero(pixel >> 24), pixel, vi_splat(0));
}

#endif
