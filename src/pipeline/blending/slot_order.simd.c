#include "pipeline/blending/slot_order.h"

#include "base/sort.h"

/* Insertion takes a time that grows with the square of the count. Past this, a radix sort of each lane wins.
 */
enum { MOST_INSERTED = 512, AT_ONCE = ORDER_SLACK + 1 };

/* Leaves the lesser of each lane in `first`. */
INLINE void compare_and_swap(vint *first, vint *second) {
    const vint lesser = vi_min(*first, *second);
    *second = vi_max(*first, *second);
    *first = lesser;
}

/* An insertion sort without a branch. A new key is carried past all those that are sorted, and changes places
 * with each that is greater. Several are carried at once, which spares loads and stores. */
static void sort_keys(vint *keys, size_t count) {
    for (size_t sorted = 0; sorted < count; sorted += AT_ONCE) {
        vint carried[AT_ONCE];
        UNROLLED
        for (size_t k = 0; k < AT_ONCE; k++)
            carried[k] = keys[sorted + k];

        for (size_t i = 0; i < sorted; i++) {
            vint key = keys[i];
            UNROLLED
            for (size_t k = 0; k < AT_ONCE; k++)
                compare_and_swap(&key, &carried[k]);
            keys[i] = key;
        }

        UNROLLED
        for (size_t i = 0; i < AT_ONCE; i++) {
            UNROLLED
            for (size_t k = i + 1; k < AT_ONCE; k++)
                compare_and_swap(&carried[i], &carried[k]);
            keys[sorted + i] = carried[i];
        }
    }
}

/* A key is the farness, less the least of its lane, over the number of the slot. That is the whole comparison
 * in one word. False if the depths of a lane are too far apart for that. */
static bool sort_as_keys(slot_list list, vint *order, size_t *filled) {
    vint least = vi_splat(NO_FRAGMENT), past_most = vi_splat(INT32_MIN);
    for (size_t i = 0; i < list.count; i++) {
        const vint farness = list.farness[i * list.stride];
        least = vi_min(least, farness);
        past_most = vi_max(past_most, (vint)((vuint)farness + 1)); /* NO_FRAGMENT wraps round */
    }
    const int slot_bits = 32 - __builtin_clz((unsigned)list.count);
    const vint span = (vint)((vuint)past_most - (vuint)least);
    if (mask_any(vi_nonzero(vi_shift_right_unsigned(span, 31 - slot_bits))))
        return false;

    size_t count = 0;
    for (size_t i = 0; i < list.count; i++) {
        const vint farness = list.farness[i * list.stride];
        const vmask is_empty = vi_equal(farness, vi_splat(NO_FRAGMENT));
        const vint key = vi_shift_left((vint)((vuint)farness - (vuint)least), slot_bits) | (int32_t)i;
        order[count] = vi_select(is_empty, farness, key);
        count += !mask_all(is_empty);
    }
    for (size_t k = 0; k < ORDER_SLACK; k++)
        order[count + k] = vi_splat(NO_FRAGMENT);
    sort_keys(order, count);

    *filled = 0;
    for (size_t i = 0; i < count; i++) {
        const vmask is_empty = vi_equal(order[i], vi_splat(NO_FRAGMENT));
        order[i] = vi_select(is_empty, order[i], order[i] & ((1 << slot_bits) - 1));
        *filled += !mask_all(is_empty);
    }
    return true;
}

static size_t sort_each_lane(slot_list list, vint *order, uint64_t *keys) {
    for (size_t i = 0; i < list.count; i++)
        order[i] = vi_splat(NO_FRAGMENT);

    size_t longest = 0;
    for (int lane = 0; lane < LANES; lane++) {
        size_t count = 0;
        for (size_t i = 0; i < list.count; i++) {
            const int32_t farness = list.farness[i * list.stride][lane];
            keys[count] = (uint64_t)((uint32_t)farness ^ 0x80000000u) << 32 | i;
            count += farness != NO_FRAGMENT;
        }
        sort_by_upper_half(keys, keys + count, count);
        for (size_t i = 0; i < count; i++)
            order[i][lane] = (int32_t)(uint32_t)keys[i];
        longest = max_size(longest, count);
    }
    return longest;
}

size_t sort_slots(slot_list list, vint *order, uint64_t *spare) {
    size_t count = 0;
    if (!list.count || (list.count <= MOST_INSERTED && sort_as_keys(list, order, &count)))
        return count;
    return sort_each_lane(list, order, spare);
}
