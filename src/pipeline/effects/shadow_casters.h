/* Which draws can cast a shadow in a light. */
#ifndef PIPELINE_EFFECTS_SHADOW_CASTERS_H
#define PIPELINE_EFFECTS_SHADOW_CASTERS_H

#include "pipeline/pass.h"

/* Finds the box of each draw, once for all the lights. False if memory ran out. */
bool measure_casters(shadow_casters *casters, const pipeline_frame *input);

/* Narrows the frame to the draws within the light's range, which is in the world. They last until the next
 * call. Returns the box of those that its map should take in. */
box3 choose_casters(shadow_casters *casters, const rastra_light *light, pipeline_frame *frame);

/* False if the light's range ends before anything that the camera sees. */
bool reaches_view(const eye_light *light, const camera_view *view);

#endif
