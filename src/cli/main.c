#include "cli/commands.h"
#include "cli/inputs.h"
#include "platform/heap.h"

#include <string.h>

static bool is_either(const char *word, const char *one, const char *other) {
    return !strcmp(word, one) || !strcmp(word, other);
}

static command command_named(const char *name) {
    command which = 0;
    while (which < COMMANDS && strcmp(name, command_names[which]) != 0)
        which++;
    return which;
}

static int run_other(int argc, char **argv) {
    if (is_either(argv[1], "--version", "-V")) {
        printf("rastra %s\n", rastra_version());
    } else if (!is_either(argv[1], "--help", "-h") && strcmp(argv[1], "help") != 0) {
        say("rastra: '%s' is not a command, nor a file; the commands are render, view, info, diff and bench",
            argv[1]);
        return EXIT_USAGE;
    } else if (argc > 2 && command_named(argv[2]) < COMMANDS) {
        print_help(command_named(argv[2]));
    } else {
        print_overview(stdout);
    }
    return finish_output(EXIT_DONE, EXIT_FAILED);
}

int main(int argc, char **argv) {
    program_start(&argc, &argv);
    if (argc < 2) {
        print_overview(stderr);
        return EXIT_USAGE;
    }
    /* A file in place of a command is rendered. */
    const bool implied = command_named(argv[1]) == COMMANDS && strcmp(argv[1], "help") != 0 &&
                         status_of_path(argv[1]).kind != NO_FILE;
    const command which = implied ? COMMAND_RENDER : command_named(argv[1]);
    if (which == COMMANDS)
        return run_other(argc, argv);
    if (which == COMMAND_VIEW)
        return run_view(argv + 1);
    options asked;
    int status;
    if (!parse_options(which, argc - 2 + implied, argv + 2 - implied, &asked, &status))
        return status;
    const bool has_frames = given(&asked, OPTION_FRAMES) || given(&asked, OPTION_TURNTABLE);
    tune_heap(asked.input_count == 1 && !has_folder_input(&asked) && !has_frames);
    switch (which) {
    case COMMAND_RENDER: return run_render(&asked, implied);
    case COMMAND_INFO: return finish_output(run_info(&asked), EXIT_FAILED);
    case COMMAND_DIFF: return finish_output(run_diff(&asked), EXIT_USAGE);
    default: return finish_output(run_bench(&asked), EXIT_FAILED);
    }
}
