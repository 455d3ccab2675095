#include "base/matrix.h"

#include "base/exact_math.h"
#include "platform/float_environment.h"

matrix matrix_from_rows(vec3 x, vec3 y, vec3 z, vec3 translation) {
    return (matrix){{{x.x, x.y, x.z, translation.x},
                     {y.x, y.y, y.z, translation.y},
                     {z.x, z.y, z.z, translation.z},
                     {0, 0, 0, 1}}};
}

matrix rastra_matrix_identity(void) {
    return rastra_matrix_translation((vec3){0, 0, 0});
}

matrix rastra_matrix_translation(vec3 offset) {
    return matrix_from_rows((vec3){1, 0, 0}, (vec3){0, 1, 0}, (vec3){0, 0, 1}, offset);
}

matrix rastra_matrix_scaling(vec3 factors) {
    return (matrix){{{factors.x, 0, 0, 0}, {0, factors.y, 0, 0}, {0, 0, factors.z, 0}, {0, 0, 0, 1}}};
}

/* Rodrigues' formula. */
matrix rastra_matrix_rotation(double degrees, vec3 axis) {
    WITH_DEFAULT_FLOATS;
    if (degrees == 0 || vec3_is_zero(axis))
        return rastra_matrix_identity();
    const vec3 a = vec3_normalize(axis);
    const double s = exact_sin(degrees), c = exact_cos(degrees);
    return matrix_from_rows(vec3_madd((vec3){c, -s * a.z, s * a.y}, a, (1 - c) * a.x),
                            vec3_madd((vec3){s * a.z, c, -s * a.x}, a, (1 - c) * a.y),
                            vec3_madd((vec3){-s * a.y, s * a.x, c}, a, (1 - c) * a.z), (vec3){0, 0, 0});
}

matrix rastra_matrix_multiply(const matrix *a, const matrix *b) {
    WITH_DEFAULT_FLOATS;
    matrix product = {{{0}}};
    for (int row = 0; row < 4; row++)
        for (int k = 0; k < 4; k++)
            for (int column = 0; column < 4; column++)
                product.m[row][column] += a->m[row][k] * b->m[k][column];
    return product;
}

matrix matrix_compose(const matrix *a, const matrix *b) {
    matrix product = {.m[3][3] = 1};
    for (int row = 0; row < 3; row++) {
        const double *r = a->m[row];
        for (int column = 0; column < 4; column++)
            product.m[row][column] = r[0] * b->m[0][column] + r[1] * b->m[1][column] + r[2] * b->m[2][column];
        product.m[row][3] += r[3];
    }
    return product;
}

vec3 rastra_matrix_apply(const matrix *m, vec3 point) {
    return vec3_add(matrix_apply_direction(m, point), (vec3){m->m[0][3], m->m[1][3], m->m[2][3]});
}

double matrix_determinant(const matrix *m) {
    return vec3_dot(matrix_row(m, 0), vec3_cross(matrix_row(m, 1), matrix_row(m, 2)));
}

static matrix scaled_cofactors(const matrix *m, double k) {
    const vec3 x = matrix_row(m, 0), y = matrix_row(m, 1), z = matrix_row(m, 2);
    return matrix_from_rows(vec3_scale(vec3_cross(y, z), k), vec3_scale(vec3_cross(z, x), k),
                            vec3_scale(vec3_cross(x, y), k), (vec3){0, 0, 0});
}

matrix matrix_for_normals(const matrix *m) {
    const double size = max_double(max_double(vec3_largest(matrix_row(m, 0)), vec3_largest(matrix_row(m, 1))),
                                   vec3_largest(matrix_row(m, 2)));
    return scaled_cofactors(m, (matrix_determinant(m) < 0 ? -1 : 1) / (size * size));
}

matrix matrix_inverse(const matrix *m) {
    const matrix transposed = scaled_cofactors(m, 1 / matrix_determinant(m));
    matrix inverse = {.m[3][3] = 1};
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 3; column++) {
            inverse.m[row][column] = transposed.m[column][row];
            inverse.m[row][3] -= transposed.m[column][row] * m->m[column][3];
        }
    return inverse;
}

matrix matrix_look_at(vec3 eye, vec3 target, vec3 up) {
    const vec3 back = vec3_normalize(vec3_sub(eye, target));
    vec3 right = vec3_cross(vec3_normalize(up), back);
    if (vec3_length(right) < 1e-12) /* looking along `up`: keep +X to the right if we can */
        right = vec3_cross(vec3_scale(vec3_perpendicular(back), -1), back);
    right = vec3_normalize(right);
    const vec3 above = vec3_cross(back, right);
    return matrix_from_rows(right, above, back,
                            (vec3){-vec3_dot(right, eye), -vec3_dot(above, eye), -vec3_dot(back, eye)});
}

box3 matrix_apply_box(const matrix *m, box3 box) {
    if (box3_is_empty(box))
        return box;
    const vec3 center = rastra_matrix_apply(m, box3_center(box)), half = box3_half_size(box);
    const vec3 reach = {vec3_dot(vec3_abs(matrix_row(m, 0)), half),
                        vec3_dot(vec3_abs(matrix_row(m, 1)), half),
                        vec3_dot(vec3_abs(matrix_row(m, 2)), half)};
    return (box3){vec3_sub(center, reach), vec3_add(center, reach)};
}
