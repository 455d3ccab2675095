#include "formats/model/support.h"

#include "formats/io/words.h"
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
    settle_scalars(&mesh->traits.scalars, source);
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

bool normalize_colors(const input *in, mesh_source *source) {
    enum { MOST_CLASSES = 24 };
    float *colors = source->attributes[ATTRIBUTE_COLOR].values.items, brightest = 0, most_opaque = 0;
    const size_t count = source->attributes[ATTRIBUTE_COLOR].values.count;
    for (size_t i = 0; i < count; i += 4) {
        brightest =
            max_float(color_largest((rastra_color){colors[i], colors[i + 1], colors[i + 2]}), brightest);
        most_opaque = max_float(colors[i + 3], most_opaque);
    }

    /* Alpha that is 0 throughout was never filled in. One that would leave next to nothing to see holds a
     * class. */
    bool holds_classes = brightest > 1.5f && most_opaque > 1.5f && most_opaque <= MOST_CLASSES;
    for (size_t i = 3; holds_classes && i < count; i += 4)
        holds_classes = colors[i] == floorf(colors[i]);
    const bool has_alpha = most_opaque > 0 && !holds_classes;
    for (size_t i = 0; i < count; i++) {
        if (i % 4 < 3)
            colors[i] = colors[i] >= 0 ? colors[i] / full_scale(brightest) : 0.8f;
        else
            colors[i] = colors[i] >= 0 && has_alpha ? colors[i] / full_scale(most_opaque) : 1;
    }
    return !holds_classes ||
           loader_warn(in->load, in->name, 0,
                       "no alpha is above %g of 255, so it is taken to be a class, and all is drawn opaque",
                       most_opaque);
}

bool offer_scalars(const input *in, rastra_mesh *mesh, const char *name, bool *chosen) {
    const char *asked = in->load->options.scalars;
    model_traits *traits = &mesh->traits;
    name += strncmp(name, "scalar_", 7) ? 0 : 7; /* as CloudCompare writes it */
    if (!allocated(in->load, mesh_list_name(mesh, &traits->scalar_names, name)))
        return false;

    asked = asked && !strncmp(asked, "scalar_", 7) ? asked + 7 : asked;
    *chosen = asked && !traits->scalars.name && equal_ignoring_case(asked, name);
    if (*chosen)
        traits->scalars.name = traits->scalar_names.items[traits->scalar_names.count - 1];
    return true;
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
