/* A traced fragment shader notes in each lane's memory what it reads and assigns, for a debugger. */
#ifndef SHADER_TRACE_H
#define SHADER_TRACE_H

#include "shader/types.h"

enum { TRACE_WORDS = 4096 }; /* at the start of the memory */

typedef enum trace_kind { TRACE_INPUT, TRACE_UNIFORM, TRACE_ASSIGNMENT, TRACE_OUTPUT } trace_kind;

/* One place in the source. It has a word for how often a lane came by, and then the latest value. */
typedef struct trace_site {
    trace_kind kind;
    size_t line;
    const char *name;
    const type *type;
    uint32_t first_word;
    const void *origin; /* in the tree, while that lasts: an inlined or unrolled place is met many times */
} trace_site;

typedef struct trace_layout {
    const trace_site *sites;
    size_t count;
    bool is_cut_short; /* some places found no room */
} trace_layout;

#endif
