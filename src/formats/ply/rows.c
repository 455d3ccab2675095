/* One row of a PLY file: its values, as text or in either byte order, and what they add to the model. */
#include "formats/io/words.h"
#include "formats/ply/reader.h"

static const char *name_of(ply_kind kind) {
    return kind == PLY_VERTEX ? "vertex" : kind == PLY_FACE ? "face" : "element";
}

static bool fail_cut_short(const ply_reader *ply) {
    return FAIL_INPUT(ply->in, "the file ends in %s %llu of %llu; it may have been cut short",
                      name_of(ply->element->kind), (unsigned long long)ply->row + 1,
                      (unsigned long long)ply->element->count);
}

static bool read_text_value(ply_reader *ply, double *value) {
    while (!ply->rest_of_line || !*(ply->rest_of_line = skip_blanks(ply->rest_of_line))) {
        ply->rest_of_line = input_line(ply->in, PLAIN_LINES);
        if (!ply->rest_of_line)
            return fail_cut_short(ply);
    }
    return next_number(&ply->rest_of_line, value) ||
           FAIL_INPUT(ply->in, "'%.40s' is not a number", next_word(&ply->rest_of_line));
}

static inline bool read_value(ply_reader *ply, ply_type type, double *value) {
    if (ply->header.encoding == PLY_TEXT)
        return read_text_value(ply, value);
    const size_t size = ply_size_of(type);
    const uint8_t *bytes = input_take(ply->in, size);
    if (!bytes)
        return fail_cut_short(ply);
    uint64_t bits = size == 4   ? little_endian(bytes, 4)
                    : size == 8 ? little_endian(bytes, 4) | (uint64_t)little_endian(bytes + 4, 4) << 32
                                : little_endian(bytes, size);
    if (ply->header.encoding == PLY_BIG_ENDIAN)
        bits = __builtin_bswap64(bits) >> (64 - 8 * size);
    switch (type) {
    case PLY_FLOAT: *value = float_from_bits((uint32_t)bits); break;
    case PLY_DOUBLE: memcpy(value, &bits, sizeof bits); break;
    case PLY_INT8: *value = (int8_t)bits; break;
    case PLY_INT16: *value = (int16_t)bits; break;
    case PLY_INT32: *value = (int32_t)bits; break;
    default: *value = (double)(int64_t)bits;
    }
    return true;
}

static bool read_list(ply_reader *ply, const ply_property *property) {
    number_list *list = property->role == PLY_INDICES      ? &ply->indices
                        : property->role == PLY_CORNER_UVS ? &ply->corner_uvs
                                                           : NULL;
    double length = 0, value = 0;
    if (!read_value(ply, property->length_type, &length))
        return false;
    if (!(length >= 0 && length <= (double)ply->in->size))
        return FAIL_INPUT(ply->in, "%s %llu has a list of length %g", name_of(ply->element->kind),
                          (unsigned long long)ply->row + 1, length);
    if (list)
        list->count = 0;
    for (size_t left = (size_t)length; left > 0; left--)
        if (!read_value(ply, property->type, &value) ||
            (list && !allocated(ply->in->load, ARRAY_PUSH(list, value))))
            return false;
    return true;
}

static bool read_values(ply_reader *ply) {
    for (size_t i = 0; i < ply->element->property_count; i++) {
        const ply_property *each = &ply->header.properties.items[ply->element->first_property + i];
        /* Some writers declare a property and then leave it out. */
        const bool wanted =
            each->role != PLY_UNUSED && (each->role < PLY_INDICES || ply->element->kind != PLY_VERTEX);
        if (!wanted && ply->rest_of_line && !*skip_blanks(ply->rest_of_line))
            continue;
        if (!(each->length_type == PLY_NO_LIST ? read_value(ply, each->type, &ply->value[each->role])
                                               : read_list(ply, each)))
            return false;
    }
    /* A row may run over several lines, but always starts a new one. */
    ply->rest_of_line = NULL;
    return true;
}

bool ply_read_numbers(ply_reader *ply, const uint8_t *places, double *values) {
    for (size_t i = 0; i < ply->element->property_count; i++) {
        const ply_property *each = &ply->header.properties.items[ply->element->first_property + i];
        if (!(each->length_type == PLY_NO_LIST ? read_value(ply, each->type, &values[places[i]])
                                               : read_list(ply, each)))
            return false;
    }
    ply->rest_of_line = NULL;
    return true;
}

static bool add_values(ply_reader *ply, attribute_kind kind, const double *values) {
    float narrow[4];
    for (size_t i = 0; i < attribute_width(kind); i++)
        narrow[i] = (float)values[i];
    return source_add_value(&ply->source, kind, narrow);
}

static void take_scalar(ply_reader *ply) {
    float uv[2];
    if (!ply_has(ply->element, PLY_SCALAR))
        return;
    split_scalar(ply->value[PLY_SCALAR], uv);
    ply->value[PLY_U] = uv[0];
    ply->value[PLY_V] = uv[1];
}

static bool add_vertex(ply_reader *ply) {
    const ply_element *element = ply->element;
    double *v = ply->value;
    const bool colored = ply_has(element, PLY_RED) && !ply->has_face_colors;
    const bool mapped = (ply_has(element, PLY_U) || ply_has(element, PLY_SCALAR)) &&
                        !ply->source.attributes[ATTRIBUTE_UV].indices.count;
    take_scalar(ply);
    ply->source.attributes[ATTRIBUTE_NORMAL].per_vertex = true;
    ply->source.attributes[ATTRIBUTE_UV].per_vertex |= mapped;
    ply->source.attributes[ATTRIBUTE_COLOR].per_vertex |= colored;
    return allocated(ply->in->load,
                     ARRAY_PUSH(&ply->source.positions, (vec3){v[PLY_X], v[PLY_Y], v[PLY_Z]}) &&
                         (!ply_has(element, PLY_NX) || add_values(ply, ATTRIBUTE_NORMAL, &v[PLY_NX])) &&
                         (!mapped || add_values(ply, ATTRIBUTE_UV, &v[PLY_U])) &&
                         (!colored || add_values(ply, ATTRIBUTE_COLOR, &v[PLY_RED])));
}

/* Adds a value for corners to point to, in place of the vertices' own. */
static bool add_corner_value(ply_reader *ply, attribute_kind kind, const double *values, uint32_t *index) {
    ply->source.attributes[kind].per_vertex = false;
    *index = (uint32_t)source_value_count(&ply->source, kind);
    return add_values(ply, kind, values);
}

static bool add_element(ply_reader *ply, rastra_primitive kind, const double *indices, size_t count) {
    uint32_t color = NO_INDEX, scalar = NO_INDEX;
    take_scalar(ply);
    bool ok = ARRAY_RESERVE(&ply->corners, count) &&
              (!ply_has(ply->element, PLY_SCALAR) ||
               add_corner_value(ply, ATTRIBUTE_UV, &ply->value[PLY_U], &scalar)) &&
              (!ply->has_face_colors || !ply_has(ply->element, PLY_RED) ||
               add_corner_value(ply, ATTRIBUTE_COLOR, &ply->value[PLY_RED], &color));
    for (size_t i = 0; ok && i < count; i++) {
        if (!(indices[i] >= 0 && indices[i] < (double)ply->header.vertex_count))
            return FAIL_INPUT(ply->in, "%s %llu has the index %.10g, but there are %llu vertices",
                              name_of(ply->element->kind), (unsigned long long)ply->row + 1, indices[i],
                              (unsigned long long)ply->header.vertex_count);
        source_corner *made = &ply->corners.items[i];
        *made = corner_at((uint32_t)indices[i]);
        made->attribute[ATTRIBUTE_COLOR] = color;
        made->attribute[ATTRIBUTE_UV] = scalar;
        ok = ply->corner_uvs.count != 2 * count ||
             add_corner_value(ply, ATTRIBUTE_UV, &ply->corner_uvs.items[2 * i],
                              &made->attribute[ATTRIBUTE_UV]);
    }
    const uint32_t material = (uint32_t)clamp_double(
        ply->value[PLY_TEXTURE_NUMBER], 0, (double)max_size(ply->header.texture_files.count, 1) - 1);
    return allocated(ply->in->load, ok && source_start_run(&ply->source, kind, material, SMOOTH_BY_ANGLE) &&
                                        source_add_corners(&ply->source, ply->corners.items, count)) &&
           within_triangle_limit(ply->in, source_primitive_count(&ply->source));
}

/* An index of -1 starts a new strip. */
static bool add_strips(ply_reader *ply) {
    const double *at = ply->indices.items;
    for (size_t i = 0, length = 0; i < ply->indices.count; i++) {
        length = at[i] < 0 ? 0 : length + 1;
        if (length >= 3 &&
            !add_element(ply, RASTRA_TRIANGLES,
                         (const double[]){at[i - 1 - length % 2], at[i - 2 + length % 2], at[i]}, 3))
            return false;
    }
    return true;
}

static bool add_row(ply_reader *ply) {
    const size_t count = ply->indices.count;
    switch (ply->element->kind) {
    case PLY_VERTEX: return add_vertex(ply);
    case PLY_FACE:
        return add_element(ply,
                           count == 1   ? RASTRA_POINTS
                           : count == 2 ? RASTRA_LINES
                                        : RASTRA_TRIANGLES,
                           ply->indices.items, count);
    case PLY_STRIPS: return add_strips(ply);
    case PLY_EDGE:
        return !ply_has(ply->element, PLY_TO) || add_element(ply, RASTRA_LINES, &ply->value[PLY_FROM], 2);
    default: return true;
    }
}

bool ply_read_row(ply_reader *ply) {
    return read_values(ply) && add_row(ply);
}
