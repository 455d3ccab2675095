/* The default material, and the table of texture maps that the pipeline and every reader go by. */
#ifndef MATERIAL_MATERIAL_H
#define MATERIAL_MATERIAL_H

#include <rastra.h>

extern const rastra_material default_material;

/* In linear light a colour is decoded from sRGB. Data is taken as it stands. */
typedef enum map_content { HOLDS_DATA, HOLDS_COLOR } map_content;

/* The steps of shading that read a map. A map is sampled only if one of them will run. */
typedef enum map_readers {
    READ_FOR_COLOR = 1,            /* anything that shows the material's colour */
    READ_FOR_ALPHA = 2,            /* a surface that is not opaque */
    READ_BY_CLASSIC_LIGHTING = 4,  /* at the vertices or at each pixel */
    READ_BY_PHYSICAL_LIGHTING = 8, /* the metallic-roughness model */
    READ_BY_PIXEL_LIGHTING = 16,   /* either model, at each pixel */
    READ_FOR_NORMALS = 32          /* anything that works from a normal at each pixel of a triangle */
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
/* clang-format on */

#define MAP_KIND_OF_ROW(kind, ...) kind,
typedef enum map_kind { MATERIAL_MAPS(MAP_KIND_OF_ROW) MAP_KINDS } map_kind;

typedef struct map_info {
    const char *name;
    size_t offset; /* in rastra_material */
    map_content content;
    unsigned readers; /* map_readers bits */
    const char *mtl_keywords;
} map_info;

extern const map_info map_table[MAP_KINDS];

static inline const rastra_map *material_map(const rastra_material *material, map_kind kind) {
    return (const rastra_map *)(const void *)((const char *)material + map_table[kind].offset);
}

static inline rastra_map *material_map_to_fill(rastra_material *material, map_kind kind) {
    return (rastra_map *)(void *)((char *)material + map_table[kind].offset);
}

#endif
