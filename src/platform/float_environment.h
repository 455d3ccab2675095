/* The host may round another way, flush denormals or trap exceptions. The library's pixels need IEEE 754's
 * defaults. */
#ifndef PLATFORM_FLOAT_ENVIRONMENT_H
#define PLATFORM_FLOAT_ENVIRONMENT_H

#include <fenv.h>
#include <stdbool.h>

typedef struct host_floats {
    bool replaced;
    fenv_t saved;
    unsigned vector_control;
} host_floats;

void enter_default_floats(host_floats *host);
void leave_default_floats(const host_floats *host);

/* Starts a public function that computes with floats, and holds until it returns. The pool's threads start
 * within such a function, and so inherit the defaults. */
#define WITH_DEFAULT_FLOATS                                          \
    host_floats host __attribute__((cleanup(leave_default_floats))); \
    enter_default_floats(&host)

#endif
