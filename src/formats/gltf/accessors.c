#include "formats/gltf/accessors.h"

#include "base/search.h"

static size_t size_of(component_type type) {
    return type <= TYPE_UINT8 ? 1 : type <= TYPE_UINT16 ? 2 : 4;
}

static component_type get_component_type(document *doc, const json_t *object) {
    const uint64_t type =
        require_key(doc, object, "componentType") ? get_size(doc, object, "componentType", 0) : 0;
    if (type >= TYPE_INT8 && type <= TYPE_FLOAT)
        return (component_type)type;
    fail_value(doc, object, "componentType", "%llu is no type of component", (unsigned long long)type);
    return TYPE_FLOAT;
}

/* The start of `count` elements in the view that the object names. */
static const uint8_t *locate(gltf_reader *reader, const json_t *object, size_t count, size_t size,
                             size_t stride) {
    const size_t number = require_index(reader->doc, object, "bufferView", reader->all.views);
    const uint64_t offset = get_size(reader->doc, object, "byteOffset", 0);
    const uint64_t end = offset + (count ? (uint64_t)(count - 1) * stride + size : 0);
    bytes view;
    if (!read_view(reader, number, &view))
        return NULL;
    if (end <= view.size)
        return view.at + offset;
    fail_value(reader->doc, object, NULL,
               "its %zu elements end at byte %llu, but buffer view %zu has only %zu", count,
               (unsigned long long)end, number, view.size);
    return NULL;
}

static uint32_t sparse_index(const accessor *from, size_t i) {
    return little_endian(from->sparse_indices + i * size_of(from->sparse_type), size_of(from->sparse_type));
}

static bool open_sparse(gltf_reader *reader, const json_t *sparse, accessor *opened) {
    document *doc = reader->doc;
    const json_t *indices = get_object(doc, sparse, "indices"), *values = get_object(doc, sparse, "values");
    const size_t count = (size_t)get_size(doc, sparse, "count", 0),
                 size = opened->width * size_of(opened->type);
    if (!require_key(doc, sparse, "indices") || !require_key(doc, sparse, "values") ||
        !claim(reader, sparse, count, 1))
        return false;
    opened->sparse_type = get_component_type(doc, indices);
    opened->sparse_indices =
        locate(reader, indices, count, size_of(opened->sparse_type), size_of(opened->sparse_type));
    opened->sparse_values = locate(reader, values, count, size, size);
    if (!opened->sparse_indices || !opened->sparse_values)
        return false;
    opened->sparse_count = count;
    for (size_t i = 0; i < count; i++)
        if (sparse_index(opened, i) >= opened->count)
            return fail_value(doc, indices, NULL, "index %u is out of range: the accessor has %zu elements",
                              sparse_index(opened, i), opened->count);
    return true;
}

bool open_accessor(gltf_reader *reader, const json_t *object, const char *key, size_t narrowest,
                   size_t widest, accessor *opened) {
    static const size_t widths[] = {1, 2, 3, 4, 16};
    static const float units[] = {127, 255, 32767, 65535, 0x1p31f, 0x1p32f, 0};
    document *doc = reader->doc;
    const json_t *json =
        item_of(reader->all.accessors, require_index(doc, object, key, reader->all.accessors));
    *opened = (accessor){.json = json};
    if (doc->failed || !require_key(doc, json, "count"))
        return false;
    opened->count = (size_t)get_size(doc, json, "count", 0);
    opened->width = widths[get_choice(doc, json, "type", "scalar|vec2|vec3|vec4|mat4", -1)];
    opened->type = get_component_type(doc, json);
    opened->unit = get_flag(doc, json, "normalized", false) ? units[opened->type - TYPE_INT8] : 0;
    if (opened->width < narrowest || opened->width > widest)
        return fail_value(doc, object, key, "its accessor has %zu components, where %zu are needed",
                          opened->width, narrowest);
    if (opened->count >= NO_INDEX)
        return fail_value(doc, json, "count", "this is more than can be read");

    const size_t size = opened->width * size_of(opened->type);
    const json_t *view = item_of(reader->all.views, get_index(doc, json, "bufferView", reader->all.views));
    const uint64_t stride = get_size(doc, view, "byteStride", 0);
    if (stride && (stride < size || stride > 4096))
        return fail_value(doc, view, "byteStride", "this does not suit elements of %zu bytes", size);
    opened->stride = stride ? (size_t)stride : size;
    if (view)
        opened->data = locate(reader, json, opened->count, size, opened->stride);
    const json_t *sparse = get_object(doc, json, "sparse");
    return !doc->failed && (!sparse || open_sparse(reader, sparse, opened));
}

static inline float component_value(component_type type, const uint8_t *at) {
    switch (type) {
    case TYPE_INT8: return (int8_t)at[0];
    case TYPE_UINT8: return at[0];
    case TYPE_INT16: return (int16_t)little_endian(at, 2);
    case TYPE_UINT16: return (float)little_endian(at, 2);
    case TYPE_INT32: return (float)(int32_t)little_endian(at, 4);
    case TYPE_UINT32: return (float)little_endian(at, 4);
    default: {
        float value;
        memcpy(&value, at, sizeof value);
        return value;
    }
    }
}

/* The least signed value also stands for -1. */
static inline void read_element(const accessor *from, const uint8_t *element, size_t width, float *to) {
    for (size_t k = 0; k < width; k++) {
        const float value = element ? component_value(from->type, element + k * size_of(from->type)) : 0;
        to[k] = from->unit > 0 ? max_float(value / from->unit, -1) : value;
    }
}

/* Where an element comes in the selection, or NOT_FOUND. */
static size_t place_in(selection which, uint32_t number) {
    if (!which.numbers)
        return number < which.count ? number : NOT_FOUND;
    const size_t place = count_below(which.numbers, which.count, number);
    return place < which.count && which.numbers[place] == number ? place : NOT_FOUND;
}

float *read_floats(gltf_reader *reader, const accessor *from, selection which, size_t width, float fill) {
    const size_t needed = which.numbers && which.count ? which.numbers[which.count - 1] + 1u : which.count;
    if (needed > from->count)
        fail_value(reader->doc, from->json, "count", "there are %zu elements, where %zu are needed",
                   from->count, needed);
    float *values = claim(reader, from->json, which.count, width * sizeof *values)
                        ? NEW(float, which.count *width)
                        : NULL;
    if (!had_memory(reader->doc, values) || !values)
        return NULL;
    const size_t given = min_size(width, from->width);
    const bool stored_as_wanted = from->data && from->type == TYPE_FLOAT && !(from->unit > 0) &&
                                  !which.numbers && given == width && from->stride == width * sizeof *values;
    if (stored_as_wanted)
        memcpy(values, from->data, which.count * from->stride);
    for (size_t i = 0; !stored_as_wanted && i < which.count; i++) {
        const size_t number = which.numbers ? which.numbers[i] : i;
        read_element(from, from->data ? from->data + number * from->stride : NULL, given, &values[i * width]);
        for (size_t k = given; k < width; k++)
            values[i * width + k] = fill;
    }
    for (size_t i = 0; i < from->sparse_count; i++) {
        const size_t place = place_in(which, sparse_index(from, i));
        if (place != NOT_FOUND)
            read_element(from, from->sparse_values + i * from->width * size_of(from->type), given,
                         &values[place * width]);
    }
    return values;
}

float *read_sparse_floats(gltf_reader *reader, const accessor *from, selection which, size_t width,
                          uint32_t **places, size_t *count) {
    if (!claim(reader, from->json, from->sparse_count, (width + 4) * sizeof(float)))
        return NULL;
    float *values = NEW_ZEROED(float, from->sparse_count *width);
    *places = NEW(uint32_t, from->sparse_count);
    *count = 0;
    if (!had_memory(reader->doc, values && *places) || !*places) {
        free(values);
        return NULL;
    }

    for (size_t i = 0; i < from->sparse_count; i++) {
        const size_t place = place_in(which, sparse_index(from, i));
        if (place == NOT_FOUND)
            continue;
        read_element(from, from->sparse_values + i * from->width * size_of(from->type),
                     min_size(width, from->width), &values[*count * width]);
        (*places)[(*count)++] = (uint32_t)place;
    }
    return values;
}

uint32_t *read_indices(gltf_reader *reader, const accessor *from) {
    const size_t size = size_of(from->type);
    if (from->type == TYPE_FLOAT)
        fail_value(reader->doc, from->json, "componentType", "indices cannot be floats");
    uint32_t *indices =
        claim(reader, from->json, from->count, sizeof *indices) ? NEW(uint32_t, from->count) : NULL;
    if (!had_memory(reader->doc, indices) || !indices)
        return NULL;
    if (from->data && from->stride == sizeof *indices && size == sizeof *indices)
        memcpy(indices, from->data, from->count * size);
    else if (from->data && from->stride == 2 && size == 2)
        for (size_t i = 0; i < from->count; i++)
            indices[i] = little_endian(from->data + 2 * i, 2);
    else
        for (size_t i = 0; i < from->count; i++)
            indices[i] = from->data ? little_endian(from->data + i * from->stride, size) : 0;
    for (size_t i = 0; i < from->sparse_count; i++)
        indices[sparse_index(from, i)] = little_endian(from->sparse_values + i * size, size);
    return indices;
}
