/* The KHR_materials extensions that add lobes to a material. */
#include "formats/gltf/material_reader.h"

#define DEGREES (180 / PI)

typedef void lobe_reader(const material_reader *work, const json_t *json, rastra_lobes *to);

static void read_ior(const material_reader *work, const json_t *json, rastra_lobes *to) {
    to->ior = get_within(work->doc, json, "ior", 1.5, 0, 1e6);
}

static void read_specular(const material_reader *work, const json_t *json, rastra_lobes *to) {
    to->specular_strength = get_share(work->doc, json, "specularFactor", 1);
    to->specular_color = get_color(work->doc, json, "specularColorFactor", 1, NULL);
    data_map(work, json, "specularTexture", &to->specular_strength_map);
    color_map(work, json, "specularColorTexture", &to->specular_color_map);
}

static void read_specular_glossiness(const material_reader *work, const json_t *json, rastra_lobes *to) {
    to->specular_glossiness = true;
    to->specular_color = get_color(work->doc, json, "specularFactor", 1, NULL);
    work->to->roughness = 1 - get_share(work->doc, json, "glossinessFactor", 1);
    color_map(work, json, "specularGlossinessTexture", &to->specular_color_map);
}

static void read_clearcoat(const material_reader *work, const json_t *json, rastra_lobes *to) {
    to->clearcoat = get_share(work->doc, json, "clearcoatFactor", 0);
    to->clearcoat_roughness = get_share(work->doc, json, "clearcoatRoughnessFactor", 0);
    data_map(work, json, "clearcoatTexture", &to->clearcoat_map);
    data_map(work, json, "clearcoatRoughnessTexture", &to->clearcoat_roughness_map);
    const json_t *normals = data_map(work, json, "clearcoatNormalTexture", &to->clearcoat_normal_map);
    to->clearcoat_normal_strength = get_within(work->doc, normals, "scale", 1, -100, 100);
}

static void read_sheen(const material_reader *work, const json_t *json, rastra_lobes *to) {
    work->to->sheen = get_color(work->doc, json, "sheenColorFactor", 0, NULL);
    to->sheen_roughness = get_share(work->doc, json, "sheenRoughnessFactor", 0);
    color_map(work, json, "sheenColorTexture", &to->sheen_map);
    data_map(work, json, "sheenRoughnessTexture", &to->sheen_roughness_map);
}

static void read_anisotropy(const material_reader *work, const json_t *json, rastra_lobes *to) {
    to->anisotropy = get_share(work->doc, json, "anisotropyStrength", 0);
    to->anisotropy_rotation =
        (float)(get_within(work->doc, json, "anisotropyRotation", 0, -1e6, 1e6) * DEGREES);
    data_map(work, json, "anisotropyTexture", &to->anisotropy_map);
}

static void read_iridescence(const material_reader *work, const json_t *json, rastra_lobes *to) {
    to->iridescence = get_share(work->doc, json, "iridescenceFactor", 0);
    to->iridescence_ior = get_within(work->doc, json, "iridescenceIor", 1.3, 1, 1e3);
    to->iridescence_thinnest = get_within(work->doc, json, "iridescenceThicknessMinimum", 100, 0, 1e6);
    to->iridescence_thickest = get_within(work->doc, json, "iridescenceThicknessMaximum", 400, 0, 1e6);
    data_map(work, json, "iridescenceTexture", &to->iridescence_map);
    data_map(work, json, "iridescenceThicknessTexture", &to->iridescence_thickness_map);
}

static void read_transmission(const material_reader *work, const json_t *json, rastra_lobes *to) {
    to->transmission = get_share(work->doc, json, "transmissionFactor", 0);
    data_map(work, json, "transmissionTexture", &to->transmission_map);
}

static void read_volume(const material_reader *work, const json_t *json, rastra_lobes *to) {
    to->thickness = get_within(work->doc, json, "thicknessFactor", 0, 0, 1e15);
    to->attenuation_distance = get_within(work->doc, json, "attenuationDistance", 0, 0, 1e30);
    to->attenuation_color = get_color(work->doc, json, "attenuationColor", 1, NULL);
    data_map(work, json, "thicknessTexture", &to->thickness_map);
}

void read_lobes(const material_reader *work) {
    static const struct {
        const char *extension;
        lobe_reader *read;
    } readers[] = {{"KHR_materials_ior", read_ior},
                   {"KHR_materials_specular", read_specular},
                   {SPECULAR_GLOSSINESS, read_specular_glossiness},
                   {"KHR_materials_clearcoat", read_clearcoat},
                   {"KHR_materials_sheen", read_sheen},
                   {"KHR_materials_anisotropy", read_anisotropy},
                   {"KHR_materials_iridescence", read_iridescence},
                   {"KHR_materials_transmission", read_transmission},
                   {"KHR_materials_volume", read_volume}};
    rastra_lobes *lobes = NULL;
    for (size_t i = 0; i < COUNT_OF(readers); i++) {
        const json_t *json = get_extension(work->doc, work->json, readers[i].extension);
        if (json && !lobes) {
            work->to->lobes = lobes = arena_allocate(&work->file->model->storage, sizeof *lobes);
            if (!had_memory(work->doc, lobes) || !lobes)
                return;
            *lobes = rastra_lobes_default();
        }
        if (json)
            readers[i].read(work, json, lobes);
    }
}
