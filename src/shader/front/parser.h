/* The parser reads tokens once, from first to last, and checks each construct as it builds it. GLSL declares
 * all before its use, so every name can be looked up on the spot. Each file here calls only those above it.
 */
#ifndef SHADER_FRONT_PARSER_H
#define SHADER_FRONT_PARSER_H

#include "shader/front/lexer.h"
#include "shader/ir/ir.h"
#include "shader/syntax.h"

typedef enum symbol_kind { SYMBOL_VARIABLE, SYMBOL_TYPE, SYMBOL_FUNCTION, SYMBOL_PRECISION } symbol_kind;

typedef struct symbol {
    symbol_kind kind;
    word *name;
    size_t depth;
    struct symbol *shadowed; /* of the same name */
    struct symbol *earlier;  /* of any name */
    variable *variable;
    const struct_field *member; /* of that variable, if it is a block with no instance name */
    const type *type;
    function *overloads;
} symbol;

typedef struct parser {
    compilation *c;
    word_table *words;
    token *next;
    translation_unit *unit;
    const language *language;
    ir constants; /* folds constant expressions */

    symbol *newest;
    size_t depth; /* of scopes: 0 holds what is built in, and 1 the globals */
    function *function;
    size_t loop_depth, switch_depth;
    ARRAY(variable *) sizeless; /* arrays that get their length from their indices */
    bool has_coordinate_layout;
} parser;

enum { GLOBAL_DEPTH = 1 };

/* tokens.c */
/* The parser is at that text. */
static inline bool is_at(const parser *p, const char *text) {
    return token_is(p->next, text);
}
/* The same, if the word is a keyword in this version. */
static inline bool is_at_keyword(const parser *p, const char *text) {
    return p->next->word->is_keyword && is_at(p, text);
}
const token *advance(parser *p);
bool accept_token(parser *p, const char *text);
void expect(parser *p, const char *text);
const token *expect_name(parser *p, const char *of_what);
_Noreturn void refuse_unexpected(const parser *p, const char *expected);
void mark_keywords(parser *p);
/* Refuses `what` unless the language has it, by its version or by one of those extensions. */
void require(const parser *p, source_place place, int desktop, int es, unsigned extensions, const char *what);

/* scopes.c */
void open_scope(parser *p);
void close_scope(parser *p);
/* Refuses a second declaration in one scope. */
symbol *declare(parser *p, const token *name, symbol_kind kind);
symbol *declare_built_in(parser *p, const char *name, symbol_kind kind);
void declare_types(parser *p);

/* built_in_variables.c. The symbol of a name, or NULL. A built-in one is declared when it is first asked for.
 */
symbol *find_symbol(parser *p, word *name);
symbol *find_symbol_named(parser *p, const char *name);
/* Gives an array with an element for each vertex its length, once the stage's layout has told that. */
void size_per_vertex_array(parser *p, variable *array, source_place place);

/* operators.c */
expression *new_expression(parser *p, expression_kind kind, source_place place, const type *of,
                           expression *const *operands, size_t count);
expression *make_literal(parser *p, source_place place, type_kind kind, uint32_t bits);
bool converts_to(const parser *p, const type *from, const type *to);
/* With any implicit conversion. If none will do, it says that `what` needs that type. */
expression *coerce(parser *p, expression *e, const type *to, const char *what);
/* Refuses what has no value, or is an array of unknown length. */
void check_value(const parser *p, const expression *e);
void note_assignment(const parser *p, expression *target);
expression *make_unary(parser *p, const token *sign, operator_kind operation, expression *inner);
expression *make_binary(parser *p, const token *sign, operator_kind operation, expression *left,
                        expression *right);
expression *make_assignment(parser *p, const token *sign, operator_kind operation, expression *target,
                            expression *given);
expression *make_conditional(parser *p, source_place place, expression *condition, expression *first,
                             expression *second);
/* The value of a constant expression of type int or uint. */
int64_t constant_integer(parser *p, const expression *e, const char *what);

/* selections.c */
expression *make_variable(parser *p, const token *name);
expression *make_index(parser *p, source_place place, expression *whole, expression *index);
expression *make_member(parser *p, expression *whole, const token *name);
expression *make_length(parser *p, expression *whole, const token *name);

/* overloads.c: those of a built-in function that this version and stage have. */
function *built_in_overloads(parser *p, word *name);
/* Refuses the name of a built-in function that only other versions or stages have. */
void refuse_if_elsewhere(const parser *p, const token *name);
bool same_parameters(const function *a, const function *b);

/* calls.c */
typedef ARRAY(expression *) expression_list;
expression *make_constructor(parser *p, source_place place, const type *made, expression_list arguments);
expression *make_call(parser *p, const token *name, expression_list arguments);

/* expressions.c */
expression *parse_expression(parser *p);
/* One that has no comma at its top. */
expression *parse_assignment(parser *p);
expression *parse_initializer(parser *p, const type *wanted);
/* NULL if the parser is not at the name of a type. */
const type *type_named_next(parser *p);
/* Reads any lengths in brackets, and makes an array of the type for each. */
const type *parse_array_suffix(parser *p, const type *element);

/* qualifiers.c */
typedef enum storage_word {
    WORD_NONE,
    WORD_ATTRIBUTE,
    WORD_VARYING,
    WORD_UNIFORM,
    WORD_IN,
    WORD_OUT,
    WORD_INOUT
} storage_word;

typedef struct qualifiers {
    source_place place;
    bool any_but_precision;
    storage_word storage;
    bool is_const, is_invariant, is_centroid, is_patch, has_precision, has_interpolation;
    interpolation interpolation;

    bool has_layout;
    int location;
    bool packs_block; /* std140, row_major and their like, which make no difference here */
    stage_layout stage;
    primitive_layout primitive;
} qualifiers;

bool is_at_qualifier(const parser *p);
qualifiers parse_qualifiers(parser *p);
/* For `layout(...) in;` and its like. */
void apply_to_stage(parser *p, const qualifiers *given);

/* interface.c: checks a global's qualifiers against its type and its stage, and applies them. */
void qualify_global(parser *p, variable *declared, const qualifiers *given);
void check_varying(const parser *p, source_place place, storage_class storage, const type *of,
                   interpolation how);
void redeclare_built_in(parser *p, const token *name, const type *of, const qualifiers *given);
/* The checks that need the whole stage. */
void finish_interface(parser *p);

/* declarations.c */
const type *parse_type(parser *p, const qualifiers *given);
void parse_precision_statement(parser *p);
/* After the type: names, each with its initializer, up to the semicolon. A local gives a statement each. */
statement *parse_declarators(parser *p, const qualifiers *given, const type *base);
statement *parse_declarator(parser *p, const qualifiers *given, const type *base);
void parse_interface_block(parser *p, const qualifiers *given);
/* Up to the closing bracket. */
function *parse_prototype(parser *p, const qualifiers *given, const type *result);
/* Returns the earlier declaration of the same function, if there is one. */
function *declare_function(parser *p, function *added);

/* statements.c: a function's, in the scope of its parameters. */
statement *parse_body(parser *p);

#endif
