#include "viewer/playlist.h"

#include <string.h>

/* A file that its folder would not list, such as a hidden one or a pipe, stays alone. */
static void add_neighbours(playlist *list) {
    const char *path = playlist_file(list);
    char folder[PATH_SIZE];
    listing all = {0};
    snprintf(folder, sizeof folder, "%.*s", (int)(base_name(path) - path), path);
    const bool listed = strcmp(path, "-") != 0 && is_model_or_scene(path) &&
                        list_folder(&all, folder, THIS_FOLDER, is_model_or_scene);
    for (size_t i = 0; listed && i < all.count; i++)
        if (!strcmp(all.files[i].path, path)) {
            listing_free(&list->files);
            *list = (playlist){all, i};
            return;
        }
    listing_free(&all);
}

bool playlist_start(playlist *list, const options *asked) {
    *list = (playlist){.current = 0};
    if (!list_inputs(asked, &list->files))
        return false;
    if (asked->input_count == 1 && !is_folder(asked->inputs[0]))
        add_neighbours(list);
    return true;
}

bool playlist_open(playlist *list, const options *asked, char *file_or_folder) {
    options own = *asked;
    own.inputs = &file_or_folder;
    own.input_count = 1;
    playlist other;
    const bool ok = playlist_start(&other, &own);
    listing_free(ok ? &list->files : &other.files);
    if (ok)
        *list = other;
    return ok;
}

void playlist_step(playlist *list, bool forwards) {
    if (list->files.count)
        list->current = (list->current + (forwards ? 1 : list->files.count - 1)) % list->files.count;
}
