/* Files and folders. An open file is a number, and is always binary. What fails gives -1, NULL or false, and
 * sets errno. */
#ifndef PLATFORM_FILES_H
#define PLATFORM_FILES_H

#include "platform/paths.h"

#include <stddef.h>
#include <stdint.h>

enum { STANDARD_INPUT, STANDARD_OUTPUT, STANDARD_ERROR };

typedef enum file_kind { NO_FILE, REGULAR_FILE, FOLDER, DEVICE, PIPE_OR_LINK } file_kind;

/* The same for all the names of one file. */
typedef struct file_id {
    uint64_t device, number;
} file_id;

typedef struct file_status {
    file_kind kind;
    unsigned permissions;
    uint64_t size;
    int64_t changed_ns; /* since some fixed moment in the past */
    file_id id;
} file_status;

/* Only the second does not follow a symbolic link. */
file_status status_of_path(const char *path);
file_status status_of_link(const char *path);
file_status status_of_file(int file);

static inline bool is_regular_file(const char *path) {
    return status_of_path(path).kind == REGULAR_FILE;
}
static inline bool is_folder(const char *path) {
    return status_of_path(path).kind == FOLDER;
}
bool may_write(const char *path);

/* The absolute path of a file that exists, with no link in it and only forward slashes. */
bool resolve_path(const char *path, char resolved[PATH_SIZE]);

int file_open(const char *path);
int file_open_to_write(const char *path);
/* It must be new. It gets the permissions of `like`, if there is such a file. */
int file_create(const char *path, const file_status *like);
/* A new file in the temporary folder, or in memory if that is asked for and can be had. Another program can
 * open it by its name. The caller removes it, which may be done while it is open. */
int file_create_temporary(bool in_memory, char name[PATH_SIZE]);
int file_duplicate(int file);
bool file_close(int file);
/* The stream takes the file over, and closes it if this fails. The file may be -1. */
FILE *file_as_stream(int file, const char *mode);

/* These may do less than was asked. Reading gives 0 at the end. */
ptrdiff_t file_read(int file, void *bytes, size_t size);
ptrdiff_t file_write(int file, const void *bytes, size_t size);
int64_t file_position(int file);
bool file_rewind(int file);

typedef enum overwrite { MAY_OVERWRITE, NEVER_OVERWRITE } overwrite;
/* The name leads to the old file or to the new one at every moment. */
bool file_rename(const char *from, const char *to, overwrite policy);
bool file_remove(const char *path);
bool folder_create(const char *path);

/* Calls `visit` with each name in the folder, until that returns false. False if the folder cannot be read.
 */
typedef bool name_visitor(void *context, const char *name);
bool folder_list(const char *path, name_visitor *visit, void *context);

#endif
