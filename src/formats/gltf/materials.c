/* Materials: section 3.9. */
#include "formats/gltf/material_reader.h"
#include "image/image.h"

static void read_metallic_roughness(const material_reader *work, const json_t *json) {
    rastra_material *to = work->to;
    to->diffuse = get_color(work->doc, json, "baseColorFactor", 1, &to->opacity);
    to->metallic = get_share(work->doc, json, "metallicFactor", 1);
    to->roughness = get_share(work->doc, json, "roughnessFactor", 1);
    color_map(work, json, "baseColorTexture", &to->texture);
    if (to->model != RASTRA_MODEL_UNLIT)
        data_map(work, json, "metallicRoughnessTexture", &to->metallic_roughness_map);
}

/* The rest of that extension is a lobe. */
static void read_diffuse(const material_reader *work, const json_t *json) {
    work->to->diffuse = get_color(work->doc, json, "diffuseFactor", 1, &work->to->opacity);
    color_map(work, json, "diffuseTexture", &work->to->texture);
}

static void read_lit_parts(const material_reader *work) {
    document *doc = work->doc;
    rastra_material *to = work->to;
    const json_t *strength = get_extension(doc, work->json, "KHR_materials_emissive_strength");
    to->emission = color_scale(get_color(doc, work->json, "emissiveFactor", 0, NULL),
                               get_within(doc, strength, "emissiveStrength", 1, 0, 1e9));
    if (!color_is_black(to->emission) || json_array_size(work->file->all.animations))
        color_map(work, work->json, "emissiveTexture", &to->emission_map);
    to->normal_strength =
        get_within(doc, data_map(work, work->json, "normalTexture", &to->normal_map), "scale", 1, -100, 100);
    to->occlusion_strength =
        get_share(doc, data_map(work, work->json, "occlusionTexture", &to->occlusion_map), "strength", 1);
    read_lobes(work);
}

static void fill_material(const material_reader *work) {
    document *doc = work->doc;
    rastra_material *to = work->to;
    const bool unlit = get_extension(doc, work->json, "KHR_materials_unlit");
    const json_t *specular_glossiness = get_extension(doc, work->json, SPECULAR_GLOSSINESS);
    to->model = unlit ? RASTRA_MODEL_UNLIT : RASTRA_MODEL_METALLIC_ROUGHNESS;
    to->vertex_color = RASTRA_VERTEX_COLOR_MULTIPLY;
    to->single_sided = !get_flag(doc, work->json, "doubleSided", false);
    to->alpha_mode = (rastra_alpha_mode)(RASTRA_ALPHA_OPAQUE +
                                         get_choice(doc, work->json, "alphaMode", "opaque|mask|blend", 0));
    to->alpha_cutoff = get_within(doc, work->json, "alphaCutoff", 0.5, 0, 2);
    if (specular_glossiness && !unlit)
        read_diffuse(work, specular_glossiness);
    else
        read_metallic_roughness(work, get_object(doc, work->json, "pbrMetallicRoughness"));
    to->ambient = to->diffuse;
    if (!unlit)
        read_lit_parts(work);
}

const gltf_material *read_material(gltf_reader *reader, size_t number) {
    const size_t slot = min_size(number, json_array_size(reader->all.materials));
    gltf_material *material = &reader->materials[slot];
    if (material->made || reader->doc->failed)
        return reader->doc->failed ? NULL : material;
    rastra_material *made = mesh_add_material(reader->mesh, slot, rastra_material_default());
    if (!had_memory(reader->doc, made) || !made)
        return NULL;
    const json_t *json = item_of(reader->all.materials, slot);
    fill_material(&(material_reader){reader, reader->doc, json, made, &material->coordinates});
    material->made = made;
    material->uses_tangents = has_key(json, "normalTexture") || made->lobes;
    return reader->doc->failed ? NULL : material;
}
