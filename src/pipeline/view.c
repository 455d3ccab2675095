#include "pipeline/view.h"

#include "base/exact_math.h"
#include "platform/float_environment.h"

vec3 camera_up(const rastra_camera *camera) {
    return vec3_is_zero(camera->up) ? (vec3){0, 1, 0} : vec3_normalize(camera->up);
}

vec3 front_for(vec3 up) {
    return vec3_normalize(vec3_cross(fabs(up.x) < 0.9 ? (vec3){1, 0, 0} : (vec3){0, -1, 0}, up));
}

window camera_window(const rastra_camera *camera, int width, int height) {
    double x = 0, y = 0, half_width, half_height;
    if (camera->projection == RASTRA_PERSPECTIVE) {
        half_height = exact_tan((camera->fov > 0 ? camera->fov : 45) / 2);
        half_width = half_height * width / height;
    } else {
        const double twice =
            camera->projection == RASTRA_FRUSTUM && camera->near_plane > 0 ? 2 * camera->near_plane : 2;
        x = (camera->right + camera->left) / twice;
        y = (camera->top + camera->bottom) / twice;
        half_width = (camera->right - camera->left) / twice;
        half_height = (camera->top - camera->bottom) / twice;
    }
    const double zoom = camera->zoom > 0 ? camera->zoom : 1;
    return (window){x - half_width / zoom, x + half_width / zoom, y - half_height / zoom,
                    y + half_height / zoom};
}

rastra_matrix rastra_camera_view(const rastra_camera *camera) {
    WITH_DEFAULT_FLOATS;
    const matrix level = matrix_look_at(camera->position, camera->target, camera_up(camera));
    if (camera->roll == 0)
        return level;
    const matrix turn = rastra_matrix_rotation(-camera->roll, (vec3){0, 0, 1});
    return matrix_compose(&turn, &level);
}

matrix camera_shear(const rastra_camera *camera) {
    return matrix_from_rows((vec3){camera->mirrored ? -1 : 1, camera->skew, 0}, (vec3){0, 1, 0},
                            (vec3){0, 0, 1}, (vec3){0, 0, 0});
}

matrix sheared_view(const rastra_camera *camera) {
    const matrix to_camera = rastra_camera_view(camera), shear = camera_shear(camera);
    return camera->mirrored || camera->skew != 0 ? matrix_compose(&shear, &to_camera) : to_camera;
}

/* As glFrustum and glOrtho. */
static matrix project_window(const rastra_camera *camera, int width, int height) {
    const window bounds = camera_window(camera, width, height);
    const double across = bounds.right - bounds.left;
    const double up = bounds.top - bounds.bottom;
    const double x = (bounds.right + bounds.left) / across;
    const double y = (bounds.top + bounds.bottom) / up;
    const double n = camera->near_plane, f = camera->far_plane;
    if (camera->projection == RASTRA_ORTHOGRAPHIC)
        return (matrix){{{2 / across, 0, 0, -x},
                         {0, 2 / up, 0, -y},
                         {0, 0, 2 / (n - f), (n + f) / (n - f)},
                         {0, 0, 0, 1}}};
    return (matrix){{{2 / across, 0, x, 0},
                     {0, 2 / up, y, 0},
                     {0, 0, (n + f) / (n - f), 2 * n * f / (n - f)},
                     {0, 0, -1, 0}}};
}

rastra_matrix rastra_camera_projection(const rastra_camera *camera, int width, int height) {
    WITH_DEFAULT_FLOATS;
    matrix projection = project_window(camera, width, height);
    projection.m[0][1] = projection.m[0][0] * camera->skew;
    projection.m[0][0] *= camera->mirrored ? -1 : 1;
    return projection;
}

camera_view view_of_camera(const rastra_camera *camera, int width, int height) {
    const window bounds = camera_window(camera, width, height);
    const bool perspective = camera->projection != RASTRA_ORTHOGRAPHIC;
    const double unit = 1 / power_of_two_near(perspective ? sqrt(camera->near_plane) * sqrt(camera->far_plane)
                                                          : fabs(bounds.top - bounds.bottom));
    const matrix to_eye = sheared_view(camera);
    const matrix enlarge = rastra_matrix_scaling((vec3){unit, unit, unit});
    const double per_x = SUBPIXELS * width / (bounds.right - bounds.left);
    const double per_y = SUBPIXELS * height / (bounds.bottom - bounds.top);
    const double window_unit = perspective ? 1 : unit;
    return (camera_view){.world_to_eye = matrix_compose(&enlarge, &to_eye),
                         .unit = unit,
                         .perspective = perspective,
                         .width = width,
                         .height = height,
                         .scale = {(float)(per_x / window_unit), (float)(per_y / window_unit)},
                         .shift = {(float)(-per_x * (bounds.left + bounds.right) / 2),
                                   (float)(-per_y * (bounds.bottom + bounds.top) / 2)},
                         .near_plane = (float)clamp_double(camera->near_plane * unit, -1e30, 1e30),
                         .far_plane = (float)clamp_double(camera->far_plane * unit, -1e30, 1e30)};
}

camera_view resize_view(camera_view view, int width, int height) {
    const float factors[2] = {(float)width / (float)view.width, (float)height / (float)view.height};
    for (int axis = 0; axis < 2; axis++) {
        view.scale[axis] *= factors[axis];
        view.shift[axis] *= factors[axis];
    }
    view.width = width;
    view.height = height;
    return view;
}
