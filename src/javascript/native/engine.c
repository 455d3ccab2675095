#include "javascript/native/binding.h"

#include <stdlib.h>

/* The build gives the command line's `main` this name. */
int command_line(int argc, char **argv);

bool report(const rastra_error *error) {
    say_lines(error->message);
    return false;
}

/* Returns how many there are. `to` may be NULL. */
static int split_row(char *row, char **to) {
    int count = 0;
    for (; *row; row += strlen(row) + 1, count++)
        if (to)
            to[count] = row;
    return count;
}

bool read_arguments(char *row, options *asked) {
    static char *arguments[4 * MOST_REPEATS];
    int status;
    if (split_row(row, NULL) > (int)COUNT_OF(arguments))
        return COMPLAIN("there are too many options");
    return parse_options(COMMAND_RENDER, split_row(row, arguments), arguments, asked, &status);
}

void *allocate(size_t size) {
    return malloc(size + 1);
}

void release(void *block) {
    free(block);
}

int run_command(char *row) {
    char **arguments = calloc((size_t)split_row(row, NULL) + 1, sizeof *arguments);
    if (!arguments) {
        say("rastra: out of memory");
        return EXIT_FAILED;
    }
    const int status = command_line(split_row(row, arguments), arguments);
    free(arguments);
    return status;
}

rastra_renderer *start_renderer(void) {
    return create_renderer(&(options){0}, 0);
}
