/* Vectors and boxes, in double precision. */
#ifndef BASE_VEC3_H
#define BASE_VEC3_H

#include "base/scalar.h"

#include <rastra.h>

typedef rastra_vec3 vec3;

static inline vec3 vec3_add(vec3 a, vec3 b) {
    return (vec3){a.x + b.x, a.y + b.y, a.z + b.z};
}
static inline vec3 vec3_sub(vec3 a, vec3 b) {
    return (vec3){a.x - b.x, a.y - b.y, a.z - b.z};
}
static inline vec3 vec3_scale(vec3 a, double k) {
    return (vec3){a.x * k, a.y * k, a.z * k};
}
/* a + k b */
static inline vec3 vec3_madd(vec3 a, vec3 b, double k) {
    return vec3_add(a, vec3_scale(b, k));
}
static inline vec3 vec3_abs(vec3 a) {
    return (vec3){fabs(a.x), fabs(a.y), fabs(a.z)};
}
static inline double vec3_dot(vec3 a, vec3 b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}
static inline vec3 vec3_cross(vec3 a, vec3 b) {
    return (vec3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
static inline double vec3_length(vec3 a) {
    return sqrt(vec3_dot(a, a));
}
static inline double vec3_largest(vec3 a) {
    return max_double(max_double(fabs(a.x), fabs(a.y)), fabs(a.z));
}
static inline bool vec3_is_zero(vec3 a) {
    return a.x == 0 && a.y == 0 && a.z == 0;
}
static inline bool vec3_is_finite(vec3 a) {
    return isfinite(a.x) && isfinite(a.y) && isfinite(a.z);
}
static inline vec3 vec3_from_floats(const float v[3]) {
    return (vec3){v[0], v[1], v[2]};
}

static inline void vec3_to_floats(vec3 a, float out[3]) {
    out[0] = (float)a.x;
    out[1] = (float)a.y;
    out[2] = (float)a.z;
}

/* Zero stays zero. */
static inline vec3 vec3_normalize(vec3 a) {
    const double length = vec3_length(a);
    return length > 0 ? (vec3){a.x / length, a.y / length, a.z / length} : a;
}

/* Some unit vector at a right angle to `a`. */
static inline vec3 vec3_perpendicular(vec3 a) {
    return vec3_normalize(
        vec3_cross(fabs(a.x) < 0.9 * vec3_length(a) ? (vec3){1, 0, 0} : (vec3){0, 1, 0}, a));
}

typedef struct box3 {
    vec3 min, max;
} box3;

static inline box3 box3_empty(void) {
    return (box3){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
}
static inline bool box3_is_empty(box3 box) {
    return !(box.min.x <= box.max.x);
}
static inline vec3 box3_center(box3 box) {
    return vec3_scale(vec3_add(box.min, box.max), 0.5);
}
static inline vec3 box3_half_size(box3 box) {
    return vec3_scale(vec3_sub(box.max, box.min), 0.5);
}

static inline box3 box3_union(box3 a, box3 b) {
    return (box3){{min_double(a.min.x, b.min.x), min_double(a.min.y, b.min.y), min_double(a.min.z, b.min.z)},
                  {max_double(a.max.x, b.max.x), max_double(a.max.y, b.max.y), max_double(a.max.z, b.max.z)}};
}

static inline box3 box3_include(box3 box, vec3 point) {
    return box3_union(box, (box3){point, point});
}

#endif
