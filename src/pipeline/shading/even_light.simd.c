#include "pipeline/shading/even_light.h"

#include "image/image.h"

void start_even_lights(shading_batch *batch, rastra_rect tile) {
    batch->tile = tile;
    for (size_t i = 0; i < COUNT_OF(batch->cones); i++)
        batch->cones[i].light = NULL;
}

/* A highlight needs n within an angle a of h, where cos^2 a is `negligible`. Every h of the tile is within a
 * chord r of the axis, and so within an angle b with cos b = 1 - r^2 / 2 and sin b <= r. So n is within a + b
 * of the axis, and cos(a + b) is cos a cos b - sin a sin b. */
static highlight_cone find_cone(const shading_batch *batch, const eye_light *light, float negligible) {
    highlight_cone cone = {.light = light, .negligible = negligible, .least_cosine = -1};
    const ball halfway = bound_halfway(light, bound_viewer(&batch->pass->rays, batch->tile));
    const double chord = halfway.radius;
    if (negligible < 0 || !(chord < 1) || batch->pass->input->shortcuts_off & SHORTCUT_LIGHT_CULLING)
        return cone;

    vec3_to_floats(halfway.center, cone.axis);
    const double cosine = sqrtf(negligible), sine = sqrtf(1 - negligible);
    cone.least_cosine = (float)(cosine * (1 - chord * chord / 2) - sine * chord);
    return cone;
}

static const highlight_cone *cone_of(shading_batch *batch, const eye_light *light) {
    const size_t number = (size_t)(light - batch->pass->lighting->lights.items);
    highlight_cone *cone = &batch->cones[number % COUNT_OF(batch->cones)];
    const float negligible = batch->surface->shininess.negligible;
    if (cone->light != light || cone->negligible != negligible)
        *cone = find_cone(batch, light, negligible);
    return cone;
}

/* Lambert's law. The same loop lists the vectors that have a normal in the cone, unless that is NULL. */
INLINE void add_diffuse_with(const shading_batch *batch, const eye_light *light, const highlight_cone *cone,
                             bool is_first, light_sums *sums, highlight_list *highlights) {
    const v3 color = v3_color(color_multiply(light->diffuse, sums->diffuse_tint));
    const v3 unlit = v3_color(sums->unlit), to_light = v3_splat(light->backwards);
    const v3 axis = cone ? v3_splat(cone->axis) : v3_zero();
    const vfloat least_cosine = v_splat(cone ? cone->least_cosine : 0);
    batch_floats *const diffuse = sums->diffuse;
    size_t listed = 0;
    for (size_t i = 0, count = batch->vectors; i < count; i++) {
        const v3 normal = batch_normal(batch, i);
        const v3 sum = is_first ? unlit : GET_V3(diffuse, i);
        put_v3(diffuse, i, v3_madd(sum, color, v_at_least(v3_dot(normal, to_light), 0)));
        if (!cone)
            continue;

        highlights->vectors[listed] = (uint8_t)i;
        listed += mask_any(v_less(least_cosine, v3_dot(normal, axis)));
    }
    highlights->count = listed;
}

/* For the ray r through a pixel, v is -r / |r|. So h lies along s = l |r| - r, and (n.h)^2 is (n.s)^2 / s.s.
 */
static void find_cosines(const shading_batch *batch, const eye_light *light, highlight_list *highlights) {
    const unprojection view = batch->pass->rays;
    const v3 to_light = v3_splat(light->backwards);
    const size_t count = highlights->count;
    batch_floats halfway[3];
    for (size_t k = 0; k < count; k++) {
        const size_t i = highlights->vectors[k];
        const v3 ray = ray_through(&view, batch->x[i], batch->y[i]);
        put_v3(halfway, k, v3_sub(v3_scale(to_light, v_sqrt(v3_dot(ray, ray))), ray));
    }
    for (size_t k = 0; k < count; k++) {
        const v3 normal = batch_normal(batch, highlights->vectors[k]), sum = GET_V3(halfway, k);
        const vfloat n_dot_sum = v_at_least(v3_dot(normal, sum), 0);
        const vfloat cosine_squared = n_dot_sum * n_dot_sum / v3_dot(sum, sum);
        highlights->cosine_squared[k] =
            v_select(v_positive(v3_dot(normal, to_light)), cosine_squared, v_splat(-1));
    }
}

/* Each case gets a copy of the loop, in which the compiler knows it. */
void add_even_diffuse(shading_batch *batch, const eye_light *light, light_effect effect, light_sums *sums,
                      highlight_list *highlights) {
    const bool is_first = !sums->has_diffuse;
    if (effect == EFFECT_HIGHLIGHT && is_first)
        add_diffuse_with(batch, light, cone_of(batch, light), true, sums, highlights);
    else if (effect == EFFECT_HIGHLIGHT)
        add_diffuse_with(batch, light, cone_of(batch, light), false, sums, highlights);
    else if (is_first)
        add_diffuse_with(batch, light, NULL, true, sums, highlights);
    else
        add_diffuse_with(batch, light, NULL, false, sums, highlights);
    sums->has_diffuse = true;
    find_cosines(batch, light, highlights);
}
