/* Geomview's Object File Format: the keyword [ST][C][N][4][n]OFF, the counts, the vertices,
 * then the faces. */
#include "formats/off/off.h"

#include "formats/io/words.h"

typedef struct off_reader {
    input *in;
    char *text; /* the rest of the line */
    mesh_source source;
    ARRAY(source_corner) corners;
    bool has_normals, has_uvs, homogeneous, has_face_colors, warned_of_color_map;
    size_t dimensions;
} off_reader;

static bool at_line_end(off_reader *off) {
    off->text = skip_blanks(off->text);
    return !*off->text || *off->text == '#';
}

static bool skip_empty_lines(off_reader *off) {
    while (!off->text || at_line_end(off))
        if (!(off->text = input_line(off->in, PLAIN_LINES)))
            return FAIL_INPUT(off->in, "the file ends too soon; it may have been cut short");
    return true;
}

static bool read_numbers(off_reader *off, double *values, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (!skip_empty_lines(off) ||
            !(next_number(&off->text, &values[i]) ||
              FAIL_INPUT(off->in, "'%.40s' is not a number", next_word(&off->text))))
            return false;
    return true;
}

static bool read_count(off_reader *off, const char *of_what, size_t *count) {
    double value = 0;
    if (!read_numbers(off, &value, 1))
        return false;
    if (!(value >= 0 && value <= (double)off->in->size))
        return FAIL_INPUT(off->in, "this file cannot hold %.10g %s; it may have been cut short", value,
                          of_what);
    *count = (size_t)value;
    return true;
}

/* The keyword may be missing, and ModelNet's files have no blank after it. */
static bool read_keyword(off_reader *off) {
    off->dimensions = 3;
    if (!skip_empty_lines(off))
        return false;
    const char *prefix = off->text;
    const size_t length = strspn(prefix, "STCN4nstc");
    if (ascii_lower(prefix[length]) != 'o' || strspn(prefix + length + 1, "Ff") != 2)
        return true;
    off->text += length + 3;
    /* A small n before capitals announces a dimension, and not normals. */
    const bool has_dimension = length && prefix[length - 1] == 'n' && prefix[length] == 'O';
    off->has_uvs = ascii_lower(prefix[0]) == 's';
    off->has_normals = memchr(prefix, prefix[length] == 'O' ? 'N' : 'n', length);
    off->homogeneous = memchr(prefix, '4', length);
    if (!at_line_end(off) && ascii_lower(*off->text) == 'b')
        return FAIL_AT(off->in->load->error, RASTRA_ERROR_UNSUPPORTED, off->in->name, off->in->line,
                       "binary OFF is not read; save it as text");
    return !has_dimension || (read_count(off, "dimensions", &off->dimensions) &&
                              ((off->dimensions >= 2 && off->dimensions <= 3) ||
                               FAIL_INPUT(off->in, "only 2 or 3 dimensions can be drawn")));
}

static bool add_color(off_reader *off, const double *values, size_t count) {
    float color[4];
    for (size_t i = 0; i < 4; i++)
        color[i] = count >= 3 && i < count ? (float)values[i] : MISSING_COLOR;
    return source_add_value(&off->source, ATTRIBUTE_COLOR, color);
}

static bool read_vertex(off_reader *off, bool *colored) {
    double p[4] = {0}, n[3] = {0}, weight = 1, rest[6];
    if (!read_numbers(off, p, off->dimensions) || !read_numbers(off, &weight, off->homogeneous) ||
        !read_numbers(off, n, off->has_normals ? 3 : 0))
        return false;
    const size_t count = next_numbers(&off->text, rest, 0, 6), uvs = off->has_uvs && count >= 2 ? 2 : 0;
    off->text = NULL;
    *colored |= count - uvs >= 3;
    return allocated(
        off->in->load,
        ARRAY_PUSH(&off->source.positions, (vec3){p[0] / weight, p[1] / weight, p[2] / weight}) &&
            (!off->has_normals || source_add_value(&off->source, ATTRIBUTE_NORMAL,
                                                   (const float[]){(float)n[0], (float)n[1], (float)n[2]})) &&
            add_color(off, rest, count - uvs));
}

/* The vertices' colours come first in the list, and a face's own wins over them. */
static bool read_face(off_reader *off, bool vertices_colored) {
    size_t count = 0;
    if (!read_count(off, "corners", &count))
        return false;
    off->corners.count = 0;
    for (size_t i = 0; i < count; i++) {
        double index = 0;
        if (!read_numbers(off, &index, 1))
            return false;
        if (!(index >= 0 && index < (double)off->source.positions.count))
            return FAIL_INPUT(off->in, "a face has the index %.10g, but there are %zu vertices", index,
                              off->source.positions.count);
        if (!allocated(off->in->load, ARRAY_PUSH(&off->corners, corner_at((uint32_t)index))))
            return false;
    }
    double color[4];
    const size_t channels = next_numbers(&off->text, color, 0, 4);
    const uint32_t own_color = (uint32_t)source_value_count(&off->source, ATTRIBUTE_COLOR);
    off->text = NULL;
    off->has_face_colors |= channels >= 3;
    if (channels == 1 && !off->warned_of_color_map) {
        off->warned_of_color_map = true;
        if (!loader_warn(off->in->load, off->in->name, off->in->line,
                         "colours given by a colour map's index are left out"))
            return false;
    }
    for (size_t i = 0; i < count; i++)
        off->corners.items[i].attribute[ATTRIBUTE_COLOR] = channels >= 3      ? own_color
                                                           : vertices_colored ? off->corners.items[i].position
                                                                              : 0;
    const rastra_primitive kind = count == 1 ? RASTRA_POINTS : count == 2 ? RASTRA_LINES : RASTRA_TRIANGLES;
    return allocated(off->in->load, (channels < 3 || add_color(off, color, channels)) &&
                                        source_start_run(&off->source, kind, 0, SMOOTH_BY_ANGLE) &&
                                        source_add_corners(&off->source, off->corners.items, count)) &&
           within_triangle_limit(off->in, source_primitive_count(&off->source));
}

static bool read_body(off_reader *off, rastra_mesh *mesh) {
    size_t vertex_count = 0, face_count = 0;
    bool colored = false;
    bool ok = read_keyword(off) && read_count(off, "vertices", &vertex_count) &&
              read_count(off, "faces", &face_count) && within_triangle_limit(off->in, vertex_count / 3);
    off->text = NULL; /* the count of edges is of no use */
    for (size_t i = 0; ok && i < vertex_count; i++)
        ok = read_vertex(off, &colored);
    for (size_t i = 0; ok && i < face_count; i++)
        ok = read_face(off, colored);
    if (!ok)
        return false;
    attribute *colors = &off->source.attributes[ATTRIBUTE_COLOR];
    colored |= off->has_face_colors;
    if (!off->has_face_colors)
        ARRAY_FREE(&colors->indices);
    if (!colored)
        ARRAY_FREE(&colors->values);
    colors->per_vertex = colored && !off->has_face_colors;
    off->source.attributes[ATTRIBUTE_NORMAL].per_vertex = off->has_normals;
    off->in->line = 0;
    return normalize_colors(off->in, &off->source) &&
           allocated(off->in->load, (off->source.corners.count || source_make_point_cloud(&off->source, 0)) &&
                                        (!colored || mesh_add_material(mesh, 0, vertex_color_material())));
}

bool read_off(input *in, rastra_mesh *mesh) {
    off_reader off = {.in = in};
    const bool ok = read_body(&off, mesh) && finish_model(in, mesh, &off.source);
    source_free(&off.source);
    free(off.corners.items);
    return ok;
}
