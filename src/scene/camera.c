/* A camera's matrices, and the ways to move it and to measure with it. */
#include "base/exact_math.h"
#include "pipeline/view.h"
#include "platform/float_environment.h"

void rastra_camera_orbit(rastra_camera *camera, double degrees) {
    WITH_DEFAULT_FLOATS;
    if (degrees == 0)
        return;
    const matrix turn = rastra_matrix_rotation(degrees, camera_up(camera));
    camera->position =
        vec3_add(camera->target, matrix_apply_direction(&turn, vec3_sub(camera->position, camera->target)));
}

rastra_vec3 rastra_camera_bearing(rastra_vec3 up, double azimuth, double elevation) {
    WITH_DEFAULT_FLOATS;
    up = camera_up(&(rastra_camera){.up = up});
    /* A hair off the pole, so that the azimuth still says which way is up in the picture. */
    elevation = clamp_double(elevation, -89.9999, 89.9999);
    const vec3 front = front_for(up);
    const vec3 level =
        vec3_madd(vec3_scale(front, exact_cos(azimuth)), vec3_cross(up, front), exact_sin(azimuth));
    return vec3_madd(vec3_scale(level, exact_cos(elevation)), up, exact_sin(elevation));
}

rastra_vec3 rastra_camera_project(const rastra_camera *camera, int width, int height, rastra_vec3 point) {
    WITH_DEFAULT_FLOATS;
    const matrix to_eye = sheared_view(camera);
    const window bounds = camera_window(camera, width, height);
    const vec3 eye = matrix_apply_direction(&to_eye, vec3_sub(point, camera->position));
    const double w = camera->projection == RASTRA_ORTHOGRAPHIC ? 1 : -eye.z;
    return (vec3){width * (eye.x / w - bounds.left) / (bounds.right - bounds.left),
                  height * (bounds.top - eye.y / w) / (bounds.top - bounds.bottom), -eye.z};
}

rastra_vec3 rastra_camera_unproject(const rastra_camera *camera, int width, int height, rastra_vec3 pixel) {
    WITH_DEFAULT_FLOATS;
    const matrix to_eye = rastra_camera_view(camera);
    const window bounds = camera_window(camera, width, height);
    const double w = camera->projection == RASTRA_ORTHOGRAPHIC ? 1 : pixel.z;
    const double y = w * (bounds.top - (bounds.top - bounds.bottom) * pixel.y / height);
    const double sheared_x = w * (bounds.left + (bounds.right - bounds.left) * pixel.x / width);
    const double x = (sheared_x - camera->skew * y) * (camera->mirrored ? -1 : 1);
    return vec3_madd(
        vec3_madd(vec3_madd(camera->position, matrix_row(&to_eye, 0), x), matrix_row(&to_eye, 1), y),
        matrix_row(&to_eye, 2), -pixel.z);
}

rastra_raster rastra_raster_at_point(const rastra_camera *camera, int width, int height,
                                     const rastra_matrix *model, rastra_vec3 point) {
    WITH_DEFAULT_FLOATS;
    const vec3 at =
        rastra_camera_project(camera, width, height, model ? rastra_matrix_apply(model, point) : point);
    const bool in_depth = at.z > camera->near_plane && (camera->far_plane == 0 || at.z <= camera->far_plane);
    if (!(in_depth && at.x >= 0 && at.x <= width && at.y >= 0 && at.y <= height))
        return (rastra_raster){.color = {1, 1, 1}};
    rastra_raster made = rastra_raster_at_window((int)at.x, (int)at.y);
    made.depth = (float)at.z;
    return made;
}
