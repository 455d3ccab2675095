/* Barycentric planes in homogeneous coordinates, after Olano and Greer (1997). They divide by no corner's w,
 * so they hold even for a triangle that passes behind the camera. */
#include "pipeline/primitives/barycentrics.h"

#include "pipeline/primitives/clip.h"

#include <stdlib.h>

/* Twice a triangle's area is its length times its width, so this asks whether the width is under a pixel. */
static bool is_thin(const screen_polygon *polygon) {
    int length = 0;
    for (size_t i = 0; i < polygon->count; i++) {
        const screen_vertex *a = &polygon->vertices[i];
        const screen_vertex *b = &polygon->vertices[i + 1 < polygon->count ? i + 1 : 0];
        length = max_int(length, max_int(abs(a->x - b->x), abs(a->y - b->y)));
    }
    return llabs(polygon_twice_area(polygon)) < (int64_t)length * SUBPIXELS;
}

/* A plane is most precise near its origin, and 1 / w needs that most where it is least. */
static const screen_vertex *farthest_vertex(const screen_polygon *polygon) {
    const screen_vertex *farthest = &polygon->vertices[0];
    for (size_t i = 1; i < polygon->count; i++)
        if (polygon->vertices[i].depth < farthest->depth)
            farthest = &polygon->vertices[i];
    return farthest;
}

/* (X w, Y w, w), where X and Y are subpixels from the origin. A snapped corner counts where it was drawn. */
static vec3 homogeneous_from(const camera_view *view, const transformed_vertex *corner,
                             const screen_vertex *origin) {
    const clip_vertex vertex = to_clip_space(view, corner);
    const double w = vertex.w;
    if (vertex.snapped)
        return (vec3){(vertex.snapped->x - origin->x) * w, (vertex.snapped->y - origin->y) * w, w};
    const double origin_x = origin->x - view->width * (SUBPIXELS / 2.0);
    const double origin_y = origin->y - view->height * (SUBPIXELS / 2.0);
    return (vec3){vertex.x - origin_x * w, vertex.y - origin_y * w, w};
}

/* A point of the triangle is b0 p0 + b1 p1 + b2 p2 = w (X, Y, 1). So with M the matrix whose columns are the
 * corners, (b0, b1, b2) / w = M^-1 (X, Y, 1): each row of the inverse is the plane of one weight over w. By
 * Cramer's rule, a row is the cross product of the other two corners, over the determinant. */
void triangle_barycentrics(const camera_view *view, const transformed_vertex corners[3],
                           const screen_polygon *polygon, float planes[BARY_FIELDS]) {
    const screen_vertex *origin = farthest_vertex(polygon);
    const vec3 p0 = homogeneous_from(view, &corners[0], origin);
    const vec3 p1 = homogeneous_from(view, &corners[1], origin);
    const vec3 p2 = homogeneous_from(view, &corners[2], origin);

    const double inverse_determinant = 1 / vec3_dot(p0, vec3_cross(p1, p2));
    const vec3 first = vec3_scale(vec3_cross(p1, p2), inverse_determinant);
    const vec3 second = vec3_scale(vec3_cross(p2, p0), inverse_determinant);
    const vec3 third = vec3_scale(vec3_cross(p0, p1), inverse_determinant);

    /* The weights add up to 1, so their planes add up to 1 / w, which in perspective is also the depth. */
    vec3 inverse_w = vec3_add(vec3_add(first, second), third);
    vec3 depth = inverse_w;
    if (view->is_clip_space) { /* the depth is q / w */
        depth = vec3_scale(inverse_w, corners[0].q);
        depth = vec3_madd(depth, second, corners[1].q - corners[0].q);
        depth = vec3_madd(depth, third, corners[2].q - corners[0].q);
    } else if (!view->perspective) { /* w is 1, and the depth z is a varying like any other */
        const double z = corners[0].eye.z;
        inverse_w = (vec3){0, 0, 1};
        depth = vec3_scale(inverse_w, z);
        depth = vec3_madd(depth, second, corners[1].eye.z - z);
        depth = vec3_madd(depth, third, corners[2].eye.z - z);
    }

    barycentrics_start(planes, origin);
    planes[BARY_THIN] = is_thin(polygon);
    planes[BARY_LARGE] = 1;
    store_plane(&planes[BARY_DEPTH], depth);
    store_plane(&planes[BARY_INVERSE_W], inverse_w);
    store_plane(&planes[BARY_SECOND], second);
    store_plane(&planes[BARY_THIRD], third);
}
