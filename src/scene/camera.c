/* A camera's matrices, and the ways to move it and to measure with it. */
#include "base/exact_math.h"
#include "pipeline/view.h"
#include "platform/float_environment.h"
#include "scene/distortion.h"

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

/* The lens acts before the skew, with y downwards. */
static vec3 through_lens(const rastra_camera *camera, vec3 point,
                         vec3 (*lens)(const double *coefficients, vec3 point)) {
    if (!has_distortion(camera))
        return point;
    const vec3 moved = lens(camera->distortion, (vec3){point.x - camera->skew * point.y, -point.y, 0});
    return (vec3){moved.x - camera->skew * moved.y, -moved.y, 0};
}

vec3 window_point_of_pixel(const rastra_camera *camera, int width, int height, double x, double y) {
    const window bounds = camera_window(camera, width, height);
    return through_lens(camera,
                        (vec3){bounds.left + (bounds.right - bounds.left) * x / width,
                               bounds.top - (bounds.top - bounds.bottom) * y / height, 0},
                        undistort);
}

rastra_vec3 rastra_camera_project(const rastra_camera *camera, int width, int height, rastra_vec3 point) {
    WITH_DEFAULT_FLOATS;
    const matrix to_eye = sheared_view(camera);
    const window bounds = camera_window(camera, width, height);
    const vec3 eye = matrix_apply_direction(&to_eye, vec3_sub(point, camera->position));
    const double w = camera->projection == RASTRA_ORTHOGRAPHIC ? 1 : -eye.z;
    const vec3 seen = through_lens(camera, (vec3){eye.x / w, eye.y / w, 0}, distort);
    return (vec3){width * (seen.x - bounds.left) / (bounds.right - bounds.left),
                  height * (bounds.top - seen.y) / (bounds.top - bounds.bottom), -eye.z};
}

rastra_vec3 rastra_camera_unproject(const rastra_camera *camera, int width, int height, rastra_vec3 pixel) {
    WITH_DEFAULT_FLOATS;
    const matrix to_eye = rastra_camera_view(camera);
    const double w = camera->projection == RASTRA_ORTHOGRAPHIC ? 1 : pixel.z;
    const vec3 sheared = vec3_scale(window_point_of_pixel(camera, width, height, pixel.x, pixel.y), w);
    const double x = (sheared.x - camera->skew * sheared.y) * (camera->mirrored ? -1 : 1);
    return vec3_madd(
        vec3_madd(vec3_madd(camera->position, matrix_row(&to_eye, 0), x), matrix_row(&to_eye, 1), sheared.y),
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
