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
    v3 ambient[STRIP_VECTORS], diffuse[STRIP_VECTORS], specular[STRIP_VECTORS];
    v3 to_viewer[STRIP_VECTORS]; /* this and n.v are the same for every light */
    vfloat n_dot_v[STRIP_VECTORS];
} light_sums;

/* h = (l + v) / |l + v|, and |l + v|^2 = 2 + 2 l.v. So the square of n.h needs no root. */
INLINE fraction blinn_cosine_squared(vfloat n_dot_l, vfloat n_dot_v, vfloat l_dot_v) {
    const vfloat n_dot_sum = v_at_least(n_dot_l + n_dot_v, 0);
    return (fraction){n_dot_sum * n_dot_sum, v_at_least(2 + 2 * l_dot_v, 1e-12f)};
}

/* r = 2 (n.l) n - l. */
INLINE fraction phong_cosine_squared(vfloat n_dot_l, vfloat n_dot_v, vfloat l_dot_v) {
    const vfloat r_dot_v = v_at_least(2 * n_dot_l * n_dot_v - l_dot_v, 0);
    return (fraction){r_dot_v * r_dot_v, v_splat(1)};
}

INLINE void add_specular(batch_strip strip, const eye_light *light, const incident_light *incident,
                         const vfloat n_dot_l[STRIP_VECTORS], light_sums *sums) {
    const shading_state *surface = strip.batch->surface;
    const bool blinn = strip.batch->pass->settings->specular == RASTRA_SPECULAR_BLINN;
    fraction cosine_squared[STRIP_VECTORS];
    vmask shows[STRIP_VECTORS], any_shows = mask_from_bits(0);
    FOR_EACH_VECTOR (k, strip) {
        const vfloat l_dot_v = v3_dot(incident->to_light[k], sums->to_viewer[k]);
        cosine_squared[k] = blinn ? blinn_cosine_squared(n_dot_l[k], sums->n_dot_v[k], l_dot_v)
                                  : phong_cosine_squared(n_dot_l[k], sums->n_dot_v[k], l_dot_v);
        const vfloat least = cosine_squared[k].denominator * surface->shininess.negligible;
        shows[k] = v_positive(n_dot_l[k]) & v_less(least, cosine_squared[k].numerator);
        any_shows |= shows[k];
    }
    if (!mask_any(any_shows)) /* as in most places, which are thus spared the division */
        return;

    vfloat highlight[STRIP_VECTORS];
    FOR_EACH_VECTOR (k, strip)
        highlight[k] =
            v_select(shows[k], cosine_squared[k].numerator / cosine_squared[k].denominator, v_splat(-1));
    raise_to_power(strip, highlight, surface->shininess);

    FOR_EACH_VECTOR (k, strip) {
        if (surface->toon_bands) /* all or nothing */
            highlight[k] = v_or_zero(v_less(v_splat(0.5f), highlight[k]), v_splat(1));
        sums->specular[k] =
            v3_madd(sums->specular[k], v3_color(light->specular), incident->strength[k] * highlight[k]);
    }
}

INLINE void add_light(batch_strip strip, const eye_light *light, bool shiny, bool plain, light_sums *sums) {
    incident_light incident;
    if (plain)
        aim_at_infinity(strip, light, &incident);
    else if (!find_incident_light(strip, light, &incident))
        return;
    if (!plain && light->has_ambient) { /* which reaches into the light's shadows */
        FOR_EACH_VECTOR (k, strip)
            sums->ambient[k] = v3_madd(sums->ambient[k], v3_color(light->ambient), incident.strength[k]);
    }
    if (!plain)
        apply_shadows(strip, light, &incident);

    /* Lambert's law. */
    vfloat n_dot_l[STRIP_VECTORS];
    vmask any_lit = mask_from_bits(0);
    FOR_EACH_VECTOR (k, strip) {
        n_dot_l[k] = v_at_least(v3_dot(strip_normal(strip, k), incident.to_light[k]), 0);
        sums->diffuse[k] =
            v3_madd(sums->diffuse[k], v3_color(light->diffuse), incident.strength[k] * n_dot_l[k]);
        any_lit |= v_positive(n_dot_l[k]);
    }
    if (shiny && light->has_specular && mask_any(any_lit))
        add_specular(strip, light, &incident, n_dot_l, sums);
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

INLINE void apply_material(batch_strip strip, bool plain, const light_sums *sums) {
    shading_batch *batch = strip.batch;
    const shading_state *surface = batch->surface;
    const material_terms own = {.ambient = v3_color(surface->ambient),
                                .diffuse = v3_color(surface->diffuse),
                                .specular = v3_color(surface->specular),
                                .emission = has_map(batch, MAP_EMISSION)
                                                ? v3_zero()
                                                : v3_color(surface->emission)}; /* or added later */
    const rastra_vertex_color use = plain ? 0 : surface->vertex_color;
    const bool clamped = !surface->linear; /* radiance has no upper bound */
    const bool separate = surface->separate_specular;
    const bool occluded = !plain && batch->occluded;
    const bool finished = surface->method == METHOD_CLASSIC_PER_PIXEL && !separate;
    batch_floats *destination = finished ? batch->result : &batch->value[SLOT_PRIMARY];

    FOR_EACH_VECTOR (k, strip) {
        const size_t i = strip.first + k;
        const material_terms material =
            use ? with_vertex_color(own, use, GET_V3(&batch->value[SLOT_COLOR], i)) : own;
        const v3 ambient_light =
            occluded ? v3_scale(sums->ambient[k], batch->ambient_visibility[i]) : sums->ambient[k];
        const v3 ambient = v3_mul(ambient_light, material.ambient);
        const v3 diffuse = v3_mul(sums->diffuse[k], material.diffuse);
        v3 primary = v3_add(material.emission, v3_add(ambient, diffuse));
        v3 specular = v3_mul(sums->specular[k], material.specular);
        if (clamped) {
            primary = v3_saturate(primary);
            specular = v3_saturate(specular);
        }
        put_v3(destination, i, separate ? primary : v3_add(primary, specular));
        if (separate)
            put_v3(&batch->value[SLOT_SPECULAR], i, specular);
    }
}

/* Toon shading rounds the light to one of its bands. It takes all the lights together, since bands of
 * their own would cross. */
static v3 round_to_band(v3 light, float bands) {
    const vfloat level = v_ceil((light.x + light.y + light.z) * (bands / 3) - 0.25f);
    return v3_scale(light,
                    v_at_least(level, 0) * (3 / bands) / v_at_least(light.x + light.y + light.z, TINY));
}

INLINE void light_strip_with(batch_strip strip, bool plain) {
    const rastra_settings *settings = strip.batch->pass->settings;
    const bool shiny = strip.batch->surface->shiny;
    const bool local_viewer = settings->local_viewer && shiny; /* only a highlight depends on v */
    light_sums sums;
    FOR_EACH_VECTOR (k, strip) {
        sums.ambient[k] = v3_color(settings->ambient);
        sums.diffuse[k] = sums.specular[k] = v3_zero();
        sums.to_viewer[k] = to_viewer(strip_position(strip, k), local_viewer);
        sums.n_dot_v[k] = v3_dot(strip_normal(strip, k), sums.to_viewer[k]);
    }
    const frame_lighting *lighting = strip.batch->pass->lighting;
    for (size_t i = 0; i < lighting->lights.count; i++)
        add_light(strip, &lighting->lights.items[i], shiny, plain, &sums);
    if (!plain && strip.batch->surface->toon_bands) {
        FOR_EACH_VECTOR (k, strip)
            sums.diffuse[k] = round_to_band(sums.diffuse[k], (float)strip.batch->surface->toon_bands);
    }
    apply_material(strip, plain, &sums);
}

INLINE void light_strip(batch_strip strip) {
    light_strip_with(strip, false);
}

INLINE void light_plain_strip(batch_strip strip) {
    light_strip_with(strip, true);
}

static bool is_plain(const shading_batch *batch) {
    const frame_lighting *lighting = batch->pass->lighting;
    bool plain = lighting->all_directional && !batch->shadowed && !batch->occluded &&
                 !batch->screen_occluded && !batch->surface->vertex_color && !batch->surface->toon_bands;
    for (size_t i = 0; plain && i < lighting->lights.count; i++)
        plain = !lighting->lights.items[i].has_ambient;
    return plain;
}

/* The usual case gets a copy of the loop, in which the compiler knows that the light arrives evenly. */
void light_classic(shading_batch *batch) {
    if (is_plain(batch))
        FOR_EACH_STRIP(batch, light_plain_strip);
    else
        FOR_EACH_STRIP(batch, light_strip);
}
