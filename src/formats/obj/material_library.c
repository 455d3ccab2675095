/* The names of materials and of MTL files, as an OBJ file mentions them. */
#include "formats/io/encoding.h"
#include "formats/obj/mtl.h"

enum { FOLDED_SIZE = 512 };

bool library_use(material_library *library, const input *obj, const char *name, uint32_t *slot) {
    size_t found = name_table_find(&library->slots, name);
    if (found == NOT_FOUND) {
        char folded[FOLDED_SIZE], *copy = arena_copy_text(&library->text, name, strlen(name));
        fold_name(name, folded, sizeof folded);
        found = library->used.count + 1;
        if (!copy || !ARRAY_PUSH(&library->used, (mention){copy, obj->line}) ||
            !name_table_set(&library->slots, name, found) ||
            !name_table_set(&library->folded_slots, folded, found))
            return FAIL_MEMORY(obj->load->error);
    }
    *slot = (uint32_t)found;
    return true;
}

bool library_add_file(material_library *library, const input *obj, const char *name) {
    if (!*name || name_table_find(&library->seen_files, name) != NOT_FOUND)
        return true;
    char *copy = arena_copy_text(&library->text, name, strlen(name));
    return allocated(obj->load, copy && name_table_set(&library->seen_files, name, 0) &&
                                    ARRAY_PUSH(&library->files, (mention){copy, obj->line}));
}

size_t library_slot_to_define(const material_library *library, const rastra_mesh *mesh, const char *name) {
    size_t slot = name_table_find(&library->slots, name);
    if (slot != NOT_FOUND)
        return slot;
    char folded[FOLDED_SIZE];
    fold_name(name, folded, sizeof folded);
    slot = name_table_find(&library->folded_slots, folded);
    return mesh_has_material(mesh, slot) ? NOT_FOUND : slot;
}

void library_free(material_library *library) {
    free(library->used.items);
    free(library->files.items);
    name_table_free(&library->slots);
    name_table_free(&library->folded_slots);
    name_table_free(&library->seen_files);
    arena_free(&library->text);
    texture_batch_free(&library->textures);
}
