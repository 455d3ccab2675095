#include "geometry/source.h"

bool source_start_run(mesh_source *source, rastra_primitive kind, uint32_t material, uint32_t smoothing) {
    const source_run next = {(uint32_t)source_primitive_count(source), material, smoothing, kind};
    if (source->runs.count) {
        const source_run *last = &source->runs.items[source->runs.count - 1];
        if (last->kind == kind && last->material == material && last->smoothing == smoothing)
            return true;
        source->runs.count -= last->first == next.first;
    }
    return ARRAY_PUSH(&source->runs, next);
}

bool source_add_value(mesh_source *source, attribute_kind kind, const float *value) {
    attribute *to = &source->attributes[kind];
    const size_t width = attribute_width(kind);
    if (!ARRAY_RESERVE(&to->values, to->values.count + width))
        return false;
    for (size_t i = 0; i < width; i++)
        to->values.items[to->values.count++] = value[i];
    return true;
}

bool source_set_vertex_value(mesh_source *source, attribute_kind kind, size_t vertex, const float *value,
                             float fill) {
    attribute *to = &source->attributes[kind];
    const size_t width = attribute_width(kind), end = (vertex + 1) * width;
    if (!ARRAY_RESERVE(&to->values, end))
        return false;
    while (to->values.count < end)
        to->values.items[to->values.count++] = fill;
    memcpy(&to->values.items[vertex * width], value, width * sizeof *value);
    to->per_vertex = true;
    return true;
}

bool source_add_primitive(mesh_source *source, uint32_t a, uint32_t b, uint32_t c) {
    if (source_primitive_count(source) >= MAX_PRIMITIVES ||
        !ARRAY_RESERVE(&source->corners, source->corners.count + 3))
        return false;
    uint32_t *to = source->corners.items + source->corners.count;
    to[0] = a;
    to[1] = b;
    to[2] = c;
    source->corners.count += 3;
    return true;
}

static inline bool add_with_attributes(mesh_source *source, const source_corner *a, const source_corner *b,
                                       const source_corner *c) {
    const size_t first = source->corners.count;
    if (!source_add_primitive(source, a->position, b->position, c->position))
        return false;
    for (attribute_kind kind = 0; kind < INDEXED_ATTRIBUTES; kind++) {
        if ((a->attribute[kind] & b->attribute[kind] & c->attribute[kind]) == NO_INDEX)
            continue;
        attribute *to = &source->attributes[kind];
        if (!ARRAY_RESERVE(&to->indices, first + 3))
            return false;
        while (to->indices.count < first)
            to->indices.items[to->indices.count++] = NO_INDEX;
        to->indices.items[first] = a->attribute[kind];
        to->indices.items[first + 1] = b->attribute[kind];
        to->indices.items[first + 2] = c->attribute[kind];
        to->indices.count = first + 3;
    }
    return true;
}

static bool mark_inner_edges(mesh_source *source, uint8_t edges) {
    const size_t count = source_primitive_count(source);
    if (!ARRAY_RESERVE(&source->inner_edges, count))
        return false;
    while (source->inner_edges.count < count)
        source->inner_edges.items[source->inner_edges.count++] = 0;
    source->inner_edges.items[count - 1] = edges;
    return true;
}

/* A fan for now, since its positions may come later in the file. triangulate.c mends the concave ones. */
static bool add_polygon(mesh_source *source, const source_corner *corners, size_t count) {
    for (size_t i = 1; i + 1 < count; i++) {
        const uint8_t inner = (i > 1 ? INNER_EDGE_01 : 0) | (i + 2 < count ? INNER_EDGE_20 : 0);
        if (!add_with_attributes(source, &corners[0], &corners[i], &corners[i + 1]) ||
            (inner && !mark_inner_edges(source, inner)))
            return false;
    }
    return true;
}

bool source_add_corners(mesh_source *source, const source_corner *corners, size_t count) {
    const rastra_primitive kind = source->runs.items[source->runs.count - 1].kind;
    if (kind == RASTRA_TRIANGLES)
        return add_polygon(source, corners, count);
    const size_t step = kind == RASTRA_LINES;
    for (size_t i = 0; i + step < count; i++)
        if (!add_with_attributes(source, &corners[i], &corners[i + step], &corners[i + step]))
            return false;
    return true;
}

/* Puts the items of `from` at `start`, with `fill` in any gap before them. */
#define APPEND_AT(to, start, fill, from)                                                       \
    (!(from)->count ||                                                                         \
     (ARRAY_RESERVE(to, (start) + (from)->count) &&                                            \
      (memset((to)->items + (to)->count, fill, ((start) - (to)->count) * sizeof *(to)->items), \
       memcpy((to)->items + (start), (from)->items, (from)->count * sizeof *(to)->items),      \
       (to)->count = (start) + (from)->count)))

bool source_append(mesh_source *source, const mesh_source *more) {
    const size_t vertices = source->positions.count, corners = source->corners.count;
    bool ok = APPEND_AT(&source->positions, vertices, 0, &more->positions) &&
              APPEND_AT(&source->corners, corners, 0, &more->corners) &&
              APPEND_AT(&source->inner_edges, corners / 3, 0, &more->inner_edges);
    for (attribute_kind kind = 0; ok && kind < ATTRIBUTE_KINDS; kind++) {
        attribute *to = &source->attributes[kind];
        const attribute *from = &more->attributes[kind];
        const size_t start = from->per_vertex ? vertices * attribute_width(kind) : to->values.count;
        /* Bytes of all ones are NO_INDEX, and as a float, no number. */
        ok = APPEND_AT(&to->values, start, 0xff, &from->values) &&
             APPEND_AT(&to->indices, corners, 0xff, &from->indices);
        to->per_vertex |= from->per_vertex;
    }
    return ok;
}

bool source_make_point_cloud(mesh_source *source, uint32_t material) {
    bool ok = source_start_run(source, RASTRA_POINTS, material, SMOOTH_NEVER);
    for (uint32_t i = 0; ok && i < source->positions.count; i++)
        ok = source_add_primitive(source, i, i, i);
    source->all_in_use = true;
    return ok;
}

void source_empty(mesh_source *source) {
    source->positions.count = source->corners.count = source->inner_edges.count = source->runs.count = 0;
    for (attribute *each = source->attributes; each < source->attributes + ATTRIBUTE_KINDS; each++) {
        each->values.count = each->indices.count = 0;
        each->per_vertex = false;
    }
}

void source_free(mesh_source *source) {
    free(source->positions.items);
    free(source->corners.items);
    for (attribute_kind kind = 0; kind < ATTRIBUTE_KINDS; kind++) {
        free(source->attributes[kind].values.items);
        free(source->attributes[kind].indices.items);
    }
    for (size_t i = 0; i < source->targets.count; i++) {
        free(source->targets.items[i].values);
        free(source->targets.items[i].vertices);
    }
    free(source->targets.items);
    free(source->influences.items);
    free(source->inner_edges.items);
    free(source->runs.items);
    *source = (mesh_source){0};
}
