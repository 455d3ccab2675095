/* The metallic-roughness model of Karis, "Real shading in Unreal Engine 4" (2013), with the conventions of
 * pyrender: textures are filtered and surfaces blended as they are encoded, and the ambient light is even. */
#include "pipeline/shading/physical_surface.h"

#define SMOOTHEST 0.04f

typedef struct simple_surface {
    v3 normal, to_viewer, f0, diffuse;
    vfloat n_dot_v, alpha_squared;
    vfloat k; /* of Schlick's fit to Smith's G1 = cos / (cos (1 - k) + k) */
} simple_surface;

INLINE v3 decoded_texel(const shading_batch *batch, rastra_color factor, map_kind kind, size_t i) {
    return has_map(batch, kind) ? v3_mul(v3_color(factor), v3_srgb_to_linear(batch_texel(batch, kind, i)))
                                : v3_color(factor);
}

INLINE simple_surface evaluate_simple_surface(const shading_batch *batch, size_t i, v3 color) {
    const rastra_material *material = batch->surface->key.material;
    const vfloat metallic = v_saturate(channel_or_one(batch, MAP_METAL_ROUGH, 2, i) * material->metallic);
    const vfloat roughness =
        v_clamp(channel_or_one(batch, MAP_METAL_ROUGH, 1, i) * material->roughness, SMOOTHEST, 1);
    const v3 viewer = to_viewer(batch_position(batch, i), true);
    const v3 normal = material->faces_viewer ? viewer : batch_normal(batch, i);
    return (simple_surface){.normal = normal,
                            .to_viewer = viewer,
                            .f0 = v3_mix(v3_grey(v_splat(DIELECTRIC_F0)), color, metallic),
                            .diffuse = v3_scale(color, (1 - metallic) * (1 - DIELECTRIC_F0)),
                            .n_dot_v = v_clamp(v_abs(v3_dot(normal, viewer)), 1e-3f, 1),
                            .alpha_squared = (roughness * roughness) * (roughness * roughness),
                            .k = (roughness + 1) * (roughness + 1) * 0.125f};
}

/* (1 - F) diffuse + F D G / (4 n.l n.v), times pi. The small term in the last divisor is pyrender's. */
INLINE v3 evaluate_brdf(const simple_surface *point, v3 to_light, vfloat n_dot_l) {
    const half_cosines half = cosines_to_half_vector(point->normal, to_light, point->to_viewer);
    const v3 fresnel = fresnel_schlick(point->f0, schlick_weight(half.v_dot_h));
    const vfloat cosines = n_dot_l * point->n_dot_v, one = v_splat(1);
    const fraction visibility = {cosines, v_mix(n_dot_l, one, point->k) *
                                              v_mix(point->n_dot_v, one, point->k) * (4 * cosines + 1e-3f)};
    const vfloat lobe =
        product_of(distribution_ggx(v_saturate(half.n_dot_h), point->alpha_squared), visibility);
    return v3_add(point->diffuse, v3_mul(fresnel, v3_sub(v3_grey(lobe), point->diffuse)));
}

/* x^(1 / 2.2) is t^1.82 for the fourth root t, which a short least-squares polynomial gives to a tenth of a
 * step. */
INLINE vfloat encode_gamma(vfloat linear) {
    const vfloat t = v_sqrt(v_sqrt(v_saturate(linear)));
    return t * (0.0274573f + t * (1.3176235f + t * (-0.6839800f + t * (0.4938624f + t * -0.1551752f))));
}

INLINE void finish_vector(shading_batch *batch, size_t i, v3 light) {
    const shading_state *surface = batch->surface;
    v3 color = v3_madd(decoded_texel(batch, surface->emission, MAP_EMISSION, i), light,
                       indirect_visibility(batch, i));
    if (surface->vertex_color)
        color = v3_mul(color, GET_V3(&batch->value[SLOT_COLOR], i));
    put_v3(batch->result, i, (v3){encode_gamma(color.x), encode_gamma(color.y), encode_gamma(color.z)});
}

INLINE void light_strip(batch_strip strip) {
    shading_batch *batch = strip.batch;
    simple_surface points[STRIP_VECTORS];
    v3 sums[STRIP_VECTORS];
    FOR_EACH_VECTOR (k, strip) {
        const v3 color = batch->surface->textured
                             ? decoded_texel(batch, batch->surface->diffuse, MAP_COLOR, strip.first + k)
                             : v3_color(batch->surface->diffuse);
        points[k] = evaluate_simple_surface(batch, strip.first + k, color);
        sums[k] = v3_mul(color, v3_color(batch->pass->settings->ambient));
    }
    const frame_lighting *lighting = batch->pass->lighting;
    for (size_t i = 0; i < lighting->lights.count; i++) {
        const eye_light *light = &lighting->lights.items[i];
        incident_light incident;
        if (!find_incident_light(strip, light, &incident))
            continue;
        apply_shadows(strip, light, &incident);
        FOR_EACH_VECTOR (k, strip) {
            const vfloat n_dot_l = v_saturate(v3_dot(points[k].normal, incident.to_light[k]));
            const v3 brdf = evaluate_brdf(&points[k], incident.to_light[k], n_dot_l);
            sums[k] =
                v3_madd(sums[k], v3_mul(brdf, v3_color(light->diffuse)), n_dot_l * incident.strength[k]);
        }
    }
    FOR_EACH_VECTOR (k, strip)
        finish_vector(batch, strip.first + k, sums[k]);
}

void light_cook_torrance(shading_batch *batch) {
    FOR_EACH_STRIP(batch, light_strip);
}
