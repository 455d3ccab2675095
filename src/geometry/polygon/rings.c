#include "geometry/polygon/rings.h"

#include "base/invariant.h"
#include "geometry/polygon/outline.h"

static uint32_t start_of(const ring_set *figure, size_t ring) {
    return ring ? figure->ends.items[ring - 1] : 0;
}

vec3 ring_normal(const ring_set *figure, size_t ring) {
    const vec3 *points = figure->points.items, origin = points[start_of(figure, ring)];
    vec3 sum = {0, 0, 0};
    for (uint32_t i = start_of(figure, ring) + 2; i < figure->ends.items[ring]; i++)
        sum = vec3_add(sum, vec3_cross(vec3_sub(points[i - 1], origin), vec3_sub(points[i], origin)));
    return sum;
}

/* The rings from `first` up to `end`. */
static bool load_rings(outline *polygon, const ring_set *figure, size_t first, size_t end, vec3 normal) {
    const uint32_t base = start_of(figure, first), count = start_of(figure, end) - base;
    const vec3 *points = figure->points.items + base;
    polygon->most_triangles = count + 2 * (end - first) - 4;
    polygon->triangles.count = 0;
    if (!ARRAY_RESIZE(&polygon->vertices, count) ||
        !ARRAY_RESERVE(&polygon->triangles, 3 * polygon->most_triangles))
        return false;

    INVARIANT(count > 0 && polygon->vertices.items);
    double size = 0;
    for (uint32_t i = 0; i < count; i++)
        size = max_double(vec3_largest(vec3_sub(points[i], points[0])), size);
    const double shrink = 1 / power_of_two_near(size);
    for (size_t ring = first; ring < end; ring++) {
        const uint32_t low = start_of(figure, ring) - base, high = figure->ends.items[ring] - base - 1;
        for (uint32_t i = low; i <= high; i++) {
            outline_vertex *vertex = &polygon->vertices.items[i];
            *vertex = (outline_vertex){.before = i == low ? high : i - 1, .after = i == high ? low : i + 1};
            flatten_point(vertex, vec3_scale(vec3_sub(points[i], points[0]), shrink), normal);
        }
    }
    return true;
}

static bool take_triangles(ring_set *figure, const outline *polygon, uint32_t base) {
    const outline_vertex *vertices = polygon->vertices.items;
    if (!ARRAY_RESERVE(&figure->triangles, figure->triangles.count + polygon->triangles.count))
        return false;
    for (size_t i = 0; i < polygon->triangles.count; i += 3) {
        const uint32_t *found = &polygon->triangles.items[i];
        const bool is_wound_right = turn(&vertices[found[0]], &vertices[found[1]], &vertices[found[2]]) >= 0;
        for (size_t k = 0; k < 3; k++)
            figure->triangles.items[figure->triangles.count++] = base + found[is_wound_right ? k : 2 - k];
    }
    return true;
}

static bool fill_each_ring(ring_set *figure, outline *polygon, vec3 normal) {
    bool ok = true;
    for (size_t ring = 0; ok && ring < figure->ends.count; ring++)
        if (vec3_dot(ring_normal(figure, ring), normal) > 0)
            ok = load_rings(polygon, figure, ring, ring + 1, normal) && triangulate_by_ears(polygon) &&
                 take_triangles(figure, polygon, start_of(figure, ring));
    return ok;
}

bool fill_rings(ring_set *figure, vec3 normal) {
    figure->triangles.count = 0;
    bool is_finite = vec3_is_finite(normal);
    for (size_t i = 0; i < figure->points.count; i++)
        is_finite &= vec3_is_finite(figure->points.items[i]);
    if (!figure->ends.count || !is_finite)
        return true;

    outline polygon = {0};
    const sweep_result result = load_rings(&polygon, figure, 0, figure->ends.count, normal)
                                    ? triangulate_rings_by_sweep(&polygon)
                                    : SWEEP_OUT_OF_MEMORY;
    const bool ok = result == SWEEP_TANGLED ? fill_each_ring(figure, &polygon, normal)
                                            : result == SWEEP_DONE && take_triangles(figure, &polygon, 0);
    free(polygon.vertices.items);
    free(polygon.triangles.items);
    return ok;
}

void ring_set_free(ring_set *figure) {
    free(figure->points.items);
    free(figure->ends.items);
    free(figure->triangles.items);
}
