/* A mesh: geometry, with the materials and the instances that its file gave it. */
#ifndef GEOMETRY_MESH_H
#define GEOMETRY_MESH_H

#include "geometry/geometry.h"

/* One submesh of one instance. */
typedef struct submesh_instance {
    const submesh *part;
    const rastra_material *material; /* NULL: the file gave it none */
    matrix to_mesh;
    uint32_t number;            /* of the instance */
    uint64_t primitives_before; /* in the instances before it */
    bool moves;                 /* with the clip that is playing */
    bool is_hidden;             /* by that clip */
    bool is_cap;                /* of a section */
} submesh_instance;

typedef ARRAY(rastra_texture *) texture_list;

/* A row of numbers for each vertex, which a program reads by name. */
typedef struct named_attribute {
    char *name;
    size_t width;
    float *values;
} named_attribute;

enum { MOST_ATTRIBUTE_WIDTH = 16, MOST_PATCH_SIZE = 32 };

/* Where the vertices that a mesh was made of went. Each array is a block of its own. */
typedef struct vertex_map {
    size_t vertex_count; /* of the arrays */
    vec3 origin;
    uint32_t *corners; /* three for each primitive, as in a mesh_source */
    /* From the first update on, for each vertex of each meshlet in turn: */
    uint32_t *sources; /* its number in the arrays */
    uint32_t *fans;    /* a number that the vertices which share a computed normal have in common */
    size_t stored_count;

    ARRAY(named_attribute) attributes;
    /* If not 0, the mesh has a point for each corner of each patch. Its positions, normals and the rest are
     * then among the attributes too. */
    size_t patch_size;
} vertex_map;

/* vertex_map.c. These are false if memory ran out. The first comes before the source is used up. */
bool mesh_keep_corners(rastra_mesh *mesh, const mesh_source *source, vec3 origin, size_t patch_size);
/* Returns the room for its values, or NULL. */
float *vertex_map_add(vertex_map *map, const char *name, size_t width);
/* NULL if it has none of that name, or `map` is NULL. */
const named_attribute *vertex_map_find(const vertex_map *map, const char *name);
void vertex_map_free(vertex_map *map);

typedef ARRAY(const char *) name_list;

/* Values to colour by, which take the place of the texture coordinates. u is a share of the range, and v is 1
 * for NaN. */
typedef struct scalar_field {
    const char *name; /* NULL if the mesh has none */
    double low, high;
} scalar_field;

/* What a file says of its model, beside what is drawn. */
typedef struct model_traits {
    const char *unit;        /* such as "mm"; NULL if it is not known */
    vec3 up;                 /* zero if it is not known */
    rastra_camera viewpoint; /* of a scanner, if it has a `fov` */
    bool decals_win;         /* a see-through surface shows on an opaque one at the same depth */
    uint32_t scene;          /* the one that was read */
    name_list scene_names, scalar_names;
    name_list part_names; /* by instance, up to the last that has one */
    scalar_field scalars;
    arena texts;
} model_traits;

enum { SWEEP_POINTS = 98 };

struct rastra_mesh {
    ARRAY(submesh_instance) submeshes;
    uint32_t instance_count;
    uint64_t counts[3]; /* by rastra_primitive */
    box3 bounds;        /* may be loose */
    box3 stray_bounds;  /* of the parts that `bounds` leaves out */

    model_traits traits;
    bool has_splats;

    /* The outermost places that its moving instances pass through in the clip, if those were measured. */
    size_t sweep_count;
    vec3 *sweep;

    /* Owned. A part's `material` is an index into `materials`, and NULL stands for none. */
    ARRAY(geometry *) geometries;
    ARRAY(rastra_material *) materials;
    texture_list textures;
    struct vertex_map *vertex_map;      /* for rastra_mesh_update; NULL unless it was made from arrays */
    _Atomic(struct solid_map *) solids; /* found by the first section, and one block */
    struct rig *rig;                    /* may be NULL */
    void (*free_rig)(struct rig *model);
};

static inline uint64_t mesh_primitive_count(const rastra_mesh *mesh) {
    return mesh->counts[RASTRA_TRIANGLES] + mesh->counts[RASTRA_LINES] + mesh->counts[RASTRA_POINTS];
}

static inline bool is_decal_material(const rastra_material *material) {
    return material && (material->alpha_mode >= RASTRA_ALPHA_MASK ||
                        (material->alpha_mode == RASTRA_ALPHA_AUTO && material->opacity < 1));
}

static inline bool mesh_has_material(const rastra_mesh *mesh, size_t slot) {
    return slot < mesh->materials.count && mesh->materials.items[slot];
}

/* These are NULL or false if memory ran out. */
rastra_mesh *mesh_create_empty(void);
/* Puts a copy in that slot. New slots before it have no material. */
rastra_material *mesh_add_material(rastra_mesh *mesh, size_t slot, rastra_material start);
/* Uses the source up. */
const geometry *mesh_add_geometry(rastra_mesh *mesh, mesh_source *source, const build_options *options);
bool mesh_add_instance(rastra_mesh *mesh, const geometry *shape, const matrix *placement);
/* These copy the text. */
const char *mesh_keep_text(rastra_mesh *mesh, const char *text);
bool mesh_list_name(rastra_mesh *mesh, name_list *list, const char *name);
bool mesh_name_last_instance(rastra_mesh *mesh, const char *name);
/* Adds a geometry and its instance, for a mesh that is one instance in its own place. */
bool mesh_add_source(rastra_mesh *mesh, mesh_source *source, const build_options *options);
rastra_mesh *mesh_from_source(mesh_source *source, const build_options *options);

/* scalars.c. A source gathers its scalars as texture coordinates: the nearest float, and what that leaves
 * over. */
static inline void split_scalar(double value, float uv[2]) {
    uv[0] = (float)clamp_double(value, -1e38, 1e38);
    uv[1] = isfinite(value) ? (float)(clamp_double(value, -1e38, 1e38) - uv[0]) : NAN;
}
/* Finds their range, and gives them the form of a scalar_field. */
void settle_scalars(scalar_field *field, mesh_source *source);

#endif
