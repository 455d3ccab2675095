/* The front end: from the text of one stage to its checked tree. */
#ifndef SHADER_FRONT_FRONT_H
#define SHADER_FRONT_FRONT_H

#include "shader/syntax.h"

translation_unit *parse_stage(compilation *c, rastra_stage stage, const source_text *source);

#endif
