/* The connected pieces of a submesh, and their borders. */
#include "geometry/section/cutter.h"

typedef struct vertex_facts {
    float position[3];
    uint32_t neighbours; /* the exclusive or of their scrambled numbers, which is 0 away from any border */
} vertex_facts;

typedef struct finder {
    const submesh *part;
    uint32_t *first_equal; /* by vertex: the first at its position */
    vertex_facts *vertices;
    ARRAY(uint64_t) edges; /* that may be on a border */
} finder;

static uint32_t scrambled(uint64_t number) {
    number = (number + 1) * 0x9e3779b97f4a7c15;
    return (uint32_t)((number ^ number >> 29) * 0xbf58476d1ce4e5b9 >> 32);
}

static bool merge_equal_vertices(finder *work, size_t count) {
    const size_t size = 2 * count + 1;
    uint32_t *table = NEW_ZEROED(uint32_t, size), next = 0; /* a vertex's number plus one */
    for (size_t i = 0; table && i < work->part->meshlet_count; i++)
        for (uint32_t k = 0; k < work->part->meshlets[i].vertex_count; k++, next++) {
            float *own = work->vertices[next].position;
            vec3_to_floats(vec3_add(meshlet_position(&work->part->meshlets[i], k), (vec3){0, 0, 0}), own);
            const uint32_t hash = scrambled(((uint64_t)float_bits(own[0]) << 32 | float_bits(own[1])) +
                                            scrambled(float_bits(own[2])));
            size_t slot = (size_t)((uint64_t)hash * size >> 32) % size;
            while (table[slot] && memcmp((const char *)work->vertices[table[slot] - 1].position,
                                         (const char *)own, 3 * sizeof *own) != 0)
                slot = (slot + 1) % size;
            if (!table[slot])
                table[slot] = next + 1;
            work->first_equal[next] = table[slot] - 1;
        }
    const bool ok = table;
    free(table);
    return ok;
}

/* With `parents`, it joins the ends of every edge. Without, it lists the edges between vertices of borders.
 */
static bool visit_edges(finder *work, uint32_t *parents) {
    const uint32_t *numbers = work->first_equal;
    for (const packed_meshlet *meshlet = work->part->meshlets;
         meshlet < work->part->meshlets + work->part->meshlet_count; numbers += meshlet++->vertex_count)
        for (uint32_t i = 0; i < 3 * meshlet->count; i++) {
            const uint32_t word = meshlet->primitives[i / 3];
            const uint32_t a = numbers[primitive_corner(word, (int)(i % 3))],
                           b = numbers[primitive_corner(word, (int)((i + 1) % 3))];
            if (parents) {
                unite(parents, a, b);
                work->vertices[a].neighbours ^= scrambled(b);
                work->vertices[b].neighbours ^= scrambled(a);
            } else if (a != b && work->vertices[a].neighbours && work->vertices[b].neighbours &&
                       !ARRAY_PUSH(&work->edges, a < b ? (uint64_t)a << 32 | b : (uint64_t)b << 32 | a)) {
                return false;
            }
        }
    return true;
}

static int compare_edges(const void *first, const void *second) {
    const uint64_t a = *(const uint64_t *)first, b = *(const uint64_t *)second;
    return (a > b) - (a < b);
}

static bool list_borders(finder *work, part_components *into) {
    const uint64_t *edges = work->edges.items;
    if (edges)
        qsort(work->edges.items, work->edges.count, sizeof *edges, compare_edges);
    for (size_t i = 0; edges && i < work->edges.count; i++) {
        if (i + 1 < work->edges.count && edges[i] == edges[i + 1]) {
            i++;
            continue;
        }
        const uint32_t a = (uint32_t)(edges[i] >> 32), b = (uint32_t)edges[i];
        const border_edge found = {
            {vec3_from_floats(work->vertices[a].position), vec3_from_floats(work->vertices[b].position)},
            0,
            into->of_vertex[a]};
        if (!ARRAY_PUSH(&into->borders, found))
            return false;
    }
    return true;
}

bool find_components(const submesh *part, part_components *into) {
    size_t count = 0;
    for (size_t i = 0; i < part->meshlet_count; i++)
        count += part->meshlets[i].vertex_count;
    finder work = {
        .part = part, .first_equal = NEW(uint32_t, count), .vertices = NEW_ZEROED(vertex_facts, count)};
    uint32_t *parents = into->of_vertex = NEW(uint32_t, count);
    into->vertex_count = count;
    bool ok = count < UINT32_MAX && work.first_equal && work.vertices && parents &&
              merge_equal_vertices(&work, count);
    if (ok) {
        memcpy(parents, work.first_equal, count * sizeof *parents);
        visit_edges(&work, parents);
        /* A vertex's parent comes before it, and so has its component by then. */
        for (size_t i = 0; i < count; i++)
            parents[i] = parents[i] == i ? into->count++ : parents[parents[i]];
        ok = visit_edges(&work, NULL) && list_borders(&work, into);
    }
    free(work.first_equal);
    free(work.vertices);
    free(work.edges.items);
    return ok;
}
