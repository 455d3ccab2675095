/* A look, worked out: which values vary over a primitive, and which steps shade it. */
#ifndef PIPELINE_SURFACE_H
#define PIPELINE_SURFACE_H

#include "pipeline/items.h"
#include "pipeline/lights.h"

/* The first component of each value that a vertex or a fragment can have. */
typedef enum slot {
    SLOT_NORMAL = 0,
    SLOT_UV = 3,
    SLOT_UV2 = 5,
    SLOT_SOLID = 7, /* the coordinates of a 3D texture */
    SLOT_COLOR = 10,
    SLOT_CUSTOM = 14,
    SLOT_BASE = SLOT_CUSTOM + RASTRA_MAX_VARYINGS, /* the two sums of the lighting equation */
    SLOT_SHINE = SLOT_BASE + 3,
    SLOT_EDGE = SLOT_SHINE + 3, /* the distance to each side of the triangle, in pixels */
    SLOT_POSITION = SLOT_EDGE + 3,
    SLOT_COUNT = SLOT_POSITION + 3
} slot;

/* What the raster keeps of a primitive for shading: this header, then a plane for each varying. A plane is
 * the value at the origin and its change for a pixel along x and along y. A sample's id is where the record
 * starts. */
enum record_field {
    RECORD_X, /* the origin, in pixels */
    RECORD_Y,
    RECORD_SURFACE, /* its number in the tile, with the sign bit set for a thin primitive */
    RECORD_SOURCE,  /* the visit, then the primitive's place in its cluster */
    RECORD_KEY,     /* the plane of the depth key */
    RECORD_VARYINGS = RECORD_KEY + 3,
    RECORD_MAX_QUADS = (RECORD_VARYINGS + 3 * SLOT_POSITION + 3) / 4
};

typedef struct sampler {
    const rastra_texture *texture; /* NULL: no map */
    const rastra_map *map;
    slot coordinates;
    bool transformed, srgb;
    transform placement;
} sampler;

sampler sampler_of(const rastra_map *map, bool srgb);

typedef enum map_kind {
    MAP_COLOR,
    MAP_SPECULAR,
    MAP_EMISSION,
    MAP_OPACITY,
    MAP_BUMP,
    MAP_NORMAL,
    MAP_METAL_ROUGH,
    MAP_OCCLUSION,
    MAP_KINDS
} map_kind;

typedef enum method {
    METHOD_UNLIT,
    METHOD_NORMALS,
    METHOD_LIT_EARLY, /* at the vertices, or once for the triangle */
    METHOD_LIT,
    METHOD_METALLIC_ROUGHNESS,
    METHOD_SHADOW_ONLY
} method;

typedef struct surface {
    look look;
    method method;
    bool faceted; /* the triangle's own normal stands for those of its vertices */
    bool linear, tone_mapped;
    bool separate_shine; /* something acts between the two sums, so they are interpolated apart */
    bool needs_position, needs_normal;
    bool edges;
    int bands; /* of toon shading; else 0 */
    rastra_color ambient, diffuse, specular, emission;
    float opacity;
    power highlight; /* acts on the squared cosine */
    rastra_vertex_color vertex_color;
    const rastra_shader *shader; /* if it has a fragment function */
    sampler maps[MAP_KINDS];

    /* The varyings, in the order of their planes. The normal, if there is one, comes first. */
    uint8_t slots[SLOT_POSITION];
    uint32_t slot_set; /* a bit for each */
    size_t slot_count, record_quads;
} surface;

/* What a pass wants of its surfaces. */
typedef enum purpose { PURPOSE_PICTURE, PURPOSE_PICTURE_AND_NORMALS, PURPOSE_DEPTH } purpose;

void surface_prepare(surface *made, const look *from, const rastra_settings *settings, purpose wanted);
/* Whether its back faces need a surface of their own. */
bool look_has_own_back(const look *of);

static inline bool has_slot(const surface *of, slot which) {
    return of->slot_set >> which & 1;
}

#endif
