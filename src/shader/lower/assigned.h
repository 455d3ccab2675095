/* Finds the variables that a loop may change. Only those need a phi, and the rest stay open to folding. */
#ifndef SHADER_LOWER_ASSIGNED_H
#define SHADER_LOWER_ASSIGNED_H

#include "shader/lower/lowering.h"

typedef ARRAY(const variable *) variable_list;

/* Those that are declared outside the loop, and are in slots. */
variable_list find_assigned(lowering *l, const statement *loop);

#endif
