/* The metallic-roughness model, by appendix B of glTF 2.0. A dielectric has a specular lobe over a Lambertian
 * base, which gets the light that the lobe lets in. A metal has no base, and its colour is that
 * of its lobe. */
#include "pipeline/shading/albedo.h"
#include "pipeline/shading/physical_surface.h"

INLINE v3 evaluate_brdf(const surface_point *point, half_cosines half, vfloat n_dot_l) {
    const vfloat fresnel_weight = schlick_weight(half.v_dot_h);
    const v3 f0 = v3_mix(v3_grey(v_splat(DIELECTRIC_F0)), point->color, point->metallic);
    const v3 diffuse =
        v3_scale(point->color, (1 - point->metallic) * (1 - DIELECTRIC_F0) * (1 - fresnel_weight));
    return v3_madd(diffuse, fresnel_schlick(f0, fresnel_weight),
                   ggx_lobe(half.n_dot_h, n_dot_l, point->n_dot_v, point->roughness));
}

/* Image-based light by the split sum: the blurred surroundings, times what the BRDF makes of even ones. */
static v3 reflect_environment(const render_pass *pass, const surface_point *point) {
    const ggx_albedo albedo = find_ggx_albedo(point->n_dot_v, point->roughness);
    const vfloat dielectric = ggx_reflectance(&albedo, v_splat(DIELECTRIC_F0), v_splat(1));
    v3 reflectance = v3_grey(dielectric);
    if (mask_any(v_positive(point->metallic)))
        reflectance = v3_mix(reflectance, ggx_reflectance_rgb(&albedo, v3_saturate(point->color), v_splat(1)),
                             point->metallic);

    const v3 specular = v3_mul(
        reflectance, environment_light(pass, reflect(point->to_viewer, point->normal), point->roughness));
    const v3 diffuse = v3_mul(point->color, environment_irradiance(pass, point->normal));
    return v3_madd(specular, diffuse, (1 - point->metallic) * (1 - dielectric));
}

static void add_light(shading_batch *batch, const eye_light *light, const surface_point *points) {
    incident_light incident;
    if (!find_shadowed_light(batch, light, WITH_VIEWER, &incident))
        return;
    for (size_t i = 0; i < batch->vectors; i++) {
        const light_cosines cosines = cosines_of(batch, &incident, i);
        if (mask_any(v_positive(cosines.n_dot_l)))
            add_reflection(batch, i, light, evaluate_brdf(&points[i], cosines.half, cosines.n_dot_l),
                           cosines.n_dot_l * strength_of(&incident, i));
    }
}

void light_metallic_roughness(shading_batch *batch) {
    surface_point points[BATCH_VECTORS];
    find_viewer(batch, batch->pass->view.perspective);
    for (size_t i = 0; i < batch->vectors; i++) {
        points[i] = evaluate_surface(batch, i);
        put_v3(batch->result, i,
               v3_madd(even_emission(batch), reflect_environment(batch->pass, &points[i]),
                       indirect_visibility(batch, i)));
    }
    light_walk walk = start_light_walk(batch);
    for (const eye_light *light = next_light(&walk); light; light = next_light(&walk))
        add_light(batch, light, points);
}
