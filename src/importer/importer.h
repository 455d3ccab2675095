/* rastra-import reads a model, and sends it to the library. formats/import/protocol.h says how. */
#ifndef IMPORTER_IMPORTER_H
#define IMPORTER_IMPORTER_H

#include "base/name_table.h"
#include "formats/import/child.h"
#include "formats/import/protocol.h"
#include "formats/io/input.h"

#include <assimp/scene.h>
#include <stdio.h>

typedef struct importer {
    loader load;
    input model;
    const char *extension;
    FILE *answer;
    uint64_t bytes_read;
    const struct aiScene *scene;
    ARRAY(uint32_t) material_numbers;   /* as sent, for each of Assimp's */
    ARRAY(const struct aiNode *) nodes; /* as sent */
    name_table node_numbers;
    int lowest_uv_set;                 /* the file's number for Assimp's set 0 */
    const struct aiMesh *mesh_in_hand; /* the first with the material that is being sent */
} importer;

static inline uint32_t node_named(const importer *work, const char *name) {
    const size_t number = name_table_find(&work->node_numbers, name);
    return number == NOT_FOUND ? NO_NODE : (uint32_t)number;
}

/* messages.c. A message is begun with its size, given exactly that in parts, and ended. */
void begin_message(const importer *work, message_kind kind, size_t size);
void send_part(const importer *work, const void *bytes, size_t size);
void end_message(const importer *work, size_t size);
void send_message(const importer *work, message_kind kind, const void *bytes, size_t size);

void send_warning(const importer *work, const char *text);
void send_map_message(const importer *work, const map_message *map, const char *file);
placement_message placement_of(const rastra_matrix *m, uint32_t node);
void send_placement(const importer *work, size_t mesh, const rastra_matrix *to_world);

/* three_mf/build.c, draco.c, zip.c and tiff.c */
bool send_three_mf(importer *work);
bool send_draco(importer *work);
bool send_archive(importer *work);
bool send_tiff(importer *work);
/* fbx_visibility.c. The first changes the file in place, so that the second can tell. */
void expose_fbx_visibility(char *bytes, size_t size);
bool is_hidden_in_fbx(const struct aiNode *node);
/* files.c: lets Assimp read the model, and only such side files as the library would. */
const struct aiScene *import_scene(importer *work);
void allow_memory_for(importer *work, uint64_t bytes);
/* materials.c, nodes.c and clips.c, in this order */
bool send_materials(importer *work);
bool send_nodes(importer *work);
void send_clips(const importer *work);
/* meshes.c. False if memory ran out. */
bool send_assimp_mesh(const importer *work, const struct aiMesh *mesh);

#endif
