/* The materials that an OBJ file names, and the MTL files that define them. */
#ifndef FORMATS_OBJ_MTL_H
#define FORMATS_OBJ_MTL_H

#include "base/name_table.h"
#include "formats/image/texture_batch.h"
#include "formats/model/support.h"

typedef struct mention {
    char *name;
    size_t line;
} mention;

/* All zero is an empty one. A name's slot in the mesh is its place in `used` plus one. */
typedef struct material_library {
    ARRAY(mention) used, files;
    name_table slots, folded_slots, seen_files;
    arena text;
    texture_batch textures;
} material_library;

/* material_library.c */
bool library_use(material_library *library, const input *obj, const char *name, uint32_t *slot);
bool library_add_file(material_library *library, const input *obj, const char *name);
/* NOT_FOUND if the model does not use it. A name that only folds to the same never replaces a material. */
size_t library_slot_to_define(const material_library *library, const rastra_mesh *mesh, const char *name);
void library_free(material_library *library);

/* mtl.c */
bool read_mtl(input *in, material_library *library, rastra_mesh *mesh);
/* mtl_files.c: defines the materials that were used, and loads their textures. */
bool library_read(material_library *library, const input *obj, rastra_mesh *mesh);

#endif
