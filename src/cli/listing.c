#include "cli/listing.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

bool is_folder(const char *path) {
    struct stat status;
    return !stat(path, &status) && S_ISDIR(status.st_mode);
}

bool listing_add(listing *to, const char *path, size_t name_start) {
    if (to->count == to->capacity) {
        listed_file *grown = reallocarray(to->files, 2 * to->capacity + 16, sizeof *grown);
        if (!grown)
            return COMPLAIN("rastra: out of memory");
        to->files = grown;
        to->capacity = 2 * to->capacity + 16;
    }
    char *copy = strdup(path);
    if (copy)
        to->files[to->count++] = (listed_file){copy, copy + name_start};
    return copy || COMPLAIN("rastra: out of memory");
}

typedef struct folder_walk {
    listing *found;
    listing_depth depth;
    bool (*wanted)(const char *path);
    size_t name_start;
} folder_walk;

/* The folder is empty for the current one, or else ends in a slash. Links to folders are not followed, so
 * there are no loops. */
static bool walk(const folder_walk *state, const char *folder) {
    DIR *entries = opendir(*folder ? folder : ".");
    if (!entries) {
        say("%s: cannot open: %s", *folder ? folder : ".", strerror(errno));
        state->found->unread_folders++;
        return strlen(folder) > state->name_start; /* a subfolder does not stop the rest */
    }

    bool ok = true;
    for (const struct dirent *each; ok && (each = readdir(entries));) {
        char path[PATH_SIZE];
        struct stat status;
        if (each->d_name[0] == '.')
            continue;
        const size_t length = (size_t)snprintf(path, sizeof path, "%s%s", folder, each->d_name);
        if (length + 1 >= sizeof path) {
            ok = COMPLAIN("%s: a name in it is too long", folder);
        } else if (!lstat(path, &status) && S_ISDIR(status.st_mode)) {
            memcpy(path + length, "/", 2);
            ok = state->depth == THIS_FOLDER || walk(state, path);
        } else if (!stat(path, &status) && S_ISREG(status.st_mode) && state->wanted(path)) {
            ok = listing_add(state->found, path, state->name_start);
        }
    }
    closedir(entries);
    return ok;
}

bool list_folder(listing *to, const char *folder, listing_depth depth, bool (*wanted)(const char *path)) {
    char start[PATH_SIZE];
    const size_t first = to->count;
    snprintf(start, sizeof start, "%s%s", folder, *file_name_of(folder) ? "/" : "");
    const bool ok = walk(&(folder_walk){to, depth, wanted, strlen(start)}, start);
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
