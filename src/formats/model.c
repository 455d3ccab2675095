#include "formats/model.h"

#include "image/image.h"
#include "image/texture.h"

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
    const build_options options = build_options_of(in->load);
    return !in->failed && within_triangle_limit(in, source_primitive_count(source)) &&
           allocated(in->load, mesh_add_source(mesh, source, &options));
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
    /* Alpha that is 0 throughout was never filled in. A negative value stands for one that is missing. */
    for (size_t i = 0; i < count; i++) {
        if (i % 4 < 3)
            colors[i] = colors[i] >= 0 ? colors[i] / full_scale(brightest) : 0.8f;
        else
            colors[i] = colors[i] >= 0 && most_opaque > 0 ? colors[i] / full_scale(most_opaque) : 1;
    }
}

/* Blender and others file a normal map under `bump`. Its blue gives it away. */
static bool looks_like_normals(const rastra_texture *texture) {
    const uint32_t mean = texture->texels[texture->level_start[texture->levels - 1]];
    return (mean >> 16 & 255) > 40 + max_size(mean & 255, mean >> 8 & 255);
}

static bool is_all_clear(const rastra_texture *texture) {
    for (size_t i = 0; i < (size_t)(texture->width + 1) * (size_t)texture->height; i++)
        if (texture->texels[i] >> 24)
            return false;
    return true;
}

void mend_materials(rastra_mesh *mesh) {
    bool any_visible = false;
    for (size_t i = 0; i < mesh->materials.count; i++)
        any_visible |= mesh->materials.items[i] && mesh->materials.items[i]->opacity > 0;
    for (size_t i = 0; i < mesh->materials.count; i++) {
        rastra_material *material = mesh->materials.items[i];
        if (!material)
            continue;
        if (!any_visible)
            material->opacity = 1; /* the exporter meant transparency */
        if (material->model == RASTRA_MODEL_CLASSIC && material->emission_map.texture &&
            color_is_black(material->emission))
            material->emission = grey(1);
        if (material->specular_map.texture && color_is_black(material->specular))
            material->specular = grey(1);
        if (material->alpha_mode == RASTRA_ALPHA_AUTO && material->opacity == 1 &&
            material->texture.texture && is_all_clear(material->texture.texture))
            material->alpha_mode = RASTRA_ALPHA_OPAQUE; /* its alpha was never filled in */
        if (material->opacity_map.texture == material->texture.texture)
            material->opacity_map.texture = NULL;
        if (material->bump_map.texture && looks_like_normals(material->bump_map.texture)) {
            material->normal_map = material->bump_map;
            material->normal_strength = material->bump_height / rastra_material_default().bump_height;
            material->bump_map.texture = NULL;
        }
    }
}

static bool read_by_kind(input *in, const format *kind, rastra_mesh *mesh) {
    switch (kind->kind) {
    case FORMAT_OBJ: return read_obj(in, mesh);
    case FORMAT_STL_TEXT: return read_stl_text(in, mesh);
    case FORMAT_STL_BINARY: return read_stl_binary(in, mesh);
    case FORMAT_PLY: return read_ply(in, mesh);
    case FORMAT_IMPORTED: return read_imported(in, kind->extension, mesh);
    default: return FAIL_INPUT(in, "this is a scene, where a model is needed");
    }
}

rastra_mesh *read_model(input *in, const format *kind) {
    rastra_mesh *mesh = mesh_create_empty();
    bool ok = allocated(in->load, mesh) && read_by_kind(in, kind, mesh);
    in->line = 0;
    if (ok && !mesh->pieces.count)
        ok = FAIL_INPUT(in, "there is nothing to draw: the file has no faces, lines or points");
    bool has_area = false;
    for (size_t i = 0; ok && i < mesh->pieces.count; i++)
        has_area |= !mesh->pieces.items[i].part->degenerate;
    if (ok &&
        (has_area || loader_warn(in->load, in->name, 0, "no face has any area, so nothing will be seen")))
        return mesh;
    rastra_mesh_free(mesh);
    return NULL;
}
