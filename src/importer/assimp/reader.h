/* The parts that hand on what Assimp has read. */
#ifndef IMPORTER_ASSIMP_READER_H
#define IMPORTER_ASSIMP_READER_H

#include "importer/importer.h"

#include <assimp/scene.h>

static inline uint32_t node_named(const importer *work, const char *name) {
    const size_t number = name_table_find(&work->node_numbers, name);
    return number == NOT_FOUND ? NO_NODE : (uint32_t)number;
}

/* fbx.c. The first comes before Assimp reads the file, which it changes in place. False if memory ran out. */
bool prepare_fbx(importer *work);
bool is_hidden_in_fbx(const struct aiNode *node);
/* From 0 to 1. */
float stored_weight(const importer *work, const struct aiAnimMesh *target);
/* Takes a parent's scale out of the children that do not inherit it, and out of their tracks. */
void compensate_scales(const importer *work);

/* collada_holes.c. These are false if memory ran out. The first leaves `rewritten` empty if no polygon has a
 * hole. */
bool join_holes_to_outlines(const char *text, byte_list *rewritten);
/* Adds the face to a list as the protocol has it. */
typedef ARRAY(uint32_t) face_list;
bool list_face(const importer *work, const struct aiMesh *mesh, const struct aiFace *face, face_list *faces);

/* materials.c, nodes.c and clips.c, in this order */
bool send_materials(importer *work);
bool send_nodes(importer *work);
void send_clips(const importer *work);
/* meshes.c. False if memory ran out. */
bool send_assimp_mesh(const importer *work, const struct aiMesh *mesh);

#endif
