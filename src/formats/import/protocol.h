/* How the library talks to rastra-import, which it starts as
 *
 *     rastra-import VERSION NAME EXTENSION ROOT FILE_BYTES NESTING SCENE
 *
 * with the model on standard input. The answer is a row of messages on standard output. Each is a header and
 * then its bytes, padded to a multiple of eight. Things are numbered from 0 in the order of sending.
 *
 * If the extension is DRACO_REQUEST, the input is a row of Draco blobs, each after its size in eight bytes.
 * If it is TIFF_REQUEST, the answer is the RGBA bytes of the image. */
#ifndef FORMATS_IMPORT_PROTOCOL_H
#define FORMATS_IMPORT_PROTOCOL_H

#include "formats/import/draco_message.h"
#include "material/material.h"

#define IMPORTER_NAME "rastra-import"
#define CAD_READER_NAME "rastra-cad" /* answers for STEP and IGES */
#define DRACO_REQUEST "(draco)"
#define TIFF_REQUEST "(tiff)"
#define NO_NODE UINT32_MAX
#define NOT_EMBEDDED UINT32_MAX
#define NO_MATERIAL (UINT32_MAX >> 4)

typedef enum message_kind {
    MESSAGE_ERROR,    /* a rastra_error */
    MESSAGE_FILE,     /* the path of a side file that was read, with its NUL */
    MESSAGE_IMAGE,    /* an embedded image file */
    MESSAGE_MATERIAL, /* material_message */
    MESSAGE_MAP,      /* map_message, of the last material; then the file's name with its NUL */
    MESSAGE_MESH, /* mesh_message; the positions; each attribute that it has; the influences; the targets; the
                     faces */
    MESSAGE_NODE, /* placement_message, with the node's parent */
    MESSAGE_SKIN, /* a placement_message for each joint: its inverse bind matrix and its node */
    MESSAGE_CLIP, /* its name, with its NUL */
    MESSAGE_CHANNEL,    /* channel_message, of the last clip; the times; the values */
    MESSAGE_DRACO_MESH, /* see draco_message.h */
    MESSAGE_INSTANCE,   /* instance_message */
    MESSAGE_WARNING,    /* its text, with its NUL */
    MESSAGE_BYTES,
    MESSAGE_WEIGHTS,    /* a float for each morph target of the last instance */
    MESSAGE_PART_NAME,  /* of the last instance, with its NUL */
    MESSAGE_SCENE_NAME, /* with its NUL; the one that is sent has a '*' in front, and the others a space */
    MESSAGE_UNIT,       /* its symbol, with its NUL */
    MESSAGE_END
} message_kind;

typedef struct message_header {
    uint64_t kind, size;
} message_header;

typedef struct material_message {
    uint32_t model, alpha_mode, vertex_color, single_sided;
    uint32_t under_texture; /* a packed colour that shows where the texture is clear, or 0 */
    rastra_color diffuse, specular, emission;
    float shininess, metallic, roughness, opacity, alpha_cutoff, normal_strength, occlusion_strength;
} material_message;

typedef struct map_message {
    uint32_t use; /* a map_kind */
    uint32_t image, uv_set, wrap[2], minify, magnify;
    float scale[2], rotate, offset[2];
} map_message;

/* Positions are doubles and attributes floats. A morph target is floats to add to the positions, and then to
 * the normals if there are any. A face is its count of corners, then their indices. In a mesh that is
 * triangulated, each count has the triangle's INNER_EDGE bits from INNER_EDGES_SHIFT up. */
enum { INNER_EDGES_SHIFT = 2 };

typedef struct mesh_message {
    uint32_t vertex_count, material;
    uint32_t attributes; /* a bit for each attribute_kind */
    uint32_t influences_per_vertex, target_count;
    uint16_t is_triangulated, is_solid;
} mesh_message;

typedef struct placement_message {
    double rows[3][4];
    uint64_t node;
} placement_message;

/* A file that has no nodes places its meshes directly. */
typedef struct instance_message {
    placement_message placement;
    uint32_t mesh, skin;
} instance_message;

typedef struct channel_message {
    uint32_t node, path, key_count, width;
} channel_message;

#endif
