/* Stage 4: widens lines and points into polygons, which are then filled like any other. */
#ifndef PIPELINE_PRIMITIVES_LINES_AND_POINTS_H
#define PIPELINE_PRIMITIVES_LINES_AND_POINTS_H

#include "pipeline/raster/barycentrics.h"

/* Sizes are in pixels. These are false if nothing is left to draw. */
bool widen_line(const camera_view *view, const transformed_vertex ends[2], float width, float depth_bias,
                screen_polygon *rectangle, float planes[BARY_FIELDS]);
/* The square's corners run clockwise from the top left. */
bool widen_point(const camera_view *view, const transformed_vertex *center, float size, float depth_bias,
                 screen_polygon *square, float planes[BARY_FIELDS]);

#endif
