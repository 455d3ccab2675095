#include "pipeline/primitives/lines.h"

#include "pipeline/primitives/clip.h"

/* Up to this width, the gap where two lines meet at an angle is too small to hold a pixel. */
#define WIDEST_WITHOUT_CAPS 1.5f

/* To the nearest subpixel. The sum is positive, so the conversion rounds it down. */
static inline screen_vertex offset_vertex(screen_vertex vertex, vec3 offset, float depth) {
    return (screen_vertex){.x = vertex.x + (int32_t)(offset.x + (GUARD_BAND + 0.5)) - GUARD_BAND,
                           .y = vertex.y + (int32_t)(offset.y + (GUARD_BAND + 0.5)) - GUARD_BAND,
                           .depth = depth};
}

/* The plane of a value that runs from one end of a line to the other, and is constant across it. */
static inline void store_ramp(float to[3], vec3 progress, double start, double rise) {
    store_plane(to, vec3_madd((vec3){0, 0, start}, progress, rise));
}

bool widen_line(const camera_view *view, const transformed_vertex ends[2], float width, float depth_bias,
                screen_polygon *rectangle, float planes[BARY_FIELDS]) {
    clip_vertex from = to_clip_space(view, &ends[0]);
    clip_vertex to = to_clip_space(view, &ends[1]);
    to.along = 1;
    const bool whole = from.snapped && to.snapped;
    if (!whole &&
        !(vec3_is_finite(ends[0].eye) && vec3_is_finite(ends[1].eye) && clip_line(view, &from, &to)))
        return false;
    const screen_vertex a = whole ? ends[0].screen : project_to_screen(view, &from);
    const screen_vertex b = whole ? ends[1].screen : project_to_screen(view, &to);
    const vec3 span = {b.x - a.x, b.y - a.y, 0};
    if (vec3_is_zero(span))
        return false;

    /* A wide line reaches a quarter of its width past each end, so that joints have no gaps. */
    const vec3 half_width = vec3_scale(vec3_normalize(span), width * (SUBPIXELS / 2.0));
    const vec3 cap = vec3_scale(half_width, width > WIDEST_WITHOUT_CAPS ? 0.5 : 0);
    const vec3 left = {half_width.y, -half_width.x, 0};
    const vec3 right = {-half_width.y, half_width.x, 0};
    const float depth_a = bias_depth(view, a.depth, depth_bias),
                depth_b = bias_depth(view, b.depth, depth_bias);
    rectangle->count = 4;
    rectangle->vertices[0] = offset_vertex(a, vec3_sub(left, cap), depth_a);
    rectangle->vertices[1] = offset_vertex(b, vec3_add(left, cap), depth_b);
    rectangle->vertices[2] = offset_vertex(b, vec3_add(right, cap), depth_b);
    rectangle->vertices[3] = offset_vertex(a, vec3_sub(right, cap), depth_a);

    /* `progress` is the plane that is 0 at a and 1 at b. A line shorter than its width stays at 0, as its
     * varyings would be extrapolated far past its ends. */
    const bool stubby = vec3_length(span) < width * SUBPIXELS;
    const vec3 progress = stubby ? (vec3){0, 0, 0} : vec3_scale(span, 1 / vec3_dot(span, span));
    barycentrics_start(planes, &a);
    store_ramp(&planes[BARY_DEPTH], progress, a.depth, b.depth - a.depth);
    store_ramp(&planes[BARY_INVERSE_W], progress, 1 / from.w, 1 / to.w - 1 / from.w);
    store_ramp(&planes[BARY_SECOND], progress, from.along / from.w, to.along / to.w - from.along / from.w);
    return true;
}
