/* One stage of a program, as a tree in which every name is resolved and every expression has its type. */
#ifndef SHADER_SYNTAX_H
#define SHADER_SYNTAX_H

#include "shader/types.h"

/* What an extension adds. A later version has each of them by itself. */
typedef enum extension {
    EXTENSION_DERIVATIVES = 1,
    EXTENSION_TEXTURE_LOD = 2,
    EXTENSION_FRAG_DEPTH = 4,
    EXTENSION_TEXTURE_3D = 8,
    EXTENSION_LOCATIONS = 16,
    EXTENSION_MORE_LOCATIONS = 32, /* of varyings and uniforms */
    EXTENSION_BIT_ENCODING = 64,
    EXTENSION_PACKING = 128,
    EXTENSION_TESSELLATION = 256,
    EXTENSION_420 = 512, /* lists in braces, and qualifiers in any order */
    EXTENSION_ARRAYS_OF_ARRAYS = 1024,
    EXTENSION_UNIFORM_BLOCKS = 2048,
    EXTENSION_COORD_CONVENTIONS = 4096,
    EXTENSION_TEXTURE_ARRAYS = 8192,
    EXTENSION_INSTANCES = 16384
} extension;

typedef struct language {
    int version; /* such as 330 */
    bool is_es;
    bool is_stated;     /* by #version */
    bool has_old_state; /* OpenGL's fixed-function state and functions */
    unsigned extensions;
} language;

/* For a version in which something never appears. */
enum { NEVER = 1000 };

static inline bool is_since(const language *in, int desktop, int es) {
    return in->version >= (in->is_es ? es : desktop);
}

typedef enum storage_class {
    STORAGE_LOCAL,
    STORAGE_GLOBAL,
    STORAGE_UNIFORM,
    STORAGE_INPUT,
    STORAGE_OUTPUT
} storage_class;

/* How a parameter passes its value. */
enum { PASS_IN = 1, PASS_OUT = 2 };

/* Where an input of a stage comes from. */
typedef enum input_source {
    INPUT_VARYING, /* the stage before; for a vertex shader, the mesh */
    INPUT_PATCH,   /* the same, but once for a whole patch */
    INPUT_VERTEX_ID,
    INPUT_INSTANCE_ID,
    INPUT_PRIMITIVE_ID,
    INPUT_INVOCATION_ID,
    INPUT_PATCH_SIZE,
    INPUT_TESS_COORD,
    INPUT_FRAG_COORD,
    INPUT_POINT_COORD,
    INPUT_FRONT_FACING
} input_source;

typedef enum derivative_axis { NO_DERIVATIVE, ALONG_X, ALONG_Y } derivative_axis;

enum { NO_LOCATION = -1 };

typedef struct variable {
    const char *name;
    const char *block_name; /* if it is an interface block. Without an instance name, `name` is NULL. */
    const type *type;
    source_place place;
    storage_class storage;
    unsigned passing; /* of a parameter */
    input_source source;
    interpolation interpolation;
    int location;
    bool is_const, is_patch, is_built_in;
    bool is_per_vertex; /* an array with an element for each vertex of a primitive */
    struct expression *initializer;
    const uint32_t *constant; /* the bits of its initializer, if that is a constant expression */

    bool is_used, is_written, has_computed_index;
    uint32_t least_length; /* that the indices so far ask of an array with no size */

    /* The later steps note here where they keep it. */
    uint32_t home;
    bool is_in_memory;
    uint32_t visit;
} variable;

typedef enum operator_kind {
    OPERATOR_NONE,
    OPERATOR_ADD,
    OPERATOR_SUBTRACT,
    OPERATOR_MULTIPLY,
    OPERATOR_DIVIDE,
    OPERATOR_REMAINDER,
    OPERATOR_BIT_AND,
    OPERATOR_BIT_OR,
    OPERATOR_BIT_XOR,
    OPERATOR_SHIFT_LEFT,
    OPERATOR_SHIFT_RIGHT,
    OPERATOR_LESS,
    OPERATOR_GREATER,
    OPERATOR_AT_MOST,
    OPERATOR_AT_LEAST,
    OPERATOR_EQUAL,
    OPERATOR_NOT_EQUAL,
    OPERATOR_AND,
    OPERATOR_OR,
    OPERATOR_XOR,
    OPERATOR_NEGATE,
    OPERATOR_PLUS,
    OPERATOR_NOT,
    OPERATOR_BIT_NOT
} operator_kind;

typedef enum expression_kind {
    EXPRESSION_LITERAL,
    EXPRESSION_VARIABLE,
    EXPRESSION_INDEX,
    EXPRESSION_FIELD,
    EXPRESSION_SWIZZLE,
    EXPRESSION_UNARY,
    EXPRESSION_BINARY,
    EXPRESSION_CONDITIONAL, /* also && and || */
    EXPRESSION_ASSIGNMENT,  /* also += and ++, with their operator */
    EXPRESSION_SEQUENCE,
    EXPRESSION_CONSTRUCTOR, /* also an implicit conversion */
    EXPRESSION_CALL
} expression_kind;

typedef struct expression {
    expression_kind kind;
    operator_kind operation;
    const type *type;
    source_place place;
    struct expression **operands;
    size_t operand_count;
    size_t height;
    bool is_constant;
    bool gives_old_value; /* as i++ does */
    union {
        uint32_t bits;
        variable *variable;
        const struct_field *field;
        uint8_t swizzle[4];
        struct function *function;
    };
} expression;

/* The variable that an expression is, or is a part of. NULL if there is none. */
static inline variable *root_variable(const expression *e) {
    while (e->kind == EXPRESSION_INDEX || e->kind == EXPRESSION_FIELD || e->kind == EXPRESSION_SWIZZLE)
        e = e->operands[0];
    return e->kind == EXPRESSION_VARIABLE ? e->variable : NULL;
}

typedef enum statement_kind {
    STATEMENT_BLOCK,
    STATEMENT_DECLARATION,
    STATEMENT_EXPRESSION,
    STATEMENT_IF,
    STATEMENT_LOOP,
    STATEMENT_SWITCH,
    STATEMENT_CASE, /* `default` has no expression */
    STATEMENT_BREAK,
    STATEMENT_CONTINUE,
    STATEMENT_RETURN,
    STATEMENT_DISCARD
} statement_kind;

typedef struct statement {
    statement_kind kind;
    source_place place;
    struct statement *next;
    expression *expression;             /* a value, or a condition; may be NULL */
    expression *step;                   /* of a loop */
    struct statement *body, *otherwise; /* a block's or a switch's body is its first statement */
    variable *variable;
    uint32_t label;    /* of a case */
    bool tests_last;   /* a do-while */
    bool stays_rolled; /* a loop that has turned out too long to unroll */
} statement;

typedef struct function {
    const char *name;
    const type *result;
    variable *parameters;
    size_t parameter_count;
    source_place place;
    statement *body;                          /* NULL until it is defined */
    const struct built_in_function *built_in; /* NULL for the shader's own */
    struct function *next_overload;
    bool is_running; /* it is being inlined, so another call would be a recursion */
    uint32_t visit;
} function;

typedef enum primitive_layout {
    LAYOUT_NONE,
    LAYOUT_POINTS,
    LAYOUT_LINES,
    LAYOUT_TRIANGLES,
    LAYOUT_LINES_ADJACENCY,
    LAYOUT_TRIANGLES_ADJACENCY,
    LAYOUT_QUADS,
    LAYOUT_ISOLINES,
    LAYOUT_LINE_STRIP,
    LAYOUT_TRIANGLE_STRIP
} primitive_layout;

typedef enum tessellation_spacing {
    SPACING_EQUAL,
    SPACING_FRACTIONAL_EVEN,
    SPACING_FRACTIONAL_ODD
} tessellation_spacing;

/* What `layout` says of a whole stage. */
typedef struct stage_layout {
    primitive_layout input, output;
    int vertices; /* the most that a geometry shader emits, or those of the patch that a control shader makes
                   */
    bool has_vertices;
    int invocations; /* of a geometry shader; 0 stands for 1 */
    tessellation_spacing spacing;
    bool clockwise, point_mode;
    bool origin_upper_left, pixel_center_integer;
} stage_layout;

/* Of a primitive that a geometry shader takes. */
static inline uint32_t vertices_of_layout(primitive_layout layout) {
    return layout == LAYOUT_TRIANGLES_ADJACENCY ? 6 : (uint32_t)layout;
}

/* The vertices that a geometry shader may emit for one primitive. */
static inline uint32_t most_emitted(const stage_layout *layout) {
    return (uint32_t)(layout->vertices * max_int(layout->invocations, 1));
}

/* Of a primitive that an evaluation shader makes. */
static inline uint32_t tessellated_corners(const stage_layout *layout) {
    return layout->point_mode ? 1 : layout->input == LAYOUT_ISOLINES ? 2 : 3;
}

typedef struct translation_unit {
    rastra_stage stage;
    const source_text *source;
    language language;
    stage_layout layout;
    ARRAY(variable *) globals; /* in order, with the built-in ones that it names */
    function *main;            /* may be NULL */
    bool takes_derivatives;
    bool is_traced;                 /* the linker sets it */
    const variable *clip_distances; /* that a fragment shader is to clip by; the linker sets it */
} translation_unit;

/* Such as "vertex shader". */
static inline const char *stage_name(rastra_stage stage) {
    static const char *const names[RASTRA_STAGES] = {"vertex shader", "tessellation control shader",
                                                     "tessellation evaluation shader", "geometry shader",
                                                     "fragment shader"};
    return names[stage];
}

/* NULL if the unit has none. */
static inline variable *find_global(const translation_unit *unit, storage_class storage, const char *name) {
    for (size_t i = 0; i < unit->globals.count; i++) {
        variable *each = unit->globals.items[i];
        if (each->storage == storage && each->name && !strcmp(each->name, name))
            return each;
    }
    return NULL;
}

#endif
