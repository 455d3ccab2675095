#include "pipeline/shading/light_culling.h"

/* Added to every bound on directions. It is far more than their rounding. */
#define SLACK 0.003

INLINE vec3 first_of(v3 lanes) {
    return (vec3){lanes.x[0], lanes.y[0], lanes.z[0]};
}

INLINE v3 splat_first(v3 lanes) {
    return (v3){v_splat(lanes.x[0]), v_splat(lanes.y[0]), v_splat(lanes.z[0])};
}

/* The directions from a ball to a point. Scaling two vectors to unit length divides their difference by at
 * least the length of the shorter. */
static ball directions_to(vec3 target, ball from, double *least_distance) {
    const vec3 offset = vec3_sub(target, from.center);
    const double distance = vec3_length(offset);
    *least_distance = distance - from.radius;
    return (ball){vec3_scale(offset, 1 / distance),
                  *least_distance > 0 ? from.radius / *least_distance + SLACK : INFINITY};
}

/* Positions and normals are blends of those at the square's corners, so the cells there bound them all. */
INLINE ball bound_blends(const shading_batch *batch, varying_slot slot) {
    enum { ACROSS = 4 };
    static const size_t corners[] = {0, ACROSS - 1, BATCH_VECTORS - ACROSS, BATCH_VECTORS - 1};
    const bool whole = batch->vectors == BATCH_VECTORS;
    const v3 middle = splat_first(get_v3(&batch->value[slot], whole ? (BATCH_VECTORS + ACROSS) / 2 : 1));
    vfloat farthest_squared = v_splat(0);
    UNROLLED
    for (size_t k = 0; k < COUNT_OF(corners); k++) {
        const v3 offset = v3_sub(get_v3(&batch->value[slot], whole ? corners[k] : 0), middle);
        farthest_squared = v_max(v3_dot(offset, offset), farthest_squared);
    }
    return (ball){first_of(middle), sqrtf(v_greatest_lane(farthest_squared))};
}

void bound_square(const shading_batch *batch, bool local_viewer, square_bounds *square) {
    square->known = batch->is_square && !has_map(batch, MAP_NORMAL) && !has_map(batch, MAP_BUMP);
    if (!square->known)
        return;

    square->normals = bound_blends(batch, SLOT_NORMAL);
    square->normals.radius += SLACK;
    square->known = square->normals.radius < 1; /* a wider cone of directions need not hold its blends */

    const render_pass *pass = batch->pass;
    if (!pass->lighting->all_directional || !pass->view.perspective)
        square->positions = bound_blends(batch, SLOT_POSITION);
    if (!local_viewer)
        square->to_viewer = (ball){{0, 0, 1}, 0};
    else if (pass->view.perspective)
        square->to_viewer = bound_viewer(&pass->rays, batch->square);
    else
        square->to_viewer = directions_to((vec3){0, 0, 0}, square->positions, &(double){0});
}

light_effect effect_on_square(const square_bounds *square, const eye_light *light,
                              float least_cosine_squared) {
    if (!square->known)
        return EFFECT_HIGHLIGHT;
    const vec3 axis = vec3_from_floats(light->backwards);
    ball to_light = {axis, 0};
    if (light->type != RASTRA_LIGHT_DIRECTIONAL) {
        double distance;
        to_light = directions_to(vec3_from_floats(light->position), square->positions, &distance);
        const bool outside_cone = light->type == RASTRA_LIGHT_SPOT &&
                                  vec3_dot(to_light.center, axis) + to_light.radius < light->cos_cutoff;
        if (outside_cone || distance * light->inverse_range > 1 + SLACK)
            return EFFECT_NONE;
    }
    const ball normals = square->normals;
    if (vec3_dot(normals.center, to_light.center) + normals.radius + to_light.radius < 0)
        return EFFECT_AMBIENT;

    /* n.h is n.s / |s| for s = l + v. This takes the most that the first can be, and the least
     * of the second. */
    const ball sum = {vec3_add(to_light.center, square->to_viewer.center),
                      to_light.radius + square->to_viewer.radius};
    const double length = vec3_length(sum.center), shortest = length - sum.radius;
    const double most =
        max_double(vec3_dot(normals.center, sum.center) + normals.radius * length + sum.radius, 0);
    const bool misses = shortest > 0.1 && most * most < least_cosine_squared * shortest * shortest;
    return misses ? EFFECT_DIFFUSE : EFFECT_HIGHLIGHT;
}

/* The area lies in a ball on the plane z = -1. Every point of that plane is at least 1 away, and by the rule
 * above directions_to, the directions to the viewer then lie in a ball that is no larger. */
ball bound_viewer(const unprojection *rays, rastra_rect area) {
    const vec3 center = {(area.x + area.width / 2.0 - rays->axis[0]) * rays->per_pixel[0],
                         (area.y + area.height / 2.0 - rays->axis[1]) * rays->per_pixel[1], -1};
    const vec3 diagonal = {area.width * (double)rays->per_pixel[0], area.height * (double)rays->per_pixel[1],
                           0};
    return (ball){vec3_scale(vec3_normalize(center), -1), vec3_length(diagonal) / 2 + SLACK};
}

ball bound_halfway(const eye_light *light, ball to_viewer) {
    const ball opposite = {vec3_scale(to_viewer.center, -1), to_viewer.radius};
    return directions_to(vec3_from_floats(light->backwards), opposite, &(double){0});
}
