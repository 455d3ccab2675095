#include "platform/files.h"

#include "platform/web/host.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>
#include <wasi/api.h>

static int checked(int result) {
    if (result >= 0)
        return result;
    errno = -result;
    return -1;
}

static file_status status_from(int result, const host_status *found) {
    if (checked(result) < 0)
        return (file_status){.kind = NO_FILE};
    return (file_status){.kind = (file_kind)found->kind,
                         .size = (uint64_t)found->size,
                         .changed_ns = (int64_t)(1e6 * found->changed_ms),
                         .id = {(uint64_t)found->device, (uint64_t)found->number}};
}

file_status status_of_path(const char *path) {
    host_status found;
    return status_from(host_status_of_path(path, true, &found), &found);
}

file_status status_of_link(const char *path) {
    host_status found;
    return status_from(host_status_of_path(path, false, &found), &found);
}

file_status status_of_file(int file) {
    host_status found;
    return file < 0 ? (file_status){.kind = NO_FILE} : status_from(host_status_of_file(file, &found), &found);
}

bool may_write(const char *path) {
    const file_kind kind = status_of_path(path).kind;
    if (kind != REGULAR_FILE)
        return kind != NO_FILE;
    const int file = file_open_to_write(path);
    return file >= 0 && file_close(file);
}

bool resolve_path(const char *path, char resolved[PATH_SIZE]) {
    const int size = host_resolve(path, resolved, PATH_SIZE);
    return checked(size > PATH_SIZE ? -ENAMETOOLONG : size) >= 0;
}

int file_open(const char *path) {
    return checked(host_open(path, TO_READ));
}

int file_open_to_write(const char *path) {
    return checked(host_open(path, TO_WRITE));
}

int file_create(const char *path, const file_status *like) {
    (void)like;
    return checked(host_open(path, TO_CREATE));
}

int file_create_temporary(bool in_memory, char name[PATH_SIZE]) {
    (void)in_memory;
    return checked(host_temporary_name(name, PATH_SIZE)) < 0 ? -1 : checked(host_open(name, TO_CREATE));
}

/* Only the standard streams are ever duplicated, and the host never closes those. */
int file_duplicate(int file) {
    return file;
}

/* The C library's own would first look for the folders that WASI opens beforehand. */
bool file_close(int file) {
    return checked(-__wasi_fd_close(file)) == 0;
}

FILE *file_as_stream(int file, const char *mode) {
    FILE *stream = file < 0 ? NULL : fdopen(file, mode);
    if (file >= 0 && !stream)
        file_close(file);
    return stream;
}

ptrdiff_t file_read(int file, void *bytes, size_t size) {
    return read(file, bytes, size);
}

ptrdiff_t file_write(int file, const void *bytes, size_t size) {
    return write(file, bytes, size);
}

int64_t file_position(int file) {
    return (lseek)(file, 0, SEEK_CUR);
}

bool file_rewind(int file) {
    return (lseek)(file, 0, SEEK_SET) == 0;
}

bool file_rename(const char *from, const char *to, overwrite policy) {
    const bool is_taken = policy == NEVER_OVERWRITE && status_of_link(to).kind != NO_FILE;
    return checked(is_taken ? -EEXIST : host_rename(from, to)) >= 0;
}

bool file_remove(const char *path) {
    return checked(host_remove(path)) >= 0;
}

bool folder_create(const char *path) {
    return checked(host_create_folder(path)) >= 0;
}

bool folder_list(const char *path, name_visitor *visit, void *context) {
    const int room = checked(host_list(path, NULL, 0));
    char *names = room < 0 ? NULL : calloc((size_t)room + 1, 1);
    const bool ok = names && checked(host_list(path, names, (size_t)room)) >= 0;
    for (const char *name = names; ok && name < names + room && *name; name += strlen(name) + 1)
        if (!visit(context, name))
            break;
    free(names);
    return ok;
}
