/* A scan often has a few stray points or slivers far from its body, which would shrink it to a dot. */
#include "base/sort.h"
#include "geometry/build.h"

enum { SAMPLE_SIZE = 2048, FEWEST_PRIMITIVES = 100 };
/* A stray lies this many sizes of the body outside it. */
#define STRAY_DISTANCE 4
/* Strays together have at most these shares of the primitives and of the area. More are part of the model. */
#define MOST_OF_COUNT 0.01
#define MOST_OF_AREA 0.1

/* Floats sort as their bits do, once the negative ones are turned round and put first. */
static uint64_t sortable(float value) {
    const uint32_t bits = float_bits(value);
    return (uint64_t)(bits >> 31 ? ~bits : bits | 1u << 31) << 32 | bits;
}

/* The box that leaves out two per cent of a sample on each side. */
static box3 find_body(const build *work, size_t count) {
    uint64_t values[SAMPLE_SIZE], spare[SAMPLE_SIZE];
    float low[3], high[3];
    for (size_t axis = 0; axis < 3; axis++) {
        size_t taken = 0;
        for (size_t i = 0; i < SAMPLE_SIZE; i++) {
            const point p = build_corner(work, range_of_job(3 * count, SAMPLE_SIZE, i).begin);
            values[taken] = sortable((const float[]){p.x, p.y, p.z}[axis]);
            taken += vec3_is_finite(point_widen(p));
        }
        if (!taken)
            return box3_empty();
        sort_by_upper_half(values, spare, taken);
        low[axis] = float_from_bits((uint32_t)values[taken / 50]);
        high[axis] = float_from_bits((uint32_t)values[taken - 1 - taken / 50]);
    }
    return (box3){vec3_from_floats(low), vec3_from_floats(high)};
}

static bool is_outside(box3 box, vec3 p) {
    return p.x < box.min.x || p.y < box.min.y || p.z < box.min.z || p.x > box.max.x || p.y > box.max.y ||
           p.z > box.max.z;
}

bool is_stray(const build *work, size_t primitive) {
    bool outside = false;
    for (size_t i = 3 * primitive; work->has_strays && i < 3 * primitive + 3; i++)
        outside |= is_outside(work->surroundings, point_widen(build_corner(work, i)));
    return outside;
}

void find_strays(build *work, box3 bounds) {
    const size_t count = source_primitive_count(work->source);
    const box3 body = count < FEWEST_PRIMITIVES ? box3_empty() : find_body(work, count);
    const double reach = box3_is_empty(body) ? 0 : STRAY_DISTANCE * vec3_length(vec3_sub(body.max, body.min));
    work->surroundings = (box3){vec3_sub(body.min, (vec3){reach, reach, reach}),
                                vec3_add(body.max, (vec3){reach, reach, reach})};
    work->has_strays = reach > 0 && (is_outside(work->surroundings, bounds.min) ||
                                     is_outside(work->surroundings, bounds.max));
    size_t strays = 0;
    double areas[2] = {0, 0};
    for (size_t i = 0; work->has_strays && i < count; i++) {
        const vec3 face = build_face(work, i);
        strays += is_stray(work, i);
        areas[is_stray(work, i)] += vec3_is_finite(face) ? vec3_length(face) : 0;
    }
    work->has_strays &=
        (double)strays <= MOST_OF_COUNT * (double)count && areas[true] <= MOST_OF_AREA * areas[false];
    work->result->stray_count = work->has_strays ? strays : 0;
}
