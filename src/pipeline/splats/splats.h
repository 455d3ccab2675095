#ifndef PIPELINE_SPLATS_SPLATS_H
#define PIPELINE_SPLATS_SPLATS_H

#include "pipeline/pass.h"

/* These are false if they failed. The first lists the frame's clouds, and finds whether it has anything else.
 */
bool find_splats(splat_pass *pass, const pipeline_frame *input, const camera_view *view);
/* Fills in the distances of the layer of meshes. */
bool measure_layer(pipeline *state, const render_pass *picture);
bool draw_splats(pipeline *state, rastra_statistics *statistics);
void splat_pass_free(splat_pass *pass);

#endif
