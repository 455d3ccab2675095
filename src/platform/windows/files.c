#include "platform/windows/system.h"

#include <wchar.h>

enum { LARGEST_TRANSFER = 1 << 30, MOST_ATTEMPTS = 1000 };

/* As elsewhere, an open file keeps nobody from reading, writing or replacing it. */
static HANDLE open_handle(const char *path, DWORD access, DWORD disposition, DWORD flags) {
    wide_text wide;
    if (!to_wide_path(path, &wide)) {
        SetLastError(errno == ENOENT ? ERROR_INVALID_NAME : ERROR_FILENAME_EXCED_RANGE);
        return INVALID_HANDLE_VALUE;
    }
    return CreateFileW(wide.text, access, FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE, NULL,
                       disposition, flags, NULL);
}

static file_status status_of_handle(HANDLE handle) {
    static const int64_t ticks_before_1970 = 116444736000000000;
    BY_HANDLE_FILE_INFORMATION found;
    if (handle == INVALID_HANDLE_VALUE)
        return (file_status){.kind = NO_FILE};
    if (GetFileType(handle) != FILE_TYPE_DISK)
        return (file_status){.kind = GetFileType(handle) == FILE_TYPE_CHAR ? DEVICE : PIPE_OR_LINK};
    /* One that has no name any more may tell nothing but its size. */
    if (!GetFileInformationByHandle(handle, &found))
        found = (BY_HANDLE_FILE_INFORMATION){0};
    LARGE_INTEGER size = {0};
    if (!GetFileSizeEx(handle, &size) && !found.dwFileAttributes)
        return fail_as_windows_did(), (file_status){.kind = NO_FILE};

    const uint64_t ticks =
        (uint64_t)found.ftLastWriteTime.dwHighDateTime << 32 | found.ftLastWriteTime.dwLowDateTime;
    return (file_status){
        .kind = found.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY ? FOLDER : REGULAR_FILE,
        .permissions = found.dwFileAttributes,
        .size = (uint64_t)size.QuadPart,
        .changed_ns = (int64_t)((ticks - (uint64_t)ticks_before_1970) * 100),
        .id = {found.dwVolumeSerialNumber, (uint64_t)found.nFileIndexHigh << 32 | found.nFileIndexLow}};
}

static file_status status_with_flags(const char *path, DWORD flags) {
    HANDLE handle =
        open_handle(path, FILE_READ_ATTRIBUTES, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS | flags);
    if (handle == INVALID_HANDLE_VALUE)
        return fail_as_windows_did(), (file_status){.kind = NO_FILE};
    file_status status = status_of_handle(handle);

    /* A folder that is kept in a cloud is a reparse point too, but stands for no other name. */
    FILE_ATTRIBUTE_TAG_INFO tag;
    if (flags && status.permissions & FILE_ATTRIBUTE_REPARSE_POINT &&
        GetFileInformationByHandleEx(handle, FileAttributeTagInfo, &tag, sizeof tag) &&
        IsReparseTagNameSurrogate(tag.ReparseTag))
        status.kind = PIPE_OR_LINK;
    CloseHandle(handle);
    return status;
}

file_status status_of_path(const char *path) {
    return status_with_flags(path, 0);
}

file_status status_of_link(const char *path) {
    return status_with_flags(path, FILE_FLAG_OPEN_REPARSE_POINT);
}

file_status status_of_file(int file) {
    return status_of_handle(handle_of_file(file));
}

/* The read-only attribute means nothing on a folder. */
bool may_write(const char *path) {
    const file_status status = status_of_path(path);
    if (status.kind == REGULAR_FILE && status.permissions & FILE_ATTRIBUTE_READONLY)
        return errno = EACCES, false;
    return status.kind != NO_FILE;
}

bool resolve_path(const char *path, char resolved[PATH_SIZE]) {
    HANDLE handle = open_handle(path, FILE_READ_ATTRIBUTES, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS);
    if (handle == INVALID_HANDLE_VALUE)
        return fail_as_windows_did();
    wide_text wide;
    const DWORD length = GetFileType(handle) == FILE_TYPE_DISK
                             ? GetFinalPathNameByHandleW(handle, wide.text, PATH_SIZE, 0)
                             : 0;
    CloseHandle(handle);
    /* A device has no final path, and nor has a file on some virtual drives. */
    if ((!length || length >= PATH_SIZE) && !to_wide_path(path, &wide))
        return false;

    const bool is_on_network = !wcsncmp(wide.text, L"\\\\?\\UNC\\", 8);
    wchar_t *start = wide.text + (is_on_network ? 6 : !wcsncmp(wide.text, L"\\\\?\\", 4) ? 4 : 0);
    if (is_on_network)
        *start = L'/';
    for (wchar_t *at = wcschr(start, L'\\'); at; at = wcschr(at, L'\\'))
        *at = L'/';
    return from_wide(start, resolved, PATH_SIZE);
}

int file_open(const char *path) {
    const int file = file_of_handle(open_handle(path, GENERIC_READ, OPEN_EXISTING, 0), _O_RDONLY);
    if (file < 0 && errno == EACCES)
        errno = is_folder(path) ? EISDIR : EACCES;
    return file;
}

int file_open_to_write(const char *path) {
    return file_of_handle(open_handle(path, GENERIC_WRITE, OPEN_EXISTING, 0), _O_WRONLY);
}

/* A new file inherits the permissions of its folder. */
int file_create(const char *path, const file_status *like) {
    (void)like;
    return file_of_handle(open_handle(path, GENERIC_WRITE, CREATE_NEW, 0), _O_WRONLY);
}

int file_create_temporary(bool in_memory, char name[PATH_SIZE]) {
    wide_text wide;
    char folder[PATH_SIZE - 64];
    if (!GetTempPathW(PATH_SIZE, wide.text) || !from_wide(wide.text, folder, sizeof folder))
        return fail_as_windows_did(), -1;

    for (int attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
        snprintf(name, PATH_SIZE, "%srastra-%lu-%d.tmp", folder, GetCurrentThreadId(), attempt);
        const int file = file_of_handle(open_handle(name, GENERIC_READ | GENERIC_WRITE, CREATE_NEW,
                                                    in_memory ? FILE_ATTRIBUTE_TEMPORARY : 0),
                                        _O_RDWR);
        if (file >= 0 ||
            (errno != EEXIST && errno != EACCES)) /* the second is for one that is being removed */
            return file;
    }
    return -1;
}

int file_duplicate(int file) {
    HANDLE copy = INVALID_HANDLE_VALUE, self = GetCurrentProcess();
    if (!DuplicateHandle(self, handle_of_file(file), self, &copy, 0, false, DUPLICATE_SAME_ACCESS))
        return fail_as_windows_did(), -1;
    return file_of_handle(copy, _O_RDWR);
}

bool file_close(int file) {
    return !_close(file);
}

FILE *file_as_stream(int file, const char *mode) {
    FILE *stream = file < 0 ? NULL : _fdopen(file, mode);
    if (file >= 0 && !stream)
        _close(file);
    return stream;
}

ptrdiff_t file_read(int file, void *bytes, size_t size) {
    DWORD count = 0;
    if (ReadFile(handle_of_file(file), bytes, (DWORD)min(size, LARGEST_TRANSFER), &count, NULL) ||
        GetLastError() == ERROR_BROKEN_PIPE)
        return count;
    return fail_as_windows_did(), -1;
}

ptrdiff_t file_write(int file, const void *bytes, size_t size) {
    DWORD count = 0;
    if (WriteFile(handle_of_file(file), bytes, (DWORD)min(size, LARGEST_TRANSFER), &count, NULL))
        return count;
    return fail_as_windows_did(), -1;
}

int64_t file_position(int file) {
    return _telli64(file);
}

bool file_rewind(int file) {
    return _lseeki64(file, 0, SEEK_SET) == 0;
}

/* A virus scanner or an indexer may hold either file for a moment. */
bool file_rename(const char *from, const char *to, overwrite policy) {
    wide_text old_name, new_name;
    if (!to_wide_path(from, &old_name) || !to_wide_path(to, &new_name))
        return false;
    for (DWORD wait_ms = 1;
         !MoveFileExW(old_name.text, new_name.text, policy == MAY_OVERWRITE ? MOVEFILE_REPLACE_EXISTING : 0);
         wait_ms *= 2) {
        fail_as_windows_did();
        if (wait_ms > 500 || (errno != EACCES && errno != EBUSY))
            return false;
        Sleep(wait_ms);
    }
    return true;
}

bool file_remove(const char *path) {
    wide_text wide;
    return to_wide_path(path, &wide) && (DeleteFileW(wide.text) || fail_as_windows_did());
}

bool folder_create(const char *path) {
    wide_text wide;
    return to_wide_path(path, &wide) && (CreateDirectoryW(wide.text, NULL) || fail_as_windows_did());
}

bool folder_list(const char *path, name_visitor *visit, void *context) {
    char pattern[PATH_SIZE + 2];
    snprintf(pattern, sizeof pattern, "%s%s*", path, *base_name(path) ? "/" : "");
    wide_text wide;
    if (!to_wide_path(pattern, &wide))
        return false;

    WIN32_FIND_DATAW each;
    HANDLE search = FindFirstFileExW(wide.text, FindExInfoBasic, &each, FindExSearchNameMatch, NULL, 0);
    if (search == INVALID_HANDLE_VALUE)
        return GetLastError() == ERROR_FILE_NOT_FOUND || fail_as_windows_did();
    for (bool has_more = true; has_more;) {
        char name[NAME_SIZE];
        const bool wants_more = !from_wide(each.cFileName, name, sizeof name) || visit(context, name);
        has_more = wants_more && FindNextFileW(search, &each);
    }
    FindClose(search);
    return true;
}
