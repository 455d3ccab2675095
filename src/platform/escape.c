#include "platform/escape.h"

#include <setjmp.h>
#include <stddef.h>

struct escape_point {
    jmp_buf place;
};

/* It has no local that changes, so a jump back to it loses nothing. */
bool run_with_escape(escape_point **way_out, void (*run)(void *context), void *context) {
    escape_point here;
    *way_out = &here;
    if (setjmp(here.place)) {
        *way_out = NULL;
        return false;
    }
    run(context);
    *way_out = NULL;
    return true;
}

void take_escape(escape_point *way_out) {
    longjmp(way_out->place, 1);
}
