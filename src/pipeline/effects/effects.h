/* The passes that come before the picture's own. They cover the whole scene or image whatever the region,
 * which is why a region has the pixels of the whole image. Both are false if they failed. */
#ifndef PIPELINE_EFFECTS_EFFECTS_H
#define PIPELINE_EFFECTS_EFFECTS_H

#include "pipeline/pass.h"

bool render_shadow_maps(pipeline *state, const pipeline_frame *input, const camera_view *view);
bool render_occlusion_map(pipeline *state, const pipeline_frame *input);

#endif
