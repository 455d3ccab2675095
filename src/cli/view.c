/* The viewer is a program of its own, so that a server need not load SDL2 and its libraries. */
#include "cli/commands.h"
#include "platform/process.h"

#include <stdlib.h>

int run_view(char **argv) {
    char beside[PATH_SIZE], name[] = "rastra-view";
    argv[0] = name;
    become_program(find_own_program(name, beside) ? beside : name, argv);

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
