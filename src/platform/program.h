/* What only a program may do, and never the library. */
#ifndef PLATFORM_PROGRAM_H
#define PLATFORM_PROGRAM_H

#include "platform/files.h"

/* Starts `main`. Afterwards the arguments are UTF-8 with their wildcards expanded, the standard streams are
 * binary, and a closed pipe or a full quota is an error like any other. */
void program_start(int *argc, char ***argv);
bool is_terminal(int file);
/* Returns only if that cannot be started. */
void become_program(const char *program, char **arguments);

/* For a helper program. The first keeps standard output for the caller, and sends to standard error what is
 * printed later. */
FILE *take_standard_output(void);
void die_with_parent(void);
void limit_own_memory(size_t bytes);

#endif
