#include "pipeline/incidence.h"

enum { SIDE_BY_SIDE = 4 };

/* A whole exponent, the usual kind, takes a few squarings. Small bases are lifted to the floor first, since
 * their powers would be slow denormals. */
INLINE void raise_by_squaring(vfloat values[SIDE_BY_SIDE], power to) {
    vfloat base[SIDE_BY_SIDE], result[SIDE_BY_SIDE];
    UNROLLED for (int k = 0; k < SIDE_BY_SIDE; k++) result[k] = base[k] = v_clamp(values[k], to.floor, 1);
    for (uint32_t bit = 0x40000000u >> __builtin_clz(to.whole); bit; bit >>= 1) {
        UNROLLED for (int k = 0; k < SIDE_BY_SIDE; k++) result[k] *= result[k];
        if (!(to.whole & bit))
            continue;
        UNROLLED for (int k = 0; k < SIDE_BY_SIDE; k++) result[k] *= base[k];
    }
    UNROLLED for (int k = 0; k < SIDE_BY_SIDE; k++) values[k] =
        v_or_zero(v_less(v_splat(to.floor), values[k]), result[k]);
}

void raise_column(column values, size_t count, power to) {
    if (to.whole) {
        for (size_t i = count; i % SIDE_BY_SIDE; i++)
            values[i] = v_splat(0);
        for (size_t i = 0; i < count; i += SIDE_BY_SIDE)
            raise_by_squaring(&values[i], to);
        return;
    }
    for (size_t i = 0; i < count; i++)
        values[i] =
            v_or_zero(v_less(v_splat(to.floor), values[i]),
                      to.exponent == 0 ? v_splat(1) : v_pow(v_min(values[i], v_splat(1)), to.exponent));
}

/* One quotient serves both the unit vector and the attenuation. */
INLINE void aim_at_point(const batch *of, const eye_light *light, bool attenuated, incidence *rays) {
    const v3 place = v3_splat(light->position);
    const float constant = light->attenuation[0], linear = light->attenuation[1],
                quadratic = light->attenuation[2];
    const size_t count = of->vectors;
    column distance;
    for (size_t i = 0; i < count; i++) {
        const v3 offset = v3_sub(place, batch_position(of, i));
        distance[i] = v_sqrt(v_at_least(v3_dot(offset, offset), 1e-20f));
    }
    for (size_t i = 0; i < count; i++) {
        const vfloat d = distance[i],
                     loss = attenuated ? v_clamp(constant + d * (linear + d * quadratic), 1e-18f, 1e18f)
                                       : v_splat(1),
                     inverse = 1 / (d * loss);
        put_v3(rays->towards, i, v3_scale(v3_sub(place, batch_position(of, i)), inverse * loss));
        rays->strength[i] = attenuated ? inverse * d : v_splat(1);
    }
}

static bool narrow_to_cone(const batch *of, const eye_light *light, incidence *rays) {
    const v3 axis = v3_splat(light->towards);
    const vfloat cos_cutoff = v_splat(light->cos_cutoff);
    const size_t count = of->vectors;
    vmask any = mask_from_bits(0);
    column factor;
    for (size_t i = 0; i < count; i++) {
        const vfloat cosine = v3_dot(GET_V3(rays->towards, i), axis);
        const vmask inside = v_at_most(cos_cutoff, cosine);
        factor[i] = v_select(inside, v_at_least(cosine, 0), v_splat(-1));
        any |= inside;
    }
    if (!mask_any(any))
        return false;
    raise_column(factor, count, light->falloff);
    for (size_t i = 0; i < count; i++)
        rays->strength[i] *= factor[i];
    return true;
}

bool find_incidence(const batch *of, const eye_light *light, incidence *rays) {
    if (light->type == RASTRA_LIGHT_DIRECTIONAL) {
        const v3 towards = v3_splat(light->towards);
        for (size_t i = 0, count = of->vectors; i < count; i++) {
            put_v3(rays->towards, i, towards);
            rays->strength[i] = v_splat(1);
        }
        return true;
    }
    if (light->attenuated)
        aim_at_point(of, light, true, rays);
    else
        aim_at_point(of, light, false, rays);
    return light->type != RASTRA_LIGHT_SPOT || narrow_to_cone(of, light, rays);
}

/* A light with no shadow map stands for the surroundings, and ambient occlusion dims it. */
void block_rays(const batch *of, const eye_light *light, incidence *rays) {
    const bool mapped = of->shadowed && light->shadow.keys;
    for (size_t i = 0; i < of->vectors; i++) {
        if (!mapped && of->occluded)
            rays->strength[i] *= of->openness[i];
        if (mapped &&
            mask_any(v_positive(v3_dot(batch_normal(of, i), GET_V3(rays->towards, i)) * rays->strength[i])))
            rays->strength[i] *= shadow_visibility(&light->shadow, of, i);
    }
}
