/* The commands. Each returns the exit status. */
#ifndef CLI_COMMANDS_H
#define CLI_COMMANDS_H

#include "cli/options.h"

/* If the command was left out, it says what it wrote. */
int run_render(const options *asked, bool implied);
int run_info(const options *asked);
int run_shader_info(const options *asked);
int run_diff(const options *asked);
int run_bench(const options *asked);
/* Becomes rastra-view, with the arguments after the command. */
int run_view(char **argv);

bool print_info(const char *file, const rastra_scene *scene, bool as_json, rastra_error *error);

#endif
