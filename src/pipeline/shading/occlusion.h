/* Screen-space ambient occlusion (SSAO). */
#ifndef PIPELINE_SHADING_OCCLUSION_H
#define PIPELINE_SHADING_OCCLUSION_H

#include "pipeline/shading/batch.h"

/* These fill one row of the map's distances, of its noisy plane, and of its blurred one. */
void find_distances(const occlusion_map *map, int row) PER_ISA(find_distances);
void measure_occlusion(const occlusion_map *map, int row) PER_ISA(measure_occlusion);
void blur_occlusion(const occlusion_map *map, int row) PER_ISA(blur_occlusion);
/* The share of the ambient light that arrives at each of a batch's fragments. */
void find_screen_visibility(const occlusion_map *map, shading_batch *batch) PER_ISA(find_screen_visibility);

#endif
