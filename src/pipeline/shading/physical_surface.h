/* What every metallic-roughness material has at a point.
 *
 * A light's colour is what a white matt surface that faces it gives back, as in the classic model. So a BRDF
 * is used times pi, and Lambert's 1 / pi goes. */
#ifndef PIPELINE_SHADING_PHYSICAL_SURFACE_H
#define PIPELINE_SHADING_PHYSICAL_SURFACE_H

#include "pipeline/shading/brdf.h"
#include "pipeline/shading/incident_light.h"
#include "pipeline/shading/light_reach.h"
#include "pipeline/shading/shading.h"

/* ((n - 1) / (n + 1))^2, for the index of refraction n = 1.5 of glass and most plastics. */
#define DIELECTRIC_F0 0.04f
/* A perfect mirror would show a point light in no pixel at all. */
#define LEAST_ROUGHNESS 0.06f

typedef struct surface_point {
    v3 normal, to_viewer;
    vfloat n_dot_v;
    v3 color;
    vfloat metallic, roughness;
} surface_point;

/* One channel of a map, or 1 if there is none. */
INLINE vfloat channel_or_one(const shading_batch *batch, map_kind kind, int channel, size_t i) {
    return has_map(batch, kind) ? batch->texel[kind][channel][i] : v_splat(1);
}

INLINE v3 tinted_by_map(const shading_batch *batch, rastra_color color, map_kind kind, size_t i) {
    return has_map(batch, kind) ? v3_mul(v3_color(color), batch_texel(batch, kind, i)) : v3_color(color);
}

INLINE v3 base_color(const shading_batch *batch, size_t i) {
    const shading_state *surface = batch->surface;
    v3 color = v3_color(surface->diffuse);
    if (surface->vertex_color == RASTRA_VERTEX_COLOR_MULTIPLY)
        color = v3_mul(color, get_v3(&batch->value[SLOT_COLOR], i));
    else if (surface->vertex_color)
        color = get_v3(&batch->value[SLOT_COLOR], i);
    return surface->textured ? v3_mul(color, batch_texel(batch, MAP_COLOR, i)) : color;
}

INLINE vfloat facing_cosine(v3 normal, v3 direction) {
    return v_clamp(v3_dot(normal, direction), 1e-3f, 1);
}

/* After find_viewer. */
INLINE surface_point evaluate_surface(const shading_batch *batch, size_t i) {
    const rastra_material *material = batch->surface->key.material;
    surface_point point = {
        .normal = batch_normal(batch, i),
        .to_viewer = get_v3(batch->to_viewer, i),
        .color = base_color(batch, i),
        .metallic = v_saturate(channel_or_one(batch, MAP_METAL_ROUGH, 2, i) * material->metallic),
        .roughness = v_saturate(channel_or_one(batch, MAP_METAL_ROUGH, 1, i) * material->roughness)};
    point.n_dot_v = v_clamp(batch->n_dot_v[i], 1e-3f, 1);
    return point;
}

INLINE v3 reflect(v3 direction, v3 normal) {
    return v3_sub(v3_scale(normal, 2 * v3_dot(normal, direction)), direction);
}

INLINE vfloat alpha_of(vfloat roughness) {
    return v_at_least(roughness, LEAST_ROUGHNESS) * v_at_least(roughness, LEAST_ROUGHNESS);
}

/* D V, times pi. */
INLINE vfloat ggx_lobe(vfloat n_dot_h, vfloat n_dot_l, vfloat n_dot_v, vfloat roughness) {
    const vfloat alpha_squared = alpha_of(roughness) * alpha_of(roughness);
    return product_of(distribution_ggx(v_saturate(n_dot_h), alpha_squared),
                      visibility_smith_ggx(n_dot_l, n_dot_v, alpha_squared));
}

INLINE vfloat indirect_visibility(const shading_batch *batch, size_t i) {
    return batch->occluded ? batch->ambient_visibility[i] : v_splat(1);
}

/* With a map, it is added later. */
INLINE v3 even_emission(const shading_batch *batch) {
    return has_map(batch, MAP_EMISSION) ? v3_zero() : v3_color(batch->surface->emission);
}

/* False if it reaches none of the points. */
INLINE bool find_shadowed_light(const shading_batch *batch, const eye_light *light, unsigned interest,
                                incident_light *incident) {
    if (!find_incident_light(batch, light, interest, incident))
        return false;
    apply_shadows(batch, incident);
    return true;
}

/* What a BRDF needs to know of a light, at one vector of points. */
typedef struct light_cosines {
    vfloat n_dot_l;
    half_cosines half;
} light_cosines;

/* For a light that was found WITH_VIEWER. */
INLINE light_cosines cosines_of(const shading_batch *batch, const incident_light *incident, size_t i) {
    const vfloat inverse_distance = incident->has_position ? 1 / incident->distance[i] : v_splat(1);
    const vfloat n_dot_l = v_saturate(incident->n_dot_d[i] * inverse_distance);
    return (light_cosines){
        n_dot_l, cosines_to_half_vector(n_dot_l, batch->n_dot_v[i], incident->v_dot_d[i] * inverse_distance)};
}

/* Adds the light's colour times `reflectance` and `factor` to the batch's result. */
INLINE void add_reflection(shading_batch *batch, size_t i, const eye_light *light, v3 reflectance,
                           vfloat factor) {
    put_v3(batch->result, i,
           v3_madd(GET_V3(batch->result, i), v3_mul(reflectance, v3_color(light->diffuse)), factor));
}

#endif
