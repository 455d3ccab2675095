/* How one light arrives at some points of a batch. Both lighting models start here.
 *
 * Lighting takes a strip of a few vectors through all the lights. So many are enough to keep the processor
 * busy while each waits for its roots and quotients, and so few that their sums stay close at hand. */
#ifndef PIPELINE_SHADING_INCIDENT_LIGHT_H
#define PIPELINE_SHADING_INCIDENT_LIGHT_H

#include "image/image.h"
#include "pipeline/effects/shadow_filter.h"

enum { STRIP_VECTORS = 4 };

/* The vectors of a batch from `first` on. The count is known to the compiler, which unrolls the loops. */
typedef struct batch_strip {
    shading_batch *batch;
    size_t first, count;
} batch_strip;

#define FOR_EACH_VECTOR(k, strip) UNROLLED for (size_t k = 0; k < (strip).count; k++)

/* Calls a function with whole strips, and then with single vectors for what is left. */
#define FOR_EACH_STRIP(batch, function)                                           \
    do {                                                                          \
        size_t first = 0;                                                         \
        for (; first + STRIP_VECTORS <= (batch)->vectors; first += STRIP_VECTORS) \
            function((batch_strip){batch, first, STRIP_VECTORS});                 \
        for (; first < (batch)->vectors; first++)                                 \
            function((batch_strip){batch, first, 1});                             \
    } while (false)

INLINE v3 strip_position(batch_strip strip, size_t k) {
    return batch_position(strip.batch, strip.first + k);
}
INLINE v3 strip_normal(batch_strip strip, size_t k) {
    return batch_normal(strip.batch, strip.first + k);
}

/* v, of unit length. A viewer who is not local is infinitely far along +Z. */
INLINE v3 to_viewer(v3 position, bool local) {
    if (!local)
        return (v3){v_splat(0), v_splat(0), v_splat(1)};
    return v3_scale(position, -v_inverse_sqrt(v3_dot(position, position)));
}

/* Raises values of up to 1 to a power. A negative one gives 0, even to the power 0.
 *
 * A whole exponent, the usual kind, is done by squaring: for each of its bits below the highest, square, and
 * multiply if the bit is set. Negligible bases are lifted first, since their powers would be slow denormals.
 */
INLINE void raise_to_power(batch_strip strip, vfloat values[STRIP_VECTORS], fixed_power power) {
    vfloat base[STRIP_VECTORS], result[STRIP_VECTORS];
    FOR_EACH_VECTOR (k, strip)
        result[k] = base[k] = v_clamp(values[k], power.negligible, 1);
    if (power.whole) {
        const uint32_t highest_bit = 0x80000000u >> __builtin_clz(power.whole);
        for (uint32_t bit = highest_bit >> 1; bit; bit >>= 1) {
            FOR_EACH_VECTOR (k, strip)
                result[k] *= result[k];
            if (!(power.whole & bit))
                continue;
            FOR_EACH_VECTOR (k, strip)
                result[k] *= base[k];
        }
    } else {
        FOR_EACH_VECTOR (k, strip)
            result[k] = power.exponent == 0 ? v_splat(1) : v_pow(base[k], power.exponent);
    }
    FOR_EACH_VECTOR (k, strip)
        values[k] = v_or_zero(v_less(v_splat(power.negligible), values[k]), result[k]);
}

typedef struct incident_light {
    v3 to_light[STRIP_VECTORS];     /* l, of unit length */
    vfloat strength[STRIP_VECTORS]; /* the attenuation times the spot factor */
} incident_light;

/* At a distance d, the attenuation is 1 / (constant + linear d + quadratic d^2). A range fades it by
 * 1 - (d / range)^4, as KHR_lights_punctual recommends. */
INLINE void aim_at_point(batch_strip strip, const eye_light *light, incident_light *incident) {
    const v3 light_position = v3_splat(light->position);
    vfloat distance[STRIP_VECTORS];
    FOR_EACH_VECTOR (k, strip) {
        const v3 offset = v3_sub(light_position, strip_position(strip, k));
        const vfloat distance_squared = v3_dot(offset, offset);
        const vfloat inverse_distance = v_inverse_sqrt(distance_squared);
        distance[k] = distance_squared * inverse_distance;
        incident->to_light[k] = v3_scale(offset, inverse_distance);
        incident->strength[k] = v_splat(1);
    }
    const float *terms = light->attenuation;
    if (light->attenuated) {
        FOR_EACH_VECTOR (k, strip)
            incident->strength[k] =
                1 / v_clamp(terms[0] + distance[k] * (terms[1] + distance[k] * terms[2]), 1e-18f, 1e18f);
    }
    if (light->inverse_range == 0)
        return;
    FOR_EACH_VECTOR (k, strip) {
        const vfloat share = v_saturate(distance[k] * light->inverse_range);
        incident->strength[k] *= 1 - (share * share) * (share * share);
    }
}

/* The spot factor is cos(angle from the axis)^exponent within the cutoff, and 0 outside it. Across
 * a penumbra it also fades, by the square of a ramp in the cosine, as in KHR_lights_punctual. */
INLINE bool apply_spot_cone(batch_strip strip, const eye_light *light, incident_light *incident) {
    vmask any_inside = mask_from_bits(0);
    vfloat factor[STRIP_VECTORS];
    FOR_EACH_VECTOR (k, strip) {
        const vfloat cosine = v3_dot(incident->to_light[k], v3_splat(light->backwards));
        const vmask inside = v_at_most(v_splat(light->cos_cutoff), cosine);
        factor[k] = v_select(inside, v_at_least(cosine, 0), v_splat(-1));
        any_inside |= inside;
        if (light->penumbra_scale > 0) {
            const vfloat ramp = v_saturate((cosine - light->cos_cutoff) * light->penumbra_scale);
            incident->strength[k] *= ramp * ramp;
        }
    }
    if (!mask_any(any_inside))
        return false;
    raise_to_power(strip, factor, light->spot_exponent);
    FOR_EACH_VECTOR (k, strip)
        incident->strength[k] *= factor[k];
    return true;
}

INLINE void aim_at_infinity(batch_strip strip, const eye_light *light, incident_light *incident) {
    FOR_EACH_VECTOR (k, strip) {
        incident->to_light[k] = v3_splat(light->backwards);
        incident->strength[k] = v_splat(1);
    }
}

/* False if the light reaches none of the points. */
INLINE bool find_incident_light(batch_strip strip, const eye_light *light, incident_light *incident) {
    if (light->type != RASTRA_LIGHT_DIRECTIONAL) {
        aim_at_point(strip, light, incident);
        return light->type != RASTRA_LIGHT_SPOT || apply_spot_cone(strip, light, incident);
    }
    aim_at_infinity(strip, light, incident);
    return true;
}

/* Lowers the strength by shadows. A light with no shadow map stands for the surroundings, and screen-space
 * occlusion dims it instead. */
INLINE void apply_shadows(batch_strip strip, const eye_light *light, incident_light *incident) {
    const shading_batch *batch = strip.batch;
    if (batch->shadowed && light->shadow.depths) {
        FOR_EACH_VECTOR (k, strip) {
            const vfloat n_dot_l = v3_dot(strip_normal(strip, k), incident->to_light[k]);
            if (mask_any(v_positive(n_dot_l * incident->strength[k])))
                incident->strength[k] *= shadow_visibility(&light->shadow, batch, strip.first + k);
        }
    } else if (batch->screen_occluded) {
        FOR_EACH_VECTOR (k, strip)
            incident->strength[k] *= batch->screen_visibility[strip.first + k];
    }
}

#endif
