#include "platform/program.h"

#include <signal.h>
#include <sys/resource.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

void program_start(int *argc,
                   char ***argv) { /* NOLINT(readability-non-const-parameter): Windows changes them */
    (void)argc, (void)argv;
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}

bool is_terminal(int file) {
    return isatty(file);
}

void become_program(const char *program, char **arguments) {
    execvp(program, arguments);
}

FILE *take_standard_output(void) {
    FILE *taken = file_as_stream(dup(STANDARD_OUTPUT), "wb");
    return dup2(STANDARD_ERROR, STANDARD_OUTPUT) < 0 ? NULL : taken;
}

void die_with_parent(void) {
#ifdef __linux__
    prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
}

void limit_own_memory(size_t bytes) {
    struct rlimit limit;
    if (getrlimit(RLIMIT_DATA, &limit))
        return;
    limit.rlim_cur = bytes < limit.rlim_max ? bytes : limit.rlim_max;
    setrlimit(RLIMIT_DATA, &limit);
}
