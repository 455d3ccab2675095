/* What a mesh keeps of the arrays that it was made from. */
#include "geometry/mesh.h"

float *vertex_map_add(vertex_map *map, const char *name, size_t width) {
    const named_attribute made = {memory_copy_text(name, strlen(name)), width,
                                  memory_allocate(map->vertex_count, width * sizeof(float))};
    if (made.name && made.values && ARRAY_PUSH(&map->attributes, made))
        return made.values;

    free(made.name);
    free(made.values);
    return NULL;
}

/* The later of two with one name counts. */
const named_attribute *vertex_map_find(const vertex_map *map, const char *name) {
    for (size_t i = map ? map->attributes.count : 0; i-- > 0;)
        if (!strcmp(map->attributes.items[i].name, name))
            return &map->attributes.items[i];
    return NULL;
}

static bool keep_patch_vertices(vertex_map *map, const mesh_source *source) {
    static const char *const names[INDEXED_ATTRIBUTES] = {"normal", "uv", "uv2", "color"};
    float *positions = vertex_map_add(map, "position", 3);
    for (size_t i = 0; positions && i < map->vertex_count; i++)
        vec3_to_floats(source->positions.items[i], &positions[3 * i]);

    for (attribute_kind kind = 0; positions && kind < INDEXED_ATTRIBUTES; kind++) {
        const attribute *given = &source->attributes[kind];
        if (!given->values.count)
            continue;
        float *values = vertex_map_add(map, names[kind], attribute_width(kind));
        if (!values)
            return false;
        memcpy(values, given->values.items, given->values.count * sizeof *values);
    }
    return positions;
}

bool mesh_keep_corners(rastra_mesh *mesh, const mesh_source *source, vec3 origin, size_t patch_size) {
    vertex_map *map = mesh->vertex_map = NEW(vertex_map, 1);
    if (!map)
        return false;
    *map = (vertex_map){.vertex_count = source->positions.count,
                        .origin = origin,
                        .corners = NEW(uint32_t, source->corners.count),
                        .patch_size = patch_size};
    if (!map->corners)
        return false;

    if (source->corners.count)
        memcpy(map->corners, source->corners.items, source->corners.count * sizeof *map->corners);
    return !patch_size || keep_patch_vertices(map, source);
}

void vertex_map_free(vertex_map *map) {
    if (!map)
        return;
    for (size_t i = 0; i < map->attributes.count; i++) {
        free(map->attributes.items[i].name);
        free(map->attributes.items[i].values);
    }
    free(map->attributes.items);
    free(map->corners);
    free(map->sources);
    free(map->fans);
    free(map);
}
