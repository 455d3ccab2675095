/* Finds and reads the MTL files of a model. */
#include "formats/io/words.h"
#include "formats/obj/mtl.h"
#include "platform/libc.h"

enum { MOST_WARNINGS = 8 };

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
        if (mesh_has_material(mesh, i + 1) || !*use->name ||
            word_number(use->name, "(null)|none|default") >= 0)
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
