/* A metallic-roughness material with the further lobes of glTF's KHR_materials extensions. From the top down:
 *
 *     clear coat -> sheen -> specular lobe, perhaps anisotropic or iridescent -> diffuse or transmitting base
 *
 * Each layer takes its share of the light, and passes the rest on. A lobe that a material
 * lacks is skipped. */
#include "pipeline/shading/albedo.h"
#include "pipeline/shading/physical_surface.h"

/* Below this a sheen is a line along the silhouette, too thin to draw. */
#define LEAST_SHEEN_ROUGHNESS 0.1f

typedef struct layered_point {
    surface_point base;
    const rastra_lobes *lobes;
    const shading_state *surface;
    v3 f0; /* of the dielectric, and how much of a lobe that has */
    vfloat specular_weight;

    vfloat anisotropy;
    v3 along, across; /* the lobe is stretched along the first */
    vfloat iridescence;
    v3 film_over_dielectric, film_over_metal;
    vfloat transmission, thickness;
    v3 transmitted_color;
    v3 sheen;
    vfloat sheen_roughness;
    vfloat coat, coat_roughness; /* the first is the share of the light that it takes */
    v3 coat_normal;
} layered_point;

INLINE vfloat largest_of(v3 color) {
    return v_max(v_max(color.x, color.y), color.z);
}

static void evaluate_specular(const shading_batch *batch, size_t i, layered_point *point) {
    const rastra_lobes *lobes = point->lobes;
    const float root = (lobes->ior - 1) / (lobes->ior + 1);
    point->specular_weight =
        v_saturate(lobes->specular_strength * channel_or_one(batch, MAP_SPECULAR_STRENGTH, 3, i));
    point->f0 = v3_saturate(
        v3_scale(tinted_by_map(batch, lobes->specular_color, MAP_SPECULAR_COLOR, i), v_splat(root * root)));
    if (!lobes->specular_glossiness)
        return;
    point->f0 = v3_saturate(tinted_by_map(batch, lobes->specular_color, MAP_SPECULAR_COLOR, i));
    point->base.roughness = 1 - (1 - point->base.roughness) * channel_or_one(batch, MAP_SPECULAR_COLOR, 3, i);
    point->base.metallic = v_splat(0);
}

static void evaluate_film(const shading_batch *batch, size_t i, layered_point *point) {
    const rastra_lobes *lobes = point->lobes;
    const vfloat thickness = v_mix(v_splat(lobes->iridescence_thinnest), v_splat(lobes->iridescence_thickest),
                                   channel_or_one(batch, MAP_IRIDESCENCE_THICKNESS, 1, i));
    point->iridescence = v_or_zero(
        v_positive(thickness), v_saturate(lobes->iridescence * channel_or_one(batch, MAP_IRIDESCENCE, 0, i)));
    point->film_over_dielectric = thin_film_reflectance(
        lobes->iridescence_ior, thickness, point->base.n_dot_v, v3_scale(point->f0, point->specular_weight));
    point->film_over_metal =
        thin_film_reflectance(lobes->iridescence_ior, thickness, point->base.n_dot_v, point->base.color);
}

/* Beer's law: the attenuation colour is what is left of white after the attenuation distance. */
static void evaluate_volume(const shading_batch *batch, size_t i, layered_point *point) {
    const rastra_lobes *lobes = point->lobes;
    point->transmission = v_saturate(lobes->transmission * channel_or_one(batch, MAP_TRANSMISSION, 0, i));
    point->thickness = v_splat(0);
    point->transmitted_color = point->base.color;
    if (!has_slot(point->surface, SLOT_SCALE))
        return;
    point->thickness =
        v_clamp(lobes->thickness * channel_or_one(batch, MAP_THICKNESS, 1, i) * batch->value[SLOT_SCALE][i],
                0, 1e15f);
    if (!(lobes->attenuation_distance > 0))
        return;
    const vfloat distances =
        point->thickness *
        (float)min_double(1 / (lobes->attenuation_distance * batch->pass->view.unit), 1e15);
    const v3 tint = v3_color(lobes->attenuation_color);
    const v3 left = {v_exp2(distances * v_log2(v_clamp(tint.x, TINY, 1))),
                     v_exp2(distances * v_log2(v_clamp(tint.y, TINY, 1))),
                     v_exp2(distances * v_log2(v_clamp(tint.z, TINY, 1)))};
    point->transmitted_color = v3_mul(point->base.color, left);
}

static layered_point evaluate_layers(const shading_batch *batch, size_t i) {
    const shading_state *surface = batch->surface;
    const rastra_lobes *lobes = surface->lobes;
    layered_point point;
    point.base = evaluate_surface(batch, i);
    point.lobes = lobes;
    point.surface = surface;
    evaluate_specular(batch, i, &point);
    if (surface->readers & READ_FOR_ANISOTROPY) {
        point.anisotropy = v_saturate(lobes->anisotropy * channel_or_one(batch, MAP_ANISOTROPY, 2, i));
        point.along = get_v3(batch->anisotropy_direction, i);
        point.across = v3_normalize(v3_cross(point.base.normal, point.along));
    }
    if (surface->readers & READ_FOR_IRIDESCENCE)
        evaluate_film(batch, i, &point);
    if (surface->readers & READ_FOR_TRANSMISSION)
        evaluate_volume(batch, i, &point);
    if (surface->readers & READ_FOR_SHEEN) {
        point.sheen = v3_saturate(tinted_by_map(batch, surface->key.material->sheen, MAP_SHEEN, i));
        point.sheen_roughness =
            v_clamp(lobes->sheen_roughness * channel_or_one(batch, MAP_SHEEN_ROUGHNESS, 3, i),
                    LEAST_SHEEN_ROUGHNESS, 1);
    }
    if (surface->readers & READ_FOR_CLEARCOAT) {
        point.coat_normal = get_v3(batch->coat_normal, i);
        point.coat_roughness =
            v_saturate(lobes->clearcoat_roughness * channel_or_one(batch, MAP_CLEARCOAT_ROUGHNESS, 1, i));
        const vfloat fresnel = v_mix(v_splat(DIELECTRIC_F0), v_splat(1),
                                     schlick_weight(facing_cosine(point.coat_normal, point.base.to_viewer)));
        point.coat = v_saturate(lobes->clearcoat * channel_or_one(batch, MAP_CLEARCOAT, 0, i)) * fresnel;
    }
    return point;
}

/* The light of each lobe by itself, and the Fresnel terms of the specular one. */
typedef struct lobe_light {
    v3 diffuse, transmitted, specular, sheen, coat;
    v3 dielectric_fresnel, metal_fresnel;
} lobe_light;

static v3 stack_layers(const layered_point *point, lobe_light light) {
    const unsigned has = point->surface->readers;
    v3 base = v3_mul(point->base.color, light.diffuse);
    if (has & READ_FOR_TRANSMISSION)
        base = v3_mix(base, v3_mul(point->transmitted_color, light.transmitted), point->transmission);
    if (has & READ_FOR_IRIDESCENCE) {
        light.dielectric_fresnel =
            v3_mix(light.dielectric_fresnel, point->film_over_dielectric, point->iridescence);
        light.metal_fresnel = v3_mix(light.metal_fresnel, point->film_over_metal, point->iridescence);
    }
    const v3 dielectric = v3_madd(v3_mul(light.specular, light.dielectric_fresnel), base,
                                  v_saturate(1 - largest_of(light.dielectric_fresnel)));
    v3 sum = v3_mix(dielectric, v3_mul(light.specular, light.metal_fresnel), point->base.metallic);
    if (has & READ_FOR_SHEEN) {
        const vfloat albedo = evaluate_fit(sheen_albedo_fit, point->base.n_dot_v, point->sheen_roughness);
        sum = v3_madd(v3_mul(point->sheen, light.sheen), sum, 1 - largest_of(point->sheen) * albedo);
    }
    return has & READ_FOR_CLEARCOAT ? v3_mix(sum, light.coat, point->coat) : sum;
}

/* A stretched lobe is looked up as a round one, about a normal that is bent towards that of the groove which
 * faces the viewer (McAuley, "Rendering the world of Far Cry 4", 2015). */
static v3 reflection_of(const layered_point *point) {
    const surface_point *base = &point->base;
    if (!(point->surface->readers & READ_FOR_ANISOTROPY))
        return reflect(base->to_viewer, base->normal);
    const v3 groove_normal = v3_madd(base->to_viewer, point->across, -v3_dot(base->to_viewer, point->across));
    const vfloat kept = 1 - point->anisotropy * (1 - base->roughness);
    return reflect(base->to_viewer,
                   v3_normalize(v3_mix(groove_normal, base->normal, (kept * kept) * (kept * kept))));
}

/* Glass of a low index hardly bends light, and so hardly blurs it. */
INLINE vfloat transmission_roughness(const layered_point *point) {
    return point->base.roughness * (float)clamp_double(2 * point->lobes->ior - 2, 0, 1);
}

static v3 reflect_environment(const render_pass *pass, const layered_point *point, v3 from_behind) {
    const surface_point *base = &point->base;
    const unsigned has = point->surface->readers;
    const ggx_albedo albedo = find_ggx_albedo(base->n_dot_v, base->roughness);
    lobe_light light = {.diffuse = environment_irradiance(pass, base->normal),
                        .transmitted = from_behind,
                        .specular = environment_light(pass, reflection_of(point), base->roughness),
                        .dielectric_fresnel = ggx_reflectance_rgb(&albedo, point->f0, point->specular_weight),
                        .metal_fresnel = ggx_reflectance_rgb(&albedo, v3_saturate(base->color), v_splat(1))};
    if (has & READ_FOR_SHEEN)
        light.sheen = v3_scale(environment_light(pass, reflect(base->to_viewer, base->normal), v_splat(1)),
                               evaluate_fit(sheen_albedo_fit, base->n_dot_v, point->sheen_roughness));
    if (has & READ_FOR_CLEARCOAT)
        light.coat =
            environment_light(pass, reflect(base->to_viewer, point->coat_normal), point->coat_roughness);
    return stack_layers(point, light);
}

static vfloat specular_lobe(const layered_point *point, v3 to_light, v3 half_vector, vfloat n_dot_l) {
    const surface_point *base = &point->base;
    const vfloat n_dot_h = v3_dot(base->normal, half_vector);
    if (!(point->surface->readers & READ_FOR_ANISOTROPY))
        return ggx_lobe(n_dot_h, n_dot_l, base->n_dot_v, base->roughness);
    const vfloat narrow = alpha_of(base->roughness),
                 wide = v_mix(narrow, v_splat(1), point->anisotropy * point->anisotropy);
    const v3 h = {v3_dot(point->along, half_vector), v3_dot(point->across, half_vector), n_dot_h};
    const v3 l = {v3_dot(point->along, to_light), v3_dot(point->across, to_light), n_dot_l};
    const v3 v = {v3_dot(point->along, base->to_viewer), v3_dot(point->across, base->to_viewer),
                  base->n_dot_v};
    /* The two lobes mask differently, so the first tenth of anisotropy leads from one to the other. */
    return v_mix(ggx_lobe(n_dot_h, n_dot_l, base->n_dot_v, base->roughness),
                 anisotropic_ggx_lobe(h, l, v, wide, narrow), v_saturate(10 * point->anisotropy));
}

/* Per unit of the light's colour. A light behind glass is mirrored in the surface, and shines through the
 * lobe. */
static v3 reflect_light(const layered_point *point, v3 to_light) {
    const surface_point *base = &point->base;
    const unsigned has = point->surface->readers;
    const vfloat cosine = v3_dot(base->normal, to_light), n_dot_l = v_saturate(cosine);
    const v3 half_vector = v3_normalize(v3_add(to_light, base->to_viewer));
    vfloat fresnel_weight = schlick_weight(v3_dot(base->to_viewer, half_vector));
    lobe_light light = {.diffuse = v3_grey(n_dot_l),
                        .specular = v3_grey(n_dot_l * specular_lobe(point, to_light, half_vector, n_dot_l))};
    if (has & READ_FOR_TRANSMISSION) {
        const vfloat from_behind = v_saturate(-cosine);
        const v3 mirrored_half =
            v3_normalize(v3_add(v3_madd(to_light, base->normal, 2 * from_behind), base->to_viewer));
        light.transmitted = v3_grey(from_behind * ggx_lobe(v3_dot(base->normal, mirrored_half), from_behind,
                                                           base->n_dot_v, transmission_roughness(point)));
        fresnel_weight = schlick_weight(v3_dot(base->to_viewer, mirrored_half));
    }
    light.dielectric_fresnel = v3_scale(fresnel_schlick(point->f0, fresnel_weight), point->specular_weight);
    light.metal_fresnel = fresnel_schlick(base->color, fresnel_weight);
    if (has & READ_FOR_SHEEN)
        light.sheen = v3_grey(n_dot_l * sheen_lobe(v3_dot(base->normal, half_vector), n_dot_l, base->n_dot_v,
                                                   point->sheen_roughness));
    if (has & READ_FOR_CLEARCOAT) {
        const vfloat coat_cosine = v_saturate(v3_dot(point->coat_normal, to_light));
        light.coat = v3_grey(coat_cosine * ggx_lobe(v3_dot(point->coat_normal, half_vector), coat_cosine,
                                                    facing_cosine(point->coat_normal, base->to_viewer),
                                                    point->coat_roughness));
    }
    return stack_layers(point, light);
}

static void add_light(shading_batch *batch, const eye_light *light, const layered_point *points) {
    incident_light incident;
    if (!find_shadowed_light(batch, light, FROM_BEHIND, &incident))
        return;
    for (size_t i = 0; i < batch->vectors; i++)
        add_reflection(batch, i, light, reflect_light(&points[i], direction_to_light(batch, &incident, i)),
                       strength_of(&incident, i));
}

static void look_through(const shading_batch *batch, const layered_point *points, batch_floats radiance[3]) {
    batch_floats thickness, roughness;
    for (size_t i = 0; i < batch->vectors; i++) {
        thickness[i] = points[i].thickness;
        roughness[i] = transmission_roughness(&points[i]);
    }
    find_light_from_behind(batch, thickness, roughness, radiance);
}

void light_layered_material(shading_batch *batch) {
    layered_point points[BATCH_VECTORS];
    find_viewer(batch, batch->pass->view.perspective);
    for (size_t i = 0; i < batch->vectors; i++)
        points[i] = evaluate_layers(batch, i);

    batch_floats from_behind[3];
    const bool transmits = batch->surface->readers & READ_FOR_TRANSMISSION;
    if (transmits)
        look_through(batch, points, from_behind);
    for (size_t i = 0; i < batch->vectors; i++) {
        v3 emission = tinted_by_map(batch, batch->surface->emission, MAP_EMISSION, i);
        if (batch->surface->readers & READ_FOR_CLEARCOAT)
            emission = v3_scale(emission, 1 - points[i].coat);
        const v3 reflected =
            reflect_environment(batch->pass, &points[i], transmits ? GET_V3(from_behind, i) : v3_zero());
        put_v3(batch->result, i, v3_madd(emission, reflected, indirect_visibility(batch, i)));
    }
    light_walk walk = start_light_walk(batch);
    for (const eye_light *light = next_light(&walk); light; light = next_light(&walk))
        add_light(batch, light, points);
}
