#include "cli/read_files.h"

#include "cli/apply.h"

#include <stdlib.h>
#include <string.h>

static bool find_id(const char *path, file_id *id) {
    const file_status status = status_of_path(path);
    *id = status.id;
    return strcmp(path, "-") != 0 && status.kind == REGULAR_FILE;
}

static int compare_ids(const void *a, const void *b) {
    return memcmp(a, b, sizeof(file_id));
}

static void add_file(read_files *files, const char *path) {
    if (files->count == files->capacity) {
        file_id *grown = realloc(files->ids, (2 * files->capacity + 16) * sizeof *grown);
        files->is_incomplete |= !grown;
        if (!grown)
            return;
        files->ids = grown;
        files->capacity = 2 * files->capacity + 16;
    }
    files->count += find_id(path, &files->ids[files->count]);
}

static bool may_have_side_files(const char *path) {
    static const char *const plain[] = {".stl", ".off", ".xyz",   ".pts", ".csv", ".pcd", ".las",
                                        ".3mf", ".zip", ".splat", ".spz", ".npy", ".igs", ".iges"};
    const char *name = base_name(path);
    for (size_t i = 0; i < COUNT_OF(plain); i++)
        if (!strcasecmp(name + stem_length(name), plain[i]))
            return false;
    return find_id(path, &(file_id){0}); /* a pipe can be read only once */
}

static void find_read_files(read_files *files, const plan *work) {
    rastra_load_options load = load_options_of(work->asked);
    load.warn = NULL;
    load.strict = false;
    const listing *inputs = work->together ? work->together : work->inputs;
    for (size_t i = 0; i < inputs->count; i++) {
        const char *path = inputs->files[i].path;
        rastra_scene *scene = may_have_side_files(path) ? rastra_scene_load(path, &load, NULL) : NULL;
        add_file(files, path);
        for (size_t k = 0; scene && rastra_scene_file(scene, k); k++)
            add_file(files, rastra_scene_file(scene, k));
        rastra_scene_free(scene);
    }
    if (files->count)
        qsort(files->ids, files->count, sizeof *files->ids, compare_ids);
    files->is_known = true;
}

bool spares_all_inputs(read_files *files, const plan *work, const char *output) {
    file_id id;
    if (!find_id(output, &id))
        return true;

    mutex_lock(&files->lock);
    if (!files->is_known)
        find_read_files(files, work);
    mutex_unlock(&files->lock);

    if (files->is_incomplete)
        return COMPLAIN("rastra: out of memory");
    return !files->count || !bsearch(&id, files->ids, files->count, sizeof id, compare_ids) ||
           COMPLAIN(
               "%s: an input of this run reads this file, so it is never overwritten; choose another output",
               output);
}
