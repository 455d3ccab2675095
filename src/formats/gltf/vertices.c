/* A primitive's attributes, joints and morph targets: sections 3.7.2 and 3.7.3. */
#include "formats/gltf/primitive.h"

#include <stdio.h>

enum { ATTRIBUTE_NAME_SIZE = 32, MOST_JOINTS = 65536 };

bool open_attribute(primitive_reader *work, const char *name, size_t narrowest, size_t widest,
                    accessor *opened) {
    return open_accessor(work->file, work->attributes, name, narrowest, widest, opened) &&
           redirect_to_draco(work->file, work->json, work->draco, name, opened);
}

static bool read_positions(primitive_reader *work, const accessor *from) {
    float *values = read_floats(work->file, from, work->vertices, 3, 0);
    const bool ok =
        values && had_memory(work->doc, ARRAY_RESIZE(&work->source.positions, work->vertices.count));
    for (size_t i = 0; ok && i < work->vertices.count; i++)
        work->source.positions.items[i] = vec3_from_floats(&values[3 * i]);
    free(values);
    return ok;
}

static bool holds_coordinates(attribute_kind kind) {
    return kind != MORPH_POSITIONS && attribute_width(kind) == 2;
}

static bool read_offsets(primitive_reader *work, const char *name, attribute_kind kind) {
    const json_t *targets = get_objects(work->doc, work->json, "targets");
    const size_t width = kind == MORPH_POSITIONS ? 3 : attribute_width(kind);
    for (uint32_t number = 0; number < json_array_size(targets); number++) {
        accessor from;
        if (!has_key(item_of(targets, number), name))
            continue;
        if (!open_accessor(work->file, item_of(targets, number), name, min_size(width, 3), 4, &from))
            return false;
        if (!from.data && !from.sparse_count)
            continue;

        morph_offsets read = {.number = number, .kind = kind, .count = work->vertices.count};
        read.values = from.data ? read_floats(work->file, &from, work->vertices, width, 0)
                                : read_sparse_floats(work->file, &from, work->vertices, width, &read.vertices,
                                                     &read.count);
        for (size_t i = 0; read.values && holds_coordinates(kind) && i < read.count; i++)
            read.values[2 * i + 1] = -read.values[2 * i + 1];
        if (!read.values || !ARRAY_PUSH(&work->source.targets, read)) {
            free(read.values);
            free(read.vertices);
            return had_memory(work->doc, false);
        }
    }
    return !work->doc->failed;
}

static bool read_attribute(primitive_reader *work, const char *name, attribute_kind kind) {
    const size_t width = attribute_width(kind);
    accessor from;
    if (!has_key(work->attributes, name))
        return true;
    if (!open_attribute(work, name, min_size(width, 3), 4, &from))
        return false;
    if (kind == ATTRIBUTE_COLOR && from.unit == 0 && (from.type == TYPE_UINT8 || from.type == TYPE_UINT16))
        from.unit = from.type == TYPE_UINT8 ? 255 : 65535; /* the exporter left out "normalized" */
    attribute *to = &work->source.attributes[kind];
    to->values.items = read_floats(work->file, &from, work->vertices, width, 1);
    if (!to->values.items)
        return false;
    to->values.count = to->values.capacity = work->vertices.count * width;
    to->per_vertex = true;
    for (size_t i = 0; holds_coordinates(kind) && i < work->vertices.count; i++)
        to->values.items[2 * i + 1] = 1 - to->values.items[2 * i + 1];
    return read_offsets(work, name, kind);
}

/* The first set is read even if no map needs it, for a shader or another material. */
static bool read_coordinates(primitive_reader *work) {
    for (size_t slot = 0; slot < UV_SETS; slot++) {
        const uint64_t planned = work->coordinates.sets[slot];
        char name[ATTRIBUTE_NAME_SIZE];
        snprintf(name, sizeof name, "TEXCOORD_%llu", planned ? (unsigned long long)planned - 1 : 0);
        if (planned && !has_key(work->attributes, name) &&
            !warn_value(work->doc, work->attributes, name,
                        "this is missing, so a texture shows as one colour"))
            return false;
        if ((planned || slot == 0) && !read_attribute(work, name, attribute_of_uv_set(slot)))
            return false;
    }
    return true;
}

static float *read_four(primitive_reader *work, const char *semantic, size_t set) {
    char name[ATTRIBUTE_NAME_SIZE];
    snprintf(name, sizeof name, "%s_%zu", semantic, set);
    accessor from;
    if (!open_attribute(work, name, 1, 4, &from))
        return NULL;
    from.unit = strcmp(semantic, "JOINTS") ? from.unit : 0;
    return read_floats(work->file, &from, work->vertices, 4, 0);
}

static bool has_joint_set(const primitive_reader *work, size_t set) {
    char joints[ATTRIBUTE_NAME_SIZE], weights[ATTRIBUTE_NAME_SIZE];
    snprintf(joints, sizeof joints, "JOINTS_%zu", set);
    snprintf(weights, sizeof weights, "WEIGHTS_%zu", set);
    return has_key(work->attributes, joints) && has_key(work->attributes, weights);
}

static bool read_influences(primitive_reader *work) {
    mesh_source *to = &work->source;
    size_t sets = 0;
    while (has_joint_set(work, sets))
        sets++;
    to->influences_per_vertex = 4 * sets;
    bool ok = claim(work->file, work->attributes, work->vertices.count, 4 * sets * sizeof(joint_weight)) &&
              had_memory(work->doc, ARRAY_RESIZE(&to->influences, work->vertices.count * 4 * sets));
    for (size_t set = 0; ok && set < sets; set++) {
        float *joints = read_four(work, "JOINTS", set), *weights = read_four(work, "WEIGHTS", set);
        ok = joints && weights;
        for (size_t i = 0; ok && i < 4 * work->vertices.count; i++)
            to->influences.items[(i / 4 * sets + set) * 4 + i % 4] =
                (joint_weight){(uint32_t)clamp_double(joints[i], 0, MOST_JOINTS), weights[i]};
        free(joints);
        free(weights);
    }
    return ok;
}

/* Without normals a primitive is flat, unless a crease angle was asked for. Its tangents are then ignored. */
bool read_vertices(primitive_reader *work, const accessor *positions) {
    const bool has_normals = has_key(work->attributes, "NORMAL");
    work->source.faceted = !has_normals && work->file->load->options.crease_angle == 0;
    return read_positions(work, positions) && read_offsets(work, "POSITION", MORPH_POSITIONS) &&
           read_attribute(work, "NORMAL", ATTRIBUTE_NORMAL) &&
           (!has_normals || !work->wants_tangents || read_attribute(work, "TANGENT", ATTRIBUTE_TANGENT)) &&
           read_coordinates(work) && read_attribute(work, "COLOR_0", ATTRIBUTE_COLOR) &&
           read_influences(work);
}
