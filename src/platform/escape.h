/* A way out of any depth of calls, for code that holds nothing that it would have to free. */
#ifndef PLATFORM_ESCAPE_H
#define PLATFORM_ESCAPE_H

#include <stdbool.h>

typedef struct escape_point escape_point;

/* False if `run` took the escape, which `*way_out` is while it runs. */
bool run_with_escape(escape_point **way_out, void (*run)(void *context), void *context);
_Noreturn void take_escape(escape_point *way_out);

#endif
