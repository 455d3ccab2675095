/* The metallic-roughness model, by appendix B of glTF 2.0. A light's colour is what a white matt surface
 * that faces it gives back, as in the classic model. So the BRDF is used times pi, and Lambert's 1 / pi goes.
 */
#include "pipeline/shading/brdf.h"
#include "pipeline/shading/incident_light.h"
#include "pipeline/shading/shading.h"

/* ((n - 1) / (n + 1))^2, for the index of refraction n = 1.5 of glass and most plastics. */
#define DIELECTRIC_F0 0.04f
/* A perfect mirror would show a point light in no pixel at all. */
#define LEAST_ROUGHNESS 0.06f

typedef struct surface_point {
    v3 normal, to_viewer;
    vfloat n_dot_v;
    v3 diffuse, f0;
    vfloat roughness;
} surface_point;

static v3 base_color(const shading_batch *batch, size_t i) {
    const shading_state *surface = batch->surface;
    v3 color = v3_color(surface->diffuse);
    if (surface->vertex_color == RASTRA_VERTEX_COLOR_MULTIPLY)
        color = v3_mul(color, get_v3(&batch->value[SLOT_COLOR], i));
    else if (surface->vertex_color)
        color = get_v3(&batch->value[SLOT_COLOR], i);
    return surface->textured ? v3_mul(color, batch_texel(batch, MAP_COLOR, i)) : color;
}

static surface_point evaluate_material(const shading_batch *batch, size_t i) {
    const rastra_material *material = batch->surface->key.material;
    const v3 color = base_color(batch, i);
    const v3 texel =
        has_map(batch, MAP_METAL_ROUGH) ? batch_texel(batch, MAP_METAL_ROUGH, i) : v3_grey(v_splat(1));
    const vfloat metallic = v_saturate(texel.z * material->metallic);

    surface_point point = {.normal = batch_normal(batch, i),
                           .to_viewer = to_viewer(batch_position(batch, i), batch->pass->view.perspective),
                           .roughness = v_saturate(texel.y * material->roughness)};
    point.n_dot_v = v_clamp(v3_dot(point.normal, point.to_viewer), 1e-3f, 1);

    /* Sheen is taken as a matt layer whose albedo grows towards the silhouette, as that of its lobe does. */
    const vfloat grazing = 1 - point.n_dot_v;
    const v3 sheen = v3_scale(v3_color(material->sheen), 0.08f + 0.7f * grazing * grazing);

    /* A metal has no diffuse light, and its colour is that of its reflection. */
    point.diffuse = v3_madd(sheen, color, 1 - metallic);
    point.f0 = v3_mix(v3_grey(v_splat(DIELECTRIC_F0)), color, metallic);
    return point;
}

/* The specular lobe D V F, over a Lambertian base that gets the light which a dielectric lets in. */
INLINE v3 evaluate_brdf(const surface_point *point, v3 to_light, vfloat n_dot_l) {
    const v3 half_vector = v3_normalize(v3_add(to_light, point->to_viewer));
    const vfloat n_dot_h = v_saturate(v3_dot(point->normal, half_vector));
    const vfloat fresnel_weight = schlick_weight(v3_dot(point->to_viewer, half_vector));
    const vfloat roughness = v_at_least(point->roughness, LEAST_ROUGHNESS);
    const vfloat alpha = roughness * roughness;

    const fraction d = distribution_ggx(n_dot_h, alpha * alpha);
    const fraction v = visibility_smith_ggx(n_dot_l, point->n_dot_v, alpha * alpha);
    const v3 f = fresnel_schlick(point->f0, fresnel_weight);
    const v3 diffuse = v3_scale(point->diffuse, (1 - DIELECTRIC_F0) * (1 - fresnel_weight));
    return v3_madd(diffuse, f, product_of(d, v));
}

/* Image-based light by the split sum: the blurred surroundings, times what the BRDF makes of even ones. */
static v3 reflect_environment(const render_pass *pass, const surface_point *point) {
    const v3 mirrored = v3_sub(v3_scale(point->normal, 2 * point->n_dot_v), point->to_viewer);
    /* A rough surface's lobe leans towards its normal. */
    const v3 lobe = v3_normalize(v3_mix(mirrored, point->normal, point->roughness * point->roughness));
    const v3 reflected = dfg_karis(point->f0, point->roughness, point->n_dot_v);
    const v3 scattered = v3_mul(point->diffuse, v3_sub(v3_grey(v_splat(1)), reflected));

    const v3 specular = v3_mul(reflected, environment_light(pass, lobe, point->roughness));
    const v3 diffuse = v3_mul(scattered, environment_light(pass, point->normal, v_splat(1)));
    return v3_add(specular, diffuse);
}

INLINE void add_light(batch_strip strip, const eye_light *light, const surface_point *points, v3 *sums) {
    incident_light incident;
    if (!find_incident_light(strip, light, &incident))
        return;
    apply_shadows(strip, light, &incident);
    FOR_EACH_VECTOR (k, strip) {
        const vfloat n_dot_l = v_saturate(v3_dot(points[k].normal, incident.to_light[k]));
        if (!mask_any(v_positive(n_dot_l)))
            continue;
        const v3 brdf = evaluate_brdf(&points[k], incident.to_light[k], n_dot_l);
        sums[k] = v3_madd(sums[k], v3_mul(brdf, v3_color(light->diffuse)), n_dot_l * incident.strength[k]);
    }
}

INLINE void light_strip(batch_strip strip) {
    shading_batch *batch = strip.batch;
    const v3 emission = has_map(batch, MAP_EMISSION) ? v3_zero() : v3_color(batch->surface->emission);
    surface_point points[STRIP_VECTORS];
    v3 sums[STRIP_VECTORS];
    FOR_EACH_VECTOR (k, strip) {
        points[k] = evaluate_material(batch, strip.first + k);
        const vfloat visibility = batch->occluded ? batch->ambient_visibility[strip.first + k] : v_splat(1);
        sums[k] = v3_madd(emission, reflect_environment(batch->pass, &points[k]), visibility);
    }
    const frame_lighting *lighting = batch->pass->lighting;
    for (size_t i = 0; i < lighting->lights.count; i++)
        add_light(strip, &lighting->lights.items[i], points, sums);
    FOR_EACH_VECTOR (k, strip)
        put_v3(batch->result, strip.first + k, sums[k]);
}

void light_metallic_roughness(shading_batch *batch) {
    FOR_EACH_STRIP(batch, light_strip);
}
