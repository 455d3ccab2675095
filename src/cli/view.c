/* The viewer is a program of its own, so that a server need not load SDL2 and its libraries. */
#include "cli/commands.h"
#include "platform/process.h"

#include <stdlib.h>
#include <unistd.h>

int run_view(char **argv) {
    char beside[PATH_MAX], name[] = "rastra-view";
    argv[0] = name;
    if (find_beside_program(name, beside))
        execv(beside, argv);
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
