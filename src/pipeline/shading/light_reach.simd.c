#include "pipeline/shading/light_reach.h"

void bound_batch(const shading_batch *batch, light_walk *walk) {
    for (size_t axis = 0; axis < 3; axis++) {
        vfloat low = v_splat(INFINITY), high = v_splat(-INFINITY);
        for (size_t i = 0; i < batch->vectors; i++) {
            low = v_min(batch->value[SLOT_POSITION + axis][i], low);
            high = v_max(batch->value[SLOT_POSITION + axis][i], high);
        }
        walk->low[axis] = v_least_lane(low);
        walk->high[axis] = v_greatest_lane(high);
    }
}

/* The distance from a point to a box is that to the point clamped into the box. */
INLINE vmask reach_box(const light_walk *walk) {
    const light_spheres *spheres = &walk->lighting->spheres.items[walk->next / SPHERES_IN_A_GROUP];
    const size_t first = walk->next % SPHERES_IN_A_GROUP;
    vfloat squared = v_splat(0);
    for (size_t axis = 0; axis < 3; axis++) {
        const vfloat center = v_load(&spheres->center[axis][first]);
        const vfloat offset = center - v_clamp(center, walk->low[axis], walk->high[axis]);
        squared += offset * offset;
    }
    return mask_not(v_less(v_load(&spheres->radius_squared[first]), squared));
}

const eye_light *next_light_in_reach(light_walk *walk) {
    const frame_lighting *lighting = walk->lighting;
    while (!walk->in_reach) {
        if (walk->next >= lighting->lights.count)
            return NULL;
        const vmask present = mask_before(walk->next, lighting->lights.count);
        walk->in_reach = mask_bits(present & reach_box(walk));
        walk->next += LANES;
    }

    const size_t number = walk->next - LANES + (size_t)first_lane(walk->in_reach);
    walk->in_reach &= walk->in_reach - 1;
    return &lighting->lights.items[number];
}
