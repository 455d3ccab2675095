/* How one light arrives at a vector of points. Both lighting models start here. */
#ifndef PIPELINE_INCIDENCE_H
#define PIPELINE_INCIDENCE_H

#include "pipeline/batch.h"

/* A whole exponent, the usual kind, takes a few squarings. */
INLINE vfloat raise_to(vfloat x, power to) {
    if (to.exponent == 0)
        return v_splat(1);
    vfloat result = x;
    if (!to.whole)
        result = v_pow(x, to.exponent);
    else
        for (uint32_t bit = 0x40000000u >> __builtin_clz(to.whole); bit; bit >>= 1)
            result = to.whole & bit ? result * result * x : result * result;
    return result;
}

/* Small bases are lifted to the floor first, since their powers would be slow denormals. */
INLINE vfloat raise_or_zero(vfloat x, power to, vmask wanted) {
    return v_or_zero(wanted & v_less(v_splat(to.floor), x), raise_to(v_clamp(x, to.floor, 1), to));
}

typedef struct incidence {
    v3 towards;      /* the unit vector to the light */
    vfloat strength; /* attenuation times the spot factor */
} incidence;

/* False if the light reaches none of the points. */
INLINE bool find_incidence(const eye_light *light, rastra_light_type type, v3 position, incidence *out) {
    *out = (incidence){v3_splat(light->towards), v_splat(1)};
    if (type == RASTRA_LIGHT_DIRECTIONAL)
        return true;
    const v3 offset = v3_sub(v3_splat(light->position), position);
    const vfloat squared = v3_dot(offset, offset), inverse = v_inverse_sqrt(squared);
    out->towards = v3_scale(offset, inverse);
    if (type == RASTRA_LIGHT_SPOT) {
        const vfloat cosine = v3_dot(out->towards, v3_splat(light->towards));
        const vmask inside = v_at_most(v_splat(light->cos_cutoff), cosine);
        if (!mask_any(inside))
            return false;
        out->strength = raise_or_zero(v_at_least(cosine, 0), light->falloff, inside);
    }
    const float *k = light->attenuation;
    if (light->attenuated)
        out->strength /= v_at_least(k[0] + squared * (k[1] * inverse + k[2]), 1e-20f);
    return true;
}

/* The share of a light's direct part that gets through. One with no shadow map stands for the surroundings,
 * and ambient occlusion dims it. */
INLINE vfloat unblocked(const batch *of, const eye_light *light, size_t i) {
    if (of->shadowed && light->shadow.keys)
        return shadow_visibility(&light->shadow, of, i);
    return of->occluded ? of->openness[i] : v_splat(1);
}

INLINE v3 towards_viewer(const batch *of, size_t i, bool local) {
    if (!local)
        return (v3){v_splat(0), v_splat(0), v_splat(1)};
    const v3 position = batch_position(of, i);
    return v3_scale(position, -v_inverse_sqrt(v3_dot(position, position)));
}

#endif
