/* Affine transforms, beyond the public ones. */
#ifndef BASE_MATRIX_H
#define BASE_MATRIX_H

#include "base/vec3.h"

typedef rastra_matrix matrix;

static inline vec3 matrix_row(const matrix *m, int row) {
    return (vec3){m->m[row][0], m->m[row][1], m->m[row][2]};
}

static inline vec3 matrix_column(const matrix *m, int column) {
    return (vec3){m->m[0][column], m->m[1][column], m->m[2][column]};
}

/* The direction that, before the transform, measures what `direction` does after it. */
static inline vec3 matrix_pull_back(const matrix *m, vec3 direction) {
    return vec3_madd(vec3_madd(vec3_scale(matrix_row(m, 0), direction.x), matrix_row(m, 1), direction.y),
                     matrix_row(m, 2), direction.z);
}

static inline vec3 matrix_apply_direction(const matrix *m, vec3 v) {
    return (vec3){vec3_dot(matrix_row(m, 0), v), vec3_dot(matrix_row(m, 1), v),
                  vec3_dot(matrix_row(m, 2), v)};
}

matrix matrix_from_rows(vec3 x, vec3 y, vec3 z, vec3 translation);
/* As rastra_matrix_multiply, for matrices whose last row is (0, 0, 0, 1). */
matrix matrix_compose(const matrix *a, const matrix *b);
/* Negative if the transform mirrors. */
double matrix_determinant(const matrix *m);
/* The inverse transpose up to a positive factor. It exists even for a transform that flattens. */
matrix matrix_for_normals(const matrix *m);
matrix matrix_inverse(const matrix *m);
/* From the world to a space at `eye` that looks down -Z at `target`. */
matrix matrix_look_at(vec3 eye, vec3 target, vec3 up);
box3 matrix_apply_box(const matrix *m, box3 box);

/* The top rows of a matrix in single precision, for the kernels. */
typedef struct transform {
    float row[3][4];
} transform;

static inline transform transform_from_matrix(const matrix *m) {
    transform t;
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 4; column++)
            t.row[row][column] = (float)m->m[row][column];
    return t;
}

#endif
