#include "platform/process.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

static bool find_beside(const char *file, const char *subfolder, const char *name, char path[PATH_MAX]) {
    const char *slash = strrchr(file, '/');
    if (!slash)
        return false;
    snprintf(path, PATH_MAX, "%.*s/%s%s", (int)(slash - file), file, subfolder, name);
    return access(path, X_OK) == 0;
}

bool find_beside_program(const char *name, char path[PATH_MAX]) {
    char program[PATH_MAX];
    return realpath("/proc/self/exe", program) && find_beside(program, "", name, path);
}

bool find_beside_library(const char *name, char path[PATH_MAX]) {
    static const char in_library = 0;
    Dl_info library;
    if (!dladdr(&in_library, &library) || !library.dli_fname)
        return false;
    return find_beside(library.dli_fname, "", name, path) ||
           find_beside(library.dli_fname, "../bin/", name, path);
}

int create_memory_file(void) {
    return memfd_create("rastra", MFD_CLOEXEC);
}

static int spawn(pid_t *id, const char *program, const char *const arguments[], int input, int output) {
    posix_spawn_file_actions_t actions;
    int failure = posix_spawn_file_actions_init(&actions);
    if (failure)
        return failure;
    failure = posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
    if (!failure && output >= 0)
        failure = posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
    if (!failure && output >= 0)
        failure = posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
    if (!failure)
        failure = posix_spawnp(id, program, &actions, NULL, (char *const *)arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    return failure;
}

int child_start(child_process *child, const char *program, const char *const arguments[], int input) {
    int ends[2];
    *child = (child_process){.output = -1};
    if (pipe2(ends, O_CLOEXEC))
        return errno;
    const int failure = spawn(&child->id, program, arguments, input, ends[1]);
    close(ends[1]);
    if (failure)
        close(ends[0]);
    else
        child->output = ends[0];
    return failure;
}

ssize_t child_read(const child_process *child, void *bytes, size_t size, int wait_ms) {
    const bool ready = poll(&(struct pollfd){.fd = child->output, .events = POLLIN}, 1, wait_ms) > 0;
    const ssize_t count = ready ? read(child->output, bytes, size) : -1;
    if (count < 0 && (!ready || errno == EINTR))
        errno = EAGAIN;
    return count;
}

bool child_succeeds(pid_t id) {
    int status = -1;
    while (waitpid(id, &status, 0) < 0 && errno == EINTR) {
    }
    return status == 0;
}

/* Where the host ignores SIGCHLD, a child that has ended is gone at once, and its number may be another's. */
void child_finish(const child_process *child) {
    close(child->output);
    if (waitpid(child->id, NULL, WNOHANG) != 0)
        return;
    kill(child->id, SIGKILL);
    child_succeeds(child->id);
}

int child_start_fed(pid_t *id, const char *program, const char *const arguments[], int *input) {
    int ends[2];
    if (pipe2(ends, O_CLOEXEC))
        return errno;
    const int failure = spawn(id, program, arguments, ends[0], -1);
    close(ends[0]);
    if (failure)
        close(ends[1]);
    *input = failure ? -1 : ends[1];
    return failure;
}

void die_with_parent(void) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
}

void limit_own_memory(size_t bytes) {
    struct rlimit limit;
    if (getrlimit(RLIMIT_DATA, &limit))
        return;
    limit.rlim_cur = bytes < limit.rlim_max ? bytes : limit.rlim_max;
    setrlimit(RLIMIT_DATA, &limit);
}
