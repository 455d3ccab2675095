#include "platform/windows/system.h"

#include "platform/code_pages.h"

#include <wchar.h>

bool fail_as_windows_did(void) {
    switch (GetLastError()) {
    case ERROR_FILE_NOT_FOUND:
    case ERROR_PATH_NOT_FOUND:
    case ERROR_INVALID_DRIVE:
    case ERROR_BAD_NETPATH:
    case ERROR_BAD_PATHNAME:
    case ERROR_NO_UNICODE_TRANSLATION:
    case ERROR_INVALID_NAME: errno = ENOENT; break;
    case ERROR_ACCESS_DENIED:
    case ERROR_WRITE_PROTECT: errno = EACCES; break;
    case ERROR_SHARING_VIOLATION:
    case ERROR_LOCK_VIOLATION: errno = EBUSY; break;
    case ERROR_FILE_EXISTS:
    case ERROR_ALREADY_EXISTS: errno = EEXIST; break;
    case ERROR_DISK_FULL:
    case ERROR_HANDLE_DISK_FULL: errno = ENOSPC; break;
    case ERROR_NOT_ENOUGH_MEMORY:
    case ERROR_OUTOFMEMORY: errno = ENOMEM; break;
    case ERROR_INSUFFICIENT_BUFFER:
    case ERROR_FILENAME_EXCED_RANGE: errno = ENAMETOOLONG; break;
    case ERROR_BROKEN_PIPE:
    case ERROR_NO_DATA: errno = EPIPE; break;
    case ERROR_DIRECTORY: errno = ENOTDIR; break;
    default: errno = EIO;
    }
    return false;
}

bool to_wide(const char *text, wchar_t *out, size_t size) {
    return MultiByteToWideChar(CP_UTF8, MB_ERR_INVALID_CHARS, text, -1, out, (int)size) ||
           fail_as_windows_did();
}

bool from_wide(const wchar_t *text, char *out, size_t size) {
    return WideCharToMultiByte(CP_UTF8, 0, text, -1, out, (int)size, NULL, NULL) || fail_as_windows_did();
}

/* A path of 248 characters or more works only after \\?\, which also stops Windows from tidying it. */
bool to_wide_path(const char *path, wide_text *out) {
    enum { LONG_PATH = 248 };
    wide_text given, whole;
    if (!to_wide(path, given.text, PATH_SIZE))
        return false;
    const DWORD length = GetFullPathNameW(given.text, PATH_SIZE, whole.text, NULL);
    if (!length || length >= PATH_SIZE)
        return errno = length ? ENAMETOOLONG : ENOENT, false;

    const bool is_on_network = whole.text[0] == L'\\';
    const bool needs_prefix = length >= LONG_PATH && !(is_on_network && wcschr(L"?.", whole.text[2]));
    wcscpy(out->text, !needs_prefix ? L"" : is_on_network ? L"\\\\?\\UNC" : L"\\\\?\\");
    wcscat(out->text, whole.text + (needs_prefix && is_on_network));
    return true;
}

int file_of_handle(HANDLE handle, int flags) {
    if (handle == INVALID_HANDLE_VALUE)
        return fail_as_windows_did(), -1;
    const int file = _open_osfhandle((intptr_t)handle, flags | _O_BINARY | _O_NOINHERIT);
    if (file < 0)
        CloseHandle(handle);
    return file;
}

HANDLE handle_of_file(int file) {
    return file < 0 ? INVALID_HANDLE_VALUE : (HANDLE)_get_osfhandle(file);
}

void code_page_to_utf8(unsigned page, const char *text, char *out, size_t size) {
    wide_text wide;
    if (!MultiByteToWideChar(page, MB_ERR_INVALID_CHARS, text, -1, wide.text, PATH_SIZE) ||
        !from_wide(wide.text, out, size))
        *out = '\0';
}
