/* The terms of the microfacet BRDF, D V F, in the forms of appendix B of glTF 2.0. Alpha is the roughness
 * squared. n is the normal, l points to the light, v to the viewer, and h lies halfway between those two. */
#ifndef PIPELINE_SHADING_BRDF_H
#define PIPELINE_SHADING_BRDF_H

#include "base/simd_math.h"

/* D and V are kept as fractions, so that their product takes one division. */
INLINE vfloat product_of(fraction a, fraction b) {
    return (a.numerator * b.numerator) / (a.denominator * b.denominator);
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

/* The DFG term of the split sum: the share of even surroundings that the specular lobe reflects, which is
 * f0 scale + bias. The numbers are the fit of Karis, "Physically based shading on mobile" (2014). */
INLINE v3 dfg_karis(v3 f0, vfloat roughness, vfloat n_dot_v) {
    const vfloat smoothness = 1 - roughness;
    const vfloat grazing = v_min(smoothness * smoothness, v_exp2(-9.28f * n_dot_v)) * smoothness +
                           (0.0425f - 0.0275f * roughness);
    const vfloat scale = 1.04f - 0.572f * roughness - 1.04f * grazing;
    const vfloat bias = 1.04f * grazing + 0.022f * roughness - 0.04f;
    return v3_madd(v3_grey(bias), f0, scale);
}

#endif
