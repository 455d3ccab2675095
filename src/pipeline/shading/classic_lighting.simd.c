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
    bool has_ambient, has_diffuse; /* if not, the sum is not filled in */
    uint64_t has_specular;         /* the same, with a bit for each vector */
} light_sums;

_Static_assert(BATCH_VECTORS <= 64, "a word has a bit for each vector");

/* The vectors in which one light may have a highlight. Most have none. */
typedef struct highlight_list {
    uint8_t vectors[BATCH_VECTORS];
    fraction cosine_squared[BATCH_VECTORS];
    size_t count;
} highlight_list;

/* `sum` has three rows. Declared as an array, gcc takes a run of slots for one slot, and warns. */
static void fill_sum(const shading_batch *batch, batch_floats *sum, rastra_color color) {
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

typedef enum highlight_kind { HIGHLIGHT_NONE, HIGHLIGHT_BLINN, HIGHLIGHT_PHONG } highlight_kind;

/* What a loop over a batch is specialized for. */
typedef struct light_case {
    bool is_first, has_position, dimmed;
    highlight_kind highlight;
} light_case;

/* Lambert's law. The same loop lists the highlights, since both start from n.d. */
INLINE void add_diffuse_with(const shading_batch *batch, const incident_light *incident, light_case known,
                             light_sums *sums, highlight_list *highlights) {
    const v3 color = v3_color(incident->source->diffuse);
    const float negligible = batch->surface->shininess.negligible;
    size_t listed = 0;
    for (size_t i = 0, count = batch->vectors; i < count; i++) {
        const vfloat n_dot_d = incident->n_dot_d[i];
        const vfloat facing = v_at_least(n_dot_d, 0);
        const v3 light = v3_scale(color, known.dimmed ? facing * incident->weight[i] : facing);
        put_v3(sums->diffuse, i, known.is_first ? light : v3_add(GET_V3(sums->diffuse, i), light));
        if (known.highlight == HIGHLIGHT_NONE)
            continue;

        const vfloat distance = known.has_position ? incident->distance[i] : v_splat(1);
        const fraction cosine_squared =
            known.highlight == HIGHLIGHT_BLINN
                ? blinn_cosine_squared(n_dot_d, incident->v_dot_d[i], batch->n_dot_v[i], distance)
                : phong_cosine_squared(n_dot_d, incident->v_dot_d[i], batch->n_dot_v[i], distance);
        highlights->cosine_squared[i] = cosine_squared;
        highlights->vectors[listed] = (uint8_t)i;
        listed += mask_any(v_less(cosine_squared.denominator * negligible, cosine_squared.numerator));
    }
    highlights->count = listed;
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
static void add_diffuse(const shading_batch *batch, const incident_light *incident, highlight_kind highlight,
                        light_sums *sums, highlight_list *highlights) {
    if (highlight == HIGHLIGHT_PHONG)
        add_diffuse_of_kind(batch, incident, !sums->has_diffuse, HIGHLIGHT_PHONG, sums, highlights);
    else if (highlight == HIGHLIGHT_BLINN && sums->has_diffuse)
        add_diffuse_of_kind(batch, incident, false, HIGHLIGHT_BLINN, sums, highlights);
    else if (highlight == HIGHLIGHT_BLINN)
        add_diffuse_of_kind(batch, incident, true, HIGHLIGHT_BLINN, sums, highlights);
    else if (sums->has_diffuse)
        add_diffuse_of_kind(batch, incident, false, HIGHLIGHT_NONE, sums, highlights);
    else
        add_diffuse_of_kind(batch, incident, true, HIGHLIGHT_NONE, sums, highlights);
    sums->has_diffuse = true;
}

static void add_specular(const shading_batch *batch, const incident_light *incident,
                         const highlight_list *highlights, light_sums *sums) {
    const fixed_power shininess = batch->surface->shininess;
    const size_t count = highlights->count;
    batch_floats highlight;
    uint64_t listed = 0;
    for (size_t k = 0; k < count; k++) {
        const size_t i = highlights->vectors[k];
        const fraction cosine_squared = highlights->cosine_squared[i];
        const vmask shows =
            v_positive(incident->n_dot_d[i]) &
            v_less(cosine_squared.denominator * shininess.negligible, cosine_squared.numerator);
        highlight[k] = v_select(shows, cosine_squared.numerator / cosine_squared.denominator, v_splat(-1));
        listed |= (uint64_t)1 << i;
    }
    raise_to_power(highlight, count, shininess);
    for (size_t k = 0; batch->surface->toon_bands && k < count; k++) /* all or nothing */
        highlight[k] = v_or_zero(v_less(v_splat(0.5f), highlight[k]), v_splat(1));
    for (size_t k = 0; incident->dimmed && k < count; k++)
        highlight[k] *= strength_of(incident, highlights->vectors[k]);

    for (uint64_t fresh = listed & ~sums->has_specular; fresh; fresh &= fresh - 1)
        put_v3(sums->specular, (size_t)__builtin_ctzll(fresh), v3_zero());
    sums->has_specular |= listed;
    const v3 color = v3_color(incident->source->specular);
    for (size_t k = 0; k < count; k++)
        add_to_sum(sums->specular, highlights->vectors[k], color, highlight[k]);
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
INLINE material_terms material_at(const shading_batch *batch, const material_terms *own, size_t i,
                                  bool plain) {
    const rastra_vertex_color use = plain ? RASTRA_VERTEX_COLOR_NONE : batch->surface->vertex_color;
    return use ? with_vertex_color(*own, use, get_v3(&batch->value[SLOT_COLOR], i)) : *own;
}

/* Radiance has no upper bound, and so is not `clamped`. */
INLINE void apply_material_with(shading_batch *batch, const light_sums *sums, bool plain, bool clamped) {
    const shading_state *surface = batch->surface;
    const bool emits_later = has_map(batch, MAP_EMISSION);
    const material_terms own = {.ambient = v3_color(surface->ambient),
                                .diffuse = v3_color(surface->diffuse),
                                .specular = v3_color(surface->specular),
                                .emission = emits_later ? v3_zero() : v3_color(surface->emission)};
    const v3 even_ambient = v3_color(batch->pass->settings->ambient);
    const bool separate = surface->separate_specular;
    batch_floats *primaries = surface->method == METHOD_CLASSIC_PER_PIXEL && !separate
                                  ? batch->result
                                  : &batch->value[SLOT_PRIMARY];

    for (size_t i = 0, count = batch->vectors; i < count; i++) {
        const material_terms material = material_at(batch, &own, i, plain);
        v3 ambient = !plain && sums->has_ambient ? get_v3(sums->ambient, i) : even_ambient;
        if (!plain && batch->occluded)
            ambient = v3_scale(ambient, batch->ambient_visibility[i]);
        const v3 unlit = v3_add(material.emission, v3_mul(ambient, material.ambient));
        const v3 primary = v3_add(unlit, v3_mul(get_v3(sums->diffuse, i), material.diffuse));
        put_v3(primaries, i, clamped ? v3_saturate(primary) : primary);
    }

    batch_floats *speculars = separate ? &batch->value[SLOT_SPECULAR] : primaries;
    if (separate)
        fill_sum(batch, speculars, grey(0));
    for (uint64_t left = sums->has_specular; left; left &= left - 1) {
        const size_t i = (size_t)__builtin_ctzll(left);
        const v3 specular = v3_mul(get_v3(sums->specular, i), material_at(batch, &own, i, plain).specular);
        put_v3(speculars, i, v3_add(GET_V3(speculars, i), clamped ? v3_saturate(specular) : specular));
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
    if (!sums->has_diffuse)
        fill_sum(batch, sums->diffuse, grey(0));
    for (size_t i = 0; surface->toon_bands && i < batch->vectors; i++)
        put_v3(sums->diffuse, i, round_to_band(GET_V3(sums->diffuse, i), (float)surface->toon_bands));

    if (surface->vertex_color || sums->has_ambient || batch->occluded)
        apply_material_with(batch, sums, false, !surface->linear);
    else if (surface->linear)
        apply_material_with(batch, sums, true, false);
    else
        apply_material_with(batch, sums, true, true);
}

static void start_sums(shading_batch *batch, light_sums *sums) {
    sums->has_ambient = sums->has_diffuse = false;
    sums->has_specular = 0;
    batch->may_have_highlight = false;
}

/* Finds how a light arrives, as far as it can matter. False if it gives the batch nothing. */
static bool meet_light(shading_batch *batch, const square_bounds *square, const eye_light *light,
                       incident_light *incident, highlight_kind *highlight) {
    /* The test of a square knows only Blinn's highlight. */
    const rastra_settings *settings = batch->pass->settings;
    const float least =
        settings->specular == RASTRA_SPECULAR_BLINN ? batch->surface->shininess.negligible : 0;
    const light_effect effect = effect_on_square(square, light, least);
    if (effect < (light->has_ambient ? EFFECT_AMBIENT : EFFECT_DIFFUSE))
        return false;

    const bool has_highlight = effect == EFFECT_HIGHLIGHT && batch->surface->shiny && light->has_specular;
    const highlight_kind kind =
        settings->specular == RASTRA_SPECULAR_BLINN ? HIGHLIGHT_BLINN : HIGHLIGHT_PHONG;
    *highlight = has_highlight ? kind : HIGHLIGHT_NONE;
    if (has_highlight && !batch->may_have_highlight)
        find_viewer(batch, settings->local_viewer);
    batch->may_have_highlight |= has_highlight;

    const unsigned interest =
        (has_highlight ? WITH_VIEWER : ONLY_DIFFUSE) | (light->has_ambient ? FROM_BEHIND : 0);
    return find_incident_light(batch, light, interest, incident);
}

void light_classic(shading_batch *batch) {
    light_sums sums;
    square_bounds square;
    start_sums(batch, &sums);
    bound_square(batch, batch->pass->settings->local_viewer, &square);

    highlight_list highlights;
    memset(highlights.vectors, 0, sizeof highlights.vectors);

    light_walk walk = start_light_walk(batch);
    for (const eye_light *light = next_light(&walk); light; light = next_light(&walk)) {
        incident_light incident;
        highlight_kind highlight;
        if (!meet_light(batch, &square, light, &incident, &highlight)) /* f, s, n.l and v.l */
            continue;

        if (light->has_ambient)
            add_ambient(batch, &incident, &sums); /* ambient += f s La, even in the light's shadow */
        apply_shadows(batch, &incident);

        add_diffuse(batch, &incident, highlight, &sums, &highlights); /* diffuse += f s Ld max(n.l, 0) */
        if (highlights.count)
            add_specular(batch, &incident, &highlights, &sums); /* specular += f s Ls cosine^shininess */
    }
    apply_material(batch, &sums); /* emission + ambient Ma + diffuse Md, and specular Ms */
}
