/* Ear clipping (Meisters, 1975). An ear is a convex vertex whose triangle holds no other vertex, and every
 * simple polygon has one. It gives small polygons good shapes, and does something sensible
 * with any outline. */
#include "geometry/polygon/outline.h"

/* A large outline comes here only if it crosses itself, and then no triangles are right. */
enum { TESTS_PER_VERTEX = 2000 };

/* Only a vertex that is not convex can lie inside an ear. */
typedef struct obstacle {
    double x;
    uint32_t vertex;
} obstacle;

typedef struct ear_search {
    const outline_vertex *ring;
    obstacle *obstacles; /* in order of x */
    size_t obstacle_count;
    uint64_t tests_left; /* before the rest is cut anyhow */
} ear_search;

static int compare_obstacles(const void *first, const void *second) {
    const obstacle *a = first, *b = second;
    return a->x != b->x ? (a->x > b->x) - (a->x < b->x) : (a->vertex > b->vertex) - (a->vertex < b->vertex);
}

static size_t first_obstacle_from(const ear_search *search, double x) {
    size_t low = 0;
    for (size_t high = search->obstacle_count; low < high;) {
        const size_t middle = (low + high) / 2;
        if (search->obstacles[middle].x < x)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static bool is_ear(ear_search *search, uint32_t tip) {
    const outline_vertex *ring = search->ring;
    const outline_vertex *b = &ring[tip], *a = &ring[b->before], *c = &ring[b->after];
    search->tests_left -= search->tests_left > 0;
    if (coincide(a, b) || coincide(b, c) || coincide(a, c))
        return true;
    if (turn(a, b, c) <= 0)
        return false;

    const double left = min_double(min_double(a->x, b->x), c->x);
    const double right = max_double(max_double(a->x, b->x), c->x);
    for (size_t i = first_obstacle_from(search, left);
         i < search->obstacle_count && search->obstacles[i].x <= right; i++) {
        const uint32_t vertex = search->obstacles[i].vertex;
        const outline_vertex *p = &ring[vertex];
        search->tests_left -= search->tests_left > 0;
        /* The two sides of a cut that leads to a hole share their ends. */
        if (is_cut_off(ring, vertex) || coincide(p, a) || coincide(p, b) || coincide(p, c))
            continue;
        if (turn(a, b, p) >= 0 && turn(b, c, p) >= 0 && turn(c, a, p) >= 0)
            return false;
    }
    return true;
}

bool triangulate_by_ears(outline *polygon) {
    outline_vertex *ring = polygon->vertices.items;
    const size_t count = polygon->vertices.count;
    ear_search search = {
        .ring = ring, .obstacles = NEW(obstacle, count), .tests_left = TESTS_PER_VERTEX * (uint64_t)count};
    if (!search.obstacles)
        return false;
    for (uint32_t i = 0; i < count; i++)
        if (turn_at(ring, i) <= 0)
            search.obstacles[search.obstacle_count++] = (obstacle){ring[i].x, i};
    qsort(search.obstacles, search.obstacle_count, sizeof(obstacle), compare_obstacles);

    polygon->triangles.count = 0;
    uint32_t tip = 0;
    for (size_t left = count; left >= 3; left--) {
        /* An outline that crosses itself may have no ear; after a full round, any vertex will do. */
        for (size_t tried = 0; left > 3 && tried < left && search.tests_left && !is_ear(&search, tip);
             tried++)
            tip = ring[tip].after;
        cut_off(polygon, ring, tip);
        tip = ring[ring[tip].after].after; /* stepping on avoids a fan of slivers */
    }
    free(search.obstacles);
    return true;
}
