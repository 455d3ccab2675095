/* A computed normal in one word. */
#ifndef GEOMETRY_PACKED_NORMAL_H
#define GEOMETRY_PACKED_NORMAL_H

#include "geometry/build.h"

/* The octahedral mapping, in two 16-bit numbers: the normal is projected on to |x| + |y| + |z| = 1, and the
 * lower half of that is folded out over the corners of the square. */
static inline uint32_t pack_normal(point n) {
    const float size = fabsf(n.x) + fabsf(n.y) + fabsf(n.z);
    if (!(size > 0))
        return 0;
    const float x = n.x / size, y = n.y / size;
    const float u = n.z < 0 ? copysignf(1 - fabsf(y), x) : x, v = n.z < 0 ? copysignf(1 - fabsf(x), y) : y;
    return (uint16_t)(int)(u * 32767 + copysignf(0.5f, u)) | (uint32_t)(int)(v * 32767 + copysignf(0.5f, v))
                                                                 << 16;
}

static inline point unpack_normal(uint32_t packed) {
    const float u = (float)(int16_t)packed / 32767, v = (float)(int16_t)(packed >> 16) / 32767;
    const float z = 1 - fabsf(u) - fabsf(v);
    const point n =
        z < 0 ? (point){copysignf(1 - fabsf(v), u), copysignf(1 - fabsf(u), v), z} : (point){u, v, z};
    return point_scale(n, 1 / sqrtf(point_dot(n, n)));
}

#endif
