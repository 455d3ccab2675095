#include "shader/kernel.h"

#include "shader/ir/evaluate.h"
#include "shader/types.h"

static uint32_t bits_of_uniform(double number, type_kind kind) {
    if (kind == TYPE_BOOL)
        return number != 0 ? UINT32_MAX : 0;
    if (kind == TYPE_FLOAT)
        return float_bits(fabs(number) > 0x1.ffffffp127 ? (float)(number * (double)INFINITY) : (float)number);
    return isnan(number) ? 0 : (uint32_t)(int64_t)clamp_double(number, INT32_MIN, UINT32_MAX);
}

void fill_table(const kernel *of, const double *uniforms, uint32_t *table) {
    memcpy(table, of->constants, of->table_size * sizeof *table);
    for (const table_step *each = of->table_steps; each < of->table_steps + of->table_step_count; each++) {
        const uint32_t *from = each->operands;
        if (each->op == OP_UNIFORM)
            table[each->result] =
                bits_of_uniform(uniforms[from[0] / UNIFORM_KINDS], (type_kind)(from[0] % UNIFORM_KINDS));
        else
            table[each->result] = evaluate(each->op, table[from[0]], table[from[1]], table[from[2]]);
    }
}
