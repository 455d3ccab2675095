/* A material key, worked out: which values vary over a primitive, and which steps shade it. */
#ifndef PIPELINE_SHADING_SHADING_STATE_H
#define PIPELINE_SHADING_SHADING_STATE_H

#include "material/material.h"
#include "pipeline/draw_items.h"
#include "pipeline/sampling/texture_sampler.h"
#include "pipeline/shading/lights.h"

/* The first component of each value that a vertex or a fragment can have. */
typedef enum varying_slot {
    SLOT_NORMAL = 0,
    SLOT_UV = 3,
    SLOT_SOLID = SLOT_UV + 2 * UV_SETS, /* the coordinates of a 3D texture */
    SLOT_COLOR = SLOT_SOLID + 3,
    SLOT_CUSTOM = SLOT_COLOR + 4,
    SLOT_TANGENT = SLOT_CUSTOM + RASTRA_MAX_VARYINGS,
    SLOT_SCALE = SLOT_TANGENT + 4, /* from the mesh's lengths to those of eye space */
    SLOT_PRIMARY,                  /* the two colours of the lighting equation */
    SLOT_SPECULAR = SLOT_PRIMARY + 3,
    SLOT_EDGE = SLOT_SPECULAR + 3, /* the distance to each side of the triangle, in pixels */
    SLOT_POSITION = SLOT_EDGE + 3, /* never interpolated: it follows from the pixel and its depth */
    SLOT_COUNT = SLOT_POSITION + 3
} varying_slot;

/* A bit for each slot that is interpolated. */
typedef uint64_t slot_set;
_Static_assert(SLOT_POSITION <= 8 * sizeof(slot_set), "another varying needs a wider slot_set");
#define SLOTS(first, count) ((((slot_set)1 << (count)) - 1) << (first))

static inline size_t first_slot(slot_set slots) {
    return (size_t)__builtin_ctzll(slots);
}

/* A primitive's attribute planes, which are all that shading knows of it: this header, and then a plane for
 * each varying. A plane is the value at the origin, and its change for a pixel along x and along y. */
enum planes_field {
    PLANES_X, /* the origin, in pixels */
    PLANES_Y,
    PLANES_SURFACE, /* the number of its shading state in the tile, and THIN_BIT */
    PLANES_SOURCE,  /* the tile's visit to its meshlet, then its place in that meshlet */
    PLANES_DEPTH,
    PLANES_VARYINGS = PLANES_DEPTH + 3,
    PLANES_MAX_FLOAT4S = (PLANES_VARYINGS + 3 * SLOT_POSITION + 3) / 4
};

/* The sign bit, set for a primitive that is narrower than a pixel. */
#define THIN_BIT INT32_MIN

/* A map, and how it lies on the surface. */
typedef struct surface_map {
    texture_sampler sampler;
    varying_slot coordinates;
    texel_channels channels; /* that shading reads */
    bool transformed;
    transform placement;
} surface_map;

surface_map surface_map_of(const rastra_map *map, bool srgb);

typedef enum shading_method {
    METHOD_UNLIT,
    METHOD_NORMALS,
    METHOD_CLASSIC_PER_VERTEX, /* Gouraud, or flat: once for the triangle */
    METHOD_CLASSIC_PER_PIXEL,
    METHOD_METALLIC_ROUGHNESS,
    METHOD_COOK_TORRANCE,
    METHOD_SHADOW_ONLY,
    METHOD_PROGRAM
} shading_method;

static inline bool is_lit_per_pixel(shading_method method) {
    return method == METHOD_CLASSIC_PER_PIXEL || method == METHOD_METALLIC_ROUGHNESS ||
           method == METHOD_COOK_TORRANCE || method == METHOD_SHADOW_ONLY;
}

typedef struct shading_state {
    material_key key;
    shading_method method;
    bool faceted; /* the triangle's own normal stands for those of its vertices */
    bool linear, tone_mapped;
    bool separate_specular; /* something acts between the two colours, so they are kept apart */
    bool tints_lights;      /* its colours can be multiplied into the lights', as light_sums.h describes */
    bool needs_position;
    bool needs_derivatives; /* of the texture coordinates */
    bool shiny, edges, fogged, adds_emission, vertex_alpha;
    bool is_plain;      /* all its fragments have one colour */
    bool textured;      /* the colour map gives colour, and not just alpha */
    bool texture_alpha; /* it gives alpha */
    bool shades_alpha;  /* shading finds the alpha with the colour, for blending or for a shader */
    int toon_bands;     /* 0 unless it is toon shaded */
    rastra_color ambient, diffuse, specular, emission;
    float normal_strength;
    fixed_power shininess; /* halved, since it acts on the squared cosine */
    rastra_vertex_color vertex_color;
    const rastra_shader *shader; /* if it has a fragment function */
    const rastra_lobes *lobes;   /* NULL if the plain metallic-roughness model will do */
    float anisotropy_turn[2];    /* its cosine and sine */
    unsigned readers;            /* the map_readers that will run */
    uint32_t map_set;            /* a bit for each map that it has */
    surface_map maps[MAP_KINDS];

    /* The varyings, as a set and in the order of their planes. The normal, if there is one, comes first. */
    slot_set varyings;
    uint8_t slots[SLOT_POSITION];
    size_t slot_count, plane_float4s;
    size_t program_planes; /* the float4s before those that only a program has */
} shading_state;

/* What a pass wants of its surfaces. */
typedef enum pass_purpose {
    PURPOSE_PICTURE,
    PURPOSE_PICTURE_AND_NORMALS,
    PURPOSE_SURFACES, /* which primitive is seen, with its depth and normal, but no colour */
    PURPOSE_DEPTH
} pass_purpose;

void shading_state_prepare(shading_state *surface, const material_key *key, const rastra_settings *settings,
                           pass_purpose purpose);

static inline bool ignores_alpha(const material_key *key) {
    return key->opacity == OPACITY_SOLID || key->material->alpha_mode == RASTRA_ALPHA_OPAQUE;
}

/* Whether its back faces need a shading state of their own. */
static inline bool has_own_back(const rastra_material *material) {
    return material->back || material->lobes || material->normal_map.texture || material->bump_map.texture;
}

static inline bool uses_map(const shading_state *surface, map_kind kind) {
    return surface->map_set >> kind & 1;
}

static inline bool has_slot(const shading_state *surface, varying_slot slot) {
    return surface->varyings >> slot & 1;
}

#endif
