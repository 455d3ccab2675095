#include "formats/io/side_file.h"

#include "formats/io/encoding.h"
#include "formats/io/words.h"

#include <errno.h>
#include <stdio.h>

/* Of a path from another computer, only the last few folders can have come along. */
enum { MOST_FOLDERS_KEPT = 4 };

const char *extension_of(const char *file) {
    const char *dot = strrchr(base_name(file), '.');
    return dot ? dot + 1 : "";
}

typedef struct file_search {
    loader *load;
    const char *from;
    const unpacked_archive
        *within; /* the archive that `from` is in, and the only place to look; may be NULL */
    search_breadth breadth;
    file_path *found;
    const char *obstacle; /* why a file that is there would not do */
    bool lacks_memory;
} file_search;

typedef struct folder_index {
    loader *load;
    const char *path;
    bool ok;
} folder_index;

/* The key is the folder's path and the folded name. */
static bool add_to_index(void *context, const char *found) {
    folder_index *index = context;
    loader *load = index->load;
    char key[PATH_SIZE + 2 * NAME_SIZE];
    const size_t length = (size_t)snprintf(key, PATH_SIZE, "%s", index->path);
    fold_name(found, key + length, (size_t)2 * NAME_SIZE);

    /* The least of several, so that the order on the disk does not matter. */
    const size_t known = name_table_find(&load->listed_numbers, key);
    if (known != NOT_FOUND && (!key[length] || strcmp(load->listed_names.items[known], found) < 0))
        return true;
    const char *name = arena_copy_text(&load->listed_texts, found, strlen(found));
    index->ok = name && ARRAY_PUSH(&load->listed_names, name) &&
                name_table_set(&load->listed_numbers, key, load->listed_names.count - 1);
    return index->ok;
}

/* The folder's own path marks it as listed. */
static bool list_folder_once(loader *load, const char *path) {
    if (name_table_find(&load->listed_numbers, path) != NOT_FOUND)
        return true;
    folder_index index = {load, path, name_table_set(&load->listed_numbers, path, 0)};
    if (index.ok)
        folder_list(*path ? path : ".", add_to_index, &index);
    return index.ok;
}

/* Replaces the name at the end of a path with one in its folder that folds to the same. */
static bool match_in_folder(file_search *state, size_t folder_length) {
    char *name = state->found->text + folder_length, key[PATH_SIZE + 2 * NAME_SIZE];
    memcpy(key, state->found->text, folder_length);
    fold_name(name, key + folder_length, (size_t)2 * NAME_SIZE);
    *name = '\0';
    state->lacks_memory |= !list_folder_once(state->load, state->found->text);

    const size_t number = key[folder_length] ? name_table_find(&state->load->listed_numbers, key) : NOT_FOUND;
    const size_t room = sizeof state->found->text - folder_length;
    return number != NOT_FOUND &&
           (size_t)snprintf(name, room, "%s", state->load->listed_names.items[number]) < room;
}

static bool follow(file_search *state, const char *steps, file_kind *kind) {
    file_path *at = state->found;
    for (steps += strspn(steps, "/"); *steps; steps += strspn(steps, "/")) {
        const size_t start = strlen(at->text), length = strcspn(steps, "/");
        if (start + length + 2 > sizeof at->text)
            return false;
        snprintf(at->text + start, length + 1, "%s", steps);
        *kind = status_of_path(at->text).kind;
        if (*kind == NO_FILE && match_in_folder(state, start))
            *kind = status_of_path(at->text).kind;
        if (*kind == NO_FILE)
            return false;
        steps += length;
        const size_t end = strlen(at->text);
        if (end + 2 > sizeof at->text)
            return false;
        if (*steps)
            memcpy(at->text + end, "/", 2);
    }
    return true;
}

static bool is_under(const char *root, const char *file) {
    file_path real;
    const size_t length = strlen(root);
    return resolve_path(file, real.text) && !strncmp(real.text, root, length) &&
           (root[length - 1] == '/' || real.text[length] == '/');
}

static bool take_member(const file_search *state, const archive_member *member) {
    if (member)
        snprintf(state->found->text, sizeof state->found->text, "%s", member->path);
    return member;
}

static bool try_path(file_search *state, const char *subfolder, const char *steps) {
    file_path *at = state->found;
    if (state->within) {
        snprintf(at->text, sizeof at->text, "%s%s", subfolder, steps);
        return take_member(state, archive_follow(state->within, state->from, at->text));
    }
    /* Merely to look at a file on another computer would sign in to it, so a model cannot lead there. */
    const size_t root = root_length(steps);
    if (root > 1 && is_separator(steps[0]) && (state->load->root || state->breadth == SEARCH_WIDELY))
        return false;
    file_kind kind = NO_FILE;
    snprintf(at->text, sizeof at->text, "%.*s",
             (int)(root ? root : (size_t)(base_name(state->from) - state->from)), root ? steps : state->from);
    if (!follow(state, subfolder, &kind) || !follow(state, steps + root, &kind) || kind == NO_FILE)
        return false;
    if (state->load->root && !is_under(state->load->root, at->text))
        return false;
    if (kind != REGULAR_FILE)
        state->obstacle = "it is not a regular file";
    if (!strcmp(at->text, "-"))
        strcpy(at->text, "./-");
    return kind == REGULAR_FILE;
}

static bool try_places(file_search *state, char *name) {
    static const char usual_folders[][16] = {"textures/", "texture/",   "tex/",        "maps/",
                                             "images/",   "materials/", "../textures/"};
    size_t folders = 0;
    if (!HAS_WINDOWS_PATHS && strchr(name, '\\') && try_path(state, "", name))
        return true; /* here a backslash can be part of a name */
    for (char *at = name; *at; at++) {
        if (*at == '\\')
            *at = '/';
        folders += *at == '/';
    }
    if (try_path(state, "", name))
        return true;
    if (state->breadth == SEARCH_AS_NAMED)
        return false;
    for (const char *slash = strchr(name, '/'); slash; slash = strchr(slash + 1, '/'))
        if (--folders <= MOST_FOLDERS_KEPT && slash[1] != '/' && try_path(state, "", slash + 1))
            return true;
    for (size_t i = 0; i < COUNT_OF(usual_folders) && *base_name(name); i++)
        if (try_path(state, usual_folders[i], base_name(name)))
            return true;
    return state->within && take_member(state, archive_find_anywhere(state->within, name));
}

bool decode_percents(const char *name, char *out) {
    bool any = false;
    for (; *name; name++) {
        const int high = *name == '%' ? hex_digit(name[1]) : -1, low = high < 0 ? -1 : hex_digit(name[2]);
        const bool escape = low >= 0 && high + low > 0;
        *out++ = (char)(escape ? 16 * high + low : *name);
        name += escape ? 2 : 0;
        any |= escape;
    }
    *out = '\0';
    return any;
}

static bool try_spellings(file_search *state, const char *name) {
    file_path spelling;
    size_t length = strlen(name);
    if (length >= sizeof spelling.text)
        return false;
    const bool quoted = length > 2 && name[0] == '"' && name[length - 1] == '"';
    const size_t start = quoted + (strncmp(name + quoted, "file://", 7) ? 0u : 7u);
    file_path bare;
    length -= start + quoted;
    snprintf(bare.text, length + 1, "%s", name + start);
    spelling = bare;
    if (try_places(state, spelling.text) ||
        (decode_percents(bare.text, spelling.text) && try_places(state, spelling.text)))
        return true;
    if (utf8_is_valid(bare.text, length))
        return false;
    for (size_t page = 0; name_from_code_page(page, bare.text, spelling.text, sizeof spelling.text); page++)
        if (spelling.text[0] && try_places(state, spelling.text))
            return true;
    return false;
}

bool find_side_file(loader *load, const char *from, size_t line, const char *name, search_breadth breadth,
                    file_path *found) {
    /* One message for both, which gives away nothing about what lies outside the root. */
    file_search state = {
        load,    from,  archive_holding(load->archives, from),
        breadth, found, load->root ? "there is no such file under the root folder" : strerror(ENOENT),
        false};
    if (state.within)
        state.obstacle = "there is no such file in the archive";

    const bool is_found = try_spellings(&state, name);
    return allocated(load, !state.lacks_memory) &&
           (is_found || FAIL_AT(load->error, RASTRA_ERROR_IO, from, line, "cannot open '%.300s': %s", name,
                                state.obstacle));
}
