/* There are no other processes here, and no environment. */
#include "platform/process.h"

#include "platform/code_pages.h"
#include "platform/escape.h"
#include "platform/program.h"
#include "platform/web/host.h"

#include <errno.h>
#include <rastra.h>

int rastra_core_count(void) {
    return host_core_count();
}

unsigned process_number(void) {
    return host_process_number();
}

bool find_own_program(const char *name, char path[PATH_SIZE]) {
    (void)name, (void)path;
    return false;
}

int child_start_fed(child_process *child, const char *program, const char *const arguments[]) {
    (void)program, (void)arguments;
    *child = (child_process){.pipe = -1};
    return ENOSYS;
}

int child_wait(const child_process *child) {
    (void)child;
    return -1;
}

void program_start(int *argc, char ***argv) {
    (void)argc, (void)argv;
}

bool is_terminal(int file) {
    return host_is_terminal(file);
}

void become_program(const char *program, char **arguments) {
    (void)program, (void)arguments;
}

void code_page_to_utf8(unsigned page, const char *text, char *out, size_t size) {
    if ((size_t)host_decode(page, text, out, size) > size)
        *out = '\0';
}

/* WebAssembly has no longjmp, so JavaScript throws an exception through the calls instead. */
EXPORT(callBack) void call_back(void (*run)(void *context), void *context);
void call_back(void (*run)(void *context), void *context) {
    run(context);
}

bool run_with_escape(escape_point **way_out, void (*run)(void *context), void *context) {
    *way_out = NULL;
    return host_attempt(run, context);
}

void take_escape(escape_point *way_out) {
    (void)way_out;
    host_escape();
}
