/* Ear clipping, in the plane that the polygon faces. */
#include "geometry/triangulate.h"

typedef struct ring_vertex {
    double x, y;
    uint32_t before, after;
    bool clipped;
    source_corner original;
} ring_vertex;

/* Only a vertex that is not convex can lie inside an ear. */
typedef struct obstacle {
    double x;
    uint32_t vertex;
} obstacle;

typedef struct polygon {
    ARRAY(ring_vertex) ring;
    ARRAY(obstacle) obstacles; /* in order of x */
    uint64_t tests_left;       /* tests left before a tangled outline is cut anyhow */
} polygon;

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

/* Positive for a turn to the left. */
static double turn(const ring_vertex *a, const ring_vertex *b, const ring_vertex *c) {
    return (b->x - a->x) * (c->y - a->y) - (b->y - a->y) * (c->x - a->x);
}

static double turn_at(const polygon *shape, uint32_t i) {
    const ring_vertex *ring = shape->ring.items;
    return turn(&ring[ring[i].before], &ring[i], &ring[ring[i].after]);
}

static int compare_obstacles(const void *first, const void *second) {
    const obstacle *a = first, *b = second;
    return a->x != b->x ? (a->x > b->x) - (a->x < b->x) : (a->vertex > b->vertex) - (a->vertex < b->vertex);
}

/* Dropping the normal's largest axis keeps collinear points exactly so. */
static void flatten(ring_vertex *to, vec3 p, vec3 normal) {
    const double largest = vec3_largest(normal);
    const vec3 turned = fabs(normal.x) == largest   ? (vec3){p.y, p.z, normal.x}
                        : fabs(normal.y) == largest ? (vec3){p.z, p.x, normal.y}
                                                    : (vec3){p.x, p.y, normal.z};
    to->x = turned.z > 0 ? turned.x : -turned.x;
    to->y = turned.y;
}

static bool load_polygon(polygon *shape, const mesh_source *source, size_t first, uint32_t count, vec3 normal,
                         double size) {
    if (!ARRAY_RESIZE(&shape->ring, count) || !ARRAY_RESERVE(&shape->obstacles, count))
        return false;
    const vec3 origin = fan_position(source, first, 0, count);
    for (uint32_t i = 0; i < count; i++) {
        const size_t at = fan_corner(first, i, count);
        ring_vertex *vertex = &shape->ring.items[i];
        *vertex = (ring_vertex){.before = (i + count - 1) % count,
                                .after = (i + 1) % count,
                                .original.position = source->corners.items[at]};
        for (attribute_kind kind = 0; kind < ATTRIBUTE_KINDS; kind++)
            vertex->original.attribute[kind] = source_index(source, kind, at);
        flatten(
            vertex,
            vec3_scale(vec3_sub(fan_position(source, first, i, count), origin), 1 / power_of_two_near(size)),
            normal);
    }
    shape->obstacles.count = 0;
    for (uint32_t i = 0; i < count; i++)
        if (turn_at(shape, i) <= 0)
            shape->obstacles.items[shape->obstacles.count++] = (obstacle){shape->ring.items[i].x, i};
    qsort(shape->obstacles.items, shape->obstacles.count, sizeof(obstacle), compare_obstacles);
    shape->tests_left = 20000 * (uint64_t)count;
    return true;
}

static size_t first_obstacle_from(const polygon *shape, double x) {
    size_t low = 0;
    for (size_t high = shape->obstacles.count; low < high;) {
        const size_t middle = (low + high) / 2;
        if (shape->obstacles.items[middle].x < x)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static bool coincide(const ring_vertex *a, const ring_vertex *b) {
    return a->x == b->x && a->y == b->y;
}

static bool is_ear(polygon *shape, uint32_t tip) {
    const ring_vertex *ring = shape->ring.items, *b = &ring[tip], *a = &ring[b->before], *c = &ring[b->after];
    shape->tests_left -= shape->tests_left > 0;
    if (coincide(a, b) || coincide(b, c) || coincide(a, c))
        return true;
    if (turn(a, b, c) <= 0)
        return false;
    const double right = max_double(max_double(a->x, b->x), c->x);
    for (size_t i = first_obstacle_from(shape, min_double(min_double(a->x, b->x), c->x));
         i < shape->obstacles.count && shape->obstacles.items[i].x <= right; i++) {
        const ring_vertex *p = &ring[shape->obstacles.items[i].vertex];
        shape->tests_left -= shape->tests_left > 0;
        /* The two sides of a cut that leads to a hole share their ends. */
        if (p->clipped || coincide(p, a) || coincide(p, b) || coincide(p, c))
            continue;
        if (turn(a, b, p) >= 0 && turn(b, c, p) >= 0 && turn(c, a, p) >= 0)
            return false;
    }
    return true;
}

static void write_ear(mesh_source *source, size_t triangle, const polygon *shape, uint32_t tip) {
    const ring_vertex *ring = shape->ring.items;
    const uint32_t vertices[3] = {ring[tip].before, tip, ring[tip].after};
    uint8_t inner = 0;
    for (size_t i = 0; i < 3; i++) {
        const source_corner *from = &ring[vertices[i]].original;
        source->corners.items[3 * triangle + i] = from->position;
        for (attribute_kind kind = 0; kind < ATTRIBUTE_KINDS; kind++)
            if (3 * triangle + i < source->attributes[kind].indices.count)
                source->attributes[kind].indices.items[3 * triangle + i] = from->attribute[kind];
        if ((vertices[i] + 1) % shape->ring.count != vertices[(i + 1) % 3])
            inner |= (uint8_t)(1 << i);
    }
    source->inner_edges.items[triangle] = inner;
}

static void clip_ears(mesh_source *source, size_t triangle, polygon *shape) {
    ring_vertex *ring = shape->ring.items;
    uint32_t tip = 0;
    for (size_t left = shape->ring.count; left >= 3; left--) {
        /* An outline that crosses itself may have no ear; after a full round, any vertex will do. */
        for (size_t tried = 0; left > 3 && tried < left && shape->tests_left && !is_ear(shape, tip); tried++)
            tip = ring[tip].after;
        write_ear(source, triangle++, shape, tip);
        ring[tip].clipped = true;
        ring[ring[tip].before].after = ring[tip].after;
        ring[ring[tip].after].before = ring[tip].before;
        tip = ring[ring[tip].after].after; /* stepping on avoids a fan of slivers */
    }
}

bool triangulate_concave_polygons(mesh_source *source) {
    polygon shape = {0};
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
        ok = load_polygon(&shape, source, first, count, normal, size);
        if (ok)
            clip_ears(source, first, &shape);
    }
    free(shape.ring.items);
    free(shape.obstacles.items);
    return ok;
}
