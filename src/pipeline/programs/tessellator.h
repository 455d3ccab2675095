/* The tessellation primitive generator: section 11.2.2 of OpenGL 4.6. */
#ifndef PIPELINE_PROGRAMS_TESSELLATOR_H
#define PIPELINE_PROGRAMS_TESSELLATOR_H

#include "shader/linked.h"

enum {
    MOST_PATTERN_VERTICES = (MOST_TESSELLATION + 1) * (MOST_TESSELLATION + 1),
    MOST_PATTERN_PRIMITIVES = 2 * MOST_TESSELLATION * MOST_TESSELLATION
};

/* The primitives of one patch, in its own coordinates. */
typedef struct tessellation_pattern {
    float u[MOST_PATTERN_VERTICES], v[MOST_PATTERN_VERTICES];
    uint16_t corners[MOST_PATTERN_PRIMITIVES][3];
    size_t vertex_count, count;
} tessellation_pattern;

/* The levels are in the order of a control shader's outputs. */
void tessellate(const stage_layout *layout, const float levels[OUTPUT_LEVELS], tessellation_pattern *made);

#endif
