/* The built-in functions. Each row of a table says how a function is declared, and how it is lowered. */
#ifndef SHADER_LOWER_BUILT_IN_H
#define SHADER_LOWER_BUILT_IN_H

#include "shader/lower/lowering.h"

typedef struct built_in_call {
    lowering *l;
    const struct built_in_function *function;
    operand *arguments; /* an `out` one is to be filled in */
    size_t count;
    operand result; /* the same */
} built_in_call;

/* One component of each argument. */
typedef struct scalar_arguments {
    value x, y, z;
    type_kind kind; /* of the first */
} scalar_arguments;

/* The sizes that the capital letters of a signature take, all together. */
typedef enum size_family { ONE_FORM, ANY_SIZE, ANY_VECTOR, ANY_MATRIX, ANY_SQUARE, ANY_SAMPLER } size_family;

enum built_in_trait {
    IS_NOT_CONSTANT = 1, /* even with constant arguments */
    TAKES_DERIVATIVES = 2,
    IS_OLD = 4, /* it goes with the fixed-function state */
    FOR_VERTICES = 8,
    FOR_CONTROL = 16,
    FOR_GEOMETRY = 32,
    FOR_FRAGMENTS = 64
};

typedef struct built_in_function {
    const char *name;
    /* Overloads, with a space between them. The first letter of each is the result, and the rest the
     * parameters.
     *
     *   f i u b  float, int, uint, bool     F I U B  those, or vectors of them     2 3 4  vec2, vec3, vec4
     *   M T      a matrix, its transpose    C R      one of its columns, a row     5 6 7  ivec2, ivec3, ivec4
     *   S G      a sampler, its texel       v        void                          &      the next is `out`
     */
    const char *signatures;
    size_family sizes;
    int desktop, es; /* the versions that brought it */

    /* One of these three. The first two act on each component. */
    opcode op;
    value (*each)(ir *b, scalar_arguments in);
    void (*whole)(const built_in_call *call);

    unsigned traits;
    unsigned extension; /* that brings it to other versions */
    unsigned variant;   /* for a function that serves several rows */
} built_in_function;

/* Each ends with a row that has no name. */
extern const built_in_function common_functions[], vector_functions[], bit_functions[], stage_functions[],
    texture_functions[];

/* derivatives.c */
value derivative(lowering *l, value x, derivative_axis axis);

/* textures.c. A lookup's signatures follow from its name: this gives those for one sampler, or "". */
const char *texture_signatures(compilation *c, const built_in_function *row, const type *sampler,
                               bool has_bias);

/* stage_functions.c. What a geometry shader has emitted lies in its memory, one vertex after another. After a
 * vertex's outputs comes a word that is true if it starts a strip. */
typedef struct output_scalar {
    const variable *variable; /* NULL if the stage does not have it, so that it is `otherwise` */
    uint32_t scalar;
    float otherwise;
    bool is_saturated;
    bool is_fixed; /* it is for the pipeline, and not for the next stage */
} output_scalar;

typedef struct emitter {
    const output_scalar *outputs;
    size_t output_count;
    variable *count, *is_in_strip;
    variable *room; /* the count at which the present invocation has emitted all that it may */
} emitter;

/* Before any other variable has a home. */
void start_emitter(lowering *l, emitter *vertices);
void start_invocation(lowering *l);

value load_output(lowering *l, output_scalar output);

#endif
