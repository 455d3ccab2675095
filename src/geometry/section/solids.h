/* Which triangles of a mesh enclose something.
 *
 * A component is a connected piece of one submesh. Components that meet along their borders make a shell,
 * which is closed if no border is left over. A solid is a closed shell, with those of its hollows. */
#ifndef GEOMETRY_SECTION_SOLIDS_H
#define GEOMETRY_SECTION_SOLIDS_H

#include "geometry/mesh.h"

#define NO_SOLID UINT32_MAX

typedef struct instance_solids {
    const uint32_t
        *component_of_vertex; /* for the vertices of its meshlets in turn; NULL unless it has triangles */
    const uint32_t *solid_of_component;
} instance_solids;

typedef struct solid_map {
    const uint32_t *instance_of_solid;
    uint32_t solid_count;
    instance_solids instances[]; /* as the mesh's submeshes */
} solid_map;

/* They are found on the first call, from any thread, and stay with the mesh. NULL if memory ran out. */
const solid_map *solids_of(const rastra_mesh *mesh);

/* Points that are near each other have keys at least as near, and no grid makes many equal. */
static inline double sorting_key(vec3 point) {
    return vec3_dot(point, (vec3){0.4472135955, 0.5773502692, 0.6831300511});
}

/* Union and find, with path halving. The least member stands for a set. */
static inline uint32_t set_of(uint32_t *parents, uint32_t member) {
    while (parents[member] != member) {
        parents[member] = parents[parents[member]];
        member = parents[member];
    }
    return member;
}

static inline void unite(uint32_t *parents, uint32_t a, uint32_t b) {
    a = set_of(parents, a);
    b = set_of(parents, b);
    parents[a < b ? b : a] = a < b ? a : b;
}

/* components.c */
typedef struct border_edge {
    vec3 ends[2];
    double key;
    uint32_t component;
} border_edge;

typedef struct part_components {
    uint32_t *of_vertex;
    const uint32_t *in_map; /* the copy of that */
    size_t vertex_count;
    uint32_t count;
    ARRAY(border_edge) borders; /* the edges with an odd number of triangles */
} part_components;

/* Fills a zeroed one, whose arrays the caller frees. False if memory ran out. */
bool find_components(const submesh *part, part_components *into);

#endif
