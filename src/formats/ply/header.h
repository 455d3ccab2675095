/* What a PLY header says, and the values that follow it. */
#ifndef FORMATS_PLY_HEADER_H
#define FORMATS_PLY_HEADER_H

#include "formats/io/input.h"

typedef enum ply_type {
    PLY_INT8,
    PLY_UINT8,
    PLY_INT16,
    PLY_UINT16,
    PLY_INT32,
    PLY_UINT32,
    PLY_FLOAT,
    PLY_DOUBLE,
    PLY_INT64,
    PLY_UINT64,
    PLY_NO_LIST
} ply_type;

/* What a property is for. */
typedef enum ply_role {
    PLY_UNUSED,
    PLY_X,
    PLY_Y,
    PLY_Z,
    PLY_NX,
    PLY_NY,
    PLY_NZ,
    PLY_U,
    PLY_V,
    PLY_RED,
    PLY_GREEN,
    PLY_BLUE,
    PLY_ALPHA,
    PLY_PACKED_POSITION, /* of a compressed splat */
    PLY_FROM,
    PLY_TO,
    PLY_TEXTURE_NUMBER,
    PLY_SCALAR, /* the one to colour by */
    PLY_INDICES,
    PLY_CORNER_UVS, /* the two lists */
    PLY_ROLES
} ply_role;
_Static_assert(PLY_ROLES <= 64, "an element has a bit for each role");

typedef struct ply_property {
    ply_type type, length_type;
    ply_role role;
    char name[64];
} ply_property;

typedef enum ply_kind { PLY_VERTEX, PLY_FACE, PLY_STRIPS, PLY_EDGE, PLY_CHUNK, PLY_OTHER } ply_kind;

typedef struct ply_element {
    ply_kind kind;
    uint64_t count;
    size_t first_property, property_count;
    uint64_t roles; /* a bit for each that it has */
} ply_element;

typedef enum ply_encoding { PLY_TEXT, PLY_LITTLE_ENDIAN, PLY_BIG_ENDIAN } ply_encoding;

typedef struct ply_header {
    ply_encoding encoding;
    ARRAY(ply_element) elements;
    ARRAY(ply_property) properties;
    ARRAY(char *) texture_files;
    uint64_t vertex_count;
} ply_header;

static inline size_t ply_size_of(ply_type type) {
    return type >= PLY_DOUBLE ? 8 : type >= PLY_INT32 ? 4 : type >= PLY_INT16 ? 2 : 1;
}
static inline bool ply_has(const ply_element *element, ply_role role) {
    return element->roles >> role & 1;
}

/* Fills a zeroed header. It refuses one that promises more than the file can hold. */
bool ply_read_header(input *in, ply_header *header);
void ply_header_free(ply_header *header);

#endif
