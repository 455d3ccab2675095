#include "platform/files.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#ifdef __APPLE__
#define st_mtim st_mtimespec
#endif
_Static_assert(PATH_SIZE >= PATH_MAX, "realpath needs that room");

static file_status status_from(const struct stat *found) {
    const mode_t mode = found->st_mode;
    return (file_status){
        S_ISREG(mode)   ? REGULAR_FILE
        : S_ISDIR(mode) ? FOLDER
        : S_ISCHR(mode) ? DEVICE
                        : PIPE_OR_LINK,
        mode & 0777,
        (uint64_t)found->st_size,
        (int64_t)((uint64_t)found->st_mtim.tv_sec * 1000000000 + (uint64_t)found->st_mtim.tv_nsec),
        {(uint64_t)found->st_dev, found->st_ino}};
}

file_status status_of_path(const char *path) {
    struct stat found;
    return stat(path, &found) ? (file_status){.kind = NO_FILE} : status_from(&found);
}

file_status status_of_link(const char *path) {
    struct stat found;
    return lstat(path, &found) ? (file_status){.kind = NO_FILE} : status_from(&found);
}

file_status status_of_file(int file) {
    struct stat found;
    return file < 0 || fstat(file, &found) ? (file_status){.kind = NO_FILE} : status_from(&found);
}

bool may_write(const char *path) {
    return !access(path, W_OK);
}

bool resolve_path(const char *path, char resolved[PATH_SIZE]) {
    return realpath(path, resolved);
}

int file_open(const char *path) {
    return open(path, O_RDONLY | O_CLOEXEC);
}

int file_open_to_write(const char *path) {
    return open(path, O_WRONLY | O_CLOEXEC);
}

int file_create(const char *path, const file_status *like) {
    const int file = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (file >= 0 && like->kind != NO_FILE)
        fchmod(file, (mode_t)like->permissions);
    return file;
}

int file_create_temporary(bool in_memory, char name[PATH_SIZE]) {
#ifdef __linux__
    if (in_memory) {
        const int file = memfd_create("rastra", MFD_CLOEXEC);
        snprintf(name, PATH_SIZE, "/proc/%ld/fd/%d", (long)getpid(), file);
        return file;
    }
#endif
    (void)in_memory;
    const char *folder = getenv("TMPDIR");
    snprintf(name, PATH_SIZE, "%s/rastra-XXXXXX", folder && *folder ? folder : "/tmp");
    return mkostemp(name, O_CLOEXEC);
}

int file_duplicate(int file) {
    return fcntl(file, F_DUPFD_CLOEXEC, 0);
}

bool file_close(int file) {
    return !close(file);
}

FILE *file_as_stream(int file, const char *mode) {
    FILE *stream = file < 0 ? NULL : fdopen(file, mode);
    if (file >= 0 && !stream)
        close(file);
    return stream;
}

ptrdiff_t file_read(int file, void *bytes, size_t size) {
    ssize_t count;
    do
        count = read(file, bytes, size);
    while (count < 0 && errno == EINTR);
    return count;
}

ptrdiff_t file_write(int file, const void *bytes, size_t size) {
    ssize_t count;
    do
        count = write(file, bytes, size);
    while (count < 0 && errno == EINTR);
    return count;
}

int64_t file_position(int file) {
    return lseek(file, 0, SEEK_CUR);
}

bool file_rewind(int file) {
    return lseek(file, 0, SEEK_SET) == 0;
}

/* A link fails where the name is taken. Where there are no links, a look comes first. */
bool file_rename(const char *from, const char *to, overwrite policy) {
    if (policy == NEVER_OVERWRITE) {
        if (!link(from, to))
            return unlink(from), true;
        if (errno == EEXIST || !access(to, F_OK))
            return errno = EEXIST, false;
    }
    return !rename(from, to);
}

bool file_remove(const char *path) {
    return !unlink(path);
}

bool folder_create(const char *path) {
    return !mkdir(path, 0777);
}

bool folder_list(const char *path, name_visitor *visit, void *context) {
    DIR *folder = opendir(path);
    if (!folder)
        return false;
    for (const struct dirent *each = readdir(folder); each; each = readdir(folder))
        if (!visit(context, each->d_name))
            break;
    closedir(folder);
    return true;
}
