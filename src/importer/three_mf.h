/* A 3MF package, as far as it is drawn. Assimp reads neither its colours nor the objects that slicers keep in
 * parts of their own, so it is read here, with minizip and Expat. */
#ifndef IMPORTER_THREE_MF_H
#define IMPORTER_THREE_MF_H

#include "base/matrix.h"
#include "base/name_table.h"
#include "importer/importer.h"

#include <expat.h>

/* A resource is known by its part and its id, as in "/3d/3dmodel.model#2". */
enum { RESOURCE_KEY_SIZE = 600 };

/* An item of the build, or a component of an object. */
typedef struct placement {
    const char *object, *part;
    matrix transform;
} placement;

typedef ARRAY(placement) placement_list;

typedef struct triangle {
    uint32_t vertex[3], color[3]; /* a colour has red lowest, and 0 stands for none */
} triangle;

/* An object, or a group of colours. */
typedef struct resource {
    ARRAY(vec3) vertices;
    ARRAY(triangle) triangles;
    placement_list components;
    ARRAY(uint32_t) colors;
    bool colored;
    uint64_t sent; /* its mesh's number plus one */
} resource;

typedef struct package {
    importer *work;
    arena text;
    ARRAY(resource) resources;
    name_table resource_numbers, parts_read;
    placement_list build;
    const char *start_part;
    uint64_t meshes_sent, placements;

    /* The part in hand. */
    const char *part;
    XML_Parser parser;

    size_t object_group; /* the colours of the object in hand, and which of them is its own */
    double object_color;
} package;

/* zip.c: passes a member of the model's archive to the parser. False with the error set if it cannot be read.
 */
bool parse_member(importer *work, const char *name, XML_Parser parser);
/* three_mf_parts.c: adds a part's resources, once. */
bool read_part(package *into, const char *name);

#endif
