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
 * light_classic, at the end, is that equation. The material's colours are the same for every light. So the
 * lights are summed first, and the material is applied once, which also lets a vertex colour stand in for any
 * of its terms. */
#include "image/image.h"
#include "pipeline/shading/incident_light.h"
#include "pipeline/shading/light_culling.h"
#include "pipeline/shading/light_reach.h"
#include "pipeline/shading/shading.h"

typedef struct light_sums {
    batch_floats ambient[3], diffuse[3], specular[3];
    bool has_ambient, has_specular; /* if not, the sum is not filled in */
} light_sums;

static void fill_sum(const shading_batch *batch, batch_floats sum[3], rastra_color color) {
    for (size_t i = 0, count = batch->vectors; i < count; i++)
        put_v3(sum, i, v3_color(color));
}

INLINE void add_to_sum(batch_floats sum[3], size_t i, v3 color, vfloat factor) {
    put_v3(sum, i, v3_madd(GET_V3(sum, i), color, factor));
}

/* h = (l + v) / |l + v|, and |l + v|^2 = 2 + 2 l.v. So the square of n.h needs no root. Both parts of the
 * fraction are multiplied by |d|^2, which turns l into d. */
INLINE fraction blinn_cosine_squared(vfloat n_dot_d, vfloat v_dot_d, vfloat n_dot_v, vfloat distance) {
    const vfloat n_dot_sum = v_at_least(n_dot_d + n_dot_v * distance, 0);
    return (fraction){n_dot_sum * n_dot_sum, (distance + distance) * (distance + v_dot_d)};
}

/* r = 2 (n.l) n - l. */
INLINE fraction phong_cosine_squared(vfloat n_dot_d, vfloat v_dot_d, vfloat n_dot_v, vfloat distance) {
    const vfloat r_dot_v = v_at_least(2 * n_dot_d * n_dot_v - v_dot_d, 0);
    return (fraction){r_dot_v * r_dot_v, distance * distance};
}

INLINE fraction cosine_squared_at(const shading_batch *batch, const incident_light *incident, size_t i,
                                  bool has_position, bool blinn) {
    const vfloat distance = has_position ? incident->distance[i] : v_splat(1);
    const vfloat n_dot_d = incident->n_dot_d[i], v_dot_d = incident->v_dot_d[i];
    return blinn ? blinn_cosine_squared(n_dot_d, v_dot_d, batch->n_dot_v[i], distance)
                 : phong_cosine_squared(n_dot_d, v_dot_d, batch->n_dot_v[i], distance);
}

/* Lambert's law. */
INLINE void add_diffuse_with(const shading_batch *batch, const incident_light *incident, bool dimmed,
                             light_sums *sums) {
    const v3 color = v3_color(incident->source->diffuse);
    for (size_t i = 0, count = batch->vectors; i < count; i++) {
        const vfloat n_dot_d = v_at_least(incident->n_dot_d[i], 0);
        add_to_sum(sums->diffuse, i, color, dimmed ? n_dot_d * incident->weight[i] : n_dot_d);
    }
}

/* Most vectors have no highlight, so those that may are listed first. */
INLINE void add_specular_with(const shading_batch *batch, const incident_light *incident, bool has_position,
                              bool blinn, light_sums *sums) {
    const fixed_power shininess = batch->surface->shininess;
    uint8_t listed[BATCH_VECTORS] = {0};
    size_t count = 0;
    for (size_t i = 0, vectors = batch->vectors; i < vectors; i++) {
        const fraction cosine_squared = cosine_squared_at(batch, incident, i, has_position, blinn);
        listed[count] = (uint8_t)i;
        count +=
            mask_any(v_less(cosine_squared.denominator * shininess.negligible, cosine_squared.numerator));
    }
    if (!count)
        return;

    batch_floats highlight;
    for (size_t k = 0; k < count; k++) {
        const fraction cosine_squared = cosine_squared_at(batch, incident, listed[k], has_position, blinn);
        const vmask shows =
            v_positive(incident->n_dot_d[listed[k]]) &
            v_less(cosine_squared.denominator * shininess.negligible, cosine_squared.numerator);
        highlight[k] = v_select(shows, cosine_squared.numerator / cosine_squared.denominator, v_splat(-1));
    }
    raise_to_power(highlight, count, shininess);
    for (size_t k = 0; batch->surface->toon_bands && k < count; k++) /* all or nothing */
        highlight[k] = v_or_zero(v_less(v_splat(0.5f), highlight[k]), v_splat(1));

    if (!sums->has_specular)
        fill_sum(batch, sums->specular, grey(0));
    sums->has_specular = true;
    const v3 color = v3_color(incident->source->specular);
    for (size_t k = 0; k < count; k++)
        add_to_sum(sums->specular, listed[k], color, strength_of(incident, listed[k]) * highlight[k]);
}

/* Each case gets a copy of the loop, in which the compiler knows it. */
static void add_diffuse(const shading_batch *batch, const incident_light *incident, light_sums *sums) {
    if (incident->dimmed)
        add_diffuse_with(batch, incident, true, sums);
    else
        add_diffuse_with(batch, incident, false, sums);
}

static void add_specular(const shading_batch *batch, const incident_light *incident, light_sums *sums) {
    if (batch->pass->settings->specular != RASTRA_SPECULAR_BLINN)
        add_specular_with(batch, incident, incident->has_position, false, sums);
    else if (incident->has_position)
        add_specular_with(batch, incident, true, true, sums);
    else
        add_specular_with(batch, incident, false, true, sums);
}

static void add_ambient(const shading_batch *batch, const incident_light *incident, light_sums *sums) {
    if (!sums->has_ambient)
        fill_sum(batch, sums->ambient, batch->pass->settings->ambient);
    sums->has_ambient = true;
    for (size_t i = 0; i < batch->vectors; i++)
        add_to_sum(sums->ambient, i, v3_color(incident->source->ambient), strength_of(incident, i));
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

/* `plain` promises that the ambient light and the material are the same everywhere. */
INLINE void apply_material_with(shading_batch *batch, const light_sums *sums, bool plain) {
    const shading_state *surface = batch->surface;
    const bool emits_later = has_map(batch, MAP_EMISSION);
    const material_terms own = {.ambient = v3_color(surface->ambient),
                                .diffuse = v3_color(surface->diffuse),
                                .specular = v3_color(surface->specular),
                                .emission = emits_later ? v3_zero() : v3_color(surface->emission)};
    const v3 even_ambient = v3_color(batch->pass->settings->ambient);
    const bool clamped = !surface->linear; /* radiance has no upper bound */
    const bool separate = surface->separate_specular, has_specular = sums->has_specular;
    const bool finished = surface->method == METHOD_CLASSIC_PER_PIXEL && !separate;
    batch_floats *destination = finished ? batch->result : &batch->value[SLOT_PRIMARY];

    for (size_t i = 0, count = batch->vectors; i < count; i++) {
        material_terms material = own;
        if (!plain && surface->vertex_color)
            material = with_vertex_color(own, surface->vertex_color, GET_V3(&batch->value[SLOT_COLOR], i));
        v3 ambient_light = !plain && sums->has_ambient ? get_v3(sums->ambient, i) : even_ambient;
        if (!plain && batch->occluded)
            ambient_light = v3_scale(ambient_light, batch->ambient_visibility[i]);
        const v3 unlit = v3_add(material.emission, v3_mul(ambient_light, material.ambient));
        v3 primary = v3_add(unlit, v3_mul(get_v3(sums->diffuse, i), material.diffuse));
        if (clamped)
            primary = v3_saturate(primary);

        v3 specular = v3_zero();
        if (has_specular) {
            specular = v3_mul(get_v3(sums->specular, i), material.specular);
            specular = clamped ? v3_saturate(specular) : specular;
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

static void apply_material(shading_batch *batch, light_sums *sums) {
    const shading_state *surface = batch->surface;
    for (size_t i = 0; surface->toon_bands && i < batch->vectors; i++)
        put_v3(sums->diffuse, i, round_to_band(GET_V3(sums->diffuse, i), (float)surface->toon_bands));

    if (surface->vertex_color || sums->has_ambient || batch->occluded)
        apply_material_with(batch, sums, false);
    else
        apply_material_with(batch, sums, true);
}

static void start_sums(shading_batch *batch, light_sums *sums) {
    sums->has_ambient = sums->has_specular = false;
    fill_sum(batch, sums->diffuse, grey(0));
    batch->may_have_highlight = false;
}

/* Finds how a light arrives, as far as it can matter. False if it gives the batch nothing. */
static bool meet_light(shading_batch *batch, const patch_bounds *patch, const eye_light *light,
                       incident_light *incident, bool *has_highlight) {
    /* The test of a patch knows only Blinn's highlight. */
    const rastra_settings *settings = batch->pass->settings;
    const float least =
        settings->specular == RASTRA_SPECULAR_BLINN ? batch->surface->shininess.negligible : 0;
    const light_effect effect = effect_on_patch(patch, light, least);
    if (effect < (light->has_ambient ? EFFECT_AMBIENT : EFFECT_DIFFUSE))
        return false;

    *has_highlight = effect == EFFECT_HIGHLIGHT && batch->surface->shiny && light->has_specular;
    if (*has_highlight && !batch->may_have_highlight)
        find_viewer(batch, settings->local_viewer);
    batch->may_have_highlight |= *has_highlight;

    const unsigned interest =
        (*has_highlight ? WITH_VIEWER : ONLY_DIFFUSE) | (light->has_ambient ? FROM_BEHIND : 0);
    return find_incident_light(batch, light, interest, incident);
}

void light_classic(shading_batch *batch) {
    light_sums sums;
    patch_bounds patch;
    start_sums(batch, &sums);
    bound_patch(batch, batch->pass->settings->local_viewer, &patch);

    light_walk walk = start_light_walk(batch);
    for (const eye_light *light = next_light(&walk); light; light = next_light(&walk)) {
        incident_light incident;
        bool has_highlight;
        if (!meet_light(batch, &patch, light, &incident, &has_highlight)) /* f, s, n.l and v.l */
            continue;

        if (light->has_ambient)
            add_ambient(batch, &incident, &sums); /* ambient += f s La, even in the light's shadow */
        apply_shadows(batch, &incident);
        add_diffuse(batch, &incident, &sums); /* diffuse += f s Ld max(n.l, 0) */
        if (has_highlight)
            add_specular(batch, &incident, &sums); /* specular += f s Ls max(cosine, 0)^shininess */
    }
    apply_material(batch, &sums); /* emission + ambient Ma + diffuse Md, and specular Ms */
}
