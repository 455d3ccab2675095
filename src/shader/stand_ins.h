/* Writes the GLSL that a program leaves out: a vertex shader, a fragment shader, or Shadertoy's `main`. */
#ifndef SHADER_STAND_INS_H
#define SHADER_STAND_INS_H

#include "shader/linked.h"

/* As link_program. With `fills_image`, a vertex shader that stands in takes its positions for clip space. */
linked_program *link_with_stand_ins(const source_text sources[RASTRA_STAGES], bool only_checks,
                                    bool fills_image, rastra_error *error);

#endif
