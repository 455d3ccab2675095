/* The ASPRS's LAS, versions 1.0 to 1.4, with point formats 0 to 10. */
#include "formats/cloud/cloud.h"
#include "formats/cloud/points.h"

#include <stdio.h>

enum {
    HEADER_SIZE = 227,
    HEADER_SIZE_1_4 = 375,
    FIRST_EXTENDED_FORMAT = 6,
    RECORD_HEADER_SIZE = 54,
    EXTRA_FIELD_SIZE = 192
};

/* By point format. 0 stands for none. */
static const uint8_t record_sizes[] = {20, 28, 26, 34, 57, 63, 30, 36, 38, 59, 67};
static const uint8_t color_offsets[] = {0, 0, 20, 28, 0, 28, 0, 30, 30, 0, 30};
static const uint8_t time_offsets[] = {0, 20, 0, 20, 20, 20, 22, 22, 22, 22, 22};

typedef struct las_field {
    size_t offset;
    number_form form;
    unsigned shift, mask; /* if it is only some bits of a byte */
    double scale, bias;
} las_field;

typedef struct las_reader {
    input *in;
    rastra_mesh *mesh;
    size_t format, record_size;
    uint64_t point_count;
    las_field position[3], scalar;
    point_list points;
} las_reader;

static double value_of(const las_field *field, const uint8_t *record) {
    if (field->mask)
        return record[field->offset] >> field->shift & field->mask;
    return decode_number(field->form, record + field->offset) * field->scale + field->bias;
}

static bool offer_field(las_reader *las, const char *name, las_field field) {
    bool chosen = false;
    if (field.offset && field.offset + field.form.size <= las->record_size &&
        !offer_scalars(las->in, las->mesh, name, &chosen))
        return false;
    if (chosen)
        las->scalar = field;
    las->points.has_scalars |= chosen;
    return true;
}

static bool offer_standard_fields(las_reader *las) {
    /* In the formats up to 5, and in the later ones. */
    static const struct {
        const char *name;
        las_field fields[2];
    } standard[] = {{"intensity", {{12, {'u', 2}, 0, 0, 1, 0}, {12, {'u', 2}, 0, 0, 1, 0}}},
                    {"classification", {{15, {'u', 1}, 0, 31, 1, 0}, {16, {'u', 1}, 0, 0, 1, 0}}},
                    {"return_number", {{14, {'u', 1}, 0, 7, 1, 0}, {14, {'u', 1}, 0, 15, 1, 0}}},
                    {"number_of_returns", {{14, {'u', 1}, 3, 7, 1, 0}, {14, {'u', 1}, 4, 15, 1, 0}}},
                    {"scan_angle", {{16, {'i', 1}, 0, 0, 1, 0}, {18, {'i', 2}, 0, 0, 0.006, 0}}},
                    {"user_data", {{17, {'u', 1}, 0, 0, 1, 0}, {17, {'u', 1}, 0, 0, 1, 0}}},
                    {"point_source_id", {{18, {'u', 2}, 0, 0, 1, 0}, {20, {'u', 2}, 0, 0, 1, 0}}}};
    for (size_t i = 0; i < COUNT_OF(standard); i++)
        if (!offer_field(las, standard[i].name, standard[i].fields[las->format >= FIRST_EXTENDED_FORMAT]))
            return false;
    return offer_field(las, "gps_time", (las_field){time_offsets[las->format], {'f', 8}, 0, 0, 1, 0});
}

/* Each description has its type at 2, flags at 3, its name at 4, its scale at 112 and its offset at 136. */
static bool offer_extra_fields(las_reader *las, const uint8_t *descriptions, size_t size) {
    static const number_form forms[] = {{'u', 1}, {'i', 1}, {'u', 2}, {'i', 2}, {'u', 4},
                                        {'i', 4}, {'u', 8}, {'i', 8}, {'f', 4}, {'f', 8}};
    size_t offset = record_sizes[las->format];
    for (size_t i = 0; i + EXTRA_FIELD_SIZE <= size; i += EXTRA_FIELD_SIZE) {
        const uint8_t *at = descriptions + i;
        if (!at[2]) { /* so many bytes of no stated meaning */
            offset += at[3];
            continue;
        }
        char name[33];
        snprintf(name, sizeof name, "%.32s", (const char *)at + 4);
        const las_field field = {offset,
                                 forms[(at[2] - 1) % 10],
                                 0,
                                 0,
                                 at[3] & 8 ? decode_number(forms[9], at + 112) : 1,
                                 at[3] & 16 ? decode_number(forms[9], at + 136) : 0};
        if (!offer_field(las, name, field))
            return false;
        offset += field.form.size * (1 + (at[2] - 1u) / 10);
    }
    return true;
}

static bool read_variable_records(las_reader *las, const uint8_t *head, size_t size) {
    enum { EXTRA_BYTES = 4 };
    size_t at = little_endian(head + 94, 2);
    for (uint32_t left = little_endian(head + 100, 4); left > 0 && at + RECORD_HEADER_SIZE <= size; left--) {
        const uint8_t *record = head + at;
        const size_t length = min_size(little_endian(record + 20, 2), size - at - RECORD_HEADER_SIZE);
        if (!memcmp(record + 2, "LASF_Spec", 10) && little_endian(record + 18, 2) == EXTRA_BYTES &&
            !offer_extra_fields(las, record + RECORD_HEADER_SIZE, length))
            return false;
        at += RECORD_HEADER_SIZE + length;
    }
    return true;
}

static bool read_header(las_reader *las) {
    input *in = las->in;
    const size_t size = input_fetch(in, HEADER_SIZE) ? little_endian((const uint8_t *)in->at + 96, 4) : 0;
    const uint8_t *head = size >= HEADER_SIZE ? input_take(in, size) : NULL;
    if (!head || memcmp(head, "LASF", 4) != 0)
        return FAIL_INPUT(in, "this is not a whole LAS file");
    if (head[104] >> 6)
        return FAIL_AT(in->load->error, RASTRA_ERROR_UNSUPPORTED, in->name, 0,
                       "this is a LAZ point cloud, which is not read; unpack it to LAS, with laszip or PDAL");

    las->format = head[104];
    las->record_size = little_endian(head + 105, 2);
    if (las->format >= COUNT_OF(record_sizes) || las->record_size < record_sizes[las->format])
        return FAIL_INPUT(in, "there is no point format %zu of %zu bytes", las->format, las->record_size);
    las->point_count = little_endian(head + 107, 4);
    if (!las->point_count && head[25] >= 4 && size >= HEADER_SIZE_1_4)
        las->point_count = little_endian(head + 247, 4) | (uint64_t)little_endian(head + 251, 4) << 32;
    for (size_t i = 0; i < 3; i++)
        las->position[i] = (las_field){4 * i,
                                       {'i', 4},
                                       0,
                                       0,
                                       decode_number((number_form){'f', 8}, head + 131 + 8 * i),
                                       decode_number((number_form){'f', 8}, head + 155 + 8 * i)};

    if (las->point_count > input_remaining(in) / las->record_size)
        return FAIL_INPUT(in, "the file ends after %llu of %llu points; it may have been cut short",
                          (unsigned long long)(input_remaining(in) / las->record_size),
                          (unsigned long long)las->point_count);
    return within_triangle_limit(in, las->point_count) && offer_standard_fields(las) &&
           read_variable_records(las, head, size);
}

static bool read_points(las_reader *las) {
    const size_t color = color_offsets[las->format];
    bool any_color = false;
    las->points.has_colors = color;
    for (uint64_t i = 0; i < las->point_count; i++) {
        const uint8_t *record = input_take(las->in, las->record_size);
        if (!record)
            return false;
        double values[POINT_VALUES] = {[POINT_SCALAR] =
                                           las->points.has_scalars ? value_of(&las->scalar, record) : 0};
        for (size_t k = 0; k < 3; k++) {
            values[POINT_X + k] = value_of(&las->position[k], record);
            values[POINT_RED + k] = color ? little_endian(record + color + 2 * k, 2) : 0;
            any_color |= values[POINT_RED + k] > 0;
        }
        if (!add_point(las->in, &las->points, values))
            return false;
    }

    /* A scan that was never coloured is black throughout. */
    las->points.has_colors = any_color;
    if (!any_color)
        ARRAY_FREE(&las->points.source.attributes[ATTRIBUTE_COLOR].values);
    return true;
}

bool read_las(input *in, rastra_mesh *mesh) {
    las_reader las = {.in = in, .mesh = mesh};
    const bool ok = read_header(&las) && read_points(&las) && finish_points(in, &las.points, mesh);
    source_free(&las.points.source);
    return ok;
}
