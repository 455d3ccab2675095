/* The attribute planes of a vector of primitives, while they are being made. */
#ifndef PIPELINE_RASTER_PLANES_VECTOR_H
#define PIPELINE_RASTER_PLANES_VECTOR_H

#include "pipeline/raster/raster.h"

typedef struct planes_vector {
    vint corners, numbers; /* as the meshlet has them */
    vint places;           /* the float4s at which they start */
    size_t count;
    const vfloat *barycentrics;
    vfloat *fields; /* the header is filled in */
} planes_vector;

/* program_planes.simd.c: fills in the rest for a program, and writes them. */
void finish_program_planes(tile_state *tile, const planes_vector *started) PER_ISA(finish_program_planes);

/* A corner's weight is 0 along the opposite side, so over its gradient it is the distance from that side. */
static inline void edge_distance_planes(const vfloat barycentrics[BARY_FIELDS], vint corners,
                                        vfloat *planes) {
    static const float far_from_any_edge[3] = {1e6f, 0, 0};
    vfloat opposite[3][3];
    for (int i = 0; i < 3; i++) {
        const vfloat second = barycentrics[BARY_SECOND + i], third = barycentrics[BARY_THIRD + i];
        opposite[0][i] = third;
        opposite[1][i] = barycentrics[BARY_INVERSE_W + i] - second - third;
        opposite[2][i] = second;
    }
    for (int edge = 0; edge < 3; edge++, planes += 3) {
        const vfloat *weight = opposite[edge];
        const vmask inner_edge = vi_nonzero(corners >> (3 * CORNER_BITS + edge) & 1);
        const vfloat scale = v_inverse_sqrt(weight[1] * weight[1] + weight[2] * weight[2]);
        for (int i = 0; i < 3; i++)
            planes[i] = v_select(inner_edge, v_splat(far_from_any_edge[i]), weight[i] * scale);
    }
}

#endif
