/* From text to tokens. Comments and line continuations end here. */
#ifndef SHADER_FRONT_LEXER_H
#define SHADER_FRONT_LEXER_H

#include "shader/compilation.h"

/* There is one of these for each spelling, so that looking a name up is following a pointer. */
typedef struct word {
    const char *text;
    struct macro *macro;
    struct symbol *symbol;      /* its innermost declaration */
    struct function *built_ins; /* the overloads of that name, once they have been asked for */
    bool has_built_ins;
    bool is_keyword; /* or reserved */
    struct word *next;
} word;

enum { WORD_BUCKETS = 4096 };

typedef struct word_table {
    compilation *c;
    word *buckets[WORD_BUCKETS];
} word_table;

word *intern(word_table *words, const char *text, size_t length);

typedef enum token_kind {
    TOKEN_END,
    TOKEN_NAME,
    TOKEN_NUMBER,
    TOKEN_PUNCTUATION,
    TOKEN_STRAY,       /* a character that GLSL has no use for */
    TOKEN_END_OF_MACRO /* follows the replacement of the macro that it names */
} token_kind;

typedef struct token {
    token_kind kind;
    bool starts_line, follows_space;
    bool is_painted; /* it was met inside its own macro, and is never replaced */
    word *word;
    source_place place;
    struct token *next;
} token;

static inline bool token_is(const token *t, const char *text) {
    return t->word->text[0] == text[0] && !strcmp(t->word->text, text);
}

/* The list ends with a TOKEN_END. */
token *tokenize(word_table *words, const source_text *source);

/* The value of a number that has no point, without its suffix, which `*end` is left at. False if a digit is
 * wrong for its base, or it needs more than 32 bits. */
bool read_integer(const char *text, uint32_t *value, const char **end);

#endif
