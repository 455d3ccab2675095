#include "platform/program.h"

#include "platform/process.h"
#include "platform/windows/system.h"

#include <wchar.h>

#include <tlhelp32.h>

/* The C runtime's own start-up, which can expand wildcards. */
int __wgetmainargs(int *argc, wchar_t ***argv, wchar_t ***environment, int expands_wildcards, int *mode);

static UINT earlier_code_page;

static void restore_console(void) {
    fflush(stdout);
    SetConsoleOutputCP(earlier_code_page);
}

static void prepare_streams(void) {
    for (int file = STANDARD_INPUT; file <= STANDARD_ERROR; file++)
        _setmode(file, _O_BINARY);
    DWORD mode;
    if (GetConsoleMode(GetStdHandle(STD_ERROR_HANDLE), &mode))
        SetConsoleMode(GetStdHandle(STD_ERROR_HANDLE), mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING);
    earlier_code_page = GetConsoleOutputCP();
    if (SetConsoleOutputCP(CP_UTF8))
        atexit(restore_console);
}

void program_start(int *argc, char ***argv) {
    prepare_streams();
    wchar_t **wide, **environment;
    int mode = 0;
    char **arguments = __wgetmainargs(argc, &wide, &environment, true, &mode)
                           ? NULL
                           : calloc((size_t)*argc + 1, sizeof *arguments);
    for (int i = 0; arguments && i < *argc; i++) {
        const size_t size = 3 * wcslen(wide[i]) + 1;
        arguments[i] = malloc(size);
        if (!arguments[i] || !from_wide(wide[i], arguments[i], size))
            arguments = NULL;
    }
    if (!arguments) {
        fputs("rastra: cannot read the command line\n", stderr);
        exit(EXIT_FAILURE);
    }
    *argv = arguments;
}

/* _isatty would take NUL for one too. */
bool is_terminal(int file) {
    DWORD mode;
    return GetConsoleMode(handle_of_file(file), &mode);
}

/* A process cannot be replaced here, so this one waits for the other. */
void become_program(const char *program, char **arguments) {
    HANDLE streams[3] = {GetStdHandle(STD_INPUT_HANDLE), GetStdHandle(STD_OUTPUT_HANDLE),
                         GetStdHandle(STD_ERROR_HANDLE)};
    child_process other = {0};
    if (!start_process(program, (const char *const *)arguments, streams, &other.id))
        exit(child_wait(&other));
}

FILE *take_standard_output(void) {
    FILE *taken = file_as_stream(file_duplicate(STANDARD_OUTPUT), "wb");
    return _dup2(STANDARD_ERROR, STANDARD_OUTPUT) < 0 ? NULL : taken;
}

static DWORD parent_number(void) {
    HANDLE all = CreateToolhelp32Snapshot(TH32CS_SNAPPROCESS, 0);
    PROCESSENTRY32W each = {.dwSize = sizeof each};
    bool has_more = Process32FirstW(all, &each);
    while (has_more && each.th32ProcessID != GetCurrentProcessId())
        has_more = Process32NextW(all, &each);
    CloseHandle(all);
    return has_more ? each.th32ParentProcessID : 0;
}

static DWORD WINAPI follow_parent(void *unused) {
    (void)unused;
    HANDLE parent = OpenProcess(SYNCHRONIZE, false, parent_number());
    if (parent && WaitForSingleObject(parent, INFINITE) == WAIT_OBJECT_0)
        TerminateProcess(GetCurrentProcess(), EXIT_FAILURE);
    return 0;
}

void die_with_parent(void) {
    SetErrorMode(SEM_FAILCRITICALERRORS | SEM_NOGPFAULTERRORBOX); /* a crash is for the parent to report */
    CloseHandle(CreateThread(NULL, 0, follow_parent, NULL, 0, NULL));
}

void limit_own_memory(size_t bytes) {
    static HANDLE job;
    if (!job) {
        job = CreateJobObjectW(NULL, NULL);
        AssignProcessToJobObject(job, GetCurrentProcess());
    }
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits = {
        .BasicLimitInformation.LimitFlags = JOB_OBJECT_LIMIT_PROCESS_MEMORY, .ProcessMemoryLimit = bytes};
    SetInformationJobObject(job, JobObjectExtendedLimitInformation, &limits, sizeof limits);
}
