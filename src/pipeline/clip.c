/* Clipping in homogeneous space, after Sutherland and Hodgman. Only positions are clipped: varyings come from
 * the planes of the whole primitive, which hold even where it passes behind the camera (Olano and Greer). */
#include "pipeline/clip.h"

#include <stdlib.h>

enum { CLIP_PLANES = 6 };

typedef struct homogeneous {
    double x, y, w; /* x / w and y / w are subpixels from the image's centre */
    double distance;
    double along;                 /* a line's parameter */
    const screen_vertex *snapped; /* if the vertex stage placed it */
} homogeneous;

static homogeneous to_clip_space(const view *seen, const clip_vertex *vertex) {
    const double w = seen->perspective ? -vertex->eye.z : 1;
    return (homogeneous){vertex->eye.x * seen->scale[0] + w * seen->shift[0],
                         vertex->eye.y * seen->scale[1] + w * seen->shift[1],
                         w,
                         -vertex->eye.z,
                         0,
                         vertex->screen.outcode & OUT_UNPROJECTED ? NULL : &vertex->screen};
}

/* Not negative on the inner side. */
static double inside_by(const view *seen, const homogeneous *v, int plane) {
    if (plane < 2)
        return plane == 0 ? v->distance - seen->near_plane : seen->far_plane - v->distance;
    const double offset = plane < 4 ? v->x : v->y;
    return GUARD_BAND * v->w + (plane % 2 ? offset : -offset);
}

/* Always from the inner end, so that two triangles cut their shared edge at the very same point. */
static homogeneous cut_edge(const view *seen, const homogeneous *in, const homogeneous *out, int plane) {
    const double margin = inside_by(seen, in, plane), t = margin / (margin - inside_by(seen, out, plane));
    homogeneous cut = {in->x + t * (out->x - in->x),
                       in->y + t * (out->y - in->y),
                       1,
                       in->distance + t * (out->distance - in->distance),
                       in->along + t * (out->along - in->along),
                       NULL};
    if (plane < 2)
        cut.distance = plane == 0 ? seen->near_plane : seen->far_plane;
    if (seen->perspective)
        cut.w = cut.distance;
    return cut;
}

static size_t clip_to_plane(const view *seen, const homogeneous *from, size_t count, int plane,
                            homogeneous *to) {
    size_t kept = 0;
    for (size_t i = 0; i < count && kept + 2 <= MAX_POLYGON_VERTICES; i++) {
        const homogeneous *a = &from[i], *b = &from[i + 1 < count ? i + 1 : 0];
        const bool a_inside = inside_by(seen, a, plane) >= 0, b_inside = inside_by(seen, b, plane) >= 0;
        if (a_inside)
            to[kept++] = *a;
        if (a_inside != b_inside)
            to[kept++] = a_inside ? cut_edge(seen, a, b, plane) : cut_edge(seen, b, a, plane);
    }
    return kept;
}

static int32_t snap(double subpixels, int size) {
    return (int32_t)floor(clamp_double(subpixels, -GUARD_BAND, GUARD_BAND) + 0.5) + size * (SUBPIXELS / 2);
}

static screen_vertex project(const view *seen, const homogeneous *v) {
    if (v->snapped)
        return *v->snapped;
    return (screen_vertex){snap(v->x / v->w, seen->width), snap(v->y / v->w, seen->height),
                           (float)(seen->perspective ? 1 / v->w : -v->distance), 0};
}

bool clip_triangle(const view *seen, const clip_vertex corners[3], screen_polygon *polygon) {
    polygon->count = 3;
    for (size_t i = 0; i < 3; i++)
        polygon->vertices[i] = corners[i].screen;
    if (!((corners[0].screen.outcode | corners[1].screen.outcode | corners[2].screen.outcode) &
          OUT_UNPROJECTED))
        return true;

    homogeneous buffers[2][MAX_POLYGON_VERTICES];
    for (size_t i = 0; i < 3; i++) {
        if (!vec3_is_finite(corners[i].eye))
            return false;
        buffers[0][i] = to_clip_space(seen, &corners[i]);
    }
    for (int plane = 0; plane < CLIP_PLANES; plane++)
        polygon->count =
            clip_to_plane(seen, buffers[plane % 2], polygon->count, plane, buffers[1 - plane % 2]);
    for (size_t i = 0; i < polygon->count; i++)
        polygon->vertices[i] = project(seen, &buffers[0][i]);
    return polygon->count >= 3;
}

int64_t polygon_twice_area(const screen_polygon *polygon) {
    int64_t sum = 0;
    for (size_t i = 2; i < polygon->count; i++)
        sum += twice_area(&polygon->vertices[0], &polygon->vertices[i - 1], &polygon->vertices[i]);
    return sum;
}

bool is_clockwise(const view *seen, const clip_vertex corners[3]) {
    vec3 p[3];
    for (size_t i = 0; i < 3; i++) {
        const homogeneous v = to_clip_space(seen, &corners[i]);
        p[i] = (vec3){v.x, v.y, v.w};
    }
    return vec3_dot(p[0], vec3_cross(p[1], p[2])) > 0;
}

/* From (change along x, along y, value at the origin), with lengths in subpixels. */
static void store_plane(float *to, vec3 plane) {
    vec3_to_floats((vec3){plane.z, plane.x * SUBPIXELS, plane.y * SUBPIXELS}, to);
}

static void start_basis(float basis[BASIS_FIELDS], const screen_vertex *origin) {
    memset(basis, 0, BASIS_FIELDS * sizeof *basis);
    basis[BASIS_X] = (float)origin->x / SUBPIXELS;
    basis[BASIS_Y] = (float)origin->y / SUBPIXELS;
}

/* Thinner than a pixel: twice the area is less than the longer side of its box. */
static bool is_thin(const screen_polygon *polygon) {
    int longest = 0;
    for (size_t i = 0; i < polygon->count; i++) {
        const screen_vertex *a = &polygon->vertices[i], *b = &polygon->vertices[(i + 1) % polygon->count];
        longest = max_int(longest, max_int(abs(a->x - b->x), abs(a->y - b->y)));
    }
    return llabs(polygon_twice_area(polygon)) < (int64_t)longest * SUBPIXELS;
}

void basis_of_triangle(const view *seen, const clip_vertex corners[3], const screen_polygon *polygon,
                       float basis[BASIS_FIELDS]) {
    /* 1 / w is least at the far end, which therefore needs the precision of being the origin. */
    const screen_vertex *origin = polygon->vertices;
    for (const screen_vertex *v = origin + 1; v < polygon->vertices + polygon->count; v++)
        origin = v->key < origin->key ? v : origin;
    start_basis(basis, origin);
    basis[BASIS_THIN] = is_thin(polygon);

    vec3 p[3];
    for (size_t i = 0; i < 3; i++) {
        const homogeneous v = to_clip_space(seen, &corners[i]);
        p[i] = v.snapped ? (vec3){(v.snapped->x - origin->x) * v.w, (v.snapped->y - origin->y) * v.w, v.w}
                         : (vec3){v.x - (origin->x - seen->width * (SUBPIXELS / 2.0)) * v.w,
                                  v.y - (origin->y - seen->height * (SUBPIXELS / 2.0)) * v.w, v.w};
    }
    /* The rows of the inverse of the matrix of (x, y, w) are the planes of each corner's weight over w. */
    const double inverse = 1 / vec3_dot(p[0], vec3_cross(p[1], p[2]));
    const vec3 first = vec3_scale(vec3_cross(p[1], p[2]), inverse),
               second = vec3_scale(vec3_cross(p[2], p[0]), inverse),
               third = vec3_scale(vec3_cross(p[0], p[1]), inverse);
    const vec3 one = seen->perspective ? vec3_add(vec3_add(first, second), third) : (vec3){0, 0, 1};
    const double z = corners[0].eye.z;
    store_plane(&basis[BASIS_ONE], one);
    store_plane(&basis[BASIS_SECOND], second);
    store_plane(&basis[BASIS_THIRD], third);
    store_plane(&basis[BASIS_KEY],
                seen->perspective ? one
                                  : vec3_step(vec3_step(vec3_scale(one, z), second, corners[1].eye.z - z),
                                              third, corners[2].eye.z - z));
}

static bool clip_line(const view *seen, homogeneous *a, homogeneous *b) {
    for (int plane = 0; plane < CLIP_PLANES; plane++) {
        const bool a_inside = inside_by(seen, a, plane) >= 0, b_inside = inside_by(seen, b, plane) >= 0;
        if (!a_inside && !b_inside)
            return false;
        if (!a_inside)
            *a = cut_edge(seen, b, a, plane);
        if (!b_inside)
            *b = cut_edge(seen, a, b, plane);
    }
    return true;
}

static screen_vertex moved(const view *seen, screen_vertex v, double x, double y, float lift) {
    return (screen_vertex){v.x + (int32_t)floor(x + 0.5), v.y + (int32_t)floor(y + 0.5),
                           lift_key(seen, v.key, lift), 0};
}

/* A rectangle round the segment. A wide one reaches past its ends, so that joints have no gaps. */
bool outline_line(const view *seen, const clip_vertex ends[2], float width, float lift,
                  screen_polygon *polygon, float basis[BASIS_FIELDS]) {
    homogeneous from = to_clip_space(seen, &ends[0]), to = to_clip_space(seen, &ends[1]);
    to.along = 1;
    if (!vec3_is_finite(ends[0].eye) || !vec3_is_finite(ends[1].eye) || !clip_line(seen, &from, &to))
        return false;
    const screen_vertex a = project(seen, &from), b = project(seen, &to);
    const vec3 span = {b.x - a.x, b.y - a.y, 0};
    if (vec3_is_zero(span))
        return false;
    const vec3 half = vec3_scale(vec3_normalize(span), width * (SUBPIXELS / 2.0)),
               cap = vec3_scale(half, width > 1.5f ? 0.5 : 0);
    *polygon = (screen_polygon){4,
                                {moved(seen, a, half.y - cap.x, -half.x - cap.y, lift),
                                 moved(seen, b, half.y + cap.x, -half.x + cap.y, lift),
                                 moved(seen, b, -half.y + cap.x, half.x + cap.y, lift),
                                 moved(seen, a, -half.y - cap.x, half.x - cap.y, lift)}};

    /* A line shorter than its width would have its varyings extrapolated far past its ends. */
    const vec3 progress =
        vec3_length(span) < width * SUBPIXELS ? (vec3){0, 0, 0} : vec3_scale(span, 1 / vec3_dot(span, span));
    start_basis(basis, &a);
    store_plane(&basis[BASIS_KEY], vec3_step((vec3){0, 0, a.key}, progress, b.key - a.key));
    store_plane(&basis[BASIS_ONE], vec3_step((vec3){0, 0, 1 / from.w}, progress, 1 / to.w - 1 / from.w));
    store_plane(&basis[BASIS_SECOND], vec3_step((vec3){0, 0, from.along / from.w}, progress,
                                                to.along / to.w - from.along / from.w));
    return true;
}

bool outline_point(const view *seen, const clip_vertex *center, float size, float lift,
                   screen_polygon *polygon, float basis[BASIS_FIELDS]) {
    const screen_vertex at = center->screen;
    if (at.outcode & OUT_UNPROJECTED)
        return false;
    const double half = size * (SUBPIXELS / 2.0);
    polygon->count = 4;
    for (int i = 0; i < 4; i++)
        polygon->vertices[i] = moved(seen, at, i == 1 || i == 2 ? half : -half, i < 2 ? -half : half, lift);
    start_basis(basis, &at);
    basis[BASIS_KEY] = at.key;
    basis[BASIS_ONE] = seen->perspective ? at.key : 1;
    return true;
}
