/* A camera from the matrices that other programs have for it.
 *
 * Take the rows of projection times view as functions of a point of the world: X, Y, Z and W. In perspective
 * W is the distance along the line of sight, times some factor, and all of X, Y and W are 0 at the camera.
 * What is left of Y's gradient, once its part along the line of sight is taken off, points up in the picture.
 * Likewise for X. That is an RQ decomposition by Gram and Schmidt's method; see Hartley and Zisserman,
 * "Multiple view geometry", section 6.2.4. */
#include "base/error.h"
#include "base/exact_math.h"
#include "pipeline/view.h"
#include "platform/float_environment.h"
#include "scene/frame.h"

#include <float.h>

static double value_at(const matrix *clip, int row, vec3 point) {
    return vec3_dot(matrix_row(clip, row), point) + clip->m[row][3];
}

static vec3 origin_of(const matrix *m) {
    const matrix inverse = matrix_inverse(m);
    return matrix_column(&inverse, 3);
}

/* Along the line of sight Z and W are linear in the distance, and the planes are where Z = -W and Z = W. In
 * the struct, 0 means that a plane is fitted, which suits one at infinity. */
static void find_planes(rastra_camera *camera, const matrix *clip, vec3 forward) {
    const double z = value_at(clip, 2, camera->position), z_slope = vec3_dot(matrix_row(clip, 2), forward);
    const double w = value_at(clip, 3, camera->position), w_slope = vec3_dot(matrix_row(clip, 3), forward);
    double planes[2] = {-(z + w) / (z_slope + w_slope), (w - z) / (z_slope - w_slope)};
    const bool flat = camera->projection == RASTRA_ORTHOGRAPHIC;
    for (int i = 0; i < 2; i++) {
        if (!isfinite(planes[i]) || (!flat && (planes[i] <= 0 || planes[i] > 1e12 * fabs(planes[!i]))))
            planes[i] = INFINITY;
        if (planes[i] == 0)
            planes[i] = DBL_MIN;
    }
    const double nearer = min_double(planes[0], planes[1]), farther = max_double(planes[0], planes[1]);
    camera->near_plane = isfinite(nearer) ? nearer : 0;
    camera->far_plane = isfinite(farther) ? farther : 0;
}

/* It turns about the point of its line of sight that is nearest to the origin. */
static void aim(rastra_camera *camera, vec3 forward, vec3 top) {
    const double to_origin = -vec3_dot(camera->position, forward), size = vec3_length(camera->position);
    camera->target = vec3_madd(camera->position, forward,
                               to_origin > 1e-3 * size ? to_origin
                               : size > 0              ? size
                                                       : 1);
    const matrix level = rastra_camera_view(camera);
    camera->roll = exact_atan2(-vec3_dot(top, matrix_row(&level, 0)), vec3_dot(top, matrix_row(&level, 1)));
}

static void fit_window(rastra_camera *camera, const matrix *clip, vec3 forward, vec3 top) {
    const vec3 ahead =
        camera->projection == RASTRA_ORTHOGRAPHIC ? camera->position : vec3_add(camera->position, forward);
    const double w = value_at(clip, 3, ahead), x = value_at(clip, 0, ahead), y = value_at(clip, 1, ahead);
    const double along_right = vec3_dot(matrix_row(clip, 0), vec3_cross(forward, top));
    const double x_scale = fabs(along_right), y_scale = vec3_dot(matrix_row(clip, 1), top);
    const double skew = vec3_dot(matrix_row(clip, 0), top) / x_scale;
    camera->mirrored = along_right < 0;
    camera->skew = fabs(skew) < 1e-12 ? 0 : skew;
    camera->left = (-w - x) / x_scale;
    camera->right = (w - x) / x_scale;
    camera->bottom = (-w - y) / y_scale;
    camera->top = (w - y) / y_scale;
}

bool rastra_camera_from_matrices(rastra_camera *camera, const rastra_matrix *view,
                                 const rastra_matrix *projection, rastra_error *error) {
    WITH_DEFAULT_FLOATS;
    matrix clip = rastra_matrix_multiply(projection, view);
    const bool flat = vec3_is_zero(matrix_row(&clip, 3));
    for (int i = 0; flat && clip.m[3][3] < 0 && i < 16; i++)
        clip.m[i / 4][i % 4] *= -1;
    const vec3 x = matrix_row(&clip, 0), y = matrix_row(&clip, 1), w = matrix_row(&clip, 3);
    const matrix to_image = matrix_from_rows(x, y, w, (vec3){clip.m[0][3], clip.m[1][3], clip.m[3][3]});
    const vec3 across = vec3_cross(y, x);
    const double size =
        flat ? vec3_length(across) * clip.m[3][3] * matrix_determinant(view) : matrix_determinant(&to_image);
    if (size == 0 || !isfinite(size))
        return FAIL(error, RASTRA_ERROR_ARGUMENT, "the camera's matrices are singular, or not finite");

    const vec3 deeper =
        vec3_is_zero(matrix_row(&clip, 2)) ? vec3_scale(matrix_row(view, 2), -1) : matrix_row(&clip, 2);
    const vec3 forward = vec3_normalize(flat ? vec3_scale(across, vec3_dot(across, deeper) < 0 ? -1 : 1) : w);
    const vec3 top = vec3_normalize(vec3_madd(y, forward, -vec3_dot(y, forward)));
    rastra_camera made = {.position = origin_of(flat ? view : &to_image),
                          .up = camera->up,
                          .projection = flat ? RASTRA_ORTHOGRAPHIC : RASTRA_PINHOLE};
    aim(&made, forward, top);
    fit_window(&made, &clip, forward, top);
    find_planes(&made, &clip, forward);
    if (!check_camera(&made, error))
        return false;
    *camera = made;
    return true;
}

bool rastra_camera_from_intrinsics(rastra_camera *camera, const rastra_intrinsics *intrinsics,
                                   const rastra_matrix *world_to_camera, rastra_error *error) {
    WITH_DEFAULT_FLOATS;
    const double width = intrinsics->width, height = intrinsics->height;
    const double shift = intrinsics->centers_at_whole_numbers ? 0.5 : 0;
    if (width < 1 || height < 1)
        return FAIL(error, RASTRA_ERROR_ARGUMENT, "intrinsics need the width and the height of their image");
    /* From pixels, 0 to the width and the height downwards, to -1..1 upwards. */
    const matrix projection = {
        {{2 * intrinsics->fx / width, 2 * intrinsics->skew / width, 2 * (intrinsics->cx + shift) / width - 1,
          0},
         {0, -2 * intrinsics->fy / height, 1 - 2 * (intrinsics->cy + shift) / height, 0},
         {0, 0, 1, -1},
         {0, 0, 1, 0}}};
    if (!rastra_camera_from_matrices(camera, world_to_camera, &projection, error))
        return false;
    camera->near_plane = camera->far_plane = 0;
    return true;
}
