/* A 3MF package, as far as it is drawn. Assimp reads neither its colours nor the objects that slicers keep in
 * parts of their own, so it is read here, with minizip and Expat. */
#ifndef IMPORTER_THREE_MF_H
#define IMPORTER_THREE_MF_H

#include "base/matrix.h"
#include "base/name_table.h"
#include "base/pool.h"
#include "formats/import/child.h"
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
    uint32_t vertex[3];
} triangle;

/* What a corner looks like. All zero is unpainted. */
typedef struct paint {
    uint32_t color;   /* red is lowest */
    uint32_t texture; /* its number plus one */
    float uv[2];
} paint;

typedef struct texture_part {
    const char *path;
    map_message map;
    uint32_t sent; /* its material's number plus one */
} texture_part;

typedef struct resource {
    /* Of an object. */
    ARRAY(vec3) vertices;
    ARRAY(triangle) triangles;
    ARRAY(paint) corner_paints; /* for every corner, or none */
    placement_list components;
    range meshes; /* as sent */

    /* Of a texture, or a group of paints. */
    ARRAY(paint) paints;
    uint32_t texture;
    const char *layers; /* the ids of the groups that it is made of */
} resource;

typedef struct package {
    importer *work;
    arena text;
    ARRAY(resource) resources;
    ARRAY(texture_part) textures;
    name_table resource_numbers, parts_read;
    placement_list build;
    const char *start_part;
    size_t meshes_sent, placements;
    uint32_t images_sent, materials_sent;

    /* The part in hand. */
    const char *part;
    XML_Parser parser;
    size_t object_group; /* the paints of the object in hand, and which of them is its own */
    double object_paint;
} package;

/* zip.c: the members of the model's archive. Reading one is false, with the error set, if it fails. */
bool has_member(importer *work, const char *name);
bool parse_member(importer *work, const char *name, XML_Parser parser);
bool unpack_member(importer *work, const char *name, byte_list *into);

/* three_mf_parts.c: adds a part's resources, once. */
bool read_part(package *into, const char *name);
/* The number of a resource of the part in hand, or NOT_FOUND. */
size_t resource_named(const package *archive, const char *id);

/* three_mf_paints.c. `last` is the newest resource. False if memory ran out. */
bool read_paint_element(package *archive, resource *last, const char *name, const char **attributes);
paint paint_in(const package *archive, size_t group, double index);

/* three_mf_meshes.c */
bool send_object(package *from, resource *object);

#endif
