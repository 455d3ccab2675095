/* What a model has besides its geometry: a hierarchy of nodes, with skins, clips, cameras, lights and
 * material variants. Posing the rig moves the mesh's instances, and reshapes those that are deformed. */
#ifndef GEOMETRY_RIG_RIG_H
#define GEOMETRY_RIG_RIG_H

#include "base/quaternion.h"
#include "geometry/mesh.h"
#include "geometry/rig/clip.h"
#include "geometry/rig/deformation.h"

/* For a node, a skin, a clip or a variant. */
#define NONE UINT32_MAX

typedef struct rig_node {
    uint32_t parent; /* comes before it */
    trs rest;
    matrix rest_matrix; /* the same, but it may have shear */
    size_t weight_count;
    float *rest_weights; /* of its morph targets */
    bool rests_hidden;

    /* In the present pose. */
    bool is_hidden;
    trs local;
    float *weights;
    matrix to_mesh;
    bool driven; /* the clip has keys for its transform */
    bool moves;  /* the clip has keys for it or for a node above it */
} rig_node;

typedef struct joint {
    uint32_t node;
    matrix inverse_bind;
} joint;

typedef struct skin {
    const joint *joints;
    size_t joint_count;
} skin;

typedef struct variant_material {
    uint32_t variant;
    const rastra_material *material;
} variant_material;

/* A geometry at a node. */
typedef struct attachment {
    const geometry *shape;
    uint32_t node, skin;
    matrix offset;                   /* from the geometry's source to the node */
    const rastra_material *material; /* NULL: the geometry's own */
    const variant_material *variants;
    size_t variant_count;
    size_t like; /* if not 0, it always has the shape of the attachment before that number */

    /* The rig fills these in. */
    uint32_t deformer;
    size_t first_instance;
} attachment;

/* One geometry as one node's skin and morph weights shape it. */
typedef struct deformer {
    const geometry *rest;
    geometry *posed;
    uint32_t node, skin;
    joint_transform *joints;
    matrix to_mesh; /* from the posed vertices, if they are skinned */
    bool moves;
} deformer;

typedef struct deforming_job {
    uint32_t deformer, part;
    range meshlets;
} deforming_job;

/* Both look down their node's -Z. */
typedef struct rig_camera {
    const char *name;
    uint32_t node, source; /* the second is its number in the file */
    rastra_camera lens;
} rig_camera;

typedef struct rig_light {
    const char *name;
    uint32_t node, source;
    rastra_light light;
} rig_light;

struct rig;
struct rig_property;
typedef void property_setter(struct rig *model, const struct rig_property *property);

/* Numbers of a material, a camera or a light that a clip moves, as its file has them. */
typedef struct rig_property {
    float rest[8], now[8];
    property_setter *set;
    void *field;     /* of a material */
    uint32_t source; /* of a camera or a light */
} rig_property;

typedef struct rig {
    arena storage; /* all that the lists point to, but for geometries and channels */
    ARRAY(rig_node) nodes;
    ARRAY(skin) skins;
    ARRAY(clip) clips;
    ARRAY(attachment) attachments;
    ARRAY(deformer) deformers;
    ARRAY(deforming_job) jobs;
    ARRAY(rig_camera) cameras;
    ARRAY(rig_light) lights;
    ARRAY(rig_property) properties;
    name_list variants, material_names, extensions;
    vec3 sweep[SWEEP_POINTS];
    uint32_t clip, variant; /* those in use */
} rig;

/* rig.c. These are NULL or false if memory ran out. */
rig *mesh_add_rig(rastra_mesh *mesh);
rig_node *rig_add_node(rig *model, uint32_t parent, const matrix *to_parent);
/* They start at 0. */
bool rig_give_weights(rig *model, uint32_t node, size_t count);
/* A skin must have every joint that the geometry uses. */
bool mesh_attach(rastra_mesh *mesh, attachment what);
/* The memory that attaching the geometry to one more node would take. */
size_t attachment_bytes(const geometry *shape);
void mesh_use_variant(rastra_mesh *mesh, uint32_t variant);

/* pose.c. With no clip the stored pose shows. A reader calls this once it has attached everything. */
void mesh_pose(rastra_mesh *mesh, uint32_t clip_number, double time, pool *workers);
/* sweep.c: finds how far the clip reaches over its whole length, and leaves the mesh in some pose of it. */
void mesh_measure_sweep(rastra_mesh *mesh, uint32_t clip_number, pool *workers);

#endif
