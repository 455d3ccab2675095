#include "shader/ir/evaluate.h"

#include "shader/ir/functions.h"

uint32_t evaluate(opcode op, uint32_t first, uint32_t second, uint32_t third) {
    const vint a = vi_splat((int32_t)first), b = vi_splat((int32_t)second), c = vi_splat((int32_t)third);
    vint result = a;
    switch (op) {
#define EVALUATE(NAME, RESULT) \
    case OP_##NAME: result = (vint)(RESULT); break;
        ARITHMETIC_OPERATIONS(EVALUATE)
    default: break;
    }
    return (uint32_t)result[0];
}
