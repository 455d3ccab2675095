/* OpenGL's lighting equation (2.1, section 2.14.1), with f the attenuation and s the spot factor:
 *
 *   base  = emission + ambient Ma + sum of f s (La Ma + Ld Md max(n.l, 0))
 *   shine = sum of f s Ls Ms max(angle, 0)^shininess, where n.l > 0
 *
 * The lights are summed first and the material applied once, so that a vertex colour can be any term of it.
 * Each step is a short loop of its own: in one long loop the processor would wait on every root and quotient.
 */
#include "pipeline/incidence.h"

typedef struct sums {
    column ambient[3], diffuse[3], specular[3];
    column viewer[3], n_dot_v, n_dot_l;
} sums;

INLINE void accumulate(column *sum, size_t i, v3 color, vfloat amount) {
    put_v3(sum, i, v3_step(GET_V3(sum, i), color, amount));
}

/* Toon shading rounds the light up to the next of its bands. */
INLINE void add_diffuse(const batch *of, const eye_light *light, const incidence *rays, float bands,
                        sums *sum) {
    const v3 color = v3_color(light->diffuse);
    for (size_t i = 0, count = of->vectors; i < count; i++) {
        const vfloat n_dot_l = sum->n_dot_l[i] =
            v_at_least(v3_dot(batch_normal(of, i), get_v3(rays->towards, i)), 0);
        accumulate(sum->diffuse, i, color,
                   rays->strength[i] * (bands > 0 ? -v_floor(-n_dot_l * bands) / bands : n_dot_l));
    }
}

/* Both angles follow from three dot products: n.h = (n.l + n.v) / |l + v|, and r.v = 2 (n.l) (n.v) - l.v.
 * Their squares need no root. False if none is large enough to show. */
INLINE bool find_squared_angles(const batch *of, const incidence *rays, const sums *sum,
                                rastra_specular model, column squares) {
    vfloat largest = v_splat(0);
    for (size_t i = 0, count = of->vectors; i < count; i++) {
        const vfloat n_dot_l = sum->n_dot_l[i], n_dot_v = sum->n_dot_v[i],
                     l_dot_v = v3_dot(get_v3(rays->towards, i), get_v3(sum->viewer, i));
        const vfloat angle = v_at_least(
            model == RASTRA_SPECULAR_BLINN ? n_dot_l + n_dot_v : 2 * n_dot_l * n_dot_v - l_dot_v, 0);
        const vfloat square = model == RASTRA_SPECULAR_BLINN
                                  ? angle * angle / v_at_least(2 + 2 * l_dot_v, 1e-12f)
                                  : angle * angle;
        squares[i] = v_select(v_positive(n_dot_l), square, v_splat(-1));
        largest = v_max(squares[i], largest);
    }
    return mask_any(v_less(v_splat(of->surface->highlight.floor), largest));
}

static void add_highlight(const batch *of, const eye_light *light, const incidence *rays, sums *sum) {
    column gloss;
    const bool blinn = of->run->settings->specular == RASTRA_SPECULAR_BLINN;
    if (!(blinn ? find_squared_angles(of, rays, sum, RASTRA_SPECULAR_BLINN, gloss)
                : find_squared_angles(of, rays, sum, RASTRA_SPECULAR_PHONG, gloss)))
        return;
    raise_column(gloss, of->vectors, of->surface->highlight);
    for (size_t i = 0; of->surface->bands && i < of->vectors; i++)
        gloss[i] = v_or_zero(v_less(v_splat(0.5f), gloss[i]), v_splat(1));
    const v3 color = v3_color(light->specular);
    for (size_t i = 0, count = of->vectors; i < count; i++)
        accumulate(sum->specular, i, color, rays->strength[i] * gloss[i]);
}

static void add_light(const batch *of, const eye_light *light, bool shiny, sums *sum) {
    incidence rays;
    if (!find_incidence(of, light, &rays))
        return;
    for (size_t i = 0; light->has_ambient && i < of->vectors; i++)
        accumulate(sum->ambient, i, v3_color(light->ambient), rays.strength[i]);
    if (of->shadowed || of->occluded)
        block_rays(of, light, &rays);
    if (of->surface->bands)
        add_diffuse(of, light, &rays, (float)of->surface->bands, sum);
    else
        add_diffuse(of, light, &rays, 0, sum);
    if (shiny && !color_is_black(light->specular))
        add_highlight(of, light, &rays, sum);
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
    const bool shiny = !color_is_black(gloss) || of->surface->vertex_color == RASTRA_VERTEX_COLOR_SPECULAR,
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
    const lighting *lit = of->run->lit;
    for (size_t i = 0; i < lit->lights.count; i++)
        add_light(of, &lit->lights.items[i], shiny, &sum);
    apply_material(of, &sum);
}
