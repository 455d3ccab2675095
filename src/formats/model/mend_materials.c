/* Undoes the usual slips of exporters. */
#include "formats/model/support.h"
#include "image/image.h"
#include "image/texture.h"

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
