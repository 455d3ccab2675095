/* OpenGL's lighting equation (2.1, section 2.14.1), with f the attenuation and s the spot factor:
 *
 *   base  = emission + ambient Ma + sum of f s (La Ma + Ld Md max(n.l, 0))
 *   shine = sum of f s Ls Ms max(angle, 0)^shininess, where n.l > 0
 *
 * The lights are summed first and the material applied once, so that a vertex colour can be any term of it.
 */
#include "pipeline/incidence.h"

typedef struct sums {
    column ambient[3], diffuse[3], specular[3];
    column viewer[3], n_dot_v;
} sums;

INLINE void accumulate(column *sum, size_t i, rastra_color color, vfloat amount) {
    put_v3(sum, i, v3_step(GET_V3(sum, i), v3_color(color), amount));
}

/* Both angles follow from three dot products: n.h = (n.l + n.v) / |l + v|, and r.v = 2 (n.l) (n.v) - l.v.
 * Their squares need no root. Returns the lanes that have a highlight. */
INLINE vmask squared_angle(rastra_specular model, vfloat n_dot_l, vfloat n_dot_v, vfloat l_dot_v, power to,
                           vfloat *above, vfloat *below) {
    const vfloat angle = model == RASTRA_SPECULAR_BLINN ? n_dot_l + n_dot_v : 2 * n_dot_l * n_dot_v - l_dot_v;
    const vfloat positive = v_at_least(angle, 0);
    *above = positive * positive;
    *below = model == RASTRA_SPECULAR_BLINN ? v_at_least(2 + 2 * l_dot_v, 1e-12f) : v_splat(1);
    return v_positive(n_dot_l) & v_less(*below * to.floor, *above);
}

/* `plain` promises no shadows, occlusion, toon bands or ambient part. */
INLINE void add_light(const batch *of, const eye_light *source, rastra_light_type type, bool plain,
                      bool shiny, sums *sum) {
    const eye_light light = *source;
    const power highlight = of->surface->highlight;
    const rastra_specular model = of->run->settings->specular;
    const float bands = plain ? 0 : (float)of->surface->bands;
    for (size_t i = 0, count = of->vectors; i < count; i++) {
        incidence ray;
        if (!find_incidence(&light, type, batch_position(of, i), &ray))
            continue;
        if (!plain && light.has_ambient)
            accumulate(sum->ambient, i, light.ambient, ray.strength);
        const vfloat n_dot_l = v_at_least(v3_dot(batch_normal(of, i), ray.towards), 0);
        if (!plain && mask_any(v_positive(n_dot_l)))
            ray.strength *= unblocked(of, source, i);
        accumulate(sum->diffuse, i, light.diffuse,
                   ray.strength * (bands ? -v_floor(-n_dot_l * bands) / bands : n_dot_l));
        if (!shiny)
            continue;

        vfloat above, below;
        const vmask glints =
            squared_angle(model, n_dot_l, sum->n_dot_v[i], v3_dot(ray.towards, GET_V3(sum->viewer, i)),
                          highlight, &above, &below);
        if (!mask_any(glints))
            continue;
        const vfloat gloss = raise_or_zero(above / below, highlight, glints);
        accumulate(sum->specular, i, light.specular,
                   ray.strength * (bands ? v_or_zero(v_less(v_splat(0.5f), gloss), v_splat(1)) : gloss));
    }
}

static void add_lights(const batch *of, bool shiny, sums *sum) {
    const lighting *lit = of->run->lit;
    const bool plain = !of->shadowed && !of->occluded && !of->surface->bands;
    for (const eye_light *light = lit->lights.items; light < lit->lights.items + lit->lights.count; light++) {
        if (!plain || light->has_ambient)
            add_light(of, light, light->type, false, shiny, sum);
        else if (light->type == RASTRA_LIGHT_DIRECTIONAL)
            add_light(of, light, RASTRA_LIGHT_DIRECTIONAL, true, shiny, sum);
        else if (light->type == RASTRA_LIGHT_POINT)
            add_light(of, light, RASTRA_LIGHT_POINT, true, shiny, sum);
        else
            add_light(of, light, RASTRA_LIGHT_SPOT, true, shiny, sum);
    }
}

typedef struct terms {
    v3 ambient, diffuse, specular, emission;
} terms;

/* As glColorMaterial. */
INLINE terms with_vertex_color(terms material, rastra_vertex_color use, v3 color) {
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

static void apply_material(batch *of, const sums *sum) {
    const surface *look_of = of->surface;
    /* Mapped emission is added after texturing. */
    const terms own = {v3_color(look_of->ambient), v3_color(look_of->diffuse), v3_color(look_of->specular),
                       has_map(of, MAP_EMISSION) ? v3_zero() : v3_color(look_of->emission)};
    const rastra_vertex_color use = look_of->vertex_color;
    const bool clamped = !look_of->linear, separate = look_of->separate_shine, occluded = of->occluded;
    for (size_t i = 0, count = of->vectors; i < count; i++) {
        const terms material = use ? with_vertex_color(own, use, GET_V3(&of->value[SLOT_COLOR], i)) : own;
        const v3 ambient =
            occluded ? v3_scale(get_v3(sum->ambient, i), of->openness[i]) : get_v3(sum->ambient, i);
        v3 base = v3_add(material.emission, v3_add(v3_mul(ambient, material.ambient),
                                                   v3_mul(get_v3(sum->diffuse, i), material.diffuse)));
        v3 shine = v3_mul(get_v3(sum->specular, i), material.specular);
        if (clamped) {
            base = v3_saturate(base);
            shine = v3_saturate(shine);
        }
        put_v3(&of->value[SLOT_BASE], i, separate ? base : v3_add(base, shine));
        put_v3(&of->value[SLOT_SHINE], i, shine);
    }
}

void light_classic(batch *of) {
    const rastra_settings *settings = of->run->settings;
    const rastra_color gloss = of->surface->specular;
    const bool shiny =
                   gloss.r || gloss.g || gloss.b || of->surface->vertex_color == RASTRA_VERTEX_COLOR_SPECULAR,
               local = settings->local_viewer;
    const v3 ambient = v3_color(settings->ambient);
    sums sum;
    for (size_t i = 0, count = of->vectors; i < count; i++) {
        put_v3(sum.ambient, i, ambient);
        put_v3(sum.diffuse, i, v3_zero());
        put_v3(sum.specular, i, v3_zero());
        const v3 viewer = towards_viewer(of, i, local && shiny);
        put_v3(sum.viewer, i, viewer);
        sum.n_dot_v[i] = v3_dot(batch_normal(of, i), viewer);
    }
    add_lights(of, shiny, &sum);
    apply_material(of, &sum);
}
