/* The viewer is a program of its own, so that a server need not load SDL2 and its libraries. */
#include "cli/commands.h"

#include <stdlib.h>
#include <unistd.h>

int run_view(char **argv) {
    char self[PATH_SIZE], beside[PATH_SIZE + 16], name[] = "rastra-view";
    argv[0] = name;
    if (realpath("/proc/self/exe", self)) {
        snprintf(beside, sizeof beside, "%.*s%s", (int)(file_name_of(self) - self), self, name);
        execv(beside, argv);
    }
    execvp(name, argv);

    int count = 0, status;
    options asked;
    while (argv[count + 1])
        count++;
    if (!parse_options(COMMAND_VIEW, count, argv + 1, &asked, &status))
        return status;
    say("rastra view: rastra-view was not found; install it, or build it with libsdl2-dev. 'rastra render' "
        "needs neither");
    return EXIT_FAILED;
}
