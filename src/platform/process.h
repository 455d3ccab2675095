/* This process, and the children that it starts. */
#ifndef PLATFORM_PROCESS_H
#define PLATFORM_PROCESS_H

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

/* Finds a program in the folder of the running one. */
bool find_beside_program(const char *name, char path[PATH_MAX]);
/* Finds a program in the folder of the library that holds this code, or in ../bin from there. */
bool find_beside_library(const char *name, char path[PATH_MAX]);

/* A file that lives in memory and has no name. -1 with errno set on failure. */
int create_memory_file(void);

typedef struct child_process {
    pid_t id;
    int output; /* reads what it writes to its standard output */
} child_process;

/* Starts a program, with no shell, on a file as its standard input. Returns 0 or an errno. */
int child_start(child_process *child, const char *program, const char *const arguments[], int input);
/* Waits so long for output. Returns its size, 0 at its end, or -1 with errno set: EAGAIN if none came. */
ssize_t child_read(const child_process *child, void *bytes, size_t size, int wait_ms);
/* Kills it if it still runs. */
void child_finish(const child_process *child);

/* As child_start, for a program that reads what is written to `*input` and keeps its standard error. */
int child_start_fed(pid_t *id, const char *program, const char *const arguments[], int *input);
/* Waits for its end. True if it exited with 0. */
bool child_succeeds(pid_t id);

/* For a child to call. */
void die_with_parent(void);
void limit_own_memory(size_t bytes);

#endif
