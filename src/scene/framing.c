/* Fits a camera exactly. Each side of the view is a plane, which is pushed in until it touches a vertex. */
#include "scene/framing.h"

#include "base/exact_math.h"
#include "pipeline/shading/lights.h"
#include "scene/guides.h"

#define SHARE_OF_IMAGE 0.88
#define SHARE_WITH_GROUND 0.78 /* which leaves room for its shadow */
/* How many times their size a program may move things, and still have them between fitted planes. Its z has
 * only OpenGL's precision, so those cannot be very far apart. */
#define PROGRAM_LEEWAY 10.0
#define SHARE_WITH_LETTERING 0.7 /* for dimensions or a legend */
enum { TURNTABLE_STEPS = 36, CENTERING_STEPS = 3 };

typedef struct subject {
    const rastra_frame *frame;
    vertex_selection which;
    vec3 center, up, back;
    vec3 shadow; /* how far a shadow on the ground shifts for a unit of height; zero if there is none */
    double floor;
    vec3 half_size; /* of the box that dimensions lie along; zero if there are none */
} subject;

static double reach_from_one_side(const subject *framed, vec3 direction, vec3 shadow) {
    const double own = vec3_is_zero(framed->half_size)
                           ? frame_support(framed->frame, framed->which, framed->center, direction)
                           : vec3_dot(vec3_abs(direction), framed->half_size);
    const double lean = vec3_dot(direction, shadow);
    if (vec3_is_zero(shadow))
        return own;
    return max_double(own, frame_support(framed->frame, framed->which, framed->center,
                                         vec3_madd(direction, framed->up, lean)) -
                               lean * framed->floor);
}

static double reach(const subject *framed, vec3 direction) {
    double best = reach_from_one_side(framed, direction, framed->shadow);
    for (int step = 1; framed->frame->camera.fit_all_round && step < TURNTABLE_STEPS; step++) {
        const matrix turn = rastra_matrix_rotation(360.0 * step / TURNTABLE_STEPS, framed->up);
        best = max_double(best, reach_from_one_side(framed, matrix_apply_direction(&turn, direction),
                                                    matrix_apply_direction(&turn, framed->shadow)));
    }
    return best;
}

/* Where two opposite planes that lean in by `slope` cross the subject's centre. */
typedef struct squeeze {
    double middle, half;
} squeeze;

static squeeze squeeze_along(const subject *framed, vec3 axis, double slope) {
    const vec3 lean = vec3_scale(framed->back, slope);
    const double high = reach(framed, vec3_add(lean, axis)), low = reach(framed, vec3_sub(lean, axis));
    return (squeeze){(high - low) / 2, (high + low) / 2};
}

/* Along the axis with room to spare, narrows the planes until they meet at the camera, by false position. */
static double center_along(const subject *framed, vec3 axis, double slope, squeeze at, double distance) {
    const double width = squeeze_along(framed, axis, 0).half;
    for (int step = 0; step < CENTERING_STEPS && slope * distance > at.half * 1.001 && width > 0; step++) {
        slope *= width / (width + slope * distance - at.half);
        at = squeeze_along(framed, axis, slope);
    }
    return width > 0 ? at.middle : squeeze_along(framed, axis, 0).middle;
}

static void find_shadow(subject *framed, const rastra_camera *aimed) {
    const rastra_frame *frame = framed->frame;
    for (size_t i = 0; frame->settings->ground && i < frame->light_count; i++) {
        const rastra_light light = light_in_world(&frame->lights[i], aimed);
        const double steepness = -vec3_dot(vec3_normalize(light.direction), framed->up);
        if (light.type != RASTRA_LIGHT_DIRECTIONAL || !light.enabled || !light.casts_shadow ||
            frame->lights[i].space == RASTRA_SPACE_CAMERA || steepness < 0.5)
            continue;
        framed->shadow = vec3_scale(vec3_normalize(light.direction), 1 / steepness);
        framed->floor = -frame_support(frame, framed->which, framed->center, vec3_scale(framed->up, -1));
        return;
    }
}

static box3 bounds_of_subject(subject *framed, const survey *drawn) {
    if (box3_is_empty(drawn->bounds))
        return drawn->bounds;
    const box3 visible = frame_bounds(framed->frame, VISIBLE_VERTICES, box3_center(drawn->bounds));
    framed->which = box3_is_empty(visible) ? ALL_VERTICES : VISIBLE_VERTICES;
    return box3_is_empty(visible) ? frame_bounds(framed->frame, ALL_VERTICES, box3_center(drawn->bounds))
                                  : visible;
}

/* A tiny image still keeps a clear rim, beyond the reach of its points and lines. */
static double share_of(const subject *framed, int pixels, bool across) {
    const rastra_settings *settings = framed->frame->settings;
    const rastra_style *style = &settings->style;
    const bool has_lettering =
        settings->dimensions || (across && settings->scalars.source && !settings->scalars.no_legend);
    return clamp_double(1 - (2 + max_double(max_float(style->point_size, style->line_width), 2)) / pixels,
                        0.5,
                        has_lettering      ? SHARE_WITH_LETTERING
                        : settings->ground ? SHARE_WITH_GROUND
                                           : SHARE_OF_IMAGE);
}

/* Returns the camera's place from the centre, along its own axes. An orthographic one gets its window. */
static vec3 place_camera(const subject *framed, rastra_camera *camera, double radius, int width, int height) {
    const vec3 right = vec3_normalize(vec3_cross(framed->up, framed->back)),
               top = vec3_cross(framed->back, right);
    const bool flat = camera->projection == RASTRA_ORTHOGRAPHIC;
    const double aspect = (double)width / height;
    const double tangent = exact_tan((camera->fov > 0 ? camera->fov : 45) / 2);
    const double slope_x = tangent * aspect * share_of(framed, width, true),
                 slope_y = tangent * share_of(framed, height, false);
    const squeeze x = squeeze_along(framed, right, flat ? 0 : slope_x);
    const squeeze y = squeeze_along(framed, top, flat ? 0 : slope_y);
    const double distance = max_double(x.half / slope_x, y.half / slope_y);
    const double clear = reach(framed, framed->back) + radius / 8;
    if (!flat)
        return (vec3){center_along(framed, right, slope_x, x, distance),
                      center_along(framed, top, slope_y, y, distance), max_double(distance, clear)};
    camera->top = tangent * (distance > 0 ? distance : radius);
    camera->right = camera->top * aspect;
    camera->left = -camera->right;
    camera->bottom = -camera->top;
    return (vec3){x.middle, y.middle, max_double(distance, 2 * radius)};
}

rastra_camera fit_camera_to_draws(const rastra_frame *frame, const survey *drawn, int width, int height) {
    rastra_camera camera = frame->camera;
    subject framed = {.frame = frame,
                      .up = camera_up(&camera),
                      .back = rastra_camera_bearing(camera.up, camera.azimuth, camera.elevation)};
    const box3 bounds = bounds_of_subject(&framed, drawn);
    camera.fitted = false;
    camera.roll = camera.skew = 0;
    camera.mirrored = false;
    if (camera.projection != RASTRA_ORTHOGRAPHIC)
        camera.projection = RASTRA_PERSPECTIVE;
    framed.center = box3_is_empty(bounds) ? (vec3){0, 0, 0} : box3_center(bounds);
    const double radius = box3_is_empty(bounds) ? 0 : vec3_length(box3_half_size(bounds));
    vec3 place = {0, 0, 4 + 1e-6 * vec3_largest(framed.center)};
    camera.left = camera.bottom = -1;
    camera.right = camera.top = 1;
    if (radius > 0) {
        framed.half_size = frame->settings->dimensions ? box3_half_size(bounds) : framed.half_size;
        find_shadow(&framed, &(rastra_camera){.position = framed.back, .up = framed.up});
        place = place_camera(&framed, &camera, radius, width, height);
    }
    const vec3 right = vec3_normalize(vec3_cross(framed.up, framed.back)),
               top = vec3_cross(framed.back, right);
    camera.target = vec3_madd(vec3_madd(framed.center, right, place.x), top, place.y);
    camera.position = vec3_madd(camera.target, framed.back, place.z);
    /* A turntable's target lies on its axis. */
    const double level = vec3_dot(top, framed.up), slide = place.y * vec3_dot(framed.back, framed.up) / level;
    if (camera.fit_all_round && slide < place.z / 2)
        camera.target = vec3_madd(camera.target, framed.back, slide);
    return camera;
}

void fit_depth_planes(rastra_camera *camera, const rastra_frame *frame, const survey *drawn) {
    const matrix to_eye = rastra_camera_view(camera);
    box3 box = box3_union(bounds_with_guides(frame, camera, drawn->bounds), drawn->strays);
    box = box3_is_empty(box) ? (box3){{-1, -1, -1}, {1, 1, 1}} : matrix_apply_box(&to_eye, box);
    const double size = vec3_largest(box3_half_size(box));
    const double leeway = drawn->displaced ? 1000 : drawn->has_programs ? PROGRAM_LEEWAY : 0.01;
    const double slack = leeway * (size > 0 ? size : 1) + 1e-4 * fabs(box.min.z);
    const double nearest = -box.max.z - slack, farthest = -box.min.z + slack;
    const bool flat = camera->projection == RASTRA_ORTHOGRAPHIC;
    if (camera->projection == RASTRA_FRUSTUM && camera->near_plane == 0)
        camera->near_plane = 1;
    if (camera->far_plane == 0) {
        const double least = camera->near_plane + max_double(fabs(camera->near_plane), slack);
        camera->far_plane = flat && camera->near_plane == 0 ? farthest : max_double(farthest, least);
    }
    if (camera->near_plane != 0)
        return;
    const double clear = drawn->has_programs ? -box.max.z / (2 * PROGRAM_LEEWAY) : nearest / 2;
    camera->near_plane = flat ? min_double(nearest, camera->far_plane - slack)
                              : clamp_double(clear, camera->far_plane * 1e-7, camera->far_plane / 2);
}
