/* The importer's nodes, skins, clips and instances, as a rig. */
#ifndef FORMATS_IMPORT_RIG_MESSAGES_H
#define FORMATS_IMPORT_RIG_MESSAGES_H

#include "formats/import/answer.h"
#include "geometry/mesh.h"

bool import_node(const input *in, span body, rastra_mesh *mesh);
bool import_skin(const input *in, span body, rastra_mesh *mesh);
bool import_clip(const input *in, span body, rastra_mesh *mesh);
bool import_channel(const input *in, span body, rastra_mesh *mesh);
bool import_weights(const input *in, span body, rastra_mesh *mesh);
bool import_instance(const input *in, span body, rastra_mesh *mesh);

#endif
