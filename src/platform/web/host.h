/* What JavaScript does for the module; src/javascript/package/host.js has the other side. A function that can
 * fail returns minus an errno. Reading, writing and the clock go through the C library, which asks for them
 * in the terms of WASI. */
#ifndef PLATFORM_WEB_HOST_H
#define PLATFORM_WEB_HOST_H

#include <stdbool.h>
#include <stddef.h>

#define IMPORT(name) __attribute__((import_module("host"), import_name(#name)))
#define EXPORT(name) __attribute__((export_name(#name)))

typedef struct host_status {
    double kind, size, changed_ms, device, number;
} host_status;

typedef enum open_mode { TO_READ, TO_WRITE, TO_CREATE } open_mode;

IMPORT(statusOfPath) int host_status_of_path(const char *path, bool follows_link, host_status *status);
IMPORT(statusOfFile) int host_status_of_file(int file, host_status *status);
IMPORT(open) int host_open(const char *path, open_mode mode);
IMPORT(rename) int host_rename(const char *from, const char *to);
IMPORT(remove) int host_remove(const char *path);
IMPORT(createFolder) int host_create_folder(const char *path);

/* These write as much of a text as fits, and return the size of the whole. A listing has a NUL after each
 * name. */
IMPORT(resolve) int host_resolve(const char *path, char *out, size_t size);
IMPORT(list) int host_list(const char *path, char *out, size_t size);
IMPORT(temporaryName) int host_temporary_name(char *out, size_t size);
IMPORT(decode) int host_decode(unsigned code_page, const char *text, char *out, size_t size);

IMPORT(coreCount) int host_core_count(void);
IMPORT(processNumber) unsigned host_process_number(void);
IMPORT(isTerminal) bool host_is_terminal(int file);

/* The first calls `call_back` with its arguments, and catches what the second throws. */
IMPORT(attempt) bool host_attempt(void (*run)(void *context), void *context);
IMPORT(escape) _Noreturn void host_escape(void);

#endif
