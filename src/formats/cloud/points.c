#include "formats/cloud/points.h"

#include "base/invariant.h"
#include "formats/io/words.h"

#include <stdio.h>

static const char *start_of_unit(const char *name) {
    const char *bracket = strpbrk(name, "([");
    const char *last_word = name + strlen(name);
    while (last_word > name && !strchr("_ /", last_word[-1]))
        last_word--;
    return bracket ? bracket + 1 : last_word;
}

const char *unit_in_name(const char *name) {
    static const char *const symbols[] = {"nm", "\u00b5m", "mm", "cm", "m", "km", "in",
                                          "ft", "m",       "m",  "m",  "m", "ft"};
    const char *start = start_of_unit(name);
    char word[12];
    snprintf(word, sizeof word, "%.*s", (int)strcspn(start, ")]"), start);
    const int number = word_number(word, "nm|um|mm|cm|m|km|in|ft|meter|meters|metre|metres|feet");
    return number < 0 || start == name ? NULL : symbols[number];
}

double decode_number(number_form form, const uint8_t *bytes) {
    uint64_t bits = little_endian(bytes, min_size(form.size, 4));
    bits |= form.size == 8 ? (uint64_t)little_endian(bytes + 4, 4) << 32 : 0;
    INVARIANT(form.size >= 1 && form.size <= 8);
    const size_t unused_bits = 64 - 8 * form.size;
    double wide;
    memcpy(&wide, &bits, sizeof wide);
    if (form.type == 'f')
        return form.size == 8 ? wide : float_from_bits((uint32_t)bits);
    return form.type == 'u' ? (double)bits : (double)((int64_t)(bits << unused_bits) >> unused_bits);
}

int point_value_named(const char *name) {
    static const char names[POINT_SCALAR][56] = {"x|easting|east|posx|positionx|points0|pointx|xcoord",
                                                 "y|northing|north|posy|positiony|points1|pointy|ycoord",
                                                 "z|posz|positionz|points2|pointz|zcoord|elevation|height",
                                                 "nx|normalx|xnormal|normals0",
                                                 "ny|normaly|ynormal|normals1",
                                                 "nz|normalz|znormal|normals2",
                                                 "r|red|rf|colorr|colorred",
                                                 "g|green|gf|colorg|colorgreen",
                                                 "b|blue|bf|colorb|colorblue"};
    /* Only letters and digits count, up to any unit. */
    char plain[24];
    size_t length = 0;
    const char *end = unit_in_name(name) ? start_of_unit(name) : name + strlen(name);
    for (; name < end && *name != '(' && *name != '[' && length + 1 < sizeof plain; name++)
        if (is_digit(*name) || (ascii_lower(*name) >= 'a' && ascii_lower(*name) <= 'z'))
            plain[length++] = *name;
    plain[length] = '\0';
    for (int value = 0; value < POINT_SCALAR; value++)
        if (word_number(plain, names[value]) >= 0)
            return value;
    return NO_COLUMN;
}

bool add_point(const input *in, point_list *points, const double values[POINT_VALUES]) {
    mesh_source *source = &points->source;
    if (!isfinite(values[0] + values[1] + values[2]))
        return true;
    const double *n = &values[POINT_NORMAL], *c = &values[POINT_RED];
    const float normal[3] = {(float)n[0], (float)n[1], (float)n[2]};
    const float color[4] = {(float)c[0], (float)c[1], (float)c[2], MISSING_COLOR};
    float scalar[2] = {0};
    if (points->has_scalars)
        split_scalar(values[POINT_SCALAR], scalar);
    return within_triangle_limit(in, source->positions.count + 1) &&
           allocated(in->load,
                     ARRAY_PUSH(&source->positions, (vec3){values[0], values[1], values[2]}) &&
                         (!points->has_normals || source_add_value(source, ATTRIBUTE_NORMAL, normal)) &&
                         (!points->has_scalars || source_add_value(source, ATTRIBUTE_UV, scalar)) &&
                         (!points->has_colors || source_add_value(source, ATTRIBUTE_COLOR, color)));
}

bool add_chunk_of_points(const input *in, point_list *points, const chunk *ready) {
    return within_triangle_limit(in, points->source.positions.count + ready->source.positions.count) &&
           allocated(in->load, source_append(&points->source, &ready->source));
}

bool finish_points(input *in, point_list *points, rastra_mesh *mesh) {
    mesh_source *source = &points->source;
    in->line = 0;
    source->attributes[ATTRIBUTE_NORMAL].per_vertex = points->has_normals;
    source->attributes[ATTRIBUTE_COLOR].per_vertex = points->has_colors;
    source->attributes[ATTRIBUTE_UV].per_vertex = points->has_scalars;
    return normalize_colors(in, source) &&
           allocated(in->load,
                     source_make_point_cloud(source, 0) &&
                         (!points->has_colors || mesh_add_material(mesh, 0, vertex_color_material()))) &&
           finish_model(in, mesh, source);
}
