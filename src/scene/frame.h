/* Checks a frame, and settles whatever it leaves open. */
#ifndef SCENE_FRAME_H
#define SCENE_FRAME_H

#include "pipeline/pipeline.h"

bool check_camera(const rastra_camera *camera, rastra_error *error);
/* Fills the result's frame and bounds. The frame must have settings. */
bool settle_frame(const rastra_frame *frame, pool *workers, pipeline_frame *settled, rastra_error *error);

/* compare.c: flat, Gouraud and Phong shading side by side. */
enum { PANELS = 3 };
/* From the camera that suits a panel to the one for the whole image, which leads back to it. */
void widen_panel_camera(rastra_camera *camera, const rastra_settings *settings);
bool render_panels(pipeline *state, const pipeline_frame *whole, rastra_statistics *statistics,
                   rastra_error *error);

#endif
