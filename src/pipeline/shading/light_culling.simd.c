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
void bound_square(const shading_batch *batch, bool local_viewer, square_bounds *square) {
    enum { ACROSS = 4 };
    static const size_t corners[] = {0, ACROSS - 1, BATCH_VECTORS - ACROSS, BATCH_VECTORS - 1};
    square->known = batch->is_square && !has_map(batch, MAP_NORMAL) && !has_map(batch, MAP_BUMP);
    if (!square->known)
        return;
    const bool whole = batch->vectors == BATCH_VECTORS;
    const size_t middle = whole ? (BATCH_VECTORS + ACROSS) / 2 : 1;
    const v3 normal = splat_first(batch_normal(batch, middle)),
             position = splat_first(batch_position(batch, middle));
    vfloat least_cosine = v_splat(1), farthest_squared = v_splat(0);
    UNROLLED
    for (size_t k = 0; k < COUNT_OF(corners); k++) {
        const v3 offset = v3_sub(batch_position(batch, whole ? corners[k] : 0), position);
        farthest_squared = v_max(v3_dot(offset, offset), farthest_squared);
        least_cosine = v_min(v3_dot(batch_normal(batch, whole ? corners[k] : 0), normal), least_cosine);
    }
    /* For unit vectors, |a - b|^2 = 2 - 2 a.b. */
    square->normals = (ball){first_of(normal), sqrtf(2 - 2 * v_least_lane(least_cosine)) + SLACK};
    square->known = square->normals.radius < 1; /* a wider cone of directions need not hold its blends */
    square->positions = (ball){first_of(position), sqrtf(v_greatest_lane(farthest_squared))};
    square->to_viewer =
        local_viewer ? directions_to((vec3){0, 0, 0}, square->positions, &(double){0}) : (ball){{0, 0, 1}, 0};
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
