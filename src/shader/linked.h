/* A linked program: a kernel for each stage, what each one reads, and the facts that the pipeline goes by. It
 * never changes, so many programs and threads can share one. */
#ifndef SHADER_LINKED_H
#define SHADER_LINKED_H

#include "shader/kernel.h"
#include "shader/syntax.h"
#include "shader/trace.h"

#include <stdatomic.h>

/* Where a kernel's input comes from. A stage hands on a row of words for each vertex, in the order of its
 * outputs. A control shader hands on one row for the whole patch. */
typedef struct stage_input {
    input_source source;
    uint32_t word;      /* in that row; of an attribute, its scalar; of a built-in vector, its component */
    uint32_t back_word; /* for a back face under two-sided lighting */
    uint32_t vertex;    /* of the primitive; of an attribute, its number */
    interpolation interpolation;
    derivative_axis derivative;
} stage_input;

/* The last stage before the fragments has these outputs, and then the varyings. */
enum { OUTPUT_POSITION = 0, OUTPUT_POINT_SIZE = 4, OUTPUT_VARYINGS };
/* A control shader's start with these. */
enum { OUTPUT_OUTER_LEVELS = 0, OUTPUT_INNER_LEVELS = 4, OUTPUT_LEVELS = 6 };
/* A fragment shader has these. Its test has just the first two. */
enum { OUTPUT_IS_KEPT, OUTPUT_DEPTH, OUTPUT_COLOR, FRAGMENT_OUTPUTS = OUTPUT_COLOR + 4 };

/* The part of the fragment shader that says whether a fragment is there, and at what depth. */
enum { FRAGMENT_TEST = RASTRA_STAGES, PROGRAM_KERNELS };

typedef struct linked_stage {
    const kernel *kernel;      /* NULL if the program does not have it */
    const stage_input *inputs; /* by their numbers */
    size_t words;              /* in the row that it hands on */
    stage_layout layout;
    const char *name;   /* of its source */
    size_t table_start; /* among the tables of all the kernels */
} linked_stage;

/* A uniform, an attribute, or any other input or output. */
typedef struct program_variable {
    const char *name; /* a block's own, not its instance's */
    const char *instance_name;
    const type *type;
    rastra_stage stage; /* the first that declares it */
    storage_class storage;
    int location;
    bool is_block, is_used;
    uint32_t first_value; /* of a uniform */
} program_variable;

typedef struct linked_program {
    atomic_size_t users;
    arena storage;
    source_text sources[RASTRA_STAGES];
    linked_stage stages[PROGRAM_KERNELS];
    size_t table_size;
    bool is_complete; /* else it was only checked, and has no kernels */

    const program_variable *variables;
    size_t variable_count;
    const double *initial_values; /* of all the uniforms, with matrices row by row */
    size_t value_count, sampler_count;

    size_t varying_words;
    bool is_flat[MOST_VARYING_WORDS]; /* for each of those */
    bool discards, writes_depth, writes_point_size, tells_faces_apart;
    trace_layout trace; /* of the fragment shader, under LINK_TRACED */
} linked_program;

typedef enum link_purpose {
    LINK_WHOLE,
    LINK_ONLY_CHECKS, /* the stages need not make up a program */
    LINK_TRACED
} link_purpose;

/* A source without text is a stage that the program does not have. NULL, with the error set, if it fails. */
linked_program *link_program(const source_text sources[RASTRA_STAGES], link_purpose purpose,
                             rastra_error *error);
void release_linked(linked_program *linked);

#endif
