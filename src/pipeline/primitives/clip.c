/* Clipping in homogeneous space, after Sutherland and Hodgman (1974): the polygon is cut by one plane after
 * another.
 *
 * The four side planes are not those of the image, but of a guard band far outside it. The rasterizer skips
 * what lies between the two at no cost, so few triangles come here.
 *
 * Only positions are clipped. Varyings come from the planes of the whole triangle; see barycentrics.c. */
#include "pipeline/primitives/clip.h"

typedef enum clip_plane {
    PLANE_NEAR, /* first, so that w is above 0 for the sides */
    PLANE_FAR,
    PLANE_RIGHT,
    PLANE_LEFT,
    PLANE_BOTTOM,
    PLANE_TOP,
    CLIP_PLANES
} clip_plane;

/* Positive inside the plane, and 0 on it. A side's test, such as x / w <= GUARD_BAND, is multiplied by w. */
static inline double signed_distance(const camera_view *view, const clip_vertex *vertex, clip_plane plane) {
    if (view->is_clip_space && plane == PLANE_NEAR)
        return view->greatest_depth * vertex->w - vertex->distance;
    if (view->is_clip_space && plane == PLANE_FAR)
        return vertex->distance - view->least_depth * vertex->w;

    switch (plane) {
    case PLANE_NEAR: return vertex->distance - view->near_plane;
    case PLANE_FAR: return view->far_plane - vertex->distance;
    case PLANE_RIGHT: return GUARD_BAND * vertex->w - vertex->x;
    case PLANE_LEFT: return GUARD_BAND * vertex->w + vertex->x;
    case PLANE_BOTTOM: return GUARD_BAND * vertex->w - vertex->y;
    default: return GUARD_BAND * vertex->w + vertex->y;
    }
}

static bool is_inside(const camera_view *view, const clip_vertex *vertex, clip_plane plane) {
    return signed_distance(view, vertex, plane) >= 0;
}

static double lerp(double from, double to, double t) {
    return from + t * (to - from);
}

/* Where an edge crosses the plane. The signed distance falls linearly from d0 to d1, so it is 0 at
 * t = d0 / (d0 - d1). This always starts from the inner end, so that two triangles round alike, and cut
 * the edge that they share at the very same point. */
static clip_vertex intersect(const camera_view *view, const clip_vertex *inside, const clip_vertex *outside,
                             clip_plane plane) {
    const double d0 = signed_distance(view, inside, plane);
    const double d1 = signed_distance(view, outside, plane);
    const double t = d0 / (d0 - d1);
    clip_vertex crossing = {.x = lerp(inside->x, outside->x, t),
                            .y = lerp(inside->y, outside->y, t),
                            .distance = lerp(inside->distance, outside->distance, t),
                            .along = lerp(inside->along, outside->along, t)};

    if (view->is_clip_space) {
        crossing.w = lerp(inside->w, outside->w, t);
        return crossing;
    }

    /* On a long edge, rounding could miss a close near plane and land behind the camera. */
    if (plane == PLANE_NEAR)
        crossing.distance = view->near_plane;
    if (plane == PLANE_FAR)
        crossing.distance = view->far_plane;
    crossing.w = view->perspective ? crossing.distance : 1;
    return crossing;
}

/* Walks round the polygon. It keeps the vertices inside, and adds one wherever an edge crosses the plane. */
static size_t clip_to_plane(const camera_view *view, const clip_vertex *polygon, size_t count,
                            clip_plane plane, clip_vertex *clipped) {
    size_t kept = 0;
    for (size_t i = 0; i < count && kept + 2 <= MAX_POLYGON_VERTICES; i++) {
        const clip_vertex *start = &polygon[i];
        const clip_vertex *end = &polygon[i + 1 < count ? i + 1 : 0];
        const bool start_inside = is_inside(view, start, plane);
        const bool end_inside = is_inside(view, end, plane);

        if (start_inside)
            clipped[kept++] = *start;
        if (start_inside && !end_inside)
            clipped[kept++] = intersect(view, start, end, plane);
        if (!start_inside && end_inside)
            clipped[kept++] = intersect(view, end, start, plane);
    }
    return kept;
}

static bool is_all_inside(const camera_view *view, const clip_vertex *polygon, size_t count,
                          clip_plane plane) {
    bool inside = true;
    for (size_t i = 0; i < count; i++)
        inside &= is_inside(view, &polygon[i], plane);
    return inside;
}

/* To the nearest subpixel, counted from the image's corner rather than its centre. */
static int32_t snap(double from_center, int image_size) {
    const double rounded = floor(clamp_double(from_center, -GUARD_BAND, GUARD_BAND) + 0.5);
    return (int32_t)rounded + image_size * (SUBPIXELS / 2);
}

/* A vertex that was never cut keeps its place, which it shares with neighbours that needed no clipping. */
screen_vertex project_to_screen(const camera_view *view, const clip_vertex *vertex) {
    if (vertex->snapped)
        return *vertex->snapped;
    const double own_depth = view->perspective ? 1 / vertex->w : -vertex->distance;
    const double depth = view->is_clip_space ? clamp_double(vertex->distance / vertex->w, view->least_depth,
                                                            view->greatest_depth)
                                             : own_depth;
    return (screen_vertex){.x = snap(vertex->x / vertex->w, view->width),
                           .y = snap(vertex->y / vertex->w, view->height),
                           .depth = (float)depth};
}

bool clip_triangle(const camera_view *view, const transformed_vertex corners[3], screen_polygon *polygon) {
    int outcodes = 0;
    polygon->count = 3;
    for (size_t i = 0; i < 3; i++) {
        polygon->vertices[i] = corners[i].screen;
        outcodes |= corners[i].screen.outcode;
    }
    if (!(outcodes & OUT_UNPROJECTED))
        return true;

    clip_vertex buffers[2][MAX_POLYGON_VERTICES];
    clip_vertex *current = buffers[0], *spare = buffers[1];
    for (size_t i = 0; i < 3; i++) {
        if (!is_finite_vertex(&corners[i]))
            return false;
        current[i] = to_clip_space(view, &corners[i]);
    }
    for (clip_plane plane = 0; plane < CLIP_PLANES; plane++) {
        if (is_all_inside(view, current, polygon->count, plane))
            continue;
        clip_vertex *clipped = spare;
        polygon->count = clip_to_plane(view, current, polygon->count, plane, clipped);
        spare = current;
        current = clipped;
    }
    for (size_t i = 0; i < polygon->count; i++)
        polygon->vertices[i] = project_to_screen(view, &current[i]);
    return polygon->count >= 3;
}

bool clip_line(const camera_view *view, clip_vertex *a, clip_vertex *b) {
    for (clip_plane plane = 0; plane < CLIP_PLANES; plane++) {
        const bool a_inside = is_inside(view, a, plane);
        const bool b_inside = is_inside(view, b, plane);
        if (!a_inside && !b_inside)
            return false;
        if (!a_inside)
            *a = intersect(view, b, a, plane);
        if (!b_inside)
            *b = intersect(view, a, b, plane);
    }
    return true;
}

/* The determinant of the three (x, y, w) is twice the area on the screen, times the three w. Unlike the
 * area, it keeps its sign when a corner goes behind the camera. */
bool is_clockwise(const camera_view *view, const transformed_vertex corners[3]) {
    vec3 rows[3];
    for (size_t i = 0; i < 3; i++) {
        const clip_vertex vertex = to_clip_space(view, &corners[i]);
        rows[i] = (vec3){vertex.x, vertex.y, vertex.w};
    }
    return vec3_dot(rows[0], vec3_cross(rows[1], rows[2])) > 0;
}
