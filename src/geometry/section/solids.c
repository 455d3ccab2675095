#include "base/name_table.h"
#include "geometry/section/cutter.h"

#include <stdatomic.h>
#include <stdio.h>

/* Of a mesh's size: how far apart rounding may leave the borders of two submeshes. */
#define BORDER_TOLERANCE 2e-6

typedef struct shell {
    double volume; /* six times it; negative if the triangles face inwards */
    box3 bounds;
    uint32_t instance, solid;
    bool is_open;
} shell;

typedef struct solid_finder {
    const rastra_mesh *mesh;
    ARRAY(part_components) parts;
    ARRAY(size_t) part_numbers;     /* by submesh instance; NOT_FOUND unless it has triangles */
    ARRAY(size_t) first_components; /* likewise, with the total at the end */
    ARRAY(border_edge) borders;     /* in the mesh's space */
    uint32_t *parents;              /* by component of each instance */
    shell *shells;                  /* the same; those that stand for their sets count */
    uint32_t solid_count;
} solid_finder;

/* Instances of one submesh share its components. */
static bool find_parts(solid_finder *work) {
    name_table known = {0};
    size_t total = 0;
    bool ok = ARRAY_PUSH(&work->first_components, 0);
    for (size_t i = 0; ok && i < work->mesh->submeshes.count; i++) {
        const submesh *part = work->mesh->submeshes.items[i].part;
        char key[24];
        snprintf(key, sizeof key, "%p", (const void *)part);
        size_t number = name_table_find(&known, key);
        if (number == NOT_FOUND && part->kind == RASTRA_TRIANGLES) {
            number = work->parts.count;
            ok = name_table_set(&known, key, number) && ARRAY_PUSH(&work->parts, (part_components){0}) &&
                 find_components(part, &work->parts.items[number]);
        }
        total += ok && number < work->parts.count ? work->parts.items[number].count : 0;
        ok = ok && total < UINT32_MAX && ARRAY_PUSH(&work->part_numbers, number) &&
             ARRAY_PUSH(&work->first_components, total);
    }
    name_table_free(&known);
    return ok;
}

static const part_components *part_of(const solid_finder *work, size_t instance) {
    const size_t number = work->part_numbers.items[instance];
    return number < work->parts.count ? &work->parts.items[number] : NULL;
}

static bool place_borders(solid_finder *work) {
    for (size_t i = 0; i < work->mesh->submeshes.count; i++) {
        const part_components *part = part_of(work, i);
        for (size_t k = 0; part && k < part->borders.count; k++) {
            border_edge edge = part->borders.items[k];
            for (size_t end = 0; end < 2; end++)
                edge.ends[end] = rastra_matrix_apply(&work->mesh->submeshes.items[i].to_mesh, edge.ends[end]);
            edge.key = sorting_key(vec3_add(edge.ends[0], edge.ends[1])) / 2;
            edge.component += (uint32_t)work->first_components.items[i];
            if (isfinite(edge.key) && !ARRAY_PUSH(&work->borders, edge))
                return false;
        }
    }
    return true;
}

static int compare_borders(const void *first, const void *second) {
    const border_edge *a = first, *b = second;
    return a->key != b->key ? (a->key > b->key) - (a->key < b->key)
                            : (a->component > b->component) - (a->component < b->component);
}

static bool are_one_edge(const border_edge *a, const border_edge *b, double tolerance) {
    const bool is_turned = vec3_largest(vec3_sub(a->ends[0], b->ends[0])) > tolerance;
    return vec3_largest(vec3_sub(a->ends[0], b->ends[is_turned])) <= tolerance &&
           vec3_largest(vec3_sub(a->ends[1], b->ends[!is_turned])) <= tolerance;
}

/* An edge that has found its match is marked as of no component. */
static void join_borders(solid_finder *work) {
    enum { MOST_TRIED = 256 };
    const double tolerance = BORDER_TOLERANCE * vec3_largest(box3_half_size(work->mesh->bounds));
    border_edge *edges = work->borders.items;
    const size_t count = edges ? work->borders.count : 0;
    if (count)
        qsort(edges, count, sizeof *edges, compare_borders);
    for (size_t i = 0; i < count; i++) {
        for (size_t k = i + 1; edges[i].component != NO_SOLID && k < min_size(count, i + MOST_TRIED) &&
                               edges[k].key - edges[i].key <= 2 * tolerance;
             k++)
            if (edges[k].component != NO_SOLID && are_one_edge(&edges[i], &edges[k], tolerance)) {
                unite(work->parents, edges[i].component, edges[k].component);
                edges[i].component = edges[k].component = NO_SOLID;
            }
    }
    for (size_t i = 0; i < count; i++)
        if (edges[i].component != NO_SOLID &&
            vec3_largest(vec3_sub(edges[i].ends[0], edges[i].ends[1])) > tolerance)
            work->shells[set_of(work->parents, edges[i].component)].is_open = true;
}

/* The volume is the sum over the tetrahedra between each triangle and the mesh's middle. */
static void measure_shells(solid_finder *work, size_t number) {
    const submesh_instance *instance = &work->mesh->submeshes.items[number];
    const uint32_t *components = part_of(work, number)->of_vertex;
    const vec3 middle = box3_center(work->mesh->bounds);
    const double sign = matrix_determinant(&instance->to_mesh) < 0 ? -1 : 1;
    for (size_t i = 0; i < instance->part->meshlet_count;
         components += instance->part->meshlets[i++].vertex_count) {
        const packed_meshlet *meshlet = &instance->part->meshlets[i];
        vec3 points[MESHLET_VERTICES];
        for (uint32_t k = 0; k < meshlet->vertex_count; k++)
            points[k] =
                vec3_sub(rastra_matrix_apply(&instance->to_mesh, meshlet_position(meshlet, k)), middle);
        for (uint32_t k = 0; k < meshlet->count; k++) {
            const uint32_t word = meshlet->primitives[k], first = primitive_corner(word, 0);
            const vec3 a = points[first], b = points[primitive_corner(word, 1)],
                       c = points[primitive_corner(word, 2)];
            shell *own = &work->shells[set_of(work->parents, (uint32_t)work->first_components.items[number] +
                                                                 components[first])];
            own->volume += sign * vec3_dot(a, vec3_cross(b, c));
            own->bounds = box3_include(box3_include(box3_include(own->bounds, a), b), c);
            own->instance = instance->number;
            own->is_open &= !instance->part->is_solid;
        }
    }
}

static bool is_closed_shell(const solid_finder *work, size_t component) {
    return work->parents[component] == component && !work->shells[component].is_open &&
           fabs(work->shells[component].volume) > 0;
}

static bool lies_within(box3 inner, box3 outer) {
    const box3 both = box3_union(inner, outer);
    return vec3_is_zero(vec3_sub(both.min, outer.min)) && vec3_is_zero(vec3_sub(both.max, outer.max));
}

/* A shell that faces the other way from the largest is a hollow of the smallest that it lies within. */
static void group_shells(solid_finder *work, size_t count, uint32_t *outer_shells) {
    shell *shells = work->shells;
    double largest = 0;
    for (size_t i = 0; i < count; i++)
        if (is_closed_shell(work, i) && fabs(shells[i].volume) > fabs(largest))
            largest = shells[i].volume;
    for (uint32_t i = 0; i < count; i++)
        if (is_closed_shell(work, i) && (shells[i].volume > 0) == (largest > 0)) {
            outer_shells[work->solid_count] = i;
            shells[i].solid = work->solid_count++;
        }

    const uint32_t outer_count = work->solid_count;
    for (uint32_t i = 0; i < count; i++) {
        if (!is_closed_shell(work, i) || shells[i].solid != NO_SOLID)
            continue;
        const shell *around = NULL;
        for (uint32_t k = 0; k < outer_count; k++) {
            const shell *each = &shells[outer_shells[k]];
            if (lies_within(shells[i].bounds, each->bounds) &&
                (!around || fabs(each->volume) < fabs(around->volume)))
                around = each;
        }
        if (!around)
            outer_shells[work->solid_count] = i;
        shells[i].solid = around ? around->solid : work->solid_count++;
    }
}

/* One block: the map, the solid of each component, the instance of each solid, and the component of each
 * vertex. */
static solid_map *make_map(solid_finder *work, size_t count) {
    size_t words = 2 * count;
    for (size_t i = 0; i < work->parts.count; i++)
        words += work->parts.items[i].vertex_count;
    const size_t instances = work->mesh->submeshes.count;
    solid_map *map = calloc(1, sizeof *map + instances * sizeof(instance_solids) + words * sizeof(uint32_t));
    if (!map)
        return NULL;

    uint32_t *solids = (uint32_t *)&map->instances[instances], *owners = solids + count,
             *next = owners + count;
    group_shells(work, count, owners);
    for (uint32_t i = 0; i < work->solid_count; i++)
        owners[i] = work->shells[owners[i]].instance;
    for (uint32_t i = 0; i < count; i++)
        solids[i] = work->shells[set_of(work->parents, i)].solid;
    map->instance_of_solid = owners;
    map->solid_count = work->solid_count;

    for (size_t i = 0; i < work->parts.count; next += work->parts.items[i++].vertex_count) {
        part_components *part = &work->parts.items[i];
        memcpy(next, part->of_vertex, part->vertex_count * sizeof *next);
        part->in_map = next;
    }
    for (size_t i = 0; i < instances; i++)
        if (part_of(work, i) && work->solid_count)
            map->instances[i] =
                (instance_solids){part_of(work, i)->in_map, solids + work->first_components.items[i]};
    return map;
}

static solid_map *find_solids(solid_finder *work) {
    if (!find_parts(work) || !place_borders(work))
        return NULL;
    const size_t count = work->first_components.items[work->mesh->submeshes.count];
    work->parents = NEW(uint32_t, count + 1);
    work->shells = NEW(shell, count + 1);
    if (!work->parents || !work->shells)
        return NULL;

    for (uint32_t i = 0; i < count; i++) {
        work->parents[i] = i;
        work->shells[i] = (shell){.bounds = box3_empty(), .solid = NO_SOLID};
    }
    join_borders(work);
    for (size_t i = 0; i < work->mesh->submeshes.count; i++)
        if (part_of(work, i))
            measure_shells(work, i);
    return make_map(work, count);
}

const solid_map *solids_of(const rastra_mesh *mesh) {
    _Atomic(solid_map *) *kept = (_Atomic(solid_map *) *)&mesh->solids;
    solid_map *known = atomic_load(kept);
    if (known)
        return known;

    solid_finder work = {.mesh = mesh};
    solid_map *found = find_solids(&work);
    for (size_t i = 0; i < work.parts.count; i++) {
        free(work.parts.items[i].of_vertex);
        free(work.parts.items[i].borders.items);
    }
    void *const arrays[] = {work.parts.items,
                            work.part_numbers.items,
                            work.first_components.items,
                            work.borders.items,
                            work.parents,
                            work.shells};
    for (size_t i = 0; i < COUNT_OF(arrays); i++)
        free(arrays[i]);

    if (!found || atomic_compare_exchange_strong(kept, &known, found))
        return found;
    free(found); /* another thread was quicker */
    return known;
}
