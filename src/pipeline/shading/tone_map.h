/* Khronos PBR Neutral, by its specification, and the way back. */
#ifndef PIPELINE_SHADING_TONE_MAP_H
#define PIPELINE_SHADING_TONE_MAP_H

#include "base/simd_math.h"

#define TONE_F0 \
    0.04f /* the reflectance of a dielectric, which is taken off so that base colours come out true */
#define TONE_KNEE (0.8f - TONE_F0)
#define TONE_HEADROOM (1 - TONE_KNEE)
#define TONE_DESATURATION 0.15f

/* Darks lose less than F0, along a parabola. Above the knee the brightest channel follows a hyperbola that
 * starts with the same slope and nears 1. The more of it that is lost, the more the colour fades to white. */
INLINE v3 tone_map(v3 color) {
    const vfloat least = v_clamp(v_min(v_min(color.x, color.y), color.z), 0, 2 * TONE_F0);
    color = v3_sub(color, v3_grey(least - least * least * (1 / (4 * TONE_F0))));
    const vfloat peak = v_at_least(v_max(v_max(color.x, color.y), color.z), TONE_KNEE);
    const vmask bright = v_less(v_splat(TONE_KNEE), peak);
    if (!mask_any(bright))
        return color;
    const vfloat new_peak = 1 - TONE_HEADROOM * TONE_HEADROOM / (peak + TONE_HEADROOM - TONE_KNEE);
    const vfloat saturation = 1 / (1 + TONE_DESATURATION * (peak - new_peak));
    return v3_select(bright, v3_mix(v3_grey(new_peak), v3_scale(color, new_peak / peak), saturation), color);
}

/* White would come from endless light, so the brightest colours stop at a radiance of about 3. */
INLINE v3 undo_tone_map(v3 color) {
    const vfloat shown = v_at_least(v_max(v_max(color.x, color.y), color.z), TONE_KNEE),
                 new_peak = v_min(shown, v_splat(0.975f));
    const vfloat peak = TONE_HEADROOM * TONE_HEADROOM / (1 - new_peak) - TONE_HEADROOM + TONE_KNEE;
    const v3 saturated = v3_mix(v3_grey(shown), color, 1 + TONE_DESATURATION * (peak - new_peak));
    color = v3_scale((v3){v_at_least(saturated.x, 0), v_at_least(saturated.y, 0), v_at_least(saturated.z, 0)},
                     peak / shown);
    const vfloat least = v_clamp(v_min(v_min(color.x, color.y), color.z), 0, TONE_F0);
    return v3_add(color, v3_grey(v_sqrt(4 * TONE_F0 * least) - least));
}

#endif
