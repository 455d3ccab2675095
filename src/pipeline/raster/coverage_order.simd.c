/* Puts listed coverage in order. The primitives are sorted, and their blocks then dealt out by a counting
 * sort. */
#include "base/sort.h"
#include "pipeline/raster/coverage.h"

#define STAYS UINT32_MAX

/* One addition sums three things of a primitive's cells: their count, and the x and the y of their corners in
 * pixels. */
enum { TALLY_X = 16, TALLY_Y = 40, TALLY_MASK = (1 << 24) - 1 };

INLINE uint64_t tally_of_cell(const tile_state *tile, size_t cell) {
    const uint32_t corner = (uint32_t)tile->cell_corners[cell];
    return 1 + ((uint64_t)(corner & 0xffff) << (TALLY_X - SUBPIXEL_BITS)) +
           ((uint64_t)(corner >> (16 + SUBPIXEL_BITS)) << TALLY_Y);
}

/* The count is exact, but for the middle one cell in seven will do. */
static uint64_t tally_of_run(const tile_state *tile, const covered_block *blocks, size_t cells) {
    enum { STRIDE = 7 };
    uint64_t tally = 0;
    for (size_t first = 0; first < cells; first += STRIDE) {
        const size_t count = min_size(STRIDE, cells - first);
        tally += count * tally_of_cell(tile, blocks[(first + count / 2) * (size_t)tile->pass->samples].cell);
    }
    return tally;
}

/* Puts the numbers of the primitives that have any blocks into the sort keys. */
static bool tally_primitives(tile_state *tile, size_t first) {
    workspace *space = tile->space;
    if (!ARRAY_RESERVE(&space->sort_keys, 2 * space->listed.count + 2))
        return false;

    const size_t samples = (size_t)tile->pass->samples;
    const covered_block *const blocks = space->coverage.items;
    listed_primitive *const primitives = space->listed.items;
    uint64_t *key = space->sort_keys.items;
    for (size_t i = first, end = space->coverage.count; i < end; i += samples) {
        const uint32_t number = blocks[i].primitive;
        const uint64_t tally = primitives[number].tally;
        *key = number;
        key += !tally;

        const size_t run = primitives[number].run;
        if (__builtin_expect(run != 0, 0)) {
            primitives[number].tally = tally_of_run(tile, &blocks[i], run);
            i += (run - 1) * samples;
        } else {
            primitives[number].tally = tally + tally_of_cell(tile, blocks[i].cell);
        }
    }
    space->sort_keys.count = (size_t)(key - space->sort_keys.items);
    return true;
}

/* Each tally is the place of its primitive's next block, or STAYS. */
INLINE void move_blocks(workspace *space, size_t first, size_t samples) {
    listed_primitive *const primitives = space->listed.items;
    covered_block *const blocks = space->coverage.items, *const ordered = space->ordered.items;
    size_t staying = first;
    for (size_t i = first, end = space->coverage.count; i < end; i += samples) {
        uint64_t *place = &primitives[blocks[i].primitive].tally;
        const size_t run = primitives[blocks[i].primitive].run * samples;
        if (__builtin_expect(run != 0, 0)) {
            memmove(*place == STAYS ? &blocks[staying] : &ordered[*place], &blocks[i], run * sizeof *blocks);
            staying += *place == STAYS ? run : 0;
            i += run - samples;
            continue;
        }

        covered_block *to = &blocks[staying];
        if (*place == STAYS) {
            staying += samples;
        } else {
            to = &ordered[*place];
            *place += samples;
        }
        UNROLLED_BY_FOUR
        for (size_t sample = 0; sample < samples; sample++)
            to[sample] = blocks[i + sample];
    }
    space->coverage.count = staying;
}

/* Moves the blocks of the first `taken` primitives in the order of the keys, and clears the tallies. */
static bool deal_blocks(tile_state *tile, size_t first, size_t taken) {
    workspace *space = tile->space;
    const size_t samples = (size_t)tile->pass->samples, count = space->sort_keys.count;
    listed_primitive *const primitives = space->listed.items;
    const uint64_t *const keys = space->sort_keys.items;

    size_t end = space->ordered.count;
    for (size_t i = 0; i < count; i++) {
        listed_primitive *primitive = &primitives[(uint32_t)keys[i]];
        const size_t blocks = (uint16_t)primitive->tally * samples;
        primitive->tally = i < taken ? end : STAYS;
        end += i < taken ? blocks : 0;
    }
    if (end >= STAYS || !ARRAY_RESIZE(&space->ordered, end))
        return false;

    if (samples == 1) /* the usual cases each get a copy of the loop */
        move_blocks(space, first, 1);
    else if (samples == 4)
        move_blocks(space, first, 4);
    else
        move_blocks(space, first, samples);
    for (size_t i = 0; i < count; i++)
        primitives[(uint32_t)keys[i]].tally = 0;
    return true;
}

/* The keys have the numbers of their primitives in their lower halves. */
static void sort_by_rank(workspace *space, size_t first, size_t end) {
    uint64_t *keys = space->sort_keys.items;
    for (size_t i = first; i < end; i++) {
        const uint32_t number = (uint32_t)keys[i];
        keys[i] = rank_key(&space->listed.items[number], number);
    }
    sort_by_upper_half(keys + first, keys + space->sort_keys.count, end - first);
}

bool order_by_rank(tile_state *tile, size_t first) {
    if (!tally_primitives(tile, first))
        return false;
    sort_by_rank(tile->space, 0, tile->space->sort_keys.count);
    return deal_blocks(tile, first, tile->space->sort_keys.count);
}

/* (x, y) is in subpixels of the tile. */
INLINE float depth_of_plane(const listed_primitive *primitive, float x, float y) {
    const depth_plane plane = primitive->plane;
    return plane.at_origin + plane.per_x * (x + primitive->corner_x) +
           plane.per_y * (y + primitive->corner_y);
}

/* At the middle of the cells that it covers. */
INLINE float own_depth(const listed_primitive *primitive) {
    const float share = SUBPIXELS / (float)(uint16_t)primitive->tally;
    const float x = (float)(int32_t)(primitive->tally >> TALLY_X & TALLY_MASK) * share;
    const float y = (float)(int32_t)(primitive->tally >> TALLY_Y) * share;
    return depth_of_plane(primitive, x + CELL_SUBPIXELS_X / 2.0f, y + CELL_SUBPIXELS_Y / 2.0f);
}

INLINE float depth_in_middle(const tile_state *tile, const listed_primitive *primitive) {
    return depth_of_plane(primitive, (float)tile->width * (SUBPIXELS / 2.0f),
                          (float)tile->height * (SUBPIXELS / 2.0f));
}

/* In perspective, the depths of parallel planes are multiples of one another. Otherwise they have one
 * gradient. */
INLINE bool are_parallel(const tile_state *tile, const listed_primitive *a, const listed_primitive *b) {
    const float slack = 1e-4f / (MAX_TILE_SIZE * SUBPIXELS / 2.0f);
    const bool perspective = tile->pass->view.perspective;
    const float scale_a = perspective ? depth_in_middle(tile, a) : 1;
    const float scale_b = perspective ? depth_in_middle(tile, b) : 1;
    const float apart = fabsf(a->plane.per_x * scale_b - b->plane.per_x * scale_a) +
                        fabsf(a->plane.per_y * scale_b - b->plane.per_y * scale_a);
    return apart <= slack * scale_a * scale_b;
}

/* As sprites and panes are. A few of the primitives stand for all. */
static bool are_mostly_parallel(const tile_state *tile) {
    enum { TRIALS = 8 };
    const workspace *space = tile->space;
    const size_t count = space->sort_keys.count;
    size_t parallel = 0;
    for (size_t i = 0; i < TRIALS; i++) {
        const size_t one = i * count / TRIALS, other = (one + count / 2) % count;
        parallel += are_parallel(tile, &space->listed.items[(uint32_t)space->sort_keys.items[one]],
                                 &space->listed.items[(uint32_t)space->sort_keys.items[other]]);
    }
    return 4 * parallel >= 3 * (size_t)TRIALS;
}

/* Sorts each run of primitives at one depth. */
static void settle_ties(workspace *space) {
    const size_t count = space->sort_keys.count;
    uint64_t *const keys = space->sort_keys.items;
    for (size_t first = 0, end = 1; first < count; first = end++) {
        while (end < count && keys[end] >> 32 == keys[first] >> 32)
            end++;
        if (end - first > 1)
            sort_by_rank(space, first, end);
    }
}

/* No order of whole primitives is always right, and none need be: it only decides how much can be blended as
 * it is drawn. Parallel planes have one order everywhere, so comparing them all at one place gets that
 * exactly. */
bool order_by_depth(tile_state *tile, size_t first, float bound) {
    workspace *space = tile->space;
    if (!tally_primitives(tile, first))
        return false;

    const size_t count = space->sort_keys.count;
    uint64_t *const keys = space->sort_keys.items;
    const bool parallel = count > 0 && are_mostly_parallel(tile);
    for (size_t i = 0; i < count; i++) {
        const listed_primitive *primitive = &space->listed.items[keys[i]];
        keys[i] |=
            (uint64_t)near_to_far_key(parallel ? depth_in_middle(tile, primitive) : own_depth(primitive))
            << 32;
    }
    sort_by_upper_half(keys, keys + count, count);
    settle_ties(space);

    size_t taken = bound == NO_DEPTH ? count : 0;
    while (taken < count && own_depth(&space->listed.items[(uint32_t)keys[taken]]) > bound)
        taken++;
    return deal_blocks(tile, first, taken);
}
