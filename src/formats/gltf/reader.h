/* The parts of the glTF reader. Each is false, or NULL, with the error set if it fails. A thing is read when
 * it is first needed, so what the scene does not show costs nothing and cannot fail. */
#ifndef FORMATS_GLTF_READER_H
#define FORMATS_GLTF_READER_H

#include "formats/gltf/json.h"
#include "formats/image/texture_batch.h"
#include "formats/import/child.h"
#include "geometry/rig/rig.h"

#include <stdio.h>

/* `at` is NULL until they have been read. */
typedef struct bytes {
    const uint8_t *at;
    size_t size;
} bytes;

/* The file's set of texture coordinates that each of the pipeline's holds, plus one; 0 if it
 * is not needed. */
typedef struct uv_plan {
    uint64_t sets[UV_SETS];
} uv_plan;

typedef struct gltf_material {
    const rastra_material *made;
    uv_plan coordinates;
    bool uses_tangents;
} gltf_material;

typedef struct gltf_primitive {
    const geometry *shape;             /* NULL if there is nothing to draw */
    const struct gltf_primitive *twin; /* an earlier one, whose shape it takes once that is built */
    const rastra_material *material;
    variant_material *variants;
    size_t variant_count;
    bytes draco;             /* the importer's answer for it */
    size_t still_attachment; /* plus one: the first that shows it with the mesh's own weights, and no skin */
} gltf_primitive;

typedef struct gltf_mesh {
    gltf_primitive *primitives;
    size_t primitive_count, target_count;
    bool wanted;
} gltf_mesh;

typedef struct gltf_node {
    uint32_t parent; /* as the file numbers it */
    uint32_t number; /* in the rig */
    bool shown;
    bool has_moving_weights, has_moving_visibility;
} gltf_node;

/* An accessor's values as a clip keeps them, for any number of channels. */
typedef struct gltf_keys {
    const float *values;
    bool never_fall;
} gltf_keys;

typedef struct gltf_reader {
    document *doc;
    loader *load;
    rastra_mesh *mesh;
    rig *model;
    struct {
        const json_t *buffers, *views, *accessors, *images, *samplers, *textures, *materials, *meshes, *skins,
            *cameras, *lights, *variants, *nodes, *scenes, *animations;
    } all;

    /* What has been read of each, by its number in the file. The default material follows the file's. */
    bytes *buffers, *views, *images;
    gltf_material *materials;
    gltf_mesh *meshes;
    gltf_node *nodes;
    gltf_keys *keys;
    ARRAY(rastra_map *) maps;
    name_table map_numbers;     /* among those, by the address of the textureInfo */
    name_table properties;      /* their numbers in the rig */
    uint32_t *skins;            /* the number in the rig, plus one */
    ARRAY(uint32_t) node_order; /* the file's number of each node of the rig */

    bytes binary_chunk;
    byte_list draco_answer;
    texture_batch textures;
    arena scratch;
    ARRAY(void *) blocks; /* freed at the end */
    uint64_t allowance;   /* the bytes that may still be made of the file */
} gltf_reader;

static inline const json_t *item_of(const json_t *list, size_t number) {
    return json_array_get(list, number);
}

typedef struct address_key {
    char text[24];
} address_key;

/* For a name_table. */
static inline address_key address_text(const void *address) {
    address_key key;
    snprintf(key.text, sizeof key.text, "%p", address);
    return key;
}

/* container.c: parses the JSON, which it takes out of a GLB file. */
bool open_document(document *doc, bytes *binary_chunk);
/* extensions.c: lists them in the rig, refuses an unknown one that is required, and warns of what is left
 * out. */
bool check_extensions(gltf_reader *reader);
bool requires_extension(const gltf_reader *reader, const char *name);

/* buffers.c. Every byte that is read allows for more memory, so that a small file cannot claim much. */
void allow_for(gltf_reader *reader, uint64_t bytes_read);
bool claim(gltf_reader *reader, const json_t *claimant, uint64_t count, uint64_t size);
bool is_data_uri(const char *uri);
bool read_data_uri(gltf_reader *reader, const json_t *object, bytes *decoded);
bool read_view(gltf_reader *reader, size_t number, bytes *view);
/* The object's name, or "", to last as long as the mesh. */
const char *keep_name(gltf_reader *reader, const json_t *object);

/* materials.c. NOT_FOUND is the default material, which is in the mesh's last slot. */
const gltf_material *read_material(gltf_reader *reader, size_t number);
/* maps.c: reads the textureInfo of that key, if there is one, and returns it. */
const json_t *read_map(gltf_reader *reader, const json_t *owner, const char *key, bool srgb,
                       uv_plan *coordinates, rastra_map *map);
void set_texture_transform(rastra_map *map, const double offset[2], const double scale[2], double rotation);

/* draco.c: has the importer decode those primitives of the wanted meshes that need it. */
bool decode_draco(gltf_reader *reader);
/* meshes.c: the first makes room for a mesh's primitives, and the second reads all of those. */
bool want_mesh(gltf_reader *reader, size_t number);
bool build_wanted_meshes(gltf_reader *reader);

/* These run in this order. The first is in animations.c, and notes what the others must leave free to move.
 */
bool find_animated(gltf_reader *reader);
bool read_nodes(gltf_reader *reader);
bool place_meshes(gltf_reader *reader);
bool read_cameras_and_lights(gltf_reader *reader);
bool read_animations(gltf_reader *reader);

/* cameras_and_lights.c: what a file's numbers make of a light. The angles are in radians. */
typedef struct light_values {
    double color[3], intensity, range, inner_angle, outer_angle;
} light_values;
void set_light_values(rastra_light *light, const light_values *values);

/* pointers.c: KHR_animation_pointer. The first takes "/nodes/3/" off the front of a pointer, and gives the
 * number, or NOT_FOUND. The second aims a channel at a material, a camera or a light. Its width stays 0 if
 * the picture does not show that. */
size_t take_pointer_index(const char **pointer, const char *list_path, const json_t *list);
bool aim_at_property(gltf_reader *reader, const json_t *target, const char *pointer, channel *aimed);

#endif
