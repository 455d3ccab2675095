/* The lighting equation of OpenGL 2.1, section 2.14.1, with a separate specular colour:
 *
 *     primary  = emission + ambient Ma + the sum of f s (La Ma + Ld Md max(n.l, 0))
 *     specular = the sum of f s Ls Ms max(cosine, 0)^shininess, where n.l > 0
 *
 * The sums are over the lights. L is a colour of the light and M one of the material: a for ambient, d for
 * diffuse, s for specular. f is the attenuation and s the spot factor. n is the normal, l points to the light
 * and v to the viewer. The cosine is Blinn's n.h, with h halfway between l and v, or Phong's r.v, with r the
 * reflection of l.
 *
 * The material's colours are the same for every light. So the lights are summed first, and the material is
 * applied once, which also lets a vertex colour stand in for any of its terms. */
#include "pipeline/shading/incident_light.h"
#include "pipeline/shading/shading.h"

typedef struct light_sums {
    batch_floats ambient[3], diffuse[3], specular[3];
    batch_floats to_viewer[3], n_dot_v; /* the same for every light */
    batch_floats n_dot_l;               /* of the light in hand, and never below 0 */
} light_sums;

INLINE void accumulate(batch_floats *sum, size_t i, v3 color, vfloat amount) {
    put_v3(sum, i, v3_madd(GET_V3(sum, i), color, amount));
}

/* Lambert's law. Toon shading rounds the light up to the next of its bands. */
INLINE void add_diffuse(const shading_batch *batch, const eye_light *light, const incident_light *incident,
                        float toon_bands, light_sums *sums) {
    const v3 color = v3_color(light->diffuse);
    for (size_t i = 0, count = batch->vectors; i < count; i++) {
        const vfloat n_dot_l = v_at_least(v3_dot(batch_normal(batch, i), get_v3(incident->to_light, i)), 0);
        const vfloat lambert = toon_bands > 0 ? v_ceil(n_dot_l * toon_bands) / toon_bands : n_dot_l;
        sums->n_dot_l[i] = n_dot_l;
        accumulate(sums->diffuse, i, color, incident->strength[i] * lambert);
    }
}

/* h = (l + v) / |l + v|, and |l + v|^2 = 2 + 2 l.v. So the square of n.h needs no root. */
INLINE vfloat blinn_cosine_squared(vfloat n_dot_l, vfloat n_dot_v, vfloat l_dot_v) {
    const vfloat n_dot_sum = v_at_least(n_dot_l + n_dot_v, 0);
    return n_dot_sum * n_dot_sum / v_at_least(2 + 2 * l_dot_v, 1e-12f);
}

/* r = 2 (n.l) n - l. */
INLINE vfloat phong_cosine_squared(vfloat n_dot_l, vfloat n_dot_v, vfloat l_dot_v) {
    const vfloat r_dot_v = v_at_least(2 * n_dot_l * n_dot_v - l_dot_v, 0);
    return r_dot_v * r_dot_v;
}

/* Gives -1 where the light is behind the surface. False if no cosine is large enough to show. */
INLINE bool find_squared_cosines(const shading_batch *batch, const incident_light *incident,
                                 const light_sums *sums, rastra_specular model, batch_floats squares) {
    vfloat largest = v_splat(0);
    for (size_t i = 0, count = batch->vectors; i < count; i++) {
        const vfloat n_dot_l = sums->n_dot_l[i];
        const vfloat n_dot_v = sums->n_dot_v[i];
        const vfloat l_dot_v = v3_dot(get_v3(incident->to_light, i), get_v3(sums->to_viewer, i));
        const vfloat square = model == RASTRA_SPECULAR_BLINN
                                  ? blinn_cosine_squared(n_dot_l, n_dot_v, l_dot_v)
                                  : phong_cosine_squared(n_dot_l, n_dot_v, l_dot_v);
        squares[i] = v_select(v_positive(n_dot_l), square, v_splat(-1));
        largest = v_max(squares[i], largest);
    }
    return mask_any(v_less(v_splat(batch->surface->shininess.negligible), largest));
}

static void add_specular(const shading_batch *batch, const eye_light *light, const incident_light *incident,
                         light_sums *sums) {
    batch_floats highlight;
    const bool shows = batch->pass->settings->specular == RASTRA_SPECULAR_BLINN
                           ? find_squared_cosines(batch, incident, sums, RASTRA_SPECULAR_BLINN, highlight)
                           : find_squared_cosines(batch, incident, sums, RASTRA_SPECULAR_PHONG, highlight);
    if (!shows)
        return;
    raise_to_power(highlight, batch->vectors, batch->surface->shininess);

    /* A toon highlight is all or nothing. */
    for (size_t i = 0; batch->surface->toon_bands && i < batch->vectors; i++)
        highlight[i] = v_or_zero(v_less(v_splat(0.5f), highlight[i]), v_splat(1));

    const v3 color = v3_color(light->specular);
    for (size_t i = 0, count = batch->vectors; i < count; i++)
        accumulate(sums->specular, i, color, incident->strength[i] * highlight[i]);
}

static void add_light(const shading_batch *batch, const eye_light *light, bool shiny, light_sums *sums) {
    incident_light incident;
    if (!find_incident_light(batch, light, &incident))
        return;
    /* A light's ambient term reaches into its shadows. */
    for (size_t i = 0; light->has_ambient && i < batch->vectors; i++)
        accumulate(sums->ambient, i, v3_color(light->ambient), incident.strength[i]);
    if (batch->shadowed || batch->occluded)
        apply_shadows(batch, light, &incident);

    if (batch->surface->toon_bands)
        add_diffuse(batch, light, &incident, (float)batch->surface->toon_bands, sums);
    else
        add_diffuse(batch, light, &incident, 0, sums);
    if (shiny && !color_is_black(light->specular))
        add_specular(batch, light, &incident, sums);
}

typedef struct material_terms {
    v3 ambient, diffuse, specular, emission;
} material_terms;

/* As glColorMaterial. */
INLINE material_terms with_vertex_color(material_terms material, rastra_vertex_color use, v3 color) {
    if (use == RASTRA_VERTEX_COLOR_AMBIENT_AND_DIFFUSE || use == RASTRA_VERTEX_COLOR_AMBIENT)
        material.ambient = color;
    if (use == RASTRA_VERTEX_COLOR_AMBIENT_AND_DIFFUSE || use == RASTRA_VERTEX_COLOR_DIFFUSE)
        material.diffuse = color;
    if (use == RASTRA_VERTEX_COLOR_SPECULAR)
        material.specular = color;
    if (use == RASTRA_VERTEX_COLOR_EMISSION)
        material.emission = color;
    if (use == RASTRA_VERTEX_COLOR_MULTIPLY) {
        material.ambient = v3_mul(material.ambient, color);
        material.diffuse = v3_mul(material.diffuse, color);
    }
    return material;
}

static void apply_material(shading_batch *batch, const light_sums *sums) {
    const shading_state *surface = batch->surface;
    const material_terms plain = {.ambient = v3_color(surface->ambient),
                                  .diffuse = v3_color(surface->diffuse),
                                  .specular = v3_color(surface->specular),
                                  .emission = has_map(batch, MAP_EMISSION)
                                                  ? v3_zero()
                                                  : v3_color(surface->emission)}; /* or added later */
    const rastra_vertex_color use = surface->vertex_color;
    const bool clamped = !surface->linear; /* radiance has no upper bound */
    const bool separate = surface->separate_specular;
    const bool occluded = batch->occluded;

    for (size_t i = 0, count = batch->vectors; i < count; i++) {
        const material_terms material =
            use ? with_vertex_color(plain, use, GET_V3(&batch->value[SLOT_COLOR], i)) : plain;
        v3 ambient_light = get_v3(sums->ambient, i);
        if (occluded)
            ambient_light = v3_scale(ambient_light, batch->ambient_visibility[i]);

        const v3 ambient = v3_mul(ambient_light, material.ambient);
        const v3 diffuse = v3_mul(get_v3(sums->diffuse, i), material.diffuse);
        v3 primary = v3_add(material.emission, v3_add(ambient, diffuse));
        v3 specular = v3_mul(get_v3(sums->specular, i), material.specular);
        if (clamped) {
            primary = v3_saturate(primary);
            specular = v3_saturate(specular);
        }
        put_v3(&batch->value[SLOT_PRIMARY], i, separate ? primary : v3_add(primary, specular));
        put_v3(&batch->value[SLOT_SPECULAR], i, specular);
    }
}

void light_classic(shading_batch *batch) {
    const rastra_settings *settings = batch->pass->settings;
    const shading_state *surface = batch->surface;
    const bool shiny =
        !color_is_black(surface->specular) || surface->vertex_color == RASTRA_VERTEX_COLOR_SPECULAR;
    const bool local_viewer = settings->local_viewer && shiny; /* only a highlight depends on v */
    const v3 scene_ambient = v3_color(settings->ambient);

    light_sums sums;
    for (size_t i = 0, count = batch->vectors; i < count; i++) {
        const v3 v = to_viewer(batch, i, local_viewer);
        put_v3(sums.ambient, i, scene_ambient);
        put_v3(sums.diffuse, i, v3_zero());
        put_v3(sums.specular, i, v3_zero());
        put_v3(sums.to_viewer, i, v);
        sums.n_dot_v[i] = v3_dot(batch_normal(batch, i), v);
    }
    const frame_lighting *lighting = batch->pass->lighting;
    for (size_t i = 0; i < lighting->lights.count; i++)
        add_light(batch, &lighting->lights.items[i], shiny, &sums);
    apply_material(batch, &sums);
}
