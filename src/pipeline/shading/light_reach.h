/* The lights that can reach a batch. One with a range gives exactly nothing beyond it, so it is passed over
 * if that sphere misses the box round the batch's points. Every lighting model takes its lights from here. */
#ifndef PIPELINE_SHADING_LIGHT_REACH_H
#define PIPELINE_SHADING_LIGHT_REACH_H

#include "pipeline/shading/batch.h"

typedef struct light_walk {
    const frame_lighting *lighting;
    bool culls;
    float low[3], high[3]; /* the box, if it does */
    size_t next;           /* the first light that has not been tested */
    unsigned in_reach;     /* those of the vector before it that are still to come */
} light_walk;

/* The parts of the two functions below that are for a walk that culls. */
void bound_batch(const shading_batch *batch, light_walk *walk) PER_ISA(bound_batch);
const eye_light *next_light_in_reach(light_walk *walk) PER_ISA(next_light_in_reach);

INLINE light_walk start_light_walk(const shading_batch *batch) {
    const frame_lighting *lighting = batch->pass->lighting;
    light_walk walk = {.lighting = lighting};
    walk.culls = lighting->has_ranges && !(batch->pass->input->shortcuts_off & SHORTCUT_LIGHT_CULLING);
    if (walk.culls)
        bound_batch(batch, &walk);
    return walk;
}

/* In the frame's order, and NULL after the last. */
INLINE const eye_light *next_light(light_walk *walk) {
    if (walk->culls)
        return next_light_in_reach(walk);
    return walk->next < walk->lighting->lights.count ? &walk->lighting->lights.items[walk->next++] : NULL;
}

#endif
