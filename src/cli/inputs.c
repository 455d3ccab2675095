#include "cli/inputs.h"

#include <string.h>

bool is_model_or_scene(const char *path) {
    const rastra_file_kind kind = rastra_file_identify(path);
    return kind == RASTRA_FILE_MODEL || kind == RASTRA_FILE_SCENE;
}

static bool is_any_file(const char *path) {
    (void)path;
    return true;
}

/* A pipe cannot be looked into and then read, and a file that is missing must be reported. */
static bool is_side_file(const char *path) {
    return strcmp(path, "-") != 0 && is_regular_file(path) && rastra_file_identify(path) == RASTRA_FILE_OTHER;
}

/* Among other inputs, a folder keeps its own name in those of its files. */
static bool add_folder(const options *asked, const char *folder, listing *inputs) {
    listing found = {0};
    size_t name_start = strlen(folder);
    while (name_start && is_separator(folder[name_start - 1]))
        name_start--;
    while (name_start && !is_separator(folder[name_start - 1]))
        name_start--;
    const bool keeps_name =
        asked->input_count > 1 && folder[name_start] != '.' && name_start >= root_length(folder);
    bool ok = list_folder(&found, folder, SUBFOLDERS_TOO, is_any_file);
    for (size_t i = 0; ok && i < found.count; i++) {
        const listed_file *each = &found.files[i];
        const rastra_file_kind kind = rastra_file_identify(each->path);
        if (kind == RASTRA_FILE_OTHER)
            continue;
        inputs->unread_files += kind == RASTRA_FILE_UNREAD;
        if (kind != RASTRA_FILE_UNREAD)
            ok = listing_add(inputs, each->path, keeps_name ? name_start : (size_t)(each->name - each->path));
        else if (!given(asked, OPTION_QUIET) || given(asked, OPTION_STRICT))
            say("%s: warning: this format is not read, so it is passed over; 'rastra info' on it says what "
                "to do",
                each->path);
    }
    inputs->unread_folders += found.unread_folders;
    listing_free(&found);
    return ok;
}

bool list_inputs(const options *asked, listing *inputs) {
    bool ok = true;
    for (size_t i = 0; ok && i < asked->input_count; i++) {
        const char *path = asked->inputs[i];
        if (is_folder(path))
            ok = add_folder(asked, path, inputs);
        else if (asked->input_count == 1 || !is_side_file(path))
            ok = listing_add(inputs, path, (size_t)(base_name(path) - path));
    }
    if (ok && asked->input_count && !inputs->count)
        return asked->input_count == 1
                   ? COMPLAIN("%s: there is no model or scene in this folder", asked->inputs[0])
                   : COMPLAIN("rastra: none of these files is a model or a scene");
    return ok;
}

bool has_folder_input(const options *asked) {
    for (size_t i = 0; i < asked->input_count; i++)
        if (is_folder(asked->inputs[i]))
            return true;
    return false;
}
