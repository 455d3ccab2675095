/* From a primitive's indices and mode to points, lines or triangles: section 3.7.2.1. */
#include "base/sort.h"
#include "formats/gltf/primitive.h"
#include "formats/model/support.h"

typedef enum topology {
    POINTS,
    LINES,
    LINE_LOOP,
    LINE_STRIP,
    TRIANGLES,
    TRIANGLE_STRIP,
    TRIANGLE_FAN
} topology;

static uint32_t *indices_in_order(primitive_reader *work, size_t count) {
    uint32_t *indices = claim(work->file, work->json, count, sizeof *indices) ? NEW(uint32_t, count) : NULL;
    for (size_t i = 0; indices && i < count; i++)
        indices[i] = (uint32_t)i;
    had_memory(work->doc, indices);
    return indices;
}

static uint32_t *read_checked_indices(primitive_reader *work, size_t vertex_count, size_t *count) {
    accessor from = {0};
    *count = vertex_count;
    if (!work->draco.at &&
        get_index(work->doc, work->json, "indices", work->file->all.accessors) == NOT_FOUND)
        return indices_in_order(work, vertex_count);
    if (!(work->draco.at ? redirect_to_draco(work->file, work->json, work->draco, NULL, &from)
                         : open_accessor(work->file, work->json, "indices", 1, 1, &from)))
        return NULL;
    if (work->draco.at && !from.count)
        return indices_in_order(work, vertex_count);
    *count = from.count;
    uint32_t *indices = read_indices(work->file, &from), highest = 0;
    for (size_t i = 0; indices && i < from.count; i++)
        highest = indices[i] > highest ? indices[i] : highest;
    if (!indices || !from.count || highest < vertex_count)
        return indices;
    fail_value(work->doc, work->json, "indices", "index %u is out of range: there are %zu vertices", highest,
               vertex_count);
    free(indices);
    return NULL;
}

/* Some exporters give a thousand primitives one array of vertices. Each then takes only those
 * that it uses. */
static bool renumber_vertices(primitive_reader *work, uint32_t *indices, size_t count) {
    uint64_t *uses = NEW(uint64_t, 2 * count);
    uint32_t *numbers = work->vertex_numbers = NEW(uint32_t, count);
    size_t used = 0;
    if (uses && numbers) {
        for (size_t i = 0; i < count; i++)
            uses[i] = (uint64_t)indices[i] << 32 | i;
        sort_by_upper_half(uses, uses + count, count);
        for (size_t i = 0; i < count; i++) {
            if (!used || numbers[used - 1] != uses[i] >> 32)
                numbers[used++] = (uint32_t)(uses[i] >> 32);
            indices[(uint32_t)uses[i]] = (uint32_t)used - 1;
        }
    }
    work->vertices = (selection){used, numbers};
    const bool ok = had_memory(work->doc, uses && numbers);
    free(uses);
    return ok;
}

static size_t primitive_count(topology mode, size_t vertices) {
    switch (mode) {
    case POINTS: return vertices;
    case LINES: return vertices / 2;
    case LINE_LOOP: return vertices < 2 ? 0 : vertices;
    case LINE_STRIP: return vertices < 2 ? 0 : vertices - 1;
    case TRIANGLES: return vertices / 3;
    default: return vertices < 3 ? 0 : vertices - 2;
    }
}

static bool add_primitive(mesh_source *to, topology mode, const uint32_t *v, size_t vertices, size_t i) {
    switch (mode) {
    case POINTS: return source_add_primitive(to, v[i], v[i], v[i]);
    case LINES: return source_add_primitive(to, v[2 * i], v[2 * i + 1], v[2 * i + 1]);
    case TRIANGLE_STRIP: return source_add_primitive(to, v[i], v[i + 1 + i % 2], v[i + 2 - i % 2]);
    case TRIANGLE_FAN: return source_add_primitive(to, v[i + 1], v[i + 2], v[0]);
    default: return source_add_primitive(to, v[i], v[(i + 1) % vertices], v[(i + 1) % vertices]);
    }
}

bool read_topology(primitive_reader *work, size_t vertex_count, uint32_t material_slot) {
    mesh_source *to = &work->source;
    const uint64_t number = get_size(work->doc, work->json, "mode", TRIANGLES);
    if (number > TRIANGLE_FAN)
        return fail_value(work->doc, work->json, "mode", "this must be from 0 to 6");
    const topology mode = work->draco.at && number > TRIANGLES ? TRIANGLES : (topology)number;
    const rastra_primitive kind = mode == POINTS     ? RASTRA_POINTS
                                  : mode < TRIANGLES ? RASTRA_LINES
                                                     : RASTRA_TRIANGLES;
    size_t count;
    uint32_t *indices = read_checked_indices(work, vertex_count, &count);
    const size_t primitives = primitive_count(mode, count);
    work->vertices = (selection){.count = vertex_count};
    bool ok = indices && !work->doc->failed &&
              went_well(work->doc, within_triangle_limit(work->doc->in, primitives)) &&
              (count >= vertex_count || renumber_vertices(work, indices, count)) &&
              had_memory(work->doc, source_start_run(to, kind, material_slot, SMOOTH_BY_ANGLE));
    if (ok && mode == TRIANGLES) {
        to->corners.items = indices;
        to->corners.count = to->corners.capacity = 3 * primitives;
        return true;
    }
    for (size_t i = 0; ok && i < primitives; i++)
        ok = had_memory(work->doc, add_primitive(to, mode, indices, count, i));
    free(indices);
    return ok;
}
