#include "pipeline/programs/clip_space.h"

/* The determinant of what is left without one row and one column, with its sign. */
static double cofactor(const matrix *m, int row, int column) {
    vec3 rows[3];
    for (int i = 0; i < 3; i++) {
        const double *from = m->m[i + (i >= row)];
        rows[i] = (vec3){from[column <= 0], from[1 + (column <= 1)], from[2 + (column <= 2)]};
    }
    const double minor = vec3_dot(rows[0], vec3_cross(rows[1], rows[2]));
    return (row + column) % 2 ? -minor : minor;
}

matrix projective_inverse(const matrix *m) {
    double determinant = 0;
    for (int column = 0; column < 4; column++)
        determinant += m->m[0][column] * cofactor(m, 0, column);

    matrix inverse;
    for (int row = 0; row < 4; row++)
        for (int column = 0; column < 4; column++)
            inverse.m[column][row] = cofactor(m, row, column) / determinant;
    return inverse;
}

/* From a point of the world to its (x, y, w, q): the projection in view.h. */
static matrix world_to_clip(const camera_view *view) {
    matrix projection = {{{view->scale[0]}, {0, view->scale[1]}}};
    const int divisor = view->perspective ? 2 : 3;
    const double sign = view->perspective ? -1 : 1;
    projection.m[0][divisor] = sign * view->shift[0];
    projection.m[1][divisor] = sign * view->shift[1];
    projection.m[2][divisor] = sign;
    projection.m[3][5 - divisor] = 1;
    return rastra_matrix_multiply(&projection, &view->world_to_eye);
}

static bool have_one_camera(const camera_view *a, const camera_view *b) {
    bool same =
        a->perspective == b->perspective && a->near_plane == b->near_plane && a->far_plane == b->far_plane;
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 4; column++)
            same &= a->world_to_eye.m[row][column] == b->world_to_eye.m[row][column];
    return same;
}

clip_space clip_space_for(const rastra_frame *frame, const camera_view *pass_view) {
    const int width = frame->settings->width, height = frame->settings->height;
    const camera_view picture = view_of_camera(&frame->camera, width, height);
    const matrix projection = rastra_camera_projection(&frame->camera, width, height);
    clip_space made = {
        .view = *pass_view,
        .pixel_size = {(float)width / (float)pass_view->width, (float)height / (float)pass_view->height},
        .near_depth = depth_at_distance(&picture, picture.near_plane),
        .far_depth = depth_at_distance(&picture, picture.far_plane),
        .perspective = picture.perspective,
        .z_per_w = (float)-projection.m[2][2],
        .z_at_camera = (float)projection.m[2][3],
        .usual_q = (float)(1 / picture.unit),
        .is_other_camera = !have_one_camera(&picture, pass_view)};

    /* A vertex that a program puts exactly on a plane must not be cut off by the rounding of its q. */
    const float near_depth = depth_at_distance(pass_view, pass_view->near_plane);
    const float far_depth = depth_at_distance(pass_view, pass_view->far_plane);
    made.view.is_clip_space = true;
    made.view.greatest_depth = near_depth + 0x1p-20f * max_float(fabsf(near_depth), fabsf(far_depth));
    made.view.least_depth = far_depth - 0x1p-20f * fabsf(far_depth);
    if (!made.is_other_camera)
        return made;

    const camera_view at_pass_size = resize_view(picture, pass_view->width, pass_view->height);
    const matrix from = world_to_clip(&at_pass_size), to = world_to_clip(pass_view);
    const matrix to_world = projective_inverse(&from), to_pass = rastra_matrix_multiply(&to, &to_world);
    for (int row = 0; row < 4; row++)
        for (int column = 0; column < 4; column++)
            made.to_pass[row][column] = (float)to_pass.m[row][column];
    return made;
}
