/* The default material, and the table of texture maps that the pipeline and every reader go by. */
#ifndef MATERIAL_MATERIAL_H
#define MATERIAL_MATERIAL_H

#include "image/texture.h"

extern const rastra_material default_material;
extern const rastra_lobes default_lobes;

static inline const rastra_lobes *lobes_of(const rastra_material *material) {
    return material->lobes ? material->lobes : &default_lobes;
}

/* What is behind it shows through, bent and blurred. */
static inline bool is_glass(const rastra_material *material) {
    return material->lobes && material->lobes->transmission > 0 &&
           material->model == RASTRA_MODEL_METALLIC_ROUGHNESS;
}

static inline bool texture_gives_alpha(const rastra_material *material) {
    return material->texture_mode != RASTRA_TEXTURE_DECAL && material->texture_mode != RASTRA_TEXTURE_OVERLAY;
}

/* In linear light a colour is decoded from sRGB. Data is taken as it stands. */
typedef enum map_content { HOLDS_DATA, HOLDS_COLOR } map_content;

/* The steps of shading that read a map. A map is sampled only if one of them will run. */
typedef enum map_readers {
    READ_FOR_COLOR = 1,            /* anything that shows the material's colour */
    READ_FOR_ALPHA = 2,            /* a surface that is not opaque */
    READ_BY_CLASSIC_LIGHTING = 4,  /* at the vertices or at each pixel */
    READ_BY_PHYSICAL_LIGHTING = 8, /* the metallic-roughness model */
    READ_BY_PIXEL_LIGHTING = 16,   /* either model, at each pixel */
    READ_FOR_NORMALS = 32,         /* anything that works from a normal at each pixel of a triangle */
    /* The further lobes of the metallic-roughness model: any of them, and each that is above 0. */
    READ_FOR_LOBES = 64,
    READ_FOR_CLEARCOAT = 128,
    READ_FOR_SHEEN = 256,
    READ_FOR_ANISOTROPY = 512,
    READ_FOR_IRIDESCENCE = 1024,
    READ_FOR_TRANSMISSION = 2048
} map_readers;

/* A row for each map: its kind, its field of rastra_material (which is also its key in a scene file), what it
 * holds, who reads it, and its statements in an MTL file. */
/* clang-format off */
#define MATERIAL_MAPS(ROW)                                                                                    \
    ROW(MAP_COLOR,       texture,       HOLDS_COLOR, READ_FOR_COLOR | READ_FOR_ALPHA, "map_kd")               \
    ROW(MAP_SPECULAR,    specular_map,  HOLDS_COLOR, READ_BY_CLASSIC_LIGHTING,        "map_ks")               \
    ROW(MAP_EMISSION,    emission_map,  HOLDS_COLOR, READ_BY_CLASSIC_LIGHTING | READ_BY_PHYSICAL_LIGHTING, "map_ke") \
    ROW(MAP_OPACITY,     opacity_map,   HOLDS_DATA,  READ_FOR_ALPHA,                  "map_d")                \
    ROW(MAP_BUMP,        bump_map,      HOLDS_DATA,  READ_FOR_NORMALS,                "bump|map_bump")        \
    ROW(MAP_NORMAL,      normal_map,    HOLDS_DATA,  READ_FOR_NORMALS,                "norm|map_norm|map_kn") \
    ROW(MAP_METAL_ROUGH, metallic_roughness_map, HOLDS_DATA, READ_BY_PHYSICAL_LIGHTING, "")                   \
    ROW(MAP_OCCLUSION,   occlusion_map, HOLDS_DATA,  READ_BY_PIXEL_LIGHTING,          "")

/* The same for the fields of rastra_lobes, with the channels that are read in place of the statements. */
#define LOBE_MAPS(ROW) \
    ROW(MAP_SPECULAR_STRENGTH,     specular_strength_map,     HOLDS_DATA,  READ_FOR_LOBES,        CHANNEL_ALPHA) \
    ROW(MAP_SPECULAR_COLOR,        specular_color_map,        HOLDS_COLOR, READ_FOR_LOBES,        CHANNELS_RGBA) \
    ROW(MAP_CLEARCOAT,             clearcoat_map,             HOLDS_DATA,  READ_FOR_CLEARCOAT,    CHANNEL_RED) \
    ROW(MAP_CLEARCOAT_ROUGHNESS,   clearcoat_roughness_map,   HOLDS_DATA,  READ_FOR_CLEARCOAT,    CHANNELS_RGB) \
    ROW(MAP_CLEARCOAT_NORMAL,      clearcoat_normal_map,      HOLDS_DATA,  READ_FOR_CLEARCOAT,    CHANNELS_RGB) \
    ROW(MAP_SHEEN,                 sheen_map,                 HOLDS_COLOR, READ_FOR_SHEEN,        CHANNELS_RGB) \
    ROW(MAP_SHEEN_ROUGHNESS,       sheen_roughness_map,       HOLDS_DATA,  READ_FOR_SHEEN,        CHANNEL_ALPHA) \
    ROW(MAP_ANISOTROPY,            anisotropy_map,            HOLDS_DATA,  READ_FOR_ANISOTROPY,   CHANNELS_RGB) \
    ROW(MAP_IRIDESCENCE,           iridescence_map,           HOLDS_DATA,  READ_FOR_IRIDESCENCE,  CHANNEL_RED) \
    ROW(MAP_IRIDESCENCE_THICKNESS, iridescence_thickness_map, HOLDS_DATA,  READ_FOR_IRIDESCENCE,  CHANNELS_RGB) \
    ROW(MAP_TRANSMISSION,          transmission_map,          HOLDS_DATA,  READ_FOR_TRANSMISSION, CHANNEL_RED) \
    ROW(MAP_THICKNESS,             thickness_map,             HOLDS_DATA,  READ_FOR_TRANSMISSION, CHANNELS_RGB)
/* clang-format on */

#define MAP_KIND_OF_ROW(kind, ...) kind,
typedef enum map_kind { MATERIAL_MAPS(MAP_KIND_OF_ROW) LOBE_MAPS(MAP_KIND_OF_ROW) MAP_KINDS } map_kind;
#define FIRST_LOBE_MAP MAP_SPECULAR_STRENGTH

typedef struct map_info {
    const char *name;
    size_t offset; /* in rastra_material, or in rastra_lobes */
    map_content content;
    unsigned readers; /* map_readers bits */
    const char *mtl_keywords;
    texel_channels channels;
} map_info;

extern const map_info map_table[MAP_KINDS];

static inline const rastra_map *material_map(const rastra_material *material, map_kind kind) {
    const void *owner = kind < FIRST_LOBE_MAP ? (const void *)material : lobes_of(material);
    return (const rastra_map *)(const void *)((const char *)owner + map_table[kind].offset);
}

/* For a map of the lobes, the material must have some that may be changed. */
static inline rastra_map *material_map_to_fill(rastra_material *material, map_kind kind) {
    return (rastra_map *)material_map(material, kind);
}

#endif
