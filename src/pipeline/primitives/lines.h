/* Stage 4: widens a line into a rectangle, which is then filled like any polygon. */
#ifndef PIPELINE_PRIMITIVES_LINES_H
#define PIPELINE_PRIMITIVES_LINES_H

#include "pipeline/raster/barycentrics.h"

/* The width is in pixels. False if nothing is left to draw. */
bool widen_line(const camera_view *view, const transformed_vertex ends[2], float width, float depth_bias,
                screen_polygon *rectangle, float planes[BARY_FIELDS]);

#endif
