/* The interpreter. Each handler ends with a jump of its own to the next, which the processor learns to
 * predict, and the accumulator's eight vectors stay in its registers from one to the next. */
#include "shader/machine.h"

#include "shader/ir/functions.h"

#pragma GCC diagnostic ignored "-Wpedantic" /* the address of a label is an extension of GCC's and Clang's \
                                             */

INLINE bool any_lane(const block *mask) {
    vint any = mask->words[0];
    UNROLLED
    for (size_t i = 1; i < BLOCK_VECTORS; i++)
        any |= mask->words[i];
    return mask_any(mask_from_words(any));
}

/* Charges a round to the lanes that go on. No lane has done more than the block as a whole, so the lanes need
 * looking at only once that is past the limit. */
INLINE bool goes_on(const machine *m, block *mask, uint32_t work, uint64_t *work_of_block) {
    block *done = &m->registers[WORK_REGISTER];
    UNROLLED
    for (size_t i = 0; i < BLOCK_VECTORS; i++)
        done->words[i] += mask->words[i] & (int32_t)work;

    *work_of_block += work;
    for (size_t i = 0; __builtin_expect(*work_of_block > m->work_limit, 0) && i < BLOCK_VECTORS; i++) {
        done->words[i] = vi_min(done->words[i], vi_splat((int32_t)m->work_limit + 1));
        mask->words[i] &= done->words[i] <= (int32_t)m->work_limit;
    }
    return any_lane(mask);
}

static bool all_kept_to_limit(const machine *m) {
    for (size_t lane = 0; lane < BLOCK_LANES; lane++)
        if (has_run_away(m, lane))
            return false;
    return true;
}

/* clang-format off */
#ifdef SMALL_KERNELS
#define ACCUMULATOR(i) accumulator[i]
#define ACCUMULATORS accumulator[BLOCK_VECTORS]
#define EACH_VECTOR(DO, ...) for (size_t vector = 0; vector < BLOCK_VECTORS; vector++) DO(vector, __VA_ARGS__)
#else
#define ACCUMULATOR(i) accumulator##i
#define ACCUMULATORS accumulator0, accumulator1, accumulator2, accumulator3, accumulator4, accumulator5, accumulator6, accumulator7
#define EACH_VECTOR(DO, ...) \
    DO(0, __VA_ARGS__) DO(1, __VA_ARGS__) DO(2, __VA_ARGS__) DO(3, __VA_ARGS__) \
    DO(4, __VA_ARGS__) DO(5, __VA_ARGS__) DO(6, __VA_ARGS__) DO(7, __VA_ARGS__)
#endif
#define LOAD(i, from) ACCUMULATOR(i) = (from)->words[i];
#define SAVE(i, to) (to)->words[i] = ACCUMULATOR(i);
#define DISPATCH(next) s = (next); goto *handlers[s->handler];

/* A, R and T stand for the places of an operand: how to find it, and then how to read one vector of it. */
#define PLACE_A IN_ACCUMULATOR
#define PLACE_R IN_REGISTER
#define PLACE_T IN_TABLE
#define FIND_A(n)
#define FIND_R(n) const block *const operand##n = &registers[s->operands[n]];
#define FIND_T(n) const vint operand##n = vi_splat((int32_t)table[s->operands[n]]);
#define READ_A(n, i) ACCUMULATOR(i)
#define READ_R(n, i) operand##n->words[i]
#define READ_T(n, i) operand##n

/* Left to itself, the compiler finishes all eight vectors in spare registers, and then copies them back. */
#if LANES > 4
#define STAYS_IN_PLACE(vector) __asm__("" : "+x"(vector));
#else
#define STAYS_IN_PLACE(vector)
#endif

#define COMPUTE(i, RESULT, X, Y, Z) {                                       \
        const vint a = READ_##X(0, i), b = READ_##Y(1, i), c = READ_##Z(2, i); \
        (void)b, (void)c;                                                   \
        ACCUMULATOR(i) = (vint)(RESULT);                                    \
        STAYS_IN_PLACE(ACCUMULATOR(i))                                      \
    }

#define DEFINE_HANDLER(NAME, RESULT, X, Y, Z)           \
    NAME##_##X##Y##Z: {                                 \
        FIND_##X(0) FIND_##Y(1) FIND_##Z(2)             \
        EACH_VECTOR(COMPUTE, RESULT, X, Y, Z)           \
        if (s->result) {                                \
            block *const result = &registers[s->result]; \
            EACH_VECTOR(SAVE, result)                   \
        }                                               \
        DISPATCH(s + 1)                                 \
    }
#define LIST_HANDLER(NAME, RESULT, X, Y, Z) [HANDLER(NAME, PLACE_##X, PLACE_##Y, PLACE_##Z)] = &&NAME##_##X##Y##Z,

/* Every form of an operation. An operand that it does not have counts as A. */
#define FORMS_1(DO, NAME, RESULT, Y, Z) DO(NAME, RESULT, A, Y, Z) DO(NAME, RESULT, R, Y, Z) DO(NAME, RESULT, T, Y, Z)
#define FORMS_2(DO, NAME, RESULT, Z) FORMS_1(DO, NAME, RESULT, A, Z) FORMS_1(DO, NAME, RESULT, R, Z) FORMS_1(DO, NAME, RESULT, T, Z)
#define FORMS_3(DO, NAME, RESULT) FORMS_2(DO, NAME, RESULT, A) FORMS_2(DO, NAME, RESULT, R) FORMS_2(DO, NAME, RESULT, T)

#define DEFINE_UNARY(NAME, RESULT) FORMS_1(DEFINE_HANDLER, OP_##NAME, RESULT, A, A)
#define DEFINE_BINARY(NAME, RESULT) FORMS_2(DEFINE_HANDLER, OP_##NAME, RESULT, A)
#define DEFINE_TERNARY(NAME, RESULT) FORMS_3(DEFINE_HANDLER, OP_##NAME, RESULT)
#define LIST_UNARY(NAME, RESULT) FORMS_1(LIST_HANDLER, OP_##NAME, RESULT, A, A)
#define LIST_BINARY(NAME, RESULT) FORMS_2(LIST_HANDLER, OP_##NAME, RESULT, A)
#define LIST_TERNARY(NAME, RESULT) FORMS_3(LIST_HANDLER, OP_##NAME, RESULT)
#define LIST(op, label) [HANDLER(op, 0, 0, 0)] = &&label,
#define LIST_LONG(NAME, RESULT) LIST(OP_##NAME, with_result)

bool run_kernel(const machine *m) { /* NOLINT(readability-function-size): the macros write most of it */
    static const void *const handlers[] = {
        UNARY_OPERATIONS(LIST_UNARY) BINARY_OPERATIONS(LIST_BINARY) TERNARY_OPERATIONS(LIST_TERNARY)
        LONG_OPERATIONS(LIST_LONG)
        LIST(OP_LOOK_UP, with_result) LIST(OP_LOAD, with_result) LIST(OP_DDX, with_result) LIST(OP_DDY, with_result)
        LIST(OP_STORE, without_result) LIST(OP_CLEAR, without_result) LIST(OP_TEXTURE, without_result)
        LIST(OP_IF, skip_if_none) LIST(OP_END_LOOP, repeat_if_any) LIST(OPCODES, finish)};

    block *const registers = m->registers;
    const uint32_t *const table = m->table;
    const kernel_step *const steps = m->kernel->steps, *s;
    uint64_t work_of_block = 0;
    vint ACCUMULATORS;
    fill_block(&registers[WORK_REGISTER], 0);
    EACH_VECTOR(LOAD, registers)
    DISPATCH(steps)

    UNARY_OPERATIONS(DEFINE_UNARY)
    BINARY_OPERATIONS(DEFINE_BINARY)
    TERNARY_OPERATIONS(DEFINE_TERNARY)

with_result:
    run_long_step(m, s);
    EACH_VECTOR(LOAD, &registers[s->result])
    DISPATCH(s + 1)

without_result:
    run_long_step(m, s);
    EACH_VECTOR(LOAD, registers) /* anything, so that the old contents need not outlast the call */
    DISPATCH(s + 1)

skip_if_none:
    if (s->lanes_agree ? first_lane_of(m, s->operands[0]) != 0 : any_lane(&registers[s->operands[0]])) {
        DISPATCH(s + 1)
    }
    DISPATCH(&steps[s->operands[1]])

repeat_if_any:
    if (goes_on(m, &registers[s->operands[0]], s->operands[2], &work_of_block)) {
        DISPATCH(&steps[s->operands[1]])
    }
    DISPATCH(s + 1)

finish:
    return work_of_block <= m->work_limit || all_kept_to_limit(m);
}
/* clang-format on */
