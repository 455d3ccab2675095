/* How the library talks to rastra-import, which it starts as
 *
 *     rastra-import VERSION NAME EXTENSION ROOT FILE_BYTES NESTING
 *
 * with the model on standard input. The answer is a row of messages on standard output. Each is a header and
 * then its bytes, padded to a multiple of eight. Things are numbered from 0 in the order of sending. */
#ifndef FORMATS_IMPORT_PROTOCOL_H
#define FORMATS_IMPORT_PROTOCOL_H

#include "material/material.h"

#define IMPORTER_NAME "rastra-import"
#define NOT_EMBEDDED UINT32_MAX
#define NO_MATERIAL (UINT32_MAX >> 3)

typedef enum message_kind {
    MESSAGE_ERROR,    /* a rastra_error */
    MESSAGE_FILE,     /* the path of a side file that was read, with its NUL */
    MESSAGE_IMAGE,    /* an embedded image file */
    MESSAGE_MATERIAL, /* material_message */
    MESSAGE_MAP,      /* map_message, of the last material; then the file's name with its NUL */
    MESSAGE_MESH,     /* mesh_message; the positions; each attribute that it has; the faces */
    MESSAGE_INSTANCE, /* instance_message */
    MESSAGE_END
} message_kind;

typedef struct message_header {
    uint64_t kind, size;
} message_header;

typedef struct material_message {
    uint32_t model, alpha_mode, vertex_color, single_sided;
    rastra_color diffuse, specular, emission, sheen;
    float shininess, metallic, roughness, opacity, alpha_cutoff, normal_strength, occlusion_strength;
} material_message;

typedef struct map_message {
    uint32_t use; /* a map_kind */
    uint32_t image, uv_set, wrap[2], minify, magnify;
    float scale[2], rotate, offset[2];
} map_message;

/* Positions are doubles and attributes floats. A face is its count of corners, then their indices. */
typedef struct mesh_message {
    uint32_t vertex_count, material, unused;
    uint32_t attributes; /* a bit for each attribute_kind */
} mesh_message;

typedef struct instance_message {
    double rows[3][4];
    uint64_t mesh;
} instance_message;

#endif
