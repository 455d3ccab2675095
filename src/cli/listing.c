#include "cli/comparison.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

static bool is_image(const char *name) {
    static const char *const extensions[] = {".png", ".jpg", ".jpeg", ".bmp", ".tga", ".dds"};
    for (size_t i = 0; i < COUNT_OF(extensions); i++)
        if (!strcasecmp(name + stem_length(name), extensions[i]))
            return true;
    return false;
}

static bool add_name(listing *found, const char *name) {
    if (found->count == found->capacity) {
        char **grown = reallocarray(found->names, 2 * found->capacity + 16, sizeof *grown);
        if (!grown)
            return COMPLAIN("rastra: out of memory");
        found->names = grown;
        found->capacity = 2 * found->capacity + 16;
    }
    found->names[found->count] = strdup(name);
    return found->names[found->count++] || COMPLAIN("rastra: out of memory");
}

/* Links to folders are not followed, so there are no loops. */
static bool walk(const char *folder, size_t top_length, listing *found) {
    DIR *entries = opendir(folder);
    if (!entries)
        return COMPLAIN("%s: cannot open: %s", folder, strerror(errno));
    bool ok = true;
    for (const struct dirent *each; ok && (each = readdir(entries));) {
        char path[PATH_SIZE];
        struct stat status;
        if (each->d_name[0] == '.')
            continue;
        if ((size_t)snprintf(path, sizeof path, "%s/%s", folder, each->d_name) >= sizeof path)
            ok = COMPLAIN("%s: a name in it is too long", folder);
        else if (!lstat(path, &status) && S_ISDIR(status.st_mode))
            ok = walk(path, top_length, found);
        else if (is_image(each->d_name) && !stat(path, &status) && S_ISREG(status.st_mode))
            ok = add_name(found, path + top_length + 1);
    }
    closedir(entries);
    return ok;
}

static int compare_names(const void *a, const void *b) {
    return strcmp(*(char *const *)a, *(char *const *)b);
}

bool list_images(const char *one, const char *other, listing *found) {
    if (!walk(one, strlen(one), found) || !walk(other, strlen(other), found))
        return false;
    if (!found->count)
        return COMPLAIN("%s: there are no images in it, nor in %s", one, other);
    qsort(found->names, found->count, sizeof *found->names, compare_names);
    size_t kept = 1;
    for (size_t i = 1; i < found->count; i++) {
        if (strcmp(found->names[i], found->names[kept - 1]) != 0)
            found->names[kept++] = found->names[i];
        else
            free(found->names[i]);
    }
    found->count = kept;
    return true;
}

void listing_free(listing *found) {
    for (size_t i = 0; i < found->count; i++)
        free(found->names[i]);
    free(found->names);
}
