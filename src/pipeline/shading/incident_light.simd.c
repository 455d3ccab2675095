/* A processor works on several turns of a loop at once, but only while few of their steps are waiting. So
 * each loop here is short, and ends at its root or its quotient, which take long. */
#include "pipeline/shading/incident_light.h"

#include "pipeline/shading/shadow_filter.h"

void find_viewer(shading_batch *batch, bool local) {
    const size_t count = batch->vectors;
    for (size_t i = 0; !local && i < count; i++) {
        put_v3(batch->to_viewer, i, (v3){v_splat(0), v_splat(0), v_splat(1)});
        batch->n_dot_v[i] = batch_normal(batch, i).z;
    }
    for (size_t i = 0; local && i < count; i++) {
        const v3 position = batch_position(batch, i);
        const vfloat scale = -v_inverse_sqrt(v3_dot(position, position));
        put_v3(batch->to_viewer, i, v3_scale(position, scale));
        batch->n_dot_v[i] = v3_dot(batch_normal(batch, i), position) * scale;
    }
}

enum { POWERS_AT_ONCE = 4 };
#define FOR_EACH_POWER(k) UNROLLED for (size_t k = 0; k < POWERS_AT_ONCE; k++)

/* By squaring: for each bit of the exponent below its highest, square, and multiply if the bit is set. */
INLINE void raise_to_whole_power(vfloat values[POWERS_AT_ONCE], uint32_t exponent) {
    vfloat base[POWERS_AT_ONCE];
    FOR_EACH_POWER (k)
        base[k] = values[k];
    for (uint32_t bit = 0x40000000u >> __builtin_clz(exponent); bit; bit >>= 1) {
        FOR_EACH_POWER (k)
            values[k] *= values[k];
        if (!(exponent & bit))
            continue;
        FOR_EACH_POWER (k)
            values[k] *= base[k];
    }
}

/* Negligible bases are lifted first, since their powers would be slow denormals. */
void raise_to_power(batch_floats values, size_t count, fixed_power power) {
    for (size_t i = count; i % POWERS_AT_ONCE; i++)
        values[i] = v_splat(0);
    for (vfloat *group = values; group < values + count; group += POWERS_AT_ONCE) {
        vfloat result[POWERS_AT_ONCE];
        FOR_EACH_POWER (k)
            result[k] = v_clamp(group[k], power.negligible, 1);
        if (power.whole) {
            raise_to_whole_power(result, power.whole);
        } else {
            FOR_EACH_POWER (k)
                result[k] = power.exponent == 0 ? v_splat(1) : v_pow(result[k], power.exponent);
        }
        FOR_EACH_POWER (k)
            group[k] = v_or_zero(v_less(v_splat(power.negligible), group[k]), result[k]);
    }
}

/* True if the light is in front of any point. */
INLINE bool aim(const shading_batch *batch, incident_light *incident, bool has_position, bool with_viewer) {
    const v3 light = v3_splat(has_position ? incident->source->position : incident->source->backwards);
    vfloat most = v_splat(0);
    for (size_t i = 0, count = batch->vectors; i < count; i++) {
        const v3 offset = has_position ? v3_sub(light, batch_position(batch, i)) : light;
        if (has_position)
            incident->distance[i] = v_sqrt(v_at_least(v3_dot(offset, offset), TINY));
        const vfloat n_dot_d = v3_dot(batch_normal(batch, i), offset);
        incident->n_dot_d[i] = n_dot_d;
        if (with_viewer)
            incident->v_dot_d[i] = v3_dot(get_v3(batch->to_viewer, i), offset);
        most = v_max(n_dot_d, most);
    }
    incident->has_position = incident->dimmed = has_position;
    return mask_any(v_positive(most));
}

/* The attenuation is 1 / (constant + linear |d| + quadratic |d|^2). A range fades it by 1 - (|d| / range)^4,
 * as KHR_lights_punctual recommends. */
static void attenuate(const shading_batch *batch, incident_light *incident) {
    const eye_light *light = incident->source;
    const v3 terms = v3_splat(light->attenuation);
    const size_t count = batch->vectors;
    for (size_t i = 0; i < count; i++) {
        const vfloat distance = incident->distance[i];
        const vfloat falloff = v_clamp(terms.x + distance * (terms.y + distance * terms.z), 1e-18f, 1e18f);
        incident->weight[i] = 1 / (falloff * distance);
    }
    for (size_t i = 0; light->inverse_range > 0 && i < count; i++) {
        const vfloat part = v_saturate(incident->distance[i] * light->inverse_range);
        incident->weight[i] *= 1 - (part * part) * (part * part);
    }
}

/* The spot factor is cos(angle from the axis)^exponent within the cutoff, and 0 outside it. Across
 * a penumbra it also fades, by the square of a ramp in the cosine, as in KHR_lights_punctual. */
static bool apply_spot_cone(const shading_batch *batch, incident_light *incident) {
    const eye_light *light = incident->source;
    const v3 light_position = v3_splat(light->position), axis = v3_splat(light->backwards);
    const vfloat cutoff = v_splat(light->cos_cutoff);
    const size_t count = batch->vectors;
    batch_floats cosine, factor;
    vmask any_inside = mask_from_bits(0);
    for (size_t i = 0; i < count; i++) {
        cosine[i] = v3_dot(v3_sub(light_position, batch_position(batch, i)), axis) / incident->distance[i];
        const vmask inside = v_at_most(cutoff, cosine[i]);
        factor[i] = v_select(inside, v_at_least(cosine[i], 0), v_splat(-1));
        any_inside |= inside;
    }
    if (!mask_any(any_inside))
        return false;
    raise_to_power(factor, count, light->spot_exponent);
    for (size_t i = 0; light->penumbra_scale > 0 && i < count; i++) {
        const vfloat ramp = v_saturate((cosine[i] - cutoff) * light->penumbra_scale);
        factor[i] *= ramp * ramp;
    }
    for (size_t i = 0; i < count; i++)
        incident->weight[i] *= factor[i];
    return true;
}

bool find_incident_light(const shading_batch *batch, const eye_light *light, unsigned interest,
                         incident_light *incident) {
    const bool with_viewer = interest & WITH_VIEWER, from_behind = interest & FROM_BEHIND;
    incident->source = light;
    if (light->type == RASTRA_LIGHT_DIRECTIONAL)
        return (with_viewer ? aim(batch, incident, false, true) : aim(batch, incident, false, false)) ||
               from_behind;
    if (!(with_viewer ? aim(batch, incident, true, true) : aim(batch, incident, true, false)) && !from_behind)
        return false;
    attenuate(batch, incident);
    return light->type != RASTRA_LIGHT_SPOT || apply_spot_cone(batch, incident);
}

INLINE void dim(incident_light *incident, size_t i, vfloat factor) {
    incident->weight[i] = incident->dimmed ? incident->weight[i] * factor : factor;
}

/* A light with no shadow map stands for the surroundings, and screen-space occlusion dims it instead. */
void apply_shadows(const shading_batch *batch, incident_light *incident) {
    const shadow_map *map = &incident->source->shadow;
    const bool mapped = batch->shadowed && map->depths;
    if (!mapped && !batch->screen_occluded)
        return;
    for (size_t i = 0; i < batch->vectors; i++) {
        if (!mapped) {
            dim(incident, i, batch->screen_visibility[i]);
            continue;
        }
        /* A point that faces away is left as it is, whatever its neighbours in the vector do. */
        const vmask lit =
            v_positive(incident->dimmed ? incident->n_dot_d[i] * incident->weight[i] : incident->n_dot_d[i]);
        dim(incident, i,
            mask_any(lit) ? v_select(lit, shadow_visibility(map, batch, i), v_splat(1)) : v_splat(1));
    }
    incident->dimmed = true;
}
