/* rastra-import reads a model, and sends it to the library. formats/import/protocol.h says how. */
#ifndef IMPORTER_IMPORTER_H
#define IMPORTER_IMPORTER_H

#include "base/name_table.h"
#include "formats/import/child.h"
#include "formats/import/protocol.h"
#include "formats/io/input.h"

#include <stdio.h>

typedef struct importer {
    loader load;
    input model;
    const char *extension;
    void (*write)(void *answer, const void *bytes, size_t size);
    void *answer;
    uint64_t bytes_read;

    /* For Assimp. */
    const struct aiScene *scene;
    ARRAY(uint32_t) material_numbers;   /* as sent, for each of Assimp's */
    ARRAY(const struct aiNode *) nodes; /* as sent */
    name_table node_numbers;
    name_table shape_percents; /* of an FBX file's blend shapes, by their names, as the bits of floats */
    int lowest_uv_set;         /* the file's number for Assimp's set 0 */
    const struct aiMesh *mesh_in_hand; /* the first with the material that is being sent */
} importer;

/* messages.c. A message is begun with its size, given exactly that in parts, and ended. */
void begin_message(const importer *work, message_kind kind, size_t size);
void send_part(const importer *work, const void *bytes, size_t size);
void end_message(const importer *work, size_t size);
void send_message(const importer *work, message_kind kind, const void *bytes, size_t size);

/* With its NUL. */
void send_text(const importer *work, message_kind kind, const char *text);
void send_warning(const importer *work, const char *text);
void send_map_message(const importer *work, const map_message *map, const char *file);
placement_message placement_of(const rastra_matrix *m, uint32_t node);
void send_placement(const importer *work, size_t mesh, const rastra_matrix *to_world);

/* three_mf/build.c, draco.c and tiff.c */
bool send_three_mf(importer *work);
bool send_draco(importer *work);
bool send_tiff(importer *work);
/* assimp/files.c */
bool send_through_assimp(importer *work);

/* serve.c: all of a helper program's `main`. `send` answers the request. */
int serve_request(int argc, char **argv, bool (*send)(importer *work));
/* Other people's readers allocate whatever a header claims. No honest file needs many times its size. */
void allow_memory_for(importer *work, uint64_t more_bytes);

#endif
