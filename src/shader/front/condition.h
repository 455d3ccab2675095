/* The whole-number expressions of #if and #line. */
#ifndef SHADER_FRONT_CONDITION_H
#define SHADER_FRONT_CONDITION_H

#include "shader/front/macros.h"

/* Replaces each `defined` by its answer, and expands the macros. */
token *expand_condition(macro_expander *in, token *line);

/* Reads one expression, and moves past it. In GLSL ES a name that is no macro is an error; elsewhere it is 0.
 */
int64_t evaluate_condition(compilation *c, const token **line, bool is_es);

#endif
