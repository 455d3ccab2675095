/* Vertices and fragments are worked on in batches, with an array for each component. */
#ifndef PIPELINE_BATCH_FLOATS_H
#define PIPELINE_BATCH_FLOATS_H

#include "base/simd_math.h"

enum { BATCH_SIZE = 256, BATCH_VECTORS = BATCH_SIZE / LANES };

/* One value for each member of a batch. */
typedef vfloat batch_floats[BATCH_VECTORS];

INLINE v3 get_v3(const batch_floats *components, size_t i) {
    return (v3){components[0][i], components[1][i], components[2][i]};
}

INLINE void put_v3(batch_floats *components, size_t i, v3 a) {
    components[0][i] = a.x;
    components[1][i] = a.y;
    components[2][i] = a.z;
}

/* For arrays that are not const, which C11 will not convert. */
#define GET_V3(components, i) get_v3((const batch_floats *)(components), i)

#endif
