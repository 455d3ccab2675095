/* Sorts the fragments of one sample of a cell from near to far, in all lanes at once. */
#ifndef PIPELINE_BLENDING_SLOT_ORDER_H
#define PIPELINE_BLENDING_SLOT_ORDER_H

#include "base/simd.h"

enum { NO_FRAGMENT = INT32_MAX, ORDER_SLACK = 3 };

/* A whole number that grows as the depth falls. The bits of a float grow with its magnitude, and adding 0
 * leaves zero only one sign. */
INLINE vint farness_of(vfloat depth) {
    const vint bits = (vint)(depth + 0.0f);
    return ~(bits ^ vi_shift_right_unsigned(bits >> 31, 1));
}

typedef struct slot_list {
    const vint *farness; /* or NO_FRAGMENT */
    size_t stride, count;
} slot_list;

/* Fills `order` with the numbers of the slots, and then with NO_FRAGMENT. Those at one depth keep their
 * order. Returns how many vectors that takes. It has ORDER_SLACK more than the list, and `spare` has room for
 * twice the list. */
size_t sort_slots(const slot_list *slots, vint *order, uint64_t *spare) PER_ISA(sort_slots);

#endif
