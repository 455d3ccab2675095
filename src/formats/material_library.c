#include "formats/encoding.h"
#include "formats/mtl.h"
#include "formats/words.h"

#include <stdio.h>

enum { FOLDED_SIZE = 512, MOST_WARNINGS = 8 };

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

static bool is_defined(const rastra_mesh *mesh, size_t slot) {
    return slot < mesh->materials.count && mesh->materials.items[slot];
}

size_t library_slot_to_define(const material_library *library, const rastra_mesh *mesh, const char *name) {
    size_t slot = name_table_find(&library->slots, name);
    if (slot != NOT_FOUND)
        return slot;
    char folded[FOLDED_SIZE];
    fold_name(name, folded, sizeof folded);
    slot = name_table_find(&library->folded_slots, folded);
    return is_defined(mesh, slot) ? NOT_FOUND : slot;
}

static bool read_file(material_library *library, loader *load, const file_path *file, rastra_mesh *mesh) {
    input in;
    const bool ok =
        input_open(&in, load, file->text) && input_decode_text(&in) && read_mtl(&in, library, mesh);
    input_close(&in);
    return ok || loader_forgive(load);
}

/* The MTL file of the same name as the model, for when both were renamed. It sets no error. */
static bool find_namesake(const input *obj, file_path *found) {
    const char *name = base_name(obj->name), *extension = extension_of(name);
    const rastra_error before = *obj->load->error;
    file_path guess;
    snprintf(guess.text, sizeof guess.text, "%.*smtl", (int)(*extension ? extension - name : 0), name);
    const bool ok = *extension && find_side_file(obj->load, obj->name, 0, guess.text, SEARCH_AS_NAMED, found);
    *obj->load->error = before;
    return ok;
}

/* The line is one name with spaces in it, or else several names. */
static bool read_mentioned(material_library *library, const input *obj, mention files, rastra_mesh *mesh,
                           bool *all_found) {
    file_path found;
    if (find_side_file(obj->load, obj->name, files.line, files.name, SEARCH_WIDELY, &found))
        return read_file(library, obj->load, &found, mesh);
    const char *first_end = strcasestr(files.name, ".mtl");
    if (!first_end || !is_blank(first_end[4])) {
        *all_found = false;
        return loader_forgive(obj->load) &&
               (!find_namesake(obj, &found) || read_file(library, obj->load, &found, mesh));
    }
    bool ok = true;
    for (const char *name; ok && *(name = next_word(&files.name));) {
        const bool there = find_side_file(obj->load, obj->name, files.line, name, SEARCH_WIDELY, &found);
        ok = there ? read_file(library, obj->load, &found, mesh) : loader_forgive(obj->load);
        *all_found &= there;
    }
    return ok;
}

static bool warn_of_undefined(const material_library *library, const input *obj, const rastra_mesh *mesh) {
    for (size_t i = 0, warnings = 0; i < library->used.count && warnings < MOST_WARNINGS; i++) {
        const mention *use = &library->used.items[i];
        /* These are how exporters say that there is none. */
        if (is_defined(mesh, i + 1) || !*use->name || word_number(use->name, "(null)|none|default") >= 0)
            continue;
        if (!loader_warn(obj->load, obj->name, use->line, "no MTL file defines the material '%.200s'",
                         use->name))
            return false;
        warnings++;
    }
    return true;
}

bool library_read(material_library *library, const input *obj, rastra_mesh *mesh) {
    bool ok = true, all_found = true;
    file_path namesake;
    for (size_t i = 0; ok && i < library->files.count; i++)
        ok = read_mentioned(library, obj, library->files.items[i], mesh, &all_found);
    if (!library->files.count && library->used.count && find_namesake(obj, &namesake))
        ok = read_file(library, obj->load, &namesake, mesh);
    ok = ok && (!all_found || warn_of_undefined(library, obj, mesh)) &&
         texture_batch_load(&library->textures, obj->load, &mesh->textures);
    if (ok)
        mend_materials(mesh);
    return ok;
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
