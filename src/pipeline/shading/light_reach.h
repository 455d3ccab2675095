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

light_walk start_light_walk(const shading_batch *batch) PER_ISA(start_light_walk);
/* In the frame's order, and NULL after the last. */
const eye_light *next_light(light_walk *walk) PER_ISA(next_light);

#endif
