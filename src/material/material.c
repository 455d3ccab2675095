#include "material/material.h"

const rastra_material default_material = {.ambient = {0.2f, 0.2f, 0.2f},
                                          .diffuse = {0.8f, 0.8f, 0.8f},
                                          .roughness = 0.5f,
                                          .opacity = 1,
                                          .alpha_cutoff = 0.5f,
                                          .bump_height = 0.01f,
                                          .normal_strength = 1,
                                          .occlusion_strength = 1,
                                          .toon_bands = 3,
                                          .outline_width = 2};

rastra_material rastra_material_default(void) {
    return default_material;
}

const rastra_lobes default_lobes = {.ior = 1.5f,
                                    .specular_strength = 1,
                                    .specular_color = {1, 1, 1},
                                    .clearcoat_normal_strength = 1,
                                    .sheen_roughness = 0.5f,
                                    .iridescence_ior = 1.3f,
                                    .iridescence_thinnest = 100,
                                    .iridescence_thickest = 400,
                                    .attenuation_color = {1, 1, 1}};

rastra_lobes rastra_lobes_default(void) {
    return default_lobes;
}

#define ROW(kind, field, content, readers, mtl_keywords) \
    [kind] = {#field, offsetof(rastra_material, field), content, readers, mtl_keywords, CHANNELS_RGB},
#define LOBE_ROW(kind, field, content, readers, channels) \
    [kind] = {#field, offsetof(rastra_lobes, field), content, readers, "", channels},
const map_info map_table[MAP_KINDS] = {MATERIAL_MAPS(ROW) LOBE_MAPS(LOBE_ROW)};
