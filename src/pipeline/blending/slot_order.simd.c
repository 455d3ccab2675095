#include "pipeline/blending/slot_order.h"

#include "base/memory.h"
#include "base/sort.h"

/* Insertion takes a time that grows with the square of the count. Past this, a radix sort of each lane wins.
 */
enum { MOST_INSERTED = 600, AT_ONCE = ORDER_SLACK + 1 };

/* Leaves the lesser of each lane in `first`. */
INLINE void compare_and_swap(vint *first, vint *second) {
    const vint lesser = vi_min(*first, *second);
    *second = vi_max(*first, *second);
    *first = lesser;
}

/* Batcher's networks (Knuth, section 5.3.4), as the pairs that they compare: one sorts four keys, and the
 * other merges two sorted fours. */
static const uint8_t sorting_four[][2] = {{0, 1}, {2, 3}, {0, 2}, {1, 3}, {1, 2}};
static const uint8_t merging_fours[][2] = {{0, 4}, {1, 5}, {2, 6}, {3, 7}, {2, 4},
                                           {3, 5}, {1, 2}, {3, 4}, {5, 6}};

INLINE void run_network(vint *keys, const uint8_t (*pairs)[2], size_t count) {
#pragma GCC unroll 9
    for (size_t i = 0; i < count; i++)
        compare_and_swap(&keys[pairs[i][0]], &keys[pairs[i][1]]);
}

INLINE void copy_four(vint *to, const vint *from) {
    UNROLLED
    for (size_t i = 0; i < AT_ONCE; i++)
        to[i] = from[i];
}

/* An insertion sort of fours, with no branch on a key. The next four are carried past all that are sorted.
 * They are merged with each four on the way, and leave the lesser half behind. */
static void sort_keys(vint *keys, size_t count) {
    for (size_t sorted = 0; sorted < count; sorted += AT_ONCE) {
        vint eight[2 * AT_ONCE], *const carried = eight + AT_ONCE;
        copy_four(carried, &keys[sorted]);
        run_network(carried, sorting_four, COUNT_OF(sorting_four));
        for (size_t i = 0; i < sorted; i += AT_ONCE) {
            copy_four(eight, &keys[i]);
            run_network(eight, merging_fours, COUNT_OF(merging_fours));
            copy_four(&keys[i], eight);
        }
        copy_four(&keys[sorted], carried);
    }
}

/* A key is the farness, less the least of its lane, over the number of the slot. That makes the whole
 * comparison one of words. */
typedef struct key_layout {
    vint least;
    int slot_bits;
    int lost_bits; /* of the farness, if the depths lie too far apart for the rest of the word */
} key_layout;

static key_layout lay_out_keys(slot_list list) {
    vint least = vi_splat(NO_FRAGMENT), past_most = vi_splat(INT32_MIN);
    for (size_t i = 0; i < list.count; i++) {
        const vint farness = list.farness[i * list.stride];
        least = vi_min(least, farness);
        past_most = vi_max(past_most, (vint)((vuint)farness + 1)); /* NO_FRAGMENT wraps round */
    }

    key_layout layout = {.least = least, .slot_bits = 32 - __builtin_clz((unsigned)list.count)};
    const vint span = (vint)((vuint)past_most - (vuint)least);
    const vint too_high = vi_splat(-(1 << (31 - layout.slot_bits)));
    while (mask_any(vi_nonzero(vi_shift_right_unsigned(span, layout.lost_bits) & too_high)))
        layout.lost_bits++;
    return layout;
}

/* Leaves out the slots that have nothing, and returns how many are left. */
static size_t make_keys(slot_list list, key_layout layout, vint *keys) {
    size_t count = 0;
    vint number = vi_splat(0);
    for (size_t i = 0; i < list.count; i++, number += 1) {
        const vint farness = list.farness[i * list.stride];
        const vmask is_empty = vi_equal(farness, vi_splat(NO_FRAGMENT));
        const vint behind = (vint)(((vuint)farness - (vuint)layout.least) >> layout.lost_bits);
        keys[count] = vi_select(is_empty, farness, vi_shift_left(behind, layout.slot_bits) | number);
        count += !mask_all(is_empty);
    }
    for (size_t k = 0; k < ORDER_SLACK; k++)
        keys[count + k] = vi_splat(NO_FRAGMENT);
    return count;
}

/* The lanes in which two sorted keys tie, which the lost bits might have told apart. */
static unsigned lanes_in_doubt(const vint *keys, size_t count, key_layout layout) {
    vmask ties = mask_from_bits(0);
    for (size_t i = 1; layout.lost_bits && i < count; i++)
        ties |= vi_equal((keys[i - 1] ^ keys[i]) >> layout.slot_bits, vi_splat(0)) &
                vi_less(keys[i], vi_splat(NO_FRAGMENT));
    return mask_bits(ties);
}

/* Returns how many vectors have any. */
static size_t keys_to_slots(vint *keys, size_t count, key_layout layout) {
    const vint slot_mask = vi_splat((1 << layout.slot_bits) - 1);
    size_t filled = count;
    while (filled > 0 && mask_all(vi_equal(keys[filled - 1], vi_splat(NO_FRAGMENT))))
        filled--;

    for (size_t i = 0; i < count; i++)
        keys[i] = vi_select(vi_equal(keys[i], vi_splat(NO_FRAGMENT)), keys[i], keys[i] & slot_mask);
    return filled;
}

/* Returns how many fragments the lane has. */
static size_t sort_lane(slot_list list, int lane, vint *order, uint64_t *keys) {
    size_t count = 0;
    for (size_t i = 0; i < list.count; i++) {
        const int32_t farness = list.farness[i * list.stride][lane];
        keys[count] = (uint64_t)((uint32_t)farness ^ 0x80000000u) << 32 | i;
        count += farness != NO_FRAGMENT;
    }
    sort_by_upper_half(keys, keys + count, count);
    for (size_t i = 0; i < count; i++)
        order[i][lane] = (int32_t)(uint32_t)keys[i];
    return count;
}

static size_t sort_each_lane(slot_list list, vint *order, uint64_t *spare) {
    for (size_t i = 0; i < list.count; i++)
        order[i] = vi_splat(NO_FRAGMENT);

    size_t longest = 0;
    for (int lane = 0; lane < LANES; lane++)
        longest = max_size(longest, sort_lane(list, lane, order, spare));
    return longest;
}

size_t sort_slots(const slot_list *slots, vint *order, uint64_t *spare) {
    /* Field by field: one wide load of what the caller has just stored in parts would stall. */
    const slot_list list = {slots->farness, slots->stride, slots->count};
    if (!list.count || list.count > MOST_INSERTED)
        return sort_each_lane(list, order, spare);

    const key_layout layout = lay_out_keys(list);
    const size_t count = make_keys(list, layout, order);
    sort_keys(order, count);
    unsigned doubtful = lanes_in_doubt(order, count, layout);
    const size_t filled = keys_to_slots(order, count, layout);
    for (; doubtful; doubtful &= doubtful - 1)
        sort_lane(list, first_lane(doubtful), order, spare);
    return filled;
}
