/* Runs a program's fragment shader on a batch, whose `planes`, `x` and `y` are set. */
#ifndef PIPELINE_PROGRAMS_FRAGMENT_SHADING_H
#define PIPELINE_PROGRAMS_FRAGMENT_SHADING_H

#include "pipeline/shading/batch.h"

/* The result gets the colour, and the alpha as the material's mode has it. That is 0 where it discards. */
void shade_with_program(shading_batch *batch) PER_ISA(shade_with_program);
/* The same alpha, for no more work than it takes. The first result gets the depth that the shader wrote. */
void test_with_program(shading_batch *batch) PER_ISA(test_with_program);

#endif
