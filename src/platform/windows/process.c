#include "platform/process.h"

#include "platform/windows/system.h"

#include <wchar.h>

enum { LONGEST_COMMAND = 32767, PIPE_SIZE = 1 << 20 };

unsigned process_number(void) {
    return GetCurrentProcessId();
}

bool read_environment_variable(const char *name, char value[PATH_SIZE]) {
    wide_text wide_name, wide;
    const DWORD length = to_wide(name, wide_name.text, PATH_SIZE)
                             ? GetEnvironmentVariableW(wide_name.text, wide.text, PATH_SIZE)
                             : 0;
    return length && length < PATH_SIZE && from_wide(wide.text, value, PATH_SIZE);
}

static bool find_beside(HMODULE module, const char *name, char path[PATH_SIZE]) {
    wide_text wide;
    char file[PATH_SIZE];
    if (!GetModuleFileNameW(module, wide.text, PATH_SIZE) || !from_wide(wide.text, file, sizeof file))
        return false;
    snprintf(path, PATH_SIZE, "%.*s%s.exe", (int)(base_name(file) - file), file, name);
    return is_regular_file(path);
}

bool find_own_program(const char *name, char path[PATH_SIZE]) {
    static const wchar_t in_library = 0;
    HMODULE library = NULL;
    GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_UNCHANGED_REFCOUNT,
                       &in_library, &library);
    return find_beside(NULL, name, path) || find_beside(library, name, path);
}

/* On the PATH alone. Windows itself would also run what lies in the current folder, among the models. */
static bool find_program(const char *program, wide_text *found) {
    if (base_name(program) != program)
        return to_wide_path(program, found);
    wchar_t folders[LONGEST_COMMAND];
    wide_text name;
    const DWORD length = GetEnvironmentVariableW(L"PATH", folders, LONGEST_COMMAND);
    return length && length < LONGEST_COMMAND && to_wide(program, name.text, PATH_SIZE) &&
           SearchPathW(folders, name.text, L".exe", PATH_SIZE, found->text, NULL);
}

/* A child splits its own command line. Within quotes, backslashes are doubled only where a quote follows
 * them. */
static bool join_arguments(const char *const arguments[], wchar_t command[LONGEST_COMMAND]) {
    char line[LONGEST_COMMAND], *end = line;
    for (; *arguments; arguments++) {
        if (2 * strlen(*arguments) + 4 > (size_t)(line + sizeof line - end))
            return false;
        *end++ = '"';
        for (const char *at = *arguments; *at; at++) {
            const char after_backslashes = at[strspn(at, "\\")];
            if (after_backslashes == '"' || !after_backslashes)
                *end++ = '\\';
            *end++ = *at;
        }
        *end++ = '"';
        *end++ = ' ';
    }
    *end = '\0';
    return MultiByteToWideChar(CP_UTF8, 0, line, -1, command, LONGEST_COMMAND);
}

/* The child gets these handles alone, and not those that another thread has made for another child. */
static int create_process(const wchar_t *program, wchar_t *command, HANDLE streams[3], intptr_t *id) {
    uint64_t room[32];
    SIZE_T size = sizeof room;
    STARTUPINFOEXW start = {{.cb = sizeof start,
                             .dwFlags = STARTF_USESTDHANDLES,
                             .hStdInput = streams[0],
                             .hStdOutput = streams[1],
                             .hStdError = streams[2]},
                            (LPPROC_THREAD_ATTRIBUTE_LIST)room};
    if (!InitializeProcThreadAttributeList(start.lpAttributeList, 1, 0, &size))
        return ENOMEM;

    PROCESS_INFORMATION made = {0};
    const DWORD flags = EXTENDED_STARTUPINFO_PRESENT | (GetConsoleCP() ? 0 : CREATE_NO_WINDOW);
    const bool ok =
        (UpdateProcThreadAttribute(start.lpAttributeList, 0, PROC_THREAD_ATTRIBUTE_HANDLE_LIST, streams,
                                   3 * sizeof(HANDLE), NULL, NULL) &&
         CreateProcessW(program, command, NULL, NULL, true, flags, NULL, NULL, &start.StartupInfo, &made)) ||
        fail_as_windows_did();
    DeleteProcThreadAttributeList(start.lpAttributeList);
    if (!ok)
        return errno;
    CloseHandle(made.hThread);
    *id = (intptr_t)made.hProcess;
    return 0;
}

/* What is missing, or NULL, becomes the null device. */
static HANDLE inheritable_copy(HANDLE stream) {
    HANDLE copy, self = GetCurrentProcess();
    if (stream && stream != INVALID_HANDLE_VALUE &&
        DuplicateHandle(self, stream, self, &copy, 0, true, DUPLICATE_SAME_ACCESS))
        return copy;
    SECURITY_ATTRIBUTES inherited = {sizeof inherited, NULL, true};
    return CreateFileW(L"NUL", GENERIC_READ | GENERIC_WRITE, FILE_SHARE_READ | FILE_SHARE_WRITE, &inherited,
                       OPEN_EXISTING, 0, NULL);
}

int start_process(const char *program, const char *const arguments[], HANDLE streams[3], intptr_t *id) {
    wide_text found;
    wchar_t command[LONGEST_COMMAND];
    if (!find_program(program, &found))
        return ENOENT;
    if (!join_arguments(arguments, command))
        return E2BIG;

    HANDLE copies[3];
    for (size_t i = 0; i < 3; i++)
        copies[i] = inheritable_copy(streams[i]);
    const int failure = create_process(found.text, command, copies, id);
    for (size_t i = 0; i < 3; i++)
        CloseHandle(copies[i]);
    return failure;
}

/* With no input, the pipe is the child's input, and else its output. */
static int start_on_pipe(child_process *child, const char *program, const char *const arguments[],
                         int input) {
    HANDLE ends[2];
    *child = (child_process){.pipe = -1};
    if (!CreatePipe(&ends[0], &ends[1], NULL, PIPE_SIZE))
        return ENOMEM;

    const bool is_fed = input < 0;
    HANDLE fed[3] = {ends[0], GetStdHandle(STD_OUTPUT_HANDLE), GetStdHandle(STD_ERROR_HANDLE)};
    HANDLE asked[3] = {handle_of_file(input), ends[1], NULL};
    const int ours = file_of_handle(ends[is_fed], is_fed ? _O_WRONLY : _O_RDONLY);
    const int failure =
        ours < 0 ? EMFILE : start_process(program, arguments, is_fed ? fed : asked, &child->id);
    CloseHandle(ends[!is_fed]);
    if (!failure)
        child->pipe = ours;
    else if (ours >= 0)
        file_close(ours);
    return failure;
}

int child_start(child_process *child, const char *program, const char *const arguments[], int input) {
    return start_on_pipe(child, program, arguments, input);
}

int child_start_fed(child_process *child, const char *program, const char *const arguments[]) {
    return start_on_pipe(child, program, arguments, -1);
}

/* Such a pipe cannot be waited for with a time limit, so it is looked into. */
ptrdiff_t child_read(const child_process *child, void *bytes, size_t size, int wait_ms) {
    for (const ULONGLONG deadline = GetTickCount64() + (ULONGLONG)wait_ms; GetTickCount64() <= deadline;
         Sleep(1)) {
        DWORD available = 0;
        if (!PeekNamedPipe(handle_of_file(child->pipe), NULL, 0, NULL, &available, NULL) || available)
            return file_read(child->pipe, bytes, size);
    }
    errno = EAGAIN;
    return -1;
}

int child_wait(const child_process *child) {
    HANDLE process = (HANDLE)child->id;
    DWORD status = 0;
    const bool ended =
        WaitForSingleObject(process, INFINITE) == WAIT_OBJECT_0 && GetExitCodeProcess(process, &status);
    CloseHandle(process);
    return ended ? (int)status : -1;
}

void child_finish(const child_process *child) {
    file_close(child->pipe);
    TerminateProcess((HANDLE)child->id, 1);
    child_wait(child);
}
