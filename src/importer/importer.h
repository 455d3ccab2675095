/* rastra-import reads a model, and sends it to the library. formats/import_protocol.h says how.
 */
#ifndef IMPORTER_IMPORTER_H
#define IMPORTER_IMPORTER_H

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
    bool is_gltf;
    ARRAY(uint32_t) material_numbers; /* as sent, for each of Assimp's */
} importer;

/* messages.c. A message is begun with its size, given exactly that in parts, and ended. */
void begin_message(const importer *work, message_kind kind, size_t size);
void send_part(const importer *work, const void *bytes, size_t size);
void end_message(const importer *work, size_t size);
void send_message(const importer *work, message_kind kind, const void *bytes, size_t size);

void send_map_message(const importer *work, const map_message *map, const char *file);
void send_placement(const importer *work, uint64_t mesh, const rastra_matrix *to_world);

/* three_mf.c */
bool send_three_mf(importer *work);
/* files.c: lets Assimp read the model, and only such side files as the library would. */
const struct aiScene *import_scene(importer *work);
/* materials.c and meshes.c */
bool send_materials(importer *work);
bool send_meshes(importer *work);

#endif
