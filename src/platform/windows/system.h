/* Between the project's text and errors, and those of Windows. */
#ifndef PLATFORM_WINDOWS_SYSTEM_H
#define PLATFORM_WINDOWS_SYSTEM_H

#include "platform/files.h"

#define WIN32_LEAN_AND_MEAN
#include <errno.h>
#include <fcntl.h>
#include <io.h>
#include <windows.h>

typedef struct wide_text {
    wchar_t text[PATH_SIZE + 8];
} wide_text;

/* These set errno if they fail. A path comes out whole, and in a form that may be of any length. */
bool to_wide(const char *text, wchar_t *out, size_t size);
bool to_wide_path(const char *path, wide_text *out);
bool from_wide(const wchar_t *text, char *out, size_t size);

/* Sets errno from GetLastError, and returns false. */
bool fail_as_windows_did(void);
/* The file takes the handle over. That may be INVALID_HANDLE_VALUE. */
int file_of_handle(HANDLE handle, int flags);
HANDLE handle_of_file(int file);

/* Starts a program on those standard streams. */
int start_process(const char *program, const char *const arguments[], HANDLE streams[3], intptr_t *id);

#endif
