#include "viewer/navigation.h"

#include "cli/apply.h"

#define DEGREES (180 / PI)
#define STEEPEST 89.9

static vec3 axis_of(const rastra_matrix *view, int row) {
    return (vec3){view->m[row][0], view->m[row][1], view->m[row][2]};
}

static double distance_of(const rastra_camera *camera) {
    return vec3_length(vec3_sub(camera->position, camera->target));
}

/* A ball in the middle, which runs out into a hyperbolic sheet (Bell's trackball). */
static vec3 on_ball(viewport size, pixel at) {
    const double radius = 0.45 * min_int(size.width, size.height);
    const double x = (at.x - size.width / 2.0) / radius;
    const double y = (size.height / 2.0 - at.y) / radius;
    const double squared = x * x + y * y;
    return vec3_normalize((vec3){x, y, squared < 0.5 ? sqrt(1 - squared) : 0.5 / sqrt(squared)});
}

rastra_matrix trackball_turn(viewport size, pixel from, pixel to) {
    const vec3 a = on_ball(size, from), b = on_ball(size, to), axis = vec3_cross(a, b);
    return vec3_is_zero(axis)
               ? rastra_matrix_identity()
               : rastra_matrix_rotation(1.5 * DEGREES * atan2(vec3_length(axis), vec3_dot(a, b)), axis);
}

vec3 turn_in_view(const rastra_camera *camera, const rastra_matrix *turn, vec3 direction) {
    const rastra_matrix view = rastra_camera_view(camera);
    const vec3 right = axis_of(&view, 0), top = axis_of(&view, 1), back = axis_of(&view, 2);
    const vec3 turned = rastra_matrix_apply(
        turn, (vec3){vec3_dot(right, direction), vec3_dot(top, direction), vec3_dot(back, direction)});
    return vec3_madd(vec3_madd(vec3_scale(right, turned.x), top, turned.y), back, turned.z);
}

/* `up` stays the world's, for the grid and the ground, and the roll makes up the difference. */
void drag_trackball(rastra_camera *camera, viewport size, pixel from, pixel to) {
    const rastra_matrix against = trackball_turn(size, to, from), before = rastra_camera_view(camera);
    const vec3 top = turn_in_view(camera, &against, axis_of(&before, 1));
    const vec3 back = turn_in_view(camera, &against, axis_of(&before, 2));
    camera->position = vec3_madd(camera->target, vec3_normalize(back), distance_of(camera));
    camera->roll = 0;
    const rastra_matrix level = rastra_camera_view(camera);
    camera->roll = DEGREES * atan2(-vec3_dot(top, axis_of(&level, 0)), vec3_dot(top, axis_of(&level, 1)));
}

void drag_turntable(rastra_camera *camera, viewport size, pixel from, pixel to) {
    const vec3 back = vec3_normalize(vec3_sub(camera->position, camera->target));
    const vec3 front = rastra_camera_bearing(camera->up, 0, 0);
    const vec3 right = rastra_camera_bearing(camera->up, 90, 0);
    const double per_pixel = 200.0 / min_int(size.width, size.height);
    const double azimuth = DEGREES * atan2(vec3_dot(back, right), vec3_dot(back, front));
    const double elevation = DEGREES * asin(clamp_double(vec3_dot(back, vec3_cross(front, right)), -1, 1));
    const vec3 bearing =
        rastra_camera_bearing(camera->up, azimuth - per_pixel * (to.x - from.x),
                              clamp_double(elevation + per_pixel * (to.y - from.y), -STEEPEST, STEEPEST));
    camera->position = vec3_madd(camera->target, bearing, distance_of(camera));
    camera->roll = 0;
}

static vec3 at_target_depth(const rastra_camera *camera, viewport size, pixel at) {
    return rastra_camera_unproject(camera, size.width, size.height, (vec3){at.x, at.y, distance_of(camera)});
}

void center_on(rastra_camera *camera, vec3 point) {
    camera->position = vec3_add(camera->position, vec3_sub(point, camera->target));
    camera->target = point;
}

void drag_pan(rastra_camera *camera, viewport size, pixel from, pixel to) {
    center_on(camera, vec3_add(camera->target, vec3_sub(at_target_depth(camera, size, from),
                                                        at_target_depth(camera, size, to))));
}

void zoom_towards(rastra_camera *camera, viewport size, pixel cursor, double factor) {
    const vec3 fixed = at_target_depth(camera, size, cursor);
    const double distance = distance_of(camera) / factor;
    if (!(distance > 1e-10 * vec3_largest(fixed) + 1e-100 && distance < 1e100))
        return; /* as far as doubles go */
    camera->position = vec3_madd(fixed, vec3_sub(camera->position, fixed), 1 / factor);
    camera->target = vec3_madd(fixed, vec3_sub(camera->target, fixed), 1 / factor);
    if (camera->projection != RASTRA_ORTHOGRAPHIC)
        return;
    camera->left /= factor;
    camera->right /= factor;
    camera->bottom /= factor;
    camera->top /= factor;
}

void switch_projection(rastra_camera *camera, viewport size) {
    if (camera->projection != RASTRA_ORTHOGRAPHIC) {
        make_orthographic(camera, (double)size.width / size.height);
    } else {
        const double distance =
            (camera->top - camera->bottom) / 2 / tan((camera->fov > 0 ? camera->fov : 45) / 2 / DEGREES);
        camera->position = vec3_madd(camera->target, vec3_sub(camera->position, camera->target),
                                     distance / distance_of(camera));
        camera->projection = RASTRA_PERSPECTIVE;
    }
    camera->near_plane = camera->far_plane = 0;
}
