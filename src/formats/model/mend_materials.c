/* Undoes the usual slips of exporters. */
#include "formats/model/support.h"
#include "image/image.h"
#include "image/texture.h"

/* The mesh owns the textures of its materials. */
static rastra_texture *own_texture(const rastra_map *map) {
    return (rastra_texture *)map->texture;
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
        if (material->alpha_mode == RASTRA_ALPHA_AUTO && material->opacity == 1 && material->texture.texture)
            own_texture(&material->texture)->alpha_may_be_unset = true;
        if (material->opacity_map.texture == material->texture.texture)
            material->opacity_map.texture = NULL;
        if (material->bump_map.texture) /* Blender and others file a normal map under `bump` */
            own_texture(&material->bump_map)->may_be_normals = true;
    }
}
