/* The terms of the microfacet BRDF, D V F, in the forms of appendix B of glTF 2.0. Alpha is the roughness
 * squared. n is the normal, l points to the light, v to the viewer, and h lies halfway between those two. */
#ifndef PIPELINE_SHADING_BRDF_H
#define PIPELINE_SHADING_BRDF_H

#include "base/simd_math.h"

/* D and V are kept as fractions, so that their product takes one division. */
INLINE vfloat product_of(fraction a, fraction b) {
    return (a.numerator * b.numerator) / (a.denominator * b.denominator);
}

typedef struct half_cosines {
    vfloat n_dot_h, v_dot_h;
} half_cosines;

/* h = (l + v) / |l + v|, and |l + v|^2 = 2 + 2 v.l. So h itself is not needed. */
INLINE half_cosines cosines_to_half_vector(vfloat n_dot_l, vfloat n_dot_v, vfloat v_dot_l) {
    const vfloat v_dot_sum = v_at_least(1 + v_dot_l, 1e-6f), inverse_length = 1 / v_sqrt(2 * v_dot_sum);
    return (half_cosines){(n_dot_l + n_dot_v) * inverse_length, v_dot_sum * inverse_length};
}

/* The distribution D, times pi: how many of the microfacets face along h. Trowbridge and Reitz (1975), known
 * as GGX since Walter, Marschner, Li and Torrance, "Microfacet models for refraction" (2007). */
INLINE fraction distribution_ggx(vfloat n_dot_h, vfloat alpha_squared) {
    const vfloat spread = n_dot_h * n_dot_h * (alpha_squared - 1) + 1;
    return (fraction){alpha_squared, spread * spread};
}

/* 2 cos / G1, where G1 is the share of the microfacets that can be seen from one direction. */
INLINE vfloat smith_ggx_term(vfloat cosine, vfloat alpha_squared) {
    return cosine + v_sqrt(alpha_squared + (1 - alpha_squared) * cosine * cosine);
}

/* The visibility V = G1(l) G1(v) / (4 n.l n.v): microfacets shadow and mask each other. Smith, "Geometrical
 * shadowing of a random rough surface" (1967), in the separable form that Walter and others give for GGX. */
INLINE fraction visibility_smith_ggx(vfloat n_dot_l, vfloat n_dot_v, vfloat alpha_squared) {
    return (fraction){v_splat(1),
                      smith_ggx_term(n_dot_l, alpha_squared) * smith_ggx_term(n_dot_v, alpha_squared)};
}

/* (1 - v.h)^5. The lower bound keeps the power from being a slow denormal. */
INLINE vfloat schlick_weight(vfloat v_dot_h) {
    const vfloat x = v_clamp(1 - v_dot_h, 1e-4f, 1);
    return (x * x) * (x * x) * x;
}

/* The Fresnel term F: the reflectance rises from f0, seen head-on, to 1 at a grazing angle. Schlick, "An
 * inexpensive BRDF model for physically-based rendering" (1994). */
INLINE v3 fresnel_schlick(v3 f0, vfloat weight) {
    return v3_mix(f0, v3_grey(v_splat(1)), weight);
}

/* D V, times pi, for GGX with one alpha along the tangent and another across it, as KHR_materials_anisotropy
 * has it. The vectors are in the frame of the tangent, the bitangent and the normal. */
INLINE vfloat anisotropic_ggx_lobe(v3 h, v3 l, v3 v, vfloat along, vfloat across) {
    const v3 squeezed = {h.x / along, h.y / across, h.z}, stretch = {along, across, v_splat(1)};
    const vfloat spread = v_at_least(v3_dot(squeezed, squeezed), 1e-3f);
    const v3 stretched_l = v3_mul(l, stretch), stretched_v = v3_mul(v, stretch);
    const vfloat masking =
        l.z * v_sqrt(v3_dot(stretched_v, stretched_v)) + v.z * v_sqrt(v3_dot(stretched_l, stretched_l));
    return 0.5f / (along * across * spread * spread * v_at_least(masking, 0.5f));
}

/* D V, times pi, for cloth: the "Charlie" distribution of Estevez and Kulla (2017), whose fibres stand up
 * from the surface, with the visibility term of Neubelt and Pettineo (2013). */
INLINE vfloat sheen_lobe(vfloat n_dot_h, vfloat n_dot_l, vfloat n_dot_v, vfloat roughness) {
    const vfloat power = 1 / (roughness * roughness);
    const vfloat sine_to_power =
        v_exp2(v_at_least(0.5f * power * v_log2(v_at_least(1 - n_dot_h * n_dot_h, TINY)), -40));
    return (2 + power) * sine_to_power / (8 * (n_dot_l + n_dot_v - n_dot_l * n_dot_v));
}

#endif
