#include "platform/process.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#ifdef __APPLE__
#include <crt_externs.h>
#define environ (*_NSGetEnviron())

static int pipe2(int ends[2], int flags) {
    (void)flags;
    return pipe(ends) || fcntl(ends[0], F_SETFD, FD_CLOEXEC) || fcntl(ends[1], F_SETFD, FD_CLOEXEC);
}
#endif

unsigned process_number(void) {
    return (unsigned)getpid();
}

bool read_environment_variable(const char *name, char value[PATH_SIZE]) {
    const char *found = getenv(name);
    snprintf(value, PATH_SIZE, "%s", found ? found : "");
    return found;
}

static bool find_beside(const char *file, const char *subfolder, const char *name, char path[PATH_SIZE]) {
    snprintf(path, PATH_SIZE, "%.*s%s%s", (int)(base_name(file) - file), file, subfolder, name);
    return base_name(file) != file && access(path, X_OK) == 0;
}

bool find_own_program(const char *name, char path[PATH_SIZE]) {
    char program[PATH_SIZE];
    if (resolve_path("/proc/self/exe", program) && find_beside(program, "", name, path))
        return true;

    static const char in_library = 0;
    Dl_info library;
    if (!dladdr(&in_library, &library) || !library.dli_fname)
        return false;
    return find_beside(library.dli_fname, "", name, path) ||
           find_beside(library.dli_fname, "../bin/", name, path);
}

/* The calling thread may have its signals blocked, which the child must not inherit. */
static int spawn_with(const posix_spawn_file_actions_t *actions, pid_t *id, const char *program,
                      const char *const arguments[]) {
    posix_spawnattr_t attributes;
    int failure = posix_spawnattr_init(&attributes);
    if (failure)
        return failure;
    sigset_t none;
    sigemptyset(&none);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
    failure = posix_spawnp(id, program, actions, &attributes, (char *const *)arguments, environ);
    posix_spawnattr_destroy(&attributes);
    return failure;
}

static int spawn(pid_t *id, const char *program, const char *const arguments[], int input, int output) {
    posix_spawn_file_actions_t actions;
    int failure = posix_spawn_file_actions_init(&actions);
    if (failure)
        return failure;
    failure = posix_spawn_file_actions_adddup2(&actions, input, STANDARD_INPUT);
    if (!failure && output >= 0)
        failure = posix_spawn_file_actions_adddup2(&actions, output, STANDARD_OUTPUT);
    if (!failure && output >= 0)
        failure = posix_spawn_file_actions_addopen(&actions, STANDARD_ERROR, NULL_DEVICE, O_WRONLY, 0);
    if (!failure)
        failure = spawn_with(&actions, id, program, arguments);
    posix_spawn_file_actions_destroy(&actions);
    return failure;
}

/* With no input, the pipe is the child's input, and else its output. */
static int start_on_pipe(child_process *child, const char *program, const char *const arguments[],
                         int input) {
    int ends[2];
    *child = (child_process){.pipe = -1};
    if (pipe2(ends, O_CLOEXEC))
        return errno;

    pid_t id = 0;
    const int ours = ends[input < 0], theirs = ends[input >= 0];
    const int failure = input < 0 ? spawn(&id, program, arguments, theirs, -1)
                                  : spawn(&id, program, arguments, input, theirs);
    close(theirs);
    if (failure)
        close(ours);
    else
        *child = (child_process){id, ours};
    return failure;
}

int child_start(child_process *child, const char *program, const char *const arguments[], int input) {
    return start_on_pipe(child, program, arguments, input);
}

int child_start_fed(child_process *child, const char *program, const char *const arguments[]) {
    return start_on_pipe(child, program, arguments, -1);
}

ptrdiff_t child_read(const child_process *child, void *bytes, size_t size, int wait_ms) {
    if (poll(&(struct pollfd){.fd = child->pipe, .events = POLLIN}, 1, wait_ms) > 0)
        return file_read(child->pipe, bytes, size);
    errno = EAGAIN;
    return -1;
}

int child_wait(const child_process *child) {
    int status = -1;
    while (waitpid((pid_t)child->id, &status, 0) < 0 && errno == EINTR) {
    }
    return status != -1 && WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

/* Where the host ignores SIGCHLD, a child that has ended is gone at once, and its number may be another's. */
void child_finish(const child_process *child) {
    close(child->pipe);
    if (waitpid((pid_t)child->id, NULL, WNOHANG) != 0)
        return;
    kill((pid_t)child->id, SIGKILL);
    child_wait(child);
}
