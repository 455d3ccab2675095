/* Macros, by the rules of C. */
#ifndef SHADER_FRONT_MACROS_H
#define SHADER_FRONT_MACROS_H

#include "shader/front/lexer.h"

typedef struct macro {
    bool takes_arguments, is_predefined;
    bool is_expanding; /* so its own name is left alone */
    ARRAY(word *) parameters;
    const token *body; /* ends with a TOKEN_END */
} macro;

typedef struct macro_expander {
    word_table *words;
    size_t token_count;
    size_t line_shift; /* what #line adds to a line's number, modulo the range of the type */
} macro_expander;

/* A list that is built from front to back. All zero is an empty one. */
typedef struct token_list {
    token *first, *last;
} token_list;

/* Adds a copy. */
token *add_token(macro_expander *in, token_list *list, const token *original);
token *add_number(macro_expander *in, token_list *list, const token *at, size_t number);
/* Ends the list with a TOKEN_END, and returns its first. */
token *finish_list(macro_expander *in, token_list *list, const token *at);

/* `line` starts with the macro's name. */
void define_macro(macro_expander *in, const token *line);
void predefine_macro(macro_expander *in, const char *name, size_t value);

/* If the list starts with a use of a macro, replaces that, and is true. Call it until it is false. */
bool expand_first(macro_expander *in, token **list);
token *expand_all(macro_expander *in, token *list);

#endif
