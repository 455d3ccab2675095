/* Rotations as unit quaternions, and transforms as a translation, a rotation and a scale. */
#ifndef BASE_QUATERNION_H
#define BASE_QUATERNION_H

#include "base/matrix.h"

typedef struct quaternion {
    double x, y, z, w;
} quaternion;

/* A point is scaled, then rotated, then translated. */
typedef struct trs {
    vec3 translation;
    quaternion rotation;
    vec3 scale;
} trs;

static inline trs trs_identity(void) {
    return (trs){.rotation = {0, 0, 0, 1}, .scale = {1, 1, 1}};
}

/* One that has no length becomes no rotation. */
quaternion quaternion_normalize(quaternion q);
/* Turns from a to b at a steady rate, the short way round. */
quaternion quaternion_slerp(quaternion a, quaternion b, double t);

matrix matrix_from_trs(const trs *parts);
/* Any shear is lost. */
trs trs_from_matrix(const matrix *m);

#endif
