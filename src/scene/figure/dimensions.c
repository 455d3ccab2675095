/* The overall sizes, each along an edge of the bounding box that lies on its silhouette. */
#include "pipeline/view.h"
#include "scene/figure/canvas.h"

/* In ems. */
#define STAND_OFF 1.3
#define ARROW_LENGTH 0.7

/* In pixels. A thin sheet gets its thickness, but a flat one does not get its rounding error. */
#define LEAST_SPAN 0.02

typedef struct dimension {
    vec3 ends[2];  /* of the box's edge, on the canvas */
    vec3 outwards; /* at right angles to it */
    vec3 witness;  /* the way that the lines from its ends run, as far as takes them one pixel outwards */
    double merit;
} dimension;

static vec3 unit_along(int axis) {
    return (vec3){axis == 0, axis == 1, axis == 2};
}

/* Of the four edges along the axis, `which` has a bit for each of the other two axes. */
static dimension place_dimension(const canvas *on, box3 bounds, int axis, int which) {
    const vec3 half = box3_half_size(bounds), center = box3_center(bounds),
               along = vec3_scale(unit_along(axis), vec3_dot(half, unit_along(axis)));
    vec3 middle = center, sides[2], seen_center, seen_middle;
    for (int i = 0; i < 2; i++) {
        sides[i] = vec3_scale(unit_along((axis + 1 + i) % 3), which >> i & 1 ? 1 : -1);
        middle = vec3_madd(middle, sides[i], vec3_dot(half, vec3_abs(sides[i])));
    }

    dimension made = {.merit = -INFINITY};
    if (!place_on_canvas(on, vec3_sub(middle, along), &made.ends[0]) ||
        !place_on_canvas(on, vec3_add(middle, along), &made.ends[1]) ||
        !place_on_canvas(on, center, &seen_center) || !place_on_canvas(on, middle, &seen_middle))
        return made;
    const vec3 span = vec3_sub(made.ends[1], made.ends[0]);
    if (vec3_length(span) < LEAST_SPAN)
        return made;

    made.outwards = vec3_normalize((vec3){-span.y, span.x, 0});
    const double distance = vec3_dot(made.outwards, vec3_sub(seen_middle, seen_center));
    made.witness = made.outwards = vec3_scale(
        made.outwards, distance < 0 || (distance == 0 && made.outwards.y < made.outwards.x) ? -1 : 1);
    double steepest = 0.5;
    for (int i = 0; i < 2; i++) {
        vec3 step;
        place_on_canvas(on, vec3_madd(middle, sides[i], 1e-3 * vec3_length(half)), &step);
        const vec3 way = vec3_normalize(vec3_sub(step, seen_middle));
        const double steepness = vec3_dot(way, made.outwards),
                     is_level = fabs(vec3_dot(sides[i], camera_up(&on->frame->camera))) < 0.5;
        if (steepness > 0.5 && steepness + is_level > steepest) {
            steepest = steepness + is_level;
            made.witness = vec3_scale(way, 1 / steepness);
        }
    }

    /* Below is better than above, and left than right, where a legend stands. */
    made.merit = fabs(distance) * (1 + 0.35 * made.outwards.y - 0.2 * made.outwards.x);
    return made;
}

static void draw_dimension(const canvas *on, const dimension *placed, const char *text) {
    const vec3 span = vec3_sub(placed->ends[1], placed->ends[0]), way = vec3_normalize(span);
    const bool has_room = vec3_length(span) > 3 * ARROW_LENGTH * on->em;
    vec3 tips[2];
    for (int i = 0; i < 2; i++) {
        tips[i] = vec3_madd(placed->ends[i], placed->witness, STAND_OFF * on->em);
        draw_line(on, vec3_madd(placed->ends[i], placed->witness, 0.2 * on->em),
                  vec3_madd(tips[i], placed->witness, 0.35 * on->em));
        draw_stroke(on, tips[i],
                    vec3_madd(tips[i], way, (has_room == (i == 0) ? 1 : -1) * ARROW_LENGTH * on->em), 0.3,
                    0.3 * on->em, on->ink);
    }
    draw_line(on, tips[0], tips[1]);
    draw_caption(on, vec3_scale(vec3_add(tips[0], tips[1]), 0.5), placed->outwards, text, on->ink);
}

/* Seen straight along an axis, the size along it has no direction to be drawn in. */
static bool is_seen_end_on(const canvas *on, int axis) {
    const rastra_camera *camera = &on->frame->camera;
    return fabs(vec3_dot(vec3_normalize(vec3_sub(camera->target, camera->position)), unit_along(axis))) >
           0.98;
}

void draw_dimensions(const canvas *on, box3 bounds, const char *unit) {
    enum { SIGNIFICANT = 1000 };
    for (int axis = 0; axis < 3; axis++) {
        dimension best = {.merit = -INFINITY};
        for (int which = 0; which < 4 && !is_seen_end_on(on, axis); which++) {
            const dimension each = place_dimension(on, bounds, axis, which);
            best = each.merit > best.merit ? each : best;
        }
        const double size = 2 * vec3_dot(box3_half_size(bounds), unit_along(axis));
        if (isfinite(best.merit))
            draw_dimension(on, &best, round_number(size, size / SIGNIFICANT, unit).text);
    }
}
