#include "base/quaternion.h"

#include "base/exact_math.h"

static double dot(quaternion a, quaternion b) {
    return a.x * b.x + a.y * b.y + a.z * b.z + a.w * b.w;
}

static quaternion weighted_sum(quaternion a, double j, quaternion b, double k) {
    return (quaternion){j * a.x + k * b.x, j * a.y + k * b.y, j * a.z + k * b.z, j * a.w + k * b.w};
}

quaternion quaternion_normalize(quaternion q) {
    const double length = sqrt(dot(q, q));
    if (!(length > 0 && isfinite(length)))
        return trs_identity().rotation;
    return (quaternion){q.x / length, q.y / length, q.z / length, q.w / length};
}

/* Shoemake (1985). His division by the sine of the angle is left to the normalizing. */
quaternion quaternion_slerp(quaternion a, quaternion b, double t) {
    const double cosine = min_double(fabs(dot(a, b)), 1), side = dot(a, b) < 0 ? -1 : 1;
    const double angle = exact_atan2(sqrt(1 - cosine * cosine), cosine);
    const bool close = angle < 1e-3;
    return quaternion_normalize(weighted_sum(a, close ? 1 - t : exact_sin((1 - t) * angle), b,
                                             side * (close ? t : exact_sin(t * angle))));
}

matrix matrix_from_trs(const trs *parts) {
    const quaternion q = quaternion_normalize(parts->rotation);
    const vec3 s = parts->scale;
    const double xx = 2 * q.x * q.x, yy = 2 * q.y * q.y, zz = 2 * q.z * q.z;
    const double xy = 2 * q.x * q.y, xz = 2 * q.x * q.z, yz = 2 * q.y * q.z;
    const double wx = 2 * q.w * q.x, wy = 2 * q.w * q.y, wz = 2 * q.w * q.z;
    return matrix_from_rows((vec3){(1 - yy - zz) * s.x, (xy - wz) * s.y, (xz + wy) * s.z},
                            (vec3){(xy + wz) * s.x, (1 - xx - zz) * s.y, (yz - wx) * s.z},
                            (vec3){(xz - wy) * s.x, (yz + wx) * s.y, (1 - xx - yy) * s.z},
                            parts->translation);
}

/* Each candidate is the quaternion times four times one of its own components. The one with the largest such
 * component is the most exact (Shepperd, 1978). */
static quaternion rotation_of_axes(vec3 x, vec3 y, vec3 z) {
    const quaternion candidates[4] = {{1 + x.x - y.y - z.z, x.y + y.x, z.x + x.z, y.z - z.y},
                                      {x.y + y.x, 1 - x.x + y.y - z.z, y.z + z.y, z.x - x.z},
                                      {z.x + x.z, y.z + z.y, 1 - x.x - y.y + z.z, x.y - y.x},
                                      {y.z - z.y, z.x - x.z, x.y - y.x, 1 + x.x + y.y + z.z}};
    quaternion best = candidates[0];
    for (size_t i = 1; i < 4; i++)
        if (dot(candidates[i], candidates[i]) > dot(best, best))
            best = candidates[i];
    return quaternion_normalize(best);
}

trs trs_from_matrix(const matrix *m) {
    const vec3 x = matrix_column(m, 0), y = matrix_column(m, 1), z = matrix_column(m, 2);
    const double mirror = matrix_determinant(m) < 0 ? -1 : 1;
    return (trs){
        matrix_column(m, 3),
        rotation_of_axes(vec3_scale(vec3_normalize(x), mirror), vec3_normalize(y), vec3_normalize(z)),
        {mirror * vec3_length(x), vec3_length(y), vec3_length(z)}};
}
