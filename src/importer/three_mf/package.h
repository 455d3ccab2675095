/* A 3MF package, as far as it is drawn. Assimp reads neither its colours nor the objects that slicers keep in
 * parts of their own, so it is read here, with libzip and Expat. */
#ifndef IMPORTER_THREE_MF_PACKAGE_H
#define IMPORTER_THREE_MF_PACKAGE_H

#include "base/matrix.h"
#include "importer/three_mf/slicer.h"
#include "importer/three_mf/xml.h"

/* A resource is known by its part and its id, as in "3d/3dmodel.model#2". */
enum { RESOURCE_KEY_SIZE = 600 };

/* An item of the build, or a component of an object. */
typedef struct placement {
    const char *object, *part, *id;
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
    float clearness; /* of a colour, where it is a layer over others */
} paint;

typedef struct texture_part {
    const char *path;
    map_message map;
    bool ends[2]; /* along u and v: as a layer, it is clear outside 0 to 1 */
    bool is_sent;
} texture_part;

/* The meshes that were sent for an object in one filament. */
typedef struct sent_form {
    uint32_t filament;
    range meshes;
} sent_form;

typedef struct resource {
    /* Of an object. */
    ARRAY(vec3) vertices;
    ARRAY(triangle) triangles;
    ARRAY(paint) corner_paints;        /* for every corner, or none */
    uint32_t color;                    /* of all corners, if they have no paints */
    ARRAY(const char *) slicer_paints; /* the codes of the first triangles, or NULLs */
    const char *name;
    const slicer_object *settings;
    placement_list components;
    ARRAY(sent_form) forms;

    /* Of a texture, or a group of paints. */
    ARRAY(paint) paints;
    uint32_t texture;
    const char *layers,
        *blend_methods; /* the ids of the groups that it is made of, and how each but the first is laid on */
    size_t base_group;  /* of composites: what they mix, and which of its paints */
    const char *base_indices;
} resource;

typedef struct package {
    importer *work;
    zip_archive zip;
    slicer_project project;
    arena text;
    ARRAY(resource) resources;
    ARRAY(texture_part) textures;
    name_table resource_numbers, parts_read;
    placement_list build;
    const char *start_part, *unit;
    size_t meshes_sent, placements;
    uint32_t images_sent, materials_sent;
    name_table material_numbers; /* by texture and the colour under it */
    uint32_t omissions_named;    /* a bit for each kind */

    /* The part in hand. */
    const char *part;
    file_path plain_part;
    size_t object_group; /* the paints of the object in hand, and which of them is its own */
    double object_paint;
} package;

typedef enum omission {
    OMITS_BEAMS,
    OMITS_DISPLACEMENT,
    OMITS_BOOLEANS,
    OMITS_LEVEL_SETS,
    OMITS_VOLUMES,
    OMITS_LAYERS,
    OMITS_FILAMENTS,
    OMITS_SLICES
} omission;

/* Warns of each kind once. */
static inline void name_omission(package *archive, omission kind) {
    static const char *const warnings[] = {
        "beam lattices are not drawn",
        "displacement is left out",
        "boolean shapes are not drawn",
        "level sets are not drawn",
        "volumetric colours and materials are left out",
        "of layered properties, only the top texture is drawn, and untinted",
        "a filament that the project does not list, such as a mixed one, is drawn in another's colour",
        "slices are not drawn, so a rough mesh stands in for them"};
    if (!(archive->omissions_named >> kind & 1))
        send_warning(archive->work, warnings[kind]);
    archive->omissions_named |= 1u << kind;
}

/* parts.c: adds a part's resources, once. */
bool read_part(package *into, const char *name);
/* The number of a resource of the part in hand, or NOT_FOUND. */
size_t resource_named(const package *archive, const char *id);
void free_resource(resource *unwanted);

/* paints.c. `last` is the newest resource. False if memory ran out. */
bool read_paint_element(package *archive, resource *last, const xml_element *element);
paint paint_in(const package *archive, size_t group, double index);
/* From text that starts as "#rrggbb", or else 0. */
uint32_t opaque_color(const char *text);

/* layers.c. It leaves `trimmed` empty if no layer ends within the object. False if memory ran out. */
bool trim_layers(const package *from, const resource *object, resource *trimmed);

/* meshes.c and filaments.c. They count what they send in `meshes_sent`. */
bool send_object(package *from, const resource *object);
bool send_printed_object(package *from, const resource *object, uint32_t filament);

#endif
