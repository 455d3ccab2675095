#include "formats/io/archive.h"

#include "formats/io/encoding.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

/* One spelling of a path: with single forward slashes, no dot segments, and folded names. */
static void fold_path(const char *path, char out[PATH_MAX]) {
    size_t length = 0;
    while (*path) {
        char segment[NAME_MAX + 1], folded[2 * NAME_MAX];
        const size_t size = strcspn(path, "/\\");
        snprintf(segment, sizeof segment, "%.*s", (int)size, path);
        path += size + (path[size] != '\0');
        if (!strcmp(segment, "..")) {
            while (length && out[--length] != '/') {
            }
        } else if (size && strcmp(segment, ".") != 0 && length + sizeof folded + 1 < PATH_MAX) {
            fold_name(segment, folded, sizeof folded);
            length += (size_t)snprintf(out + length, PATH_MAX - length, "/%s", folded);
        }
    }
    out[length] = '\0';
}

static const char *last_name(const char *folded_path) {
    return *folded_path ? strrchr(folded_path, '/') : "";
}

static bool set_if_new(name_table *table, const char *name, size_t number) {
    return name_table_find(table, name) != NOT_FOUND || name_table_set(table, name, number);
}

bool archive_add(unpacked_archive *to, const char *folder, const char *name, const uint8_t *bytes,
                 size_t size) {
    char path[PATH_MAX], folded[PATH_MAX];
    if ((size_t)snprintf(path, sizeof path, "%s/%s", folder, name) >= sizeof path)
        return true; /* no model could name it */
    for (char *at = path + to->prefix_length; *at; at++)
        *at = (char)(*at == '\\' ? '/' : *at);
    fold_path(path + to->prefix_length, folded);
    const size_t number = to->members.count;
    const archive_member member = {arena_copy_text(&to->paths, path, strlen(path)), bytes, size};
    to->unpacked_size += size;
    return member.path && ARRAY_PUSH(&to->members, member) && set_if_new(&to->by_path, path, number) &&
           set_if_new(&to->by_folded_path, folded, number) &&
           set_if_new(&to->by_folded_name, last_name(folded), number);
}

static const archive_member *look_up(const unpacked_archive *in, const name_table *table, const char *name) {
    const size_t number = name_table_find(table, name);
    return number == NOT_FOUND ? NULL : &in->members.items[number];
}

const unpacked_archive *archive_holding(const unpacked_archive *newest, const char *path) {
    while (newest && !look_up(newest, &newest->by_path, path))
        newest = newest->earlier;
    return newest;
}

const archive_member *archive_member_at(const unpacked_archive *newest, const char *path) {
    const unpacked_archive *holder = archive_holding(newest, path);
    return holder ? look_up(holder, &holder->by_path, path) : NULL;
}

const archive_member *archive_follow(const unpacked_archive *in, const char *from, const char *steps) {
    char path[2 * PATH_MAX], folded[PATH_MAX];
    snprintf(path, sizeof path, "%s/../%s", from + in->prefix_length, steps);
    fold_path(path, folded);
    return look_up(in, &in->by_folded_path, folded);
}

const archive_member *archive_find_anywhere(const unpacked_archive *in, const char *name) {
    char folded[PATH_MAX];
    fold_path(name, folded);
    return look_up(in, &in->by_folded_name, last_name(folded));
}

void archive_free(unpacked_archive *newest) {
    while (newest) {
        unpacked_archive *unwanted = newest;
        newest = newest->earlier;
        for (size_t i = 0; i < unwanted->blocks.count; i++)
            free(unwanted->blocks.items[i]);
        free(unwanted->blocks.items);
        free(unwanted->members.items);
        name_table_free(&unwanted->by_path);
        name_table_free(&unwanted->by_folded_path);
        name_table_free(&unwanted->by_folded_name);
        arena_free(&unwanted->paths);
        free(unwanted);
    }
}
