#include "geometry/polygon/triangulate.h"

#include "geometry/polygon/outline.h"

enum { MOST_CORNERS_FOR_EARS = 64 };

/* The polygon in hand. */
typedef struct triangulator {
    outline polygon;
    ARRAY(source_corner) corners; /* of its vertices */
} triangulator;

/* Where vertex i of a polygon of `count` stands among the corners of its fan. */
static size_t fan_corner(size_t first_triangle, size_t i, size_t count) {
    return 3 * first_triangle + (i == 0 ? 0 : i + 1 < count ? 3 * i - 2 : 3 * i - 4);
}

static vec3 fan_position(const mesh_source *source, size_t first_triangle, size_t i, size_t count) {
    return source->positions.items[source->corners.items[fan_corner(first_triangle, i, count)]];
}

/* Returns the polygon's normal if some triangle of its fan faces the other way, else zero. */
static vec3 normal_if_concave(const mesh_source *source, size_t first, size_t count, double *size) {
    const vec3 origin = fan_position(source, first, 0, count);
    *size = 0;
    for (size_t i = 1; i < count; i++)
        *size = max_double(vec3_largest(vec3_sub(fan_position(source, first, i, count), origin)), *size);
    vec3 normal = {0, 0, 0};
    const double shrink = 1 / *size;
    for (int pass = 0; pass < 2; pass++) {
        vec3 spoke = vec3_scale(vec3_sub(fan_position(source, first, 1, count), origin), shrink);
        for (size_t i = 2; i < count; i++) {
            const vec3 next = vec3_scale(vec3_sub(fan_position(source, first, i, count), origin), shrink);
            if (pass == 0)
                normal = vec3_add(normal, vec3_cross(spoke, next));
            else if (vec3_dot(normal, vec3_cross(spoke, next)) < 0)
                return normal;
            spoke = next;
        }
    }
    return (vec3){0, 0, 0};
}

static bool load_polygon(triangulator *work, const mesh_source *source, size_t first, uint32_t count,
                         vec3 normal, double size) {
    if (!ARRAY_RESIZE(&work->polygon.vertices, count) || !ARRAY_RESIZE(&work->corners, count) ||
        !ARRAY_RESERVE(&work->polygon.triangles, 3 * (size_t)count))
        return false;
    work->polygon.most_triangles = count - 2;
    const vec3 origin = fan_position(source, first, 0, count);
    const double shrink = 1 / power_of_two_near(size);
    for (uint32_t i = 0; i < count; i++) {
        const size_t at = fan_corner(first, i, count);
        work->corners.items[i].position = source->corners.items[at];
        for (attribute_kind kind = 0; kind < INDEXED_ATTRIBUTES; kind++)
            work->corners.items[i].attribute[kind] = source_index(source, kind, at);
        outline_vertex *vertex = &work->polygon.vertices.items[i];
        *vertex = (outline_vertex){.before = (i + count - 1) % count, .after = (i + 1) % count};
        flatten_point(vertex, vec3_scale(vec3_sub(fan_position(source, first, i, count), origin), shrink),
                      normal);
    }
    return true;
}

static bool triangulate(outline *polygon) {
    if (polygon->vertices.count <= MOST_CORNERS_FOR_EARS)
        return triangulate_by_ears(polygon);
    const sweep_result result = triangulate_by_sweep(polygon);
    return result == SWEEP_TANGLED ? triangulate_by_ears(polygon) : result == SWEEP_DONE;
}

/* Three vertices that are met in order on the way round the polygon are wound as it is. */
static void write_triangle(mesh_source *source, size_t triangle, const triangulator *work,
                           const uint32_t found[3]) {
    const bool in_order = (found[0] < found[1]) + (found[1] < found[2]) + (found[2] < found[0]) == 2;
    const uint32_t vertices[3] = {found[0], found[in_order ? 1 : 2], found[in_order ? 2 : 1]};
    uint8_t inner = 0;
    for (size_t i = 0; i < 3; i++) {
        const source_corner *corner = &work->corners.items[vertices[i]];
        source->corners.items[3 * triangle + i] = corner->position;
        for (attribute_kind kind = 0; kind < INDEXED_ATTRIBUTES; kind++)
            if (3 * triangle + i < source->attributes[kind].indices.count)
                source->attributes[kind].indices.items[3 * triangle + i] = corner->attribute[kind];
        if ((vertices[i] + 1) % work->corners.count != vertices[(i + 1) % 3])
            inner |= (uint8_t)(1 << i);
    }
    source->inner_edges.items[triangle] = inner;
}

bool triangulate_concave_polygons(mesh_source *source) {
    if (source->triangulated)
        return true;

    triangulator work = {0};
    bool ok = true;
    for (size_t first = 0, last = 0; ok && first < source->inner_edges.count; first = ++last) {
        while (source->inner_edges.items[last] & INNER_EDGE_20)
            last++;
        if (last == first)
            continue;
        const uint32_t count = (uint32_t)(last - first + 3);
        double size;
        const vec3 normal = normal_if_concave(source, first, count, &size);
        if (vec3_is_zero(normal) || !vec3_is_finite(normal))
            continue;
        ok = load_polygon(&work, source, first, count, normal, size) && triangulate(&work.polygon);
        for (size_t i = 0; ok && i < work.polygon.triangles.count / 3; i++)
            write_triangle(source, first + i, &work, &work.polygon.triangles.items[3 * i]);
    }
    free(work.polygon.vertices.items);
    free(work.polygon.triangles.items);
    free(work.corners.items);
    return ok;
}
