/* The versions of GLSL and its extensions: #version and #extension. */
#ifndef SHADER_FRONT_VERSIONS_H
#define SHADER_FRONT_VERSIONS_H

#include "shader/front/macros.h"
#include "shader/syntax.h"

/* The language of a shader that states none. */
language default_language(void);
/* `line` follows the directive's name. */
language read_version(compilation *c, const token *line);
void read_extension(compilation *c, const token *line, language *in);

/* Also turns on the extensions that the version has by itself. */
void start_language(macro_expander *macros, language *in);

/* Such as "GLSL ES 3.00". */
const char *language_name(compilation *c, bool is_es, int version);

#endif
