/* The metallic-roughness model, by appendix B of glTF 2.0. A light's colour is what a white matt surface
 * that faces it gives back, as in the classic model, so the factors of pi cancel. */
#include "pipeline/incidence.h"

#define DIELECTRIC_REFLECTANCE 0.04f
/* A perfect mirror would show a point light in no pixel at all. */
#define LEAST_ROUGHNESS 0.06f

typedef struct point_of_surface {
    v3 normal, viewer;
    vfloat n_dot_v;
    v3 diffuse, reflectance; /* the second at normal incidence */
    vfloat roughness;
} point_of_surface;

static point_of_surface evaluate_material(const batch *of, size_t i) {
    const surface *look_of = of->surface;
    v3 color = v3_color(look_of->diffuse);
    if (look_of->vertex_color)
        color = v3_mul(look_of->vertex_color == RASTRA_VERTEX_COLOR_MULTIPLY ? color : v3_grey(v_splat(1)),
                       get_v3(&of->value[SLOT_COLOR], i));
    if (has_map(of, MAP_COLOR))
        color = v3_mul(color, batch_texel(of, MAP_COLOR, i));
    const v3 factors =
        has_map(of, MAP_METAL_ROUGH) ? batch_texel(of, MAP_METAL_ROUGH, i) : v3_grey(v_splat(1));
    const vfloat metallic = v_saturate(factors.z * look_of->look.material->metallic);
    const v3 normal = batch_normal(of, i), viewer = towards_viewer(of, i, of->run->seen.perspective);
    const vfloat n_dot_v = v_clamp(v3_dot(normal, viewer), 1e-3f, 1);
    /* Sheen is taken as a matt layer whose albedo grows towards the silhouette, as that of its lobe does. */
    const v3 sheen =
        v3_scale(v3_color(look_of->look.material->sheen), 0.08f + 0.7f * (1 - n_dot_v) * (1 - n_dot_v));
    return (point_of_surface){normal,
                              viewer,
                              n_dot_v,
                              v3_step(sheen, color, 1 - metallic),
                              v3_mix(v3_grey(v_splat(DIELECTRIC_REFLECTANCE)), color, metallic),
                              v_saturate(factors.y * look_of->look.material->roughness)};
}

INLINE vfloat fifth_power(vfloat x) {
    return (x * x) * (x * x) * x;
}

/* pi times the BRDF: Lambert under Schlick's Fresnel, and the GGX distribution with Smith's visibility. */
INLINE v3 reflect_light(const point_of_surface *at, v3 towards, vfloat n_dot_l) {
    const v3 half = v3_normalize(v3_add(towards, at->viewer));
    const vfloat n_dot_h = v_saturate(v3_dot(at->normal, half)),
                 grazing = fifth_power(v_clamp(1 - v3_dot(at->viewer, half), 1e-4f, 1));
    const vfloat rough = v_at_least(at->roughness, LEAST_ROUGHNESS),
                 alpha_squared = (rough * rough) * (rough * rough);
    const vfloat spread = n_dot_h * n_dot_h * (alpha_squared - 1) + 1;
    const vfloat masking =
        (n_dot_l + v_sqrt(alpha_squared + (1 - alpha_squared) * n_dot_l * n_dot_l)) *
        (at->n_dot_v + v_sqrt(alpha_squared + (1 - alpha_squared) * at->n_dot_v * at->n_dot_v));
    const v3 fresnel = v3_mix(at->reflectance, v3_grey(v_splat(1)), grazing);
    return v3_step(v3_scale(at->diffuse, (1 - DIELECTRIC_REFLECTANCE) * (1 - grazing)), fresnel,
                   alpha_squared / (spread * spread * masking));
}

/* The share of even surroundings that the highlight reflects: Karis's fit to the integral of the BRDF. */
INLINE v3 reflected_share(const point_of_surface *at) {
    const vfloat smooth = 1 - at->roughness;
    const vfloat edge =
        v_min(smooth * smooth, v_exp2(-9.28f * at->n_dot_v)) * smooth + (0.0425f - 0.0275f * at->roughness);
    return v3_step(v3_grey(1.04f * edge + 0.022f * at->roughness - 0.04f), at->reflectance,
                   1.04f - 0.572f * at->roughness - 1.04f * edge);
}

static v3 reflect_surroundings(const pass *run, const point_of_surface *at) {
    const v3 mirrored = v3_sub(v3_scale(at->normal, 2 * at->n_dot_v), at->viewer),
             share = reflected_share(at);
    /* A rough surface's lobe leans towards its normal. */
    const v3 lobe = v3_normalize(v3_mix(mirrored, at->normal, at->roughness * at->roughness));
    return v3_add(v3_mul(share, surrounding_light(run, lobe, at->roughness)),
                  v3_mul(v3_mul(at->diffuse, v3_sub(v3_grey(v_splat(1)), share)),
                         surrounding_light(run, at->normal, v_splat(1))));
}

static void add_light(batch *of, const eye_light *light, const point_of_surface *points) {
    incidence rays;
    if (!find_incidence(of, light, &rays))
        return;
    block_rays(of, light, &rays);
    for (size_t i = 0; i < of->vectors; i++) {
        const v3 towards = GET_V3(rays.towards, i);
        const vfloat n_dot_l = v_saturate(v3_dot(points[i].normal, towards));
        if (mask_any(v_positive(n_dot_l)))
            put_v3(of->result, i,
                   v3_step(GET_V3(of->result, i),
                           v3_mul(reflect_light(&points[i], towards, n_dot_l), v3_color(light->diffuse)),
                           n_dot_l * rays.strength[i]));
    }
}

void light_metallic_roughness(batch *of) {
    const lighting *lit = of->run->lit;
    const v3 emission = has_map(of, MAP_EMISSION) ? v3_zero() : v3_color(of->surface->emission);
    point_of_surface points[BATCH_VECTORS];
    for (size_t i = 0; i < of->vectors; i++) {
        points[i] = evaluate_material(of, i);
        put_v3(of->result, i,
               v3_step(emission, reflect_surroundings(of->run, &points[i]),
                       of->occluded ? of->openness[i] : v_splat(1)));
    }
    for (size_t i = 0; i < lit->lights.count; i++)
        add_light(of, &lit->lights.items[i], points);
}
