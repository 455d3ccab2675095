/* Tells the stage of a shader by its file. */
#ifndef FORMATS_GLSL_STAGE_NAMES_H
#define FORMATS_GLSL_STAGE_NAMES_H

#include <rastra.h>

/* As rastra_file_stage, but where the name is vague it looks at the text. */
rastra_stage stage_of_file(const char *path, const char *text);

#endif
