#include "formats/model/support.h"

#include "image/image.h"

bool within_triangle_limit(const input *in, uint64_t primitives) {
    if (primitives > in->load->options.limits.triangles)
        return FAIL_LIMIT(in->load, in->name, in->line, "there are too many triangles", triangles);
    return primitives < MAX_PRIMITIVES || FAIL_AT(in->load->error, RASTRA_ERROR_LIMIT, in->name, in->line,
                                                  "a mesh holds at most %u triangles", MAX_PRIMITIVES);
}

build_options build_options_of(const loader *load) {
    return (build_options){.workers = load->workers,
                           .crease_angle = load->options.crease_angle,
                           .repair_normals = load->for_studio};
}

bool finish_model(const input *in, rastra_mesh *mesh, mesh_source *source) {
    build_options options = build_options_of(in->load);
    options.finds_strays = in->load->for_studio;
    if (in->failed || !within_triangle_limit(in, source_primitive_count(source)) ||
        !allocated(in->load, mesh_add_source(mesh, source, &options)))
        return false;
    const size_t strays = mesh->geometries.items[mesh->geometries.count - 1]->stray_count;
    return !strays || loader_warn(in->load, in->name, 0, "the view leaves out %zu stray %s far from the rest",
                                  strays, strays == 1 ? "face or point" : "faces or points");
}

rastra_material vertex_color_material(void) {
    rastra_material material = rastra_material_default();
    material.vertex_color = RASTRA_VERTEX_COLOR_AMBIENT_AND_DIFFUSE;
    return material;
}

static float full_scale(float largest) {
    return largest > 255 ? 65535.0f : largest > 1.5f ? 255.0f : 1.0f;
}

void normalize_colors(mesh_source *source) {
    float *colors = source->attributes[ATTRIBUTE_COLOR].values.items, brightest = 0, most_opaque = 0;
    const size_t count = source->attributes[ATTRIBUTE_COLOR].values.count;
    for (size_t i = 0; i < count; i += 4) {
        brightest =
            max_float(color_largest((rastra_color){colors[i], colors[i + 1], colors[i + 2]}), brightest);
        most_opaque = max_float(colors[i + 3], most_opaque);
    }
    /* Alpha that is 0 throughout was never filled in. */
    for (size_t i = 0; i < count; i++) {
        if (i % 4 < 3)
            colors[i] = colors[i] >= 0 ? colors[i] / full_scale(brightest) : 0.8f;
        else
            colors[i] = colors[i] >= 0 && most_opaque > 0 ? colors[i] / full_scale(most_opaque) : 1;
    }
}

bool choose_scene(const input *in, const char *noun, const char *const *names, size_t count,
                  uint32_t *chosen) {
    const char *asked = in->load->options.scene;
    if (!asked)
        return true;

    const bool is_number = *asked && !asked[strspn(asked, "0123456789")];
    for (uint32_t i = 0; i < count; i++)
        if (is_number ? strtoull(asked, NULL, 10) == i : !strcmp(names[i], asked)) {
            *chosen = i;
            return true;
        }
    return FAIL_AT(in->load->error, RASTRA_ERROR_ARGUMENT, in->name, 0,
                   "there is no %s '%.100s'; the file has %zu, which count from 0", noun, asked, count);
}
