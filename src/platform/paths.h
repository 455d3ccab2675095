/* Paths are UTF-8 on Windows, and elsewhere whatever bytes the system has. A slash works everywhere. */
#ifndef PLATFORM_PATHS_H
#define PLATFORM_PATHS_H

#include "platform/libc.h"

#include <stdbool.h>

/* In bytes. A name on Windows has up to 255 characters, and each may take three. */
enum { PATH_SIZE = 4096, NAME_SIZE = 768 };

#if defined(_WIN32)
enum { HAS_WINDOWS_PATHS = true };
#define NULL_DEVICE "NUL"
#else
enum { HAS_WINDOWS_PATHS = false };
#define NULL_DEVICE "/dev/null"
#endif

static inline bool is_separator(char c) {
    return c == '/' || (HAS_WINDOWS_PATHS && c == '\\');
}

/* Of "/", "C:/", "C:" or "//server/share/" at its start. 0 for a relative path. */
static inline size_t root_length(const char *path) {
    if (HAS_WINDOWS_PATHS && (path[0] | 32) >= 'a' && (path[0] | 32) <= 'z' && path[1] == ':')
        return is_separator(path[2]) ? 3 : 2;
    if (!HAS_WINDOWS_PATHS || !is_separator(path[0]) || !is_separator(path[1]))
        return is_separator(path[0]);

    size_t length = 2;
    for (int part = 0; part < 2; part++) {
        length += strcspn(path + length, "/\\");
        length += path[length] != '\0';
    }
    return length;
}

/* What follows its folders. */
static inline const char *base_name(const char *path) {
    const char *name = path + root_length(path);
    for (const char *at = name; *at; at++)
        name = is_separator(*at) ? at + 1 : name;
    return name;
}

/* The folder that a file is in, as a path that is never empty. */
static inline void folder_of(const char *path, char folder[PATH_SIZE]) {
    snprintf(folder, PATH_SIZE, "%.*s.", (int)(base_name(path) - path), path);
}

/* 0 for two spellings that the system takes as one. */
static inline int compare_paths(const char *a, const char *b) {
    return HAS_WINDOWS_PATHS ? strcasecmp(a, b) : strcmp(a, b);
}

#endif
