/* Readies the items that have programs for a pass, and tells why a program has failed one. */
#ifndef PIPELINE_PROGRAMS_PREPARE_H
#define PIPELINE_PROGRAMS_PREPARE_H

#include "pipeline/pass.h"

/* Fills their tables, and asks for their textures. False if it failed. */
bool prepare_programs(pipeline *state, render_pass *pass);
/* Sets the pipeline's failure, if some worker met a loop that did not end. */
void report_runaways(pipeline *state);

#endif
