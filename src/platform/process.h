/* This process, and the children that it starts. */
#ifndef PLATFORM_PROCESS_H
#define PLATFORM_PROCESS_H

#include "platform/files.h"

/* Never 0. */
unsigned process_number(void);
/* False if it is not set. */
bool read_environment_variable(const char *name, char value[PATH_SIZE]);

/* Finds a program in the folder of the running one, or else near the library that holds this code. */
bool find_own_program(const char *name, char path[PATH_SIZE]);

typedef struct child_process {
    intptr_t id; /* 0 if none was started */
    int pipe;    /* from its standard output, or to its standard input */
} child_process;

/* Starts a program, with no shell, on a file as its standard input. Returns 0 or an errno, which is ENOSYS
 * where there are no processes. */
int child_start(child_process *child, const char *program, const char *const arguments[], int input);
/* Waits so long for output. Returns its size, 0 at its end, or -1 with errno set: EAGAIN if none came. */
ptrdiff_t child_read(const child_process *child, void *bytes, size_t size, int wait_ms);
/* Kills it if it still runs. */
void child_finish(const child_process *child);

/* As child_start, for a program that reads from the pipe and keeps its standard error. */
int child_start_fed(child_process *child, const char *program, const char *const arguments[]);
/* Waits for its end, once the caller has closed the pipe. Returns its exit status, or -1. */
int child_wait(const child_process *child);

#endif
