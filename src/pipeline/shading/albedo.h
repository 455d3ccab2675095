/* How much of an even surrounding a lobe reflects: the second half of the split sum (Karis, "Real shading in
 * Unreal Engine 4", 2013).
 *
 * The integrals have no closed form. These are least-squares fits to them, as polynomials in n.v along a row
 * and the roughness down a column. A unit test does the integrals again, and compares. */
#ifndef PIPELINE_SHADING_ALBEDO_H
#define PIPELINE_SHADING_ALBEDO_H

#include "base/simd_math.h"

/* The first is GGX with a Fresnel term of 1. The second is the part of that which Schlick's (1 - v.h)^5
 * weighs. */
static const float ggx_albedo_fit[5][5] = {{1.0185f, -0.0439f, -0.1803f, 0.4673f, -0.2585f},
                                           {-1.5967f, 12.9841f, -30.1851f, 27.7450f, -9.2317f},
                                           {6.3113f, -70.1990f, 191.0728f, -196.8065f, 71.9775f},
                                           {-8.3682f, 103.8341f, -309.4035f, 334.3347f, -126.1756f},
                                           {3.5931f, -48.9485f, 153.3439f, -170.4793f, 65.5059f}};
static const float ggx_grazing_fit[5][5] = {{1.0351f, -5.2425f, 10.1888f, -8.9208f, 2.9427f},
                                            {-1.6314f, 20.1035f, -66.2843f, 82.7930f, -35.1015f},
                                            {-2.9082f, -26.0018f, 151.3077f, -227.9885f, 106.0588f},
                                            {7.4701f, 9.0606f, -141.1926f, 244.6179f, -120.5694f},
                                            {-3.9415f, 1.9581f, 46.3053f, -90.9103f, 46.8525f}};
static const float sheen_albedo_fit[5][5] = {{1.3833f, -12.1409f, 31.3966f, -31.8750f, 11.2439f},
                                             {-0.0450f, 55.4461f, -209.8078f, 256.4729f, -102.3501f},
                                             {-4.1477f, -131.6769f, 589.8281f, -783.1552f, 330.2429f},
                                             {5.5189f, 146.9413f, -700.3301f, 963.8824f, -416.9696f},
                                             {-2.1038f, -59.9925f, 291.7847f, -408.5396f, 179.1370f}};

INLINE vfloat evaluate_fit(const float fit[5][5], vfloat n_dot_v, vfloat roughness) {
    vfloat sum = v_splat(0);
    UNROLLED
    for (int row = 4; row >= 0; row--) {
        const float *k = fit[row];
        sum = sum * roughness +
              (k[0] + n_dot_v * (k[1] + n_dot_v * (k[2] + n_dot_v * (k[3] + n_dot_v * k[4]))));
    }
    return v_saturate(sum);
}

typedef struct ggx_albedo {
    vfloat total, grazing;
    vfloat edge_tint, smoothness; /* (1 - n.v)^5, and 1 - the roughness */
} ggx_albedo;

INLINE ggx_albedo find_ggx_albedo(vfloat n_dot_v, vfloat roughness) {
    const vfloat total = evaluate_fit(ggx_albedo_fit, n_dot_v, roughness), x = v_at_least(1 - n_dot_v, 1e-4f);
    return (ggx_albedo){total, v_min(evaluate_fit(ggx_grazing_fit, n_dot_v, roughness), total),
                        (x * x) * (x * x) * x, 1 - roughness};
}

/* For one channel, with the light that bounces between microfacets, so that rough metal is not dark. What one
 * bounce loses comes back as a geometric series in the mean Fresnel term. Fdez-Aguera, "A multiple-scattering
 * microfacet model for real-time image-based lighting" (2019). `weight` scales the whole lobe. */
INLINE vfloat ggx_reflectance(const ggx_albedo *albedo, vfloat f0, vfloat weight) {
    const vfloat fresnel = v_mix(f0, v_max(albedo->smoothness, f0), albedo->edge_tint);
    const vfloat single = weight * (fresnel * (albedo->total - albedo->grazing) + albedo->grazing);
    const vfloat mean_fresnel = weight * (f0 + (1 - f0) * (1.0f / 21));
    return single / v_at_least(1 - mean_fresnel * (1 - albedo->total), 1e-3f);
}

INLINE v3 ggx_reflectance_rgb(const ggx_albedo *albedo, v3 f0, vfloat weight) {
    return (v3){ggx_reflectance(albedo, f0.x, weight), ggx_reflectance(albedo, f0.y, weight),
                ggx_reflectance(albedo, f0.z, weight)};
}

#endif
