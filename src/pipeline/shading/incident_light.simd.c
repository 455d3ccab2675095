#include "pipeline/shading/incident_light.h"

#include "pipeline/effects/shadow_filter.h"

/* Each multiplication waits for the last, so this many vectors are raised together. */
enum { INTERLEAVED = 4 };

/* Exponentiation by squaring: for each bit of the exponent below its highest, square, and multiply if it is
 * set. Negligible bases are lifted first, since their powers would be denormals, which are slow. */
INLINE void raise_by_squaring(vfloat values[INTERLEAVED], fixed_power power) {
    vfloat base[INTERLEAVED], result[INTERLEAVED];
    UNROLLED
    for (int k = 0; k < INTERLEAVED; k++)
        result[k] = base[k] = v_clamp(values[k], power.negligible, 1);

    const uint32_t highest_bit = 0x80000000u >> __builtin_clz(power.whole);
    for (uint32_t bit = highest_bit >> 1; bit; bit >>= 1) {
        UNROLLED
        for (int k = 0; k < INTERLEAVED; k++)
            result[k] *= result[k];
        if (!(power.whole & bit))
            continue;
        UNROLLED
        for (int k = 0; k < INTERLEAVED; k++)
            result[k] *= base[k];
    }
    UNROLLED
    for (int k = 0; k < INTERLEAVED; k++)
        values[k] = v_or_zero(v_less(v_splat(power.negligible), values[k]), result[k]);
}

void raise_to_power(batch_floats values, size_t count, fixed_power power) {
    if (power.whole) {
        for (size_t i = count; i % INTERLEAVED; i++)
            values[i] = v_splat(0);
        for (size_t i = 0; i < count; i += INTERLEAVED)
            raise_by_squaring(&values[i], power);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        const vfloat raised =
            power.exponent == 0 ? v_splat(1) : v_pow(v_min(values[i], v_splat(1)), power.exponent);
        values[i] = v_or_zero(v_less(v_splat(power.negligible), values[i]), raised);
    }
}

/* At a distance d, l is the offset over d, and the attenuation is 1 / k for k = constant + linear d +
 * quadratic d^2. Division is slow, so one serves both: 1 / d = k / (d k), and 1 / k = d / (d k). The bounds
 * keep d k within a float. */
INLINE void aim_at_point(const shading_batch *batch, const eye_light *light, bool attenuated,
                         incident_light *incident) {
    const v3 light_position = v3_splat(light->position);
    const float constant = light->attenuation[0];
    const float linear = light->attenuation[1];
    const float quadratic = light->attenuation[2];
    const size_t count = batch->vectors;

    batch_floats distance;
    for (size_t i = 0; i < count; i++) {
        const v3 offset = v3_sub(light_position, batch_position(batch, i));
        distance[i] = v_sqrt(v_at_least(v3_dot(offset, offset), 1e-20f));
    }
    for (size_t i = 0; i < count; i++) {
        const v3 offset = v3_sub(light_position, batch_position(batch, i));
        const vfloat d = distance[i];
        const vfloat k =
            attenuated ? v_clamp(constant + d * (linear + d * quadratic), 1e-18f, 1e18f) : v_splat(1);
        const vfloat inverse_product = 1 / (d * k);
        put_v3(incident->to_light, i, v3_scale(offset, inverse_product * k));
        incident->strength[i] = attenuated ? inverse_product * d : v_splat(1);
    }
}

/* The spot factor is cos(angle from the axis)^exponent within the cutoff, and 0 outside it. */
static bool apply_spot_cone(const shading_batch *batch, const eye_light *light, incident_light *incident) {
    const v3 axis = v3_splat(light->backwards);
    const vfloat cos_cutoff = v_splat(light->cos_cutoff);
    const size_t count = batch->vectors;
    vmask any_inside = mask_from_bits(0);
    batch_floats factor;
    for (size_t i = 0; i < count; i++) {
        const vfloat cosine = v3_dot(GET_V3(incident->to_light, i), axis);
        const vmask inside = v_at_most(cos_cutoff, cosine);
        factor[i] = v_select(inside, v_at_least(cosine, 0), v_splat(-1));
        any_inside |= inside;
    }
    if (!mask_any(any_inside))
        return false;

    raise_to_power(factor, count, light->spot_exponent);
    for (size_t i = 0; i < count; i++)
        incident->strength[i] *= factor[i];
    return true;
}

bool find_incident_light(const shading_batch *batch, const eye_light *light, incident_light *incident) {
    if (light->type == RASTRA_LIGHT_DIRECTIONAL) {
        const v3 to_light = v3_splat(light->backwards);
        for (size_t i = 0, count = batch->vectors; i < count; i++) {
            put_v3(incident->to_light, i, to_light);
            incident->strength[i] = v_splat(1);
        }
        return true;
    }
    if (light->attenuated)
        aim_at_point(batch, light, true, incident);
    else
        aim_at_point(batch, light, false, incident);
    return light->type != RASTRA_LIGHT_SPOT || apply_spot_cone(batch, light, incident);
}

void apply_shadows(const shading_batch *batch, const eye_light *light, incident_light *incident) {
    if (!batch->shadowed || !light->shadow.depths) {
        /* A light with no shadow map stands for the surroundings, and ambient occlusion dims it. */
        for (size_t i = 0; batch->occluded && i < batch->vectors; i++)
            incident->strength[i] *= batch->ambient_visibility[i];
        return;
    }
    for (size_t i = 0; i < batch->vectors; i++) {
        const vfloat n_dot_l = v3_dot(batch_normal(batch, i), GET_V3(incident->to_light, i));
        if (mask_any(v_positive(n_dot_l * incident->strength[i])))
            incident->strength[i] *= shadow_visibility(&light->shadow, batch, i);
    }
}
