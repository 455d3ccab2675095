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

#define ROW(kind, field, content, readers, mtl_keywords) \
    [kind] = {#field, offsetof(rastra_material, field), content, readers, mtl_keywords},
const map_info map_table[MAP_KINDS] = {MATERIAL_MAPS(ROW)};
