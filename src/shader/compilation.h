/* What every step of the compiler shares: its memory, its limits, and its way to give up.
 *
 *   text -> front/ (tokens, macros, a typed tree) -> lower/ -> ir/ (scalar SSA) -> back/ (a kernel)
 *
 * All memory comes from two arenas. So the first error can jump straight out, and no step has to clean up. */
#ifndef SHADER_COMPILATION_H
#define SHADER_COMPILATION_H

#include "base/error.h"
#include "base/memory.h"
#include "base/scalar.h"

#include "platform/escape.h"

/* docs/shaders.md lists these. */
enum shader_limit {
    MOST_SOURCE_BYTES = 4 << 20,
    MOST_NAME_LENGTH = 1024,
    MOST_TOKENS = 1 << 21, /* with the macros expanded */
    MOST_NESTING = 1000,
    MOST_MEMBERS = 1024,         /* of a struct; also parameters, overloads, and cases of a switch */
    MOST_SCALARS = 1 << 16,      /* in one variable, and in all of a stage's large arrays */
    MOST_INSTRUCTIONS = 1 << 19, /* with the functions inlined */
    MOST_VARYING_WORDS = 128,
    MOST_PATCH_VERTICES = 32,
    MOST_EMITTED_VERTICES = 1024,
    MOST_TESSELLATION = 64,
    MOST_CLIP_DISTANCES = 8,
    MOST_WORK = 1 << 29 /* bytes of memory, and steps that take about as long as filling one */
};

typedef struct source_text {
    const char *name, *text;
    size_t first_line;
} source_text;

typedef struct source_place {
    const source_text *source;
    const char *at; /* in its text; NULL for the whole of it */
    size_t line;
} source_place;

typedef struct compilation {
    arena scratch;
    arena kept; /* what the program needs afterwards: types, names and kernels */
    size_t work, depth;
    source_place latest; /* takes the blame for a limit that no one place passes */
    rastra_error *error;
    escape_point *way_out;
} compilation;

PRINTF_LIKE(3, 4) _Noreturn void refuse(compilation *c, source_place place, const char *format, ...);
/* For what is valid GLSL, but cannot be run here. */
_Noreturn void refuse_unsupported(compilation *c, source_place place, const char *what);
_Noreturn void refuse_limit(compilation *c, source_place place, const char *what, size_t limit);

void spend(compilation *c, size_t work);

/* Guards a recursion. */
void descend(compilation *c, source_place place);
static inline void ascend(compilation *c) {
    c->depth--;
}

/* These give zeroed memory, and never NULL. */
void *allocate_in(compilation *c, arena *from, size_t count, size_t size);
#define SCRATCH(c, type, count) ((type *)allocate_in(c, &(c)->scratch, count, sizeof(type)))
#define KEPT(c, type, count) ((type *)allocate_in(c, &(c)->kept, count, sizeof(type)))

void *copy_into(compilation *c, arena *to, const void *items, size_t count, size_t size);
#define SCRATCH_COPY(c, type, items, count) ((type *)copy_into(c, &(c)->scratch, items, count, sizeof(type)))
#define KEPT_COPY(c, type, items, count) ((type *)copy_into(c, &(c)->kept, items, count, sizeof(type)))

PRINTF_LIKE(2, 3) const char *kept_text(compilation *c, const char *format, ...);

/* Adds to an ARRAY that lives in the scratch arena. The item must not itself add to that array. */
void *grow_scratch(compilation *c, void *items, size_t count, size_t *capacity, size_t size);
#define APPEND(c, array, ...)                                                             \
    ((array)->items = grow_scratch(c, (array)->items, (array)->count, &(array)->capacity, \
                                   sizeof(__typeof__(*(array)->items))),                  \
     (array)->items[(array)->count] = (__VA_ARGS__), (void)(array)->count++)

#endif
