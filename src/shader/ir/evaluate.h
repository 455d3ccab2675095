/* One operation on single values, for constants and for the work that is done once for a draw. */
#ifndef SHADER_IR_EVALUATE_H
#define SHADER_IR_EVALUATE_H

#include "shader/ir/operations.h"

#include <stdint.h>

/* For the arithmetic operations. */
uint32_t evaluate(opcode op, uint32_t first, uint32_t second, uint32_t third);

#endif
