#include "cli/listing.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

bool listing_add(listing *to, const char *path, size_t name_start) {
    if (to->count == to->capacity) {
        listed_file *grown = realloc(to->files, (2 * to->capacity + 16) * sizeof *grown);
        if (!grown)
            return COMPLAIN("rastra: out of memory");
        to->files = grown;
        to->capacity = 2 * to->capacity + 16;
    }
    text_buffer text = {0};
    add_text(&text, "%s", path);
    char *copy = text.text;
    if (copy)
        to->files[to->count++] = (listed_file){copy, copy + name_start};
    return copy || COMPLAIN("rastra: out of memory");
}

typedef struct folder_walk {
    listing *found;
    listing_depth depth;
    bool (*wanted)(const char *path);
    size_t name_start;
    const char *folder; /* empty for the current one, or else it ends in a slash */
    bool ok;
} folder_walk;

static bool walk(folder_walk state);

/* Links to folders are not followed, so there are no loops. */
static bool take_entry(void *context, const char *name) {
    folder_walk *state = context;
    if (name[0] == '.')
        return true;
    char path[PATH_SIZE];
    const size_t length = (size_t)snprintf(path, sizeof path, "%s%s", state->folder, name);
    if (length + 1 >= sizeof path) {
        state->ok = COMPLAIN("%s: a name in it is too long", state->folder);
    } else if (status_of_link(path).kind == FOLDER) {
        memcpy(path + length, "/", 2);
        folder_walk inner = *state;
        inner.folder = path;
        state->ok = state->depth == THIS_FOLDER || walk(inner);
    } else if (is_regular_file(path) && state->wanted(path)) {
        state->ok = listing_add(state->found, path, state->name_start);
    }
    return state->ok;
}

static bool walk(folder_walk state) {
    const char *folder = *state.folder ? state.folder : ".";
    if (folder_list(folder, take_entry, &state))
        return state.ok;
    say("%s: cannot open: %s", folder, strerror(errno));
    state.found->unread_folders++;
    return strlen(state.folder) > state.name_start; /* a subfolder does not stop the rest */
}

bool list_folder(listing *to, const char *folder, listing_depth depth, bool (*wanted)(const char *path)) {
    char start[PATH_SIZE];
    const size_t first = to->count;
    snprintf(start, sizeof start, "%s%s", folder, *base_name(folder) ? "/" : "");
    const bool ok = walk((folder_walk){to, depth, wanted, strlen(start), start, true});
    listing_sort(to, first);
    return ok;
}

static int compare_names(const void *one, const void *other) {
    const char *a = ((const listed_file *)one)->name, *b = ((const listed_file *)other)->name;
    for (; *a && *b; a++, b++) {
        const size_t digits_a = strspn(a, "0123456789"), digits_b = strspn(b, "0123456789");
        if (digits_a && digits_b && digits_a != digits_b)
            return digits_a < digits_b ? -1 : 1;
        if (*a != *b)
            break;
    }
    return (unsigned char)*a - (unsigned char)*b;
}

void listing_sort(listing *files, size_t first) {
    if (first < files->count)
        qsort(files->files + first, files->count - first, sizeof *files->files, compare_names);
}

void listing_free(listing *files) {
    for (size_t i = 0; i < files->count; i++)
        free(files->files[i].path);
    free(files->files);
    *files = (listing){0};
}
