/* STL, as text and as binary. Stored normals are too often wrong to use, and corners are welded on the way
 * in. */
#include "formats/model.h"
#include "formats/words.h"
#include "geometry/weld.h"

enum { PLAIN_MATERIAL, COLORED_MATERIAL, COLORS = 1 << 15, VALID_BIT = COLORS };

typedef struct stl_reader {
    input *in;
    mesh_source source;
    welder corners;
    ARRAY(corner) facet;
    bool materialise;  /* colours follow that maker's rules, not VisCAM's */
    uint32_t *palette; /* the index plus one of each 15-bit colour */
} stl_reader;

static bool finish(stl_reader *stl, rastra_mesh *mesh, bool ok) {
    welder_free(&stl->corners);
    free(stl->facet.items);
    free(stl->palette);
    stl->source.welded = true;
    ok = ok && finish_model(stl->in, mesh, &stl->source);
    source_free(&stl->source);
    return ok;
}

static bool read_vertex(stl_reader *stl, char **text) {
    double v[3];
    if (next_numbers(text, v, 3, 3) < 3)
        return FAIL_INPUT(stl->in, "a vertex needs three numbers");
    uint32_t index = 0;
    return allocated(stl->in->load,
                     welder_add(&stl->corners, &stl->source, &(vec3){v[0], v[1], v[2]}, 1, &index) &&
                         ARRAY_PUSH(&stl->facet, corner_at(index)));
}

static bool end_facet(stl_reader *stl) {
    const size_t count = stl->facet.count;
    stl->facet.count = 0;
    if (count == 1 || count == 2)
        return FAIL_INPUT(stl->in, "a facet needs three vertices, and this one has %zu", count);
    return allocated(stl->in->load, source_add_corners(&stl->source, stl->facet.items, count)) &&
           within_triangle_limit(stl->in, source_primitive_count(&stl->source));
}

/* Line ends mean nothing, but that one ends a solid's name. */
static bool read_words(stl_reader *stl, char *text, bool *ended) {
    for (const char *word; *(word = next_word(&text));) {
        if (is_word(word, "vertex")) {
            if (!read_vertex(stl, &text))
                return false;
            *ended = false;
        } else if (is_word(word, "endloop") || is_word(word, "endfacet") || is_word(word, "facet") ||
                   is_word(word, "end")) {
            if (!end_facet(stl))
                return false;
        } else if (is_word(word, "solid") || is_word(word, "endsolid")) {
            *ended = true;
            text = strcasestr(text, "facet normal");
            if (!text)
                break;
        }
    }
    return true;
}

bool read_stl_text(input *in, rastra_mesh *mesh) {
    stl_reader stl = {.in = in};
    bool ended = true, ok = allocated(in->load, source_start_run(&stl.source, RASTRA_TRIANGLES,
                                                                 PLAIN_MATERIAL, SMOOTH_BY_ANGLE));
    for (char *line; ok && (line = input_line(in, PLAIN_LINES));)
        ok = read_words(&stl, line, &ended);
    if (ok && stl.facet.count)
        ok = FAIL_INPUT(in, "the file ends in the middle of a facet; it may have been cut short");
    if (ok && !ended && !in->failed)
        ok = loader_warn(in->load, in->name, in->line,
                         "there is no 'endsolid'; the file may have been cut short");
    return finish(&stl, mesh, ok);
}

/* Materialise puts red lowest and clears the top bit; VisCAM puts blue lowest and sets it. */
static bool color_of_facet(stl_reader *stl, uint32_t bits, uint32_t *index) {
    *index = NO_INDEX;
    if (bits % COLORS == 0 || (bits >= VALID_BIT) == stl->materialise || bits == UINT16_MAX)
        return true;
    if (!stl->palette)
        stl->palette = NEW_ZEROED(uint32_t, COLORS);
    if (!stl->palette)
        return false;
    uint32_t *known = &stl->palette[bits % COLORS];
    if (!*known) {
        const float low = (float)(bits & 31) / 31, high = (float)(bits >> 10 & 31) / 31;
        if (!source_add_value(&stl->source, ATTRIBUTE_COLOR,
                              (const float[]){stl->materialise ? low : high, (float)(bits >> 5 & 31) / 31,
                                              stl->materialise ? high : low, 1}))
            return false;
        *known = (uint32_t)source_value_count(&stl->source, ATTRIBUTE_COLOR);
    }
    *index = *known - 1;
    return true;
}

static bool add_facet(stl_reader *stl, const uint32_t indices[3], uint32_t color_bits) {
    uint32_t color;
    if (!color_bits && !stl->palette && stl->source.runs.count)
        return source_add_primitive(&stl->source, indices[0], indices[1], indices[2]);
    if (!color_of_facet(stl, color_bits, &color) ||
        !source_start_run(&stl->source, RASTRA_TRIANGLES,
                          color == NO_INDEX ? PLAIN_MATERIAL : COLORED_MATERIAL, SMOOTH_BY_ANGLE))
        return false;

    corner corners[3];
    for (size_t i = 0; i < 3; i++) {
        corners[i] = corner_at(indices[i]);
        corners[i].attribute[ATTRIBUTE_COLOR] = color;
    }
    return source_add_corners(&stl->source, corners, 3);
}

/* Zeros after the first `real` facets only pad the file out. */
static bool add_facets(stl_reader *stl, const uint8_t *facets, size_t count, uint64_t real) {
    static const uint8_t padding[STL_FACET_SIZE] = {0};
    vec3 positions[WELD_BATCH];
    uint32_t indices[WELD_BATCH];
    for (size_t i = 0; i < 3 * count; i++) {
        float v[3];
        memcpy(v, facets + i / 3 * STL_FACET_SIZE + (1 + i % 3) * sizeof v, sizeof v);
        positions[i] = vec3_from_floats(v);
    }
    bool ok = welder_add(&stl->corners, &stl->source, positions, 3 * count, indices);
    for (size_t i = 0; ok && i < count; i++, facets += STL_FACET_SIZE)
        ok = (i >= real && !memcmp(facets, padding, sizeof padding)) ||
             add_facet(stl, &indices[3 * i], little_endian(facets + 48, 2));
    return ok;
}

static bool read_header_color(stl_reader *stl, const uint8_t *header, rastra_mesh *mesh) {
    const uint8_t *color = memmem(header, 76, "COLOR=", 6);
    stl->materialise = color;
    if (!color || !(color[6] | color[7] | color[8]))
        return true;
    rastra_material material = rastra_material_default();
    material.diffuse = (rastra_color){(float)color[6] / 255, (float)color[7] / 255, (float)color[8] / 255};
    return allocated(stl->in->load, mesh_add_material(mesh, PLAIN_MATERIAL, material));
}

/* The size is believed over a count that is too low, since exporters that stream never fill it in. */
static bool count_facets(input *in, uint32_t claimed, uint64_t *count) {
    const uint64_t room = input_remaining(in) / STL_FACET_SIZE;
    const bool exact = input_remaining(in) % STL_FACET_SIZE == 0;
    if (claimed > room && !(exact && __builtin_bswap32(claimed) == room))
        return FAIL_INPUT(
            in, "the header promises %u facets, but the file has room for %llu; it may have been cut short",
            claimed, (unsigned long long)room);
    if (!claimed && !exact)
        return FAIL_INPUT(in, "the header has no count of facets, and the size fits none");
    *count = exact ? room : claimed;
    return within_triangle_limit(in, *count);
}

bool read_stl_binary(input *in, rastra_mesh *mesh) {
    stl_reader stl = {.in = in};
    const uint8_t *header = input_take(in, STL_HEADER_SIZE);
    if (!header)
        return FAIL_INPUT(in, "the file is too short to be an STL file");
    const uint32_t claimed = little_endian(header + 80, 4);
    uint64_t count = 0;
    bool ok = read_header_color(&stl, header, mesh) && count_facets(in, claimed, &count) &&
              allocated(in->load, welder_reserve(&stl.corners, count / 2) &&
                                      ARRAY_RESERVE(&stl.source.corners, 3 * count) &&
                                      ARRAY_RESERVE(&stl.source.positions, count / 2 + count / 16));
    for (uint64_t done = 0; ok && done < count; done += WELD_BATCH / 3) {
        const size_t next = min_size(WELD_BATCH / 3, count - done);
        const uint8_t *facets = input_take(in, next * STL_FACET_SIZE);
        ok = facets &&
             allocated(in->load, add_facets(&stl, facets, next, claimed > done ? claimed - done : 0));
    }
    return finish(&stl, mesh,
                  ok && (!stl.palette || allocated(in->load, mesh_add_material(mesh, COLORED_MATERIAL,
                                                                               vertex_color_material()))));
}
