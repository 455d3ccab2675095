/* The metallic-roughness model of Karis, "Real shading in Unreal Engine 4" (2013), with the conventions of
 * pyrender: textures are filtered and surfaces blended as they are encoded, and the ambient light is even. */
#include "pipeline/shading/physical_surface.h"

#define SMOOTHEST 0.04f

typedef struct simple_surface {
    v3 f0, diffuse;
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
    return (simple_surface){.f0 = v3_mix(v3_grey(v_splat(DIELECTRIC_F0)), color, metallic),
                            .diffuse = v3_scale(color, (1 - metallic) * (1 - DIELECTRIC_F0)),
                            .n_dot_v = v_clamp(v_abs(batch->n_dot_v[i]), 1e-3f, 1),
                            .alpha_squared = (roughness * roughness) * (roughness * roughness),
                            .k = (roughness + 1) * (roughness + 1) * 0.125f};
}

/* (1 - F) diffuse + F D G / (4 n.l n.v), times pi. The small term in the last divisor is pyrender's. */
INLINE v3 evaluate_brdf(const simple_surface *point, half_cosines half, vfloat n_dot_l) {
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

static void add_light(shading_batch *batch, const eye_light *light, const simple_surface *points) {
    incident_light incident;
    if (!find_shadowed_light(batch, light, WITH_VIEWER, &incident))
        return;
    for (size_t i = 0; i < batch->vectors; i++) {
        const light_cosines cosines = cosines_of(batch, &incident, i);
        add_reflection(batch, i, light, evaluate_brdf(&points[i], cosines.half, cosines.n_dot_l),
                       cosines.n_dot_l * strength_of(&incident, i));
    }
}

void light_cook_torrance(shading_batch *batch) {
    const shading_state *surface = batch->surface;
    simple_surface points[BATCH_VECTORS];
    find_viewer(batch, true);
    for (size_t i = 0; i < batch->vectors; i++) {
        if (surface->key.material->faces_viewer) {
            put_v3(&batch->value[SLOT_NORMAL], i, GET_V3(batch->to_viewer, i));
            batch->n_dot_v[i] = v_splat(1);
        }
        const v3 color = surface->textured ? decoded_texel(batch, surface->diffuse, MAP_COLOR, i)
                                           : v3_color(surface->diffuse);
        points[i] = evaluate_simple_surface(batch, i, color);
        put_v3(batch->result, i, v3_mul(color, v3_color(batch->pass->settings->ambient)));
    }
    light_walk walk = start_light_walk(batch);
    for (const eye_light *light = next_light(&walk); light; light = next_light(&walk))
        add_light(batch, light, points);
    for (size_t i = 0; i < batch->vectors; i++)
        finish_vector(batch, i, GET_V3(batch->result, i));
}
