/* Looks fragments up in a shadow map. */
#ifndef PIPELINE_SHADING_SHADOW_FILTER_H
#define PIPELINE_SHADING_SHADOW_FILTER_H

#include "pipeline/shading/batch.h"

/* The share of the light that arrives, for one vector of a batch. */
vfloat shadow_visibility(const shadow_map *map, const shading_batch *batch, size_t i)
    PER_ISA(shadow_visibility);

#endif
