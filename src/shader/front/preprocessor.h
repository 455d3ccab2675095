/* The preprocessor: tokens in, tokens out. */
#ifndef SHADER_FRONT_PREPROCESSOR_H
#define SHADER_FRONT_PREPROCESSOR_H

#include "shader/front/lexer.h"
#include "shader/syntax.h"

/* Obeys the directives and expands the macros. `read` starts as the language of a shader that states none,
 * and gets the version and the extensions. */
token *preprocess(word_table *words, token *input, language *read);

#endif
