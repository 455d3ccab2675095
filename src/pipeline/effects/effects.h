/* The passes that come before and after the picture's own. None depends on the region, which is why a region
 * has the pixels of the whole image. They are false if they failed. */
#ifndef PIPELINE_EFFECTS_EFFECTS_H
#define PIPELINE_EFFECTS_EFFECTS_H

#include "pipeline/pass.h"

bool render_shadow_maps(pipeline *state, const pipeline_frame *input, const camera_view *view);
bool render_occlusion_map(pipeline *state, const pipeline_frame *input);
bool render_contact_shadow(pipeline *state, const pipeline_frame *input, const camera_view *eye);
bool render_backdrop(pipeline *state, const render_pass *picture, texture_sampler *sampler);

/* These change the finished picture. */
bool apply_eye_dome(pipeline *state, const render_pass *picture);
bool draw_outlines(pipeline *state, const render_pass *picture);

#endif
