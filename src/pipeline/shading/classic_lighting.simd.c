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
 * light_classic, at the end, is that equation. light_sums.h says when the material's colours are applied. */
#include "image/image.h"
#include "pipeline/shading/even_light.h"
#include "pipeline/shading/incident_light.h"
#include "pipeline/shading/light_culling.h"
#include "pipeline/shading/light_reach.h"
#include "pipeline/shading/light_sums.h"
#include "pipeline/shading/shading.h"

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

typedef enum highlight_kind { HIGHLIGHT_NONE, HIGHLIGHT_BLINN, HIGHLIGHT_PHONG } highlight_kind;

/* What a loop over a batch is specialized for. */
typedef struct light_case {
    bool is_first, has_position, dimmed;
    highlight_kind highlight;
} light_case;

/* Lambert's law. The same loop lists the highlights, since both start from n.d. */
INLINE void add_diffuse_with(const shading_batch *batch, const incident_light *incident, light_case known,
                             light_sums *sums, highlight_list *highlights) {
    const v3 color = v3_color(color_multiply(incident->source->diffuse, sums->diffuse_tint));
    const v3 unlit = v3_color(sums->unlit);
    const float negligible = batch->surface->shininess.negligible;
    batch_floats *const diffuse = sums->diffuse;
    fraction cosines[BATCH_VECTORS];
    size_t listed = 0;
    for (size_t i = 0, count = batch->vectors; i < count; i++) {
        const vfloat n_dot_d = incident->n_dot_d[i];
        const vfloat facing = v_at_least(n_dot_d, 0);
        const v3 sum = known.is_first ? unlit : GET_V3(diffuse, i);
        put_v3(diffuse, i, v3_madd(sum, color, known.dimmed ? facing * incident->weight[i] : facing));
        if (known.highlight == HIGHLIGHT_NONE)
            continue;

        const vfloat distance = known.has_position ? incident->distance[i] : v_splat(1);
        cosines[i] = known.highlight == HIGHLIGHT_BLINN
                         ? blinn_cosine_squared(n_dot_d, incident->v_dot_d[i], batch->n_dot_v[i], distance)
                         : phong_cosine_squared(n_dot_d, incident->v_dot_d[i], batch->n_dot_v[i], distance);
        highlights->vectors[listed] = (uint8_t)i;
        listed += mask_any(v_less(cosines[i].denominator * negligible, cosines[i].numerator));
    }

    highlights->count = listed;
    for (size_t k = 0; k < listed; k++) {
        const size_t i = highlights->vectors[k];
        const fraction cosine = cosines[i];
        const vmask shows =
            v_positive(incident->n_dot_d[i]) & v_less(cosine.denominator * negligible, cosine.numerator);
        highlights->cosine_squared[k] = v_select(shows, cosine.numerator / cosine.denominator, v_splat(-1));
    }
}

INLINE void add_diffuse_of_kind(const shading_batch *batch, const incident_light *incident, bool is_first,
                                highlight_kind highlight, light_sums *sums, highlight_list *highlights) {
    if (incident->has_position)
        add_diffuse_with(batch, incident, (light_case){is_first, true, true, highlight}, sums, highlights);
    else if (incident->dimmed)
        add_diffuse_with(batch, incident, (light_case){is_first, false, true, highlight}, sums, highlights);
    else
        add_diffuse_with(batch, incident, (light_case){is_first, false, false, highlight}, sums, highlights);
}

/* Each usual case gets a copy of the loop, in which the compiler knows it. */
static void add_diffuse(const shading_batch *batch, const incident_light *incident, light_effect effect,
                        light_sums *sums, highlight_list *highlights) {
    const bool has_highlight = effect == EFFECT_HIGHLIGHT;
    if (has_highlight && batch->pass->settings->specular != RASTRA_SPECULAR_BLINN)
        add_diffuse_of_kind(batch, incident, !sums->has_diffuse, HIGHLIGHT_PHONG, sums, highlights);
    else if (has_highlight && sums->has_diffuse)
        add_diffuse_of_kind(batch, incident, false, HIGHLIGHT_BLINN, sums, highlights);
    else if (has_highlight)
        add_diffuse_of_kind(batch, incident, true, HIGHLIGHT_BLINN, sums, highlights);
    else if (sums->has_diffuse)
        add_diffuse_of_kind(batch, incident, false, HIGHLIGHT_NONE, sums, highlights);
    else
        add_diffuse_of_kind(batch, incident, true, HIGHLIGHT_NONE, sums, highlights);
    sums->has_diffuse = true;
}

static void add_specular(const shading_batch *batch, const incident_light *incident,
                         highlight_list *highlights, light_sums *sums) {
    const size_t count = highlights->count;
    vfloat *const highlight = highlights->cosine_squared;
    raise_to_power(highlight, count, batch->surface->shininess);
    for (size_t k = 0; batch->surface->toon_bands && k < count; k++) /* all or nothing */
        highlight[k] = v_or_zero(v_less(v_splat(0.5f), highlight[k]), v_splat(1));
    for (size_t k = 0; incident->dimmed && k < count; k++)
        highlight[k] *= strength_of(incident, highlights->vectors[k]);

    batch_floats *const specular = sums->specular;
    vector_set listed = 0;
    if (sums->has_specular != ALL_VECTORS)
        for (size_t k = 0; k < count; k++)
            listed |= (vector_set)1 << highlights->vectors[k];
    for (vector_set fresh = listed & ~sums->has_specular; fresh; fresh &= fresh - 1)
        put_v3(specular, first_vector(fresh), v3_zero());
    sums->has_specular |= listed;

    const v3 color = v3_color(color_multiply(incident->source->specular, sums->specular_tint));
    for (size_t k = 0; k < count; k++)
        add_to_sum(specular, highlights->vectors[k], color, highlight[k]);
}

static void add_ambient(const shading_batch *batch, const incident_light *incident, light_sums *sums) {
    if (!sums->has_ambient)
        fill_sum(batch, sums->ambient, batch->pass->settings->ambient);
    sums->has_ambient = true;
    for (size_t i = 0; i < batch->vectors; i++)
        add_to_sum(sums->ambient, i, v3_color(incident->source->ambient), strength_of(incident, i));
}

/* The most that a light may do to the batch. The test of a square knows only Blinn's highlight. */
static light_effect effect_on_batch(const shading_batch *batch, const square_bounds *square,
                                    const eye_light *light) {
    const bool blinn = batch->pass->settings->specular == RASTRA_SPECULAR_BLINN;
    const light_effect effect =
        effect_on_square(square, light, blinn ? batch->surface->shininess.negligible : 0);
    if (effect == EFFECT_HIGHLIGHT && !(batch->surface->shiny && light->has_specular))
        return EFFECT_DIFFUSE;
    return effect == EFFECT_AMBIENT && !light->has_ambient ? EFFECT_NONE : effect;
}

/* Finds how a light arrives, as far as it can matter. False if it gives the batch nothing. */
static bool meet_light(shading_batch *batch, const eye_light *light, light_effect effect,
                       incident_light *incident) {
    const bool has_highlight = effect == EFFECT_HIGHLIGHT;
    if (has_highlight && !batch->may_have_highlight)
        find_viewer(batch, batch->pass->settings->local_viewer);
    batch->may_have_highlight |= has_highlight;

    const unsigned interest =
        (has_highlight ? WITH_VIEWER : ONLY_DIFFUSE) | (light->has_ambient ? FROM_BEHIND : 0);
    return find_incident_light(batch, light, interest, incident);
}

/* The steps of light_classic for a light with f s = 1 and no ambient colour. */
static void add_even_light(shading_batch *batch, const eye_light *light, light_effect effect,
                           light_sums *sums) {
    highlight_list highlights;
    incident_light undimmed;
    undimmed.source = light;
    undimmed.dimmed = false;
    batch->may_have_highlight |= effect == EFFECT_HIGHLIGHT;

    add_even_diffuse(batch, light, effect, sums, &highlights);
    if (highlights.count)
        add_specular(batch, &undimmed, &highlights, sums);
}

void light_classic(shading_batch *batch) {
    light_sums sums;
    square_bounds square;
    start_sums(batch, &sums);
    bound_square(batch, batch->pass->settings->local_viewer, &square);
    const bool are_even = has_even_lights(batch->pass, batch->surface);

    light_walk walk = start_light_walk(batch);
    for (const eye_light *light = next_light(&walk); light; light = next_light(&walk)) {
        const light_effect effect = effect_on_batch(batch, &square, light);
        if (effect == EFFECT_NONE)
            continue;
        if (are_even) {
            add_even_light(batch, light, effect, &sums);
            continue;
        }

        incident_light incident;
        if (!meet_light(batch, light, effect, &incident)) /* f, s, n.l and v.l */
            continue;

        if (light->has_ambient)
            add_ambient(batch, &incident, &sums); /* ambient += f s La, even in the light's shadow */
        apply_shadows(batch, &incident);

        highlight_list highlights;
        add_diffuse(batch, &incident, effect, &sums, &highlights); /* diffuse += f s Ld max(n.l, 0) */
        if (highlights.count)
            add_specular(batch, &incident, &highlights, &sums); /* specular += f s Ls cosine^shininess */
    }
    apply_material(batch, &sums); /* emission + ambient Ma + diffuse Md, and specular Ms */
}
