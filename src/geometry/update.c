/* New positions and normals for a mesh that was made from arrays. Its meshlets stay as they were cut, and
 * only their vertices and boxes are written again. */
#include "base/error.h"
#include "geometry/build.h"
#include "geometry/mesh.h"
#include "platform/float_environment.h"

/* The meshlets own their vertices. */
static float *component_of(const packed_meshlet *meshlet, size_t component) {
    return (float *)meshlet_component(meshlet, component);
}

static point point_of(const packed_meshlet *meshlet, size_t first_component, size_t vertex) {
    const float *x = meshlet_component(meshlet, first_component) + vertex;
    return (point){x[0], x[meshlet->vertex_count], x[2 * (size_t)meshlet->vertex_count]};
}

/* Vertices that began with one place and one normal are on the same side of any crease. */
typedef struct fan_key {
    point position, normal;
    uint32_t apart; /* a mesh that began collapsed has nothing else to tell its vertices by */
    uint32_t stored;
} fan_key;

static int compare_fans(const void *a, const void *b) {
    return memcmp(a, b, offsetof(fan_key, stored));
}

static void map_meshlet(vertex_map *map, const submesh *part, const packed_meshlet *meshlet, size_t first,
                        fan_key *keys) {
    for (size_t i = 0; i < meshlet->count; i++)
        for (int k = 0; k < 3; k++)
            map->sources[first + primitive_corner(meshlet->primitives[i], k)] =
                map->corners[3 * (size_t)meshlet_source_numbers(meshlet)[i] + (size_t)k];
    for (size_t i = 0; i < meshlet->vertex_count; i++)
        keys[first + i] =
            (fan_key){point_of(meshlet, 0, i), point_of(meshlet, part->component[ATTRIBUTE_NORMAL], i),
                      part->degenerate ? map->sources[first + i] + 1 : 0, (uint32_t)(first + i)};
}

static bool map_vertices(vertex_map *map, const geometry *shape) {
    size_t count = 0;
    for (size_t i = 0; i < shape->meshlet_count; i++)
        count += shape->meshlets[i].vertex_count;
    fan_key *keys = NEW_ZEROED(fan_key, count);
    uint32_t *sources = NEW_ZEROED(uint32_t, count), *fans = NEW(uint32_t, count);
    if (!keys || !sources || !fans) {
        free(keys);
        free(sources);
        free(fans);
        return false;
    }
    map->sources = sources;
    map->fans = fans;
    map->stored_count = count;
    size_t first = 0;
    for (const submesh *part = shape->parts.items; part < shape->parts.items + shape->parts.count; part++)
        for (size_t i = 0; i < part->meshlet_count; first += part->meshlets[i++].vertex_count)
            map_meshlet(map, part, &part->meshlets[i], first, keys);
    qsort(keys, count, sizeof *keys, compare_fans);
    for (size_t i = 0, head = 0; i < count; i++) {
        head = compare_fans(&keys[head], &keys[i]) ? i : head;
        fans[keys[i].stored] = keys[head].stored;
    }
    free(keys);
    return true;
}

/* Of the vertices in use. Zero times what is not finite is no number, which then stays in the sum. */
static box3 bounds_of(const vertex_map *map, const float *positions, bool *finite) {
    float low[3] = {INFINITY, INFINITY, INFINITY}, high[3] = {-INFINITY, -INFINITY, -INFINITY},
          zeros[3] = {0};
    for (size_t i = 0; i < map->stored_count; i++) {
        const float *p = &positions[3 * (size_t)map->sources[i]];
        for (size_t axis = 0; axis < 3; axis++) {
            low[axis] = min_float(p[axis], low[axis]);
            high[axis] = max_float(p[axis], high[axis]);
            zeros[axis] += 0 * p[axis];
        }
    }
    *finite = zeros[0] + zeros[1] + zeros[2] == 0;
    return (box3){vec3_from_floats(low), vec3_from_floats(high)};
}

static bool are_usable_normals(const float *normals, size_t count) {
    bool usable = true;
    for (const float *n = normals; n < normals + 3 * count; n += 3) {
        const float size = fabsf(n[0]) + fabsf(n[1]) + fabsf(n[2]);
        usable &= size > 1e-30f && size < 1e30f;
    }
    return usable;
}

static void write_positions(geometry *shape, size_t number, const uint32_t *sources, const float *positions) {
    const packed_meshlet *meshlet = &shape->meshlets[number];
    const double shrink = 1 / shape->to_source.m[0][0];
    for (size_t axis = 0; axis < 3; axis++) {
        float *to = component_of(meshlet, axis), low = INFINITY, high = -INFINITY;
        const double origin = shape->to_source.m[axis][3];
        for (size_t i = 0; i < meshlet->vertex_count; i++) {
            const float value = to[i] = (float)((positions[3 * (size_t)sources[i] + axis] - origin) * shrink);
            low = min_float(low, value);
            high = max_float(high, value);
        }
        geometry_set_box(shape, number, axis, low, high);
    }
}

/* With the arithmetic of pack.c, so that the pixels are those of a new mesh. */
static void write_normals(const packed_meshlet *meshlet, size_t component, const uint32_t *index,
                          const float *normals) {
    float *to = component_of(meshlet, component);
    const size_t count = meshlet->vertex_count;
    for (size_t i = 0; i < count; i++) {
        const point n = unit_normal(&normals[3 * (size_t)index[i]], 1);
        to[i] = n.x;
        to[count + i] = n.y;
        to[2 * count + i] = n.z;
    }
}

/* Each triangle counts by its area. */
static void sum_face_normals(const packed_meshlet *meshlet, const uint32_t *fans, float *sums) {
    for (size_t i = 0; i < meshlet->count; i++) {
        const uint32_t word = meshlet->primitives[i];
        const point a = point_of(meshlet, 0, primitive_corner(word, 0));
        const point face = point_cross(point_sub(point_of(meshlet, 0, primitive_corner(word, 1)), a),
                                       point_sub(point_of(meshlet, 0, primitive_corner(word, 2)), a));
        for (int k = 0; k < 3; k++) {
            float *sum = &sums[3 * (size_t)fans[primitive_corner(word, k)]];
            sum[0] += face.x;
            sum[1] += face.y;
            sum[2] += face.z;
        }
    }
}

/* `sums` is all zero if the normals are to be computed, and else NULL. */
static void write_vertices(geometry *shape, const vertex_map *map, const float *positions,
                           const float *normals, float *sums) {
    for (size_t i = 0, first = 0; i < shape->meshlet_count; first += shape->meshlets[i++].vertex_count) {
        write_positions(shape, i, map->sources + first, positions);
        if (sums)
            sum_face_normals(&shape->meshlets[i], map->fans + first, sums);
    }
    size_t first = 0;
    for (submesh *part = shape->parts.items; part < shape->parts.items + shape->parts.count; part++) {
        const size_t component = part->component[ATTRIBUTE_NORMAL];
        const bool turns = component && (normals || (sums && part->kind == RASTRA_TRIANGLES));
        for (size_t i = 0; i < part->meshlet_count; first += part->meshlets[i++].vertex_count)
            if (turns)
                write_normals(&part->meshlets[i], component, (normals ? map->sources : map->fans) + first,
                              normals ? normals : sums);
        part->degenerate = false;
        part->unit = shape->to_source.m[0][0];
        part->spacing = submesh_spacing(part);
        submesh_fit_bounds(part);
    }
}

/* The positions are the first of its attributes, and any normals the second. */
static void update_patch_vertices(vertex_map *map, const float *positions, const float *normals) {
    for (size_t i = 0; i < 3 * map->vertex_count; i += 3)
        vec3_to_floats(vec3_add(map->origin, vec3_from_floats(&positions[i])),
                       &map->attributes.items[0].values[i]);
    if (normals)
        memcpy(map->attributes.items[1].values, normals, 3 * map->vertex_count * sizeof *normals);
}

static const char *fault_of(const rastra_mesh *mesh, size_t vertex_count, const float *normals) {
    if (!mesh->vertex_map)
        return "only a mesh that was made from arrays can be updated";
    if (vertex_count != mesh->vertex_map->vertex_count)
        return "an update needs as many vertices as the mesh was made with";
    const geometry *shape = mesh->geometries.items[0];
    uint64_t kept = 0;
    for (size_t i = 0; i < shape->meshlet_count; i++)
        kept += shape->meshlets[i].count;
    if (kept != mesh_primitive_count(mesh))
        return "a mesh that was made with positions that are not finite cannot be updated";
    if (normals && shape->parts.count && !shape->parts.items[0].component[ATTRIBUTE_NORMAL])
        return "lines or points that were made without normals cannot be given any";
    return normals && !are_usable_normals(normals, vertex_count) ? "a normal is zero or not finite" : NULL;
}

bool rastra_mesh_update(rastra_mesh *mesh, size_t vertex_count, const float *positions, const float *normals,
                        rastra_error *error) {
    WITH_DEFAULT_FLOATS;
    if (!mesh)
        return false;
    const char *fault = fault_of(mesh, vertex_count, normals);
    if (fault)
        return FAIL(error, RASTRA_ERROR_ARGUMENT, "%s", fault);
    geometry *shape = mesh->geometries.items[0];
    vertex_map *map = mesh->vertex_map;
    if (!shape->meshlet_count)
        return true;
    if (!map->sources && !map_vertices(map, shape))
        return FAIL_MEMORY(error);
    bool finite;
    const box3 bounds = bounds_of(map, positions, &finite);
    if (!finite)
        return FAIL(error, RASTRA_ERROR_ARGUMENT, "a position is not finite");
    float *sums = normals ? NULL : NEW_ZEROED(float, 3 * map->stored_count);
    if (!normals && !sums)
        return FAIL_MEMORY(error);

    shape->to_source = storage_for(bounds);
    write_vertices(shape, map, positions, normals, sums);
    free(sums);
    if (map->patch_size)
        update_patch_vertices(map, positions, normals);
    const matrix shift = rastra_matrix_translation(map->origin);
    shape->to_source = matrix_compose(&shift, &shape->to_source);
    mesh->bounds = box3_empty();
    for (size_t i = 0; i < mesh->submeshes.count; i++) {
        submesh_instance *each = &mesh->submeshes.items[i];
        each->to_mesh = shape->to_source;
        mesh->bounds = box3_union(mesh->bounds, matrix_apply_box(&each->to_mesh, each->part->bounds));
    }
    return true;
}
