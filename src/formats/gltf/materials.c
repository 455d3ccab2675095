/* Materials: section 3.9, and the KHR_materials extensions. */
#include "formats/gltf/reader.h"
#include "image/image.h"

typedef struct material_reader {
    gltf_reader *file;
    document *doc;
    const json_t *json;
    rastra_material *to;
    uv_plan *coordinates;
} material_reader;

static float get_within(document *doc, const json_t *object, const char *key, double fallback, double low,
                        double high) {
    return (float)clamp_double(get_number(doc, object, key, fallback), low, high);
}

static float get_share(document *doc, const json_t *object, const char *key, double fallback) {
    return get_within(doc, object, key, fallback, 0, 1);
}

/* Some exporters give a colour one component more or fewer than it should have. */
static rastra_color get_color(document *doc, const json_t *object, const char *key, double fallback,
                              float *alpha) {
    double v[4] = {fallback, fallback, fallback, 1};
    get_numbers(doc, object, key, json_array_size(json_object_get(object, key)) == 4 ? 4 : 3, v);
    if (alpha)
        *alpha = (float)clamp_double(v[3], 0, 1);
    return (rastra_color){(float)clamp_double(v[0], 0, 1e6), (float)clamp_double(v[1], 0, 1e6),
                          (float)clamp_double(v[2], 0, 1e6)};
}

static const json_t *color_map(const material_reader *work, const json_t *owner, const char *key,
                               rastra_map *map) {
    return read_map(work->file, owner, key, true, work->coordinates, map);
}

static const json_t *data_map(const material_reader *work, const json_t *owner, const char *key,
                              rastra_map *map) {
    return read_map(work->file, owner, key, false, work->coordinates, map);
}

static void read_metallic_roughness(const material_reader *work, const json_t *json) {
    rastra_material *to = work->to;
    to->diffuse = get_color(work->doc, json, "baseColorFactor", 1, &to->opacity);
    to->metallic = get_share(work->doc, json, "metallicFactor", 1);
    to->roughness = get_share(work->doc, json, "roughnessFactor", 1);
    color_map(work, json, "baseColorTexture", &to->texture);
    if (to->model != RASTRA_MODEL_UNLIT)
        data_map(work, json, "metallicRoughnessTexture", &to->metallic_roughness_map);
}

static void read_specular_glossiness(const material_reader *work, const json_t *json) {
    rastra_material *to = work->to;
    to->diffuse = get_color(work->doc, json, "diffuseFactor", 1, &to->opacity);
    to->roughness = 1 - get_share(work->doc, json, "glossinessFactor", 1);
    const rastra_color specular = get_color(work->doc, json, "specularFactor", 1, NULL);
    to->metallic = color_is_black(to->diffuse);
    if (to->metallic > 0)
        to->diffuse = specular;
    color_map(work, json, "diffuseTexture", &to->texture);
}

static void read_lit_parts(const material_reader *work) {
    document *doc = work->doc;
    rastra_material *to = work->to;
    const json_t *strength = get_extension(doc, work->json, "KHR_materials_emissive_strength");
    to->emission = color_scale(get_color(doc, work->json, "emissiveFactor", 0, NULL),
                               get_within(doc, strength, "emissiveStrength", 1, 0, 1e9));
    if (!color_is_black(to->emission))
        color_map(work, work->json, "emissiveTexture", &to->emission_map);
    to->normal_strength =
        get_within(doc, data_map(work, work->json, "normalTexture", &to->normal_map), "scale", 1, -100, 100);
    to->occlusion_strength =
        get_share(doc, data_map(work, work->json, "occlusionTexture", &to->occlusion_map), "strength", 1);

    to->sheen =
        get_color(doc, get_extension(doc, work->json, "KHR_materials_sheen"), "sheenColorFactor", 0, NULL);
    const float transmission =
        get_share(doc, get_extension(doc, work->json, "KHR_materials_transmission"), "transmissionFactor", 0);
    to->opacity *= 1 - 0.7f * transmission;
    if (transmission > 0)
        to->alpha_mode = RASTRA_ALPHA_BLEND;
}

static void fill_material(const material_reader *work) {
    document *doc = work->doc;
    rastra_material *to = work->to;
    const bool unlit = get_extension(doc, work->json, "KHR_materials_unlit");
    const json_t *specular_glossiness = get_extension(doc, work->json, "KHR_materials_pbrSpecularGlossiness");
    to->model = unlit ? RASTRA_MODEL_UNLIT : RASTRA_MODEL_METALLIC_ROUGHNESS;
    to->vertex_color = RASTRA_VERTEX_COLOR_MULTIPLY;
    to->single_sided = !get_flag(doc, work->json, "doubleSided", false);
    to->alpha_mode = (rastra_alpha_mode)(RASTRA_ALPHA_OPAQUE +
                                         get_choice(doc, work->json, "alphaMode", "opaque|mask|blend", 0));
    to->alpha_cutoff = get_within(doc, work->json, "alphaCutoff", 0.5, 0, 2);
    if (specular_glossiness && !unlit)
        read_specular_glossiness(work, specular_glossiness);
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
    material->has_normal_map = has_key(json, "normalTexture");
    return reader->doc->failed ? NULL : material;
}
