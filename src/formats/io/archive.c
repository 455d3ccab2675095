#include "formats/io/archive.h"

#include "base/unicode.h"
#include "formats/io/encoding.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

void fold_path(const char *path, char *out) {
    size_t length = 0;
    while (*path) {
        char segment[NAME_SIZE + 1], folded[2 * NAME_SIZE];
        const size_t size = strcspn(path, "/\\");
        snprintf(segment, sizeof segment, "%.*s", (int)size, path);
        path += size + (path[size] != '\0');
        if (!strcmp(segment, "..")) {
            while (length && out[--length] != '/') {
            }
        } else if (size && strcmp(segment, ".") != 0 && length + sizeof folded + 1 < PATH_SIZE) {
            fold_name(segment, folded, sizeof folded);
            length += (size_t)snprintf(out + length, PATH_SIZE - length, "/%s", folded);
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

static bool add_spelling(unpacked_archive *to, const char *name, size_t number) {
    char folded[PATH_SIZE];
    fold_path(name, folded);
    return set_if_new(&to->by_folded_path, folded, number) &&
           set_if_new(&to->by_folded_name, last_name(folded), number);
}

/* An old archive does not say what its names are written in, so they are known in every code page. */
static bool add_spellings(unpacked_archive *to, const char *name, size_t number) {
    bool ok = add_spelling(to, name, number);
    if (utf8_is_valid(name, strlen(name)))
        return ok;

    char decoded[PATH_SIZE];
    for (size_t page = 0; ok && name_from_code_page(page, name, decoded, sizeof decoded); page++)
        ok = !*decoded || add_spelling(to, decoded, number);
    return ok;
}

bool archive_add(unpacked_archive *to, const char *folder, const zip_entry *entry) {
    char path[PATH_SIZE];
    if ((size_t)snprintf(path, sizeof path, "%s/%s", folder, entry->name) >= sizeof path)
        return true; /* no model could name it */
    const size_t number = to->members.count;
    if (!add_spellings(to, path + to->prefix_length, number))
        return false;

    for (char *at = path + to->prefix_length; *at; at++)
        *at = (char)(*at == '\\' ? '/' : *at);
    archive_member member = {arena_copy_text(&to->paths, path, strlen(path)), *entry, NULL};
    member.entry.name = "the file";
    return member.path && ARRAY_PUSH(&to->members, member) && set_if_new(&to->by_path, path, number);
}

static archive_member *look_up(const unpacked_archive *in, const name_table *table, const char *name) {
    const size_t number = name_table_find(table, name);
    return number == NOT_FOUND ? NULL : &in->members.items[number];
}

const unpacked_archive *archive_holding(const unpacked_archive *newest, const char *path) {
    while (newest && !look_up(newest, &newest->by_path, path))
        newest = newest->earlier;
    return newest;
}

archive_member *archive_member_at(const unpacked_archive *newest, const char *path) {
    const unpacked_archive *holder = archive_holding(newest, path);
    return holder ? look_up(holder, &holder->by_path, path) : NULL;
}

bool archive_unpack(struct loader *load, archive_member *member) {
    if (!member->bytes)
        member->bytes = zip_unpack(load, member->path, &member->entry);
    return member->bytes;
}

const archive_member *archive_follow(const unpacked_archive *in, const char *from, const char *steps) {
    char path[2 * PATH_SIZE], folded[PATH_SIZE];
    snprintf(path, sizeof path, "%s/../%s", from + in->prefix_length, steps);
    fold_path(path, folded);
    return look_up(in, &in->by_folded_path, folded);
}

const archive_member *archive_find_anywhere(const unpacked_archive *in, const char *name) {
    char folded[PATH_SIZE];
    fold_path(name, folded);
    return look_up(in, &in->by_folded_name, last_name(folded));
}

void archive_free(unpacked_archive *newest) {
    while (newest) {
        unpacked_archive *unwanted = newest;
        newest = newest->earlier;
        for (size_t i = 0; i < unwanted->members.count; i++)
            free(unwanted->members.items[i].bytes);
        free(unwanted->packed);
        free(unwanted->members.items);
        name_table_free(&unwanted->by_path);
        name_table_free(&unwanted->by_folded_path);
        name_table_free(&unwanted->by_folded_name);
        arena_free(&unwanted->paths);
        free(unwanted);
    }
}
