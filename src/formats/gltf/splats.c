/* KHR_gaussian_splatting: points whose attributes make them splats. */
#include "base/exact_math.h"
#include "formats/gltf/primitive.h"
#include "formats/splats/splat_files.h"

#include <stdio.h>

#define PREFIX "KHR_gaussian_splatting:"

enum { CENTERS, SCALES, ROTATIONS, OPACITIES, COLORS, BASIC_ATTRIBUTES };

typedef struct attribute_name {
    char text[64];
} attribute_name;

/* Terms count from the constant one. */
static attribute_name name_of_term(size_t term) {
    size_t degree = 0;
    while (harmonic_terms(degree) < term)
        degree++;
    attribute_name name;
    snprintf(name.text, sizeof name.text, PREFIX "SH_DEGREE_%zu_COEF_%zu", degree, term - degree * degree);
    return name;
}

static float *read_values(primitive_reader *work, const char *name, size_t width, size_t count) {
    accessor from;
    if (!has_key(work->attributes, name)) {
        fail_value(work->doc, work->attributes, NULL, "splats need %s", name);
        return NULL;
    }
    work->vertices = (selection){count, NULL};
    return open_attribute(work, name, width, width, &from)
               ? read_floats(work->file, &from, work->vertices, width, 0)
               : NULL;
}

/* Drafts of the extension had the logarithms of the scales, which are nearly all negative. */
static void fill_cloud(splat_cloud *cloud, float *const values[BASIC_ATTRIBUTES], bool is_linear) {
    bool has_logarithms = false;
    for (size_t i = 0; i < 3 * cloud->count; i++)
        has_logarithms |= values[SCALES][i] < 0;

    for (size_t i = 0; i < cloud->count; i++) {
        const float *q = &values[ROTATIONS][4 * i];
        splat made = {vec3_from_floats(&values[CENTERS][3 * i]),
                      vec3_from_floats(&values[SCALES][3 * i]),
                      {q[3], q[0], q[1], q[2]},
                      values[OPACITIES][i],
                      {0}};
        if (has_logarithms)
            made.scale =
                (vec3){natural_exp(made.scale.x), natural_exp(made.scale.y), natural_exp(made.scale.z)};
        for (size_t k = 0; k < 3; k++) {
            const double level = 0.5 + HARMONIC_0 * values[COLORS][3 * i + k];
            made.color[k] = is_linear ? linear_to_srgb(clamp_double(level, 0, 1e6)) : level;
        }
        splats_set(cloud, i, &made);
    }
}

static bool read_basics(primitive_reader *work, splat_cloud *cloud, bool is_linear) {
    static const char *const names[BASIC_ATTRIBUTES] = {"POSITION", PREFIX "SCALE", PREFIX "ROTATION",
                                                        PREFIX "OPACITY", PREFIX "SH_DEGREE_0_COEF_0"};
    static const size_t widths[BASIC_ATTRIBUTES] = {3, 3, 4, 1, 3};
    float *values[BASIC_ATTRIBUTES] = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < BASIC_ATTRIBUTES; i++) {
        values[i] = read_values(work, names[i], widths[i], cloud->count);
        ok = values[i];
    }
    if (ok)
        fill_cloud(cloud, values, is_linear);
    for (size_t i = 0; i < BASIC_ATTRIBUTES; i++)
        free(values[i]);
    return ok;
}

static bool read_harmonics(primitive_reader *work, splat_cloud *cloud) {
    for (size_t term = 0; term < harmonic_terms(cloud->degree); term++) {
        float *values = read_values(work, name_of_term(term + 1).text, 3, cloud->count);
        if (!values)
            return false;
        for (size_t i = 0; i < 3 * cloud->count; i++)
            splats_set_harmonic(cloud, i / 3, term, i % 3, values[i]);
        free(values);
    }
    return true;
}

static bool has_text(const json_t *object, const char *key, const char *start) {
    const char *text = json_string_value(json_object_get(object, key));
    return text && !strncmp(text, start, strlen(start));
}

const geometry *read_splat_primitive(primitive_reader *work) {
    gltf_reader *reader = work->file;
    document *doc = work->doc;
    const json_t *extension = get_extension(doc, work->json, "KHR_gaussian_splatting");
    if (has_key(extension, "kernel") && !has_text(extension, "kernel", "ellipse") &&
        !warn_value(doc, extension, "kernel", "this kernel is drawn as an ellipse"))
        return NULL;
    size_t degree = 0;
    while (degree <= MOST_HARMONIC_DEGREE &&
           has_key(work->attributes, name_of_term(harmonic_terms(degree + 1)).text))
        degree++;

    accessor positions;
    if (!open_attribute(work, "POSITION", 3, 3, &positions) ||
        !claim(reader, work->json, positions.count, sizeof(splat_block) / SPLATS_PER_BLOCK))
        return NULL;
    splat_cloud *cloud = start_splats(doc->in, positions.count, degree);
    if (!went_well(doc, cloud) || !read_basics(work, cloud, has_text(extension, "colorSpace", "lin")) ||
        !read_harmonics(work, cloud)) {
        splats_free(cloud);
        return NULL;
    }
    /* The file's materials come first, and then its default one. */
    const geometry *shape = mesh_add_splats(reader->mesh, cloud, json_array_size(reader->all.materials) + 1,
                                            reader->load->workers);
    return had_memory(doc, shape) ? shape : NULL;
}
