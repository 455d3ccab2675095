/* The lists of a whole tile would not fit the cache, so they are made for a bin of cells at a time. This
 * deals the blocks of those cells into their bins, by a counting sort. Within each they are in the order of
 * their ranks. */
#include "base/sort.h"
#include "pipeline/blending/layer_stack.h"
#include "pipeline/raster/coverage.h"

/* A bin takes cells until it has this many slots. */
enum { BIN_SLOTS = 16384 / LANES };

/* So that their colours can be gathered. */
enum { MOST_SLOTS = (1 << 27) / LANES };

/* They come in the order in which they were first touched, and so those of a bin lie close together. */
static size_t list_cells(layer_stack *stack) {
    size_t count = 0;
    for (size_t i = 0; i < stack->touched_count; i++) {
        const uint16_t cell = stack->touched[i];
        stack->lists.cells[count] = cell;
        count += stack->cells[cell].way == WAY_LISTS;
    }
    return count;
}

/* How many blocks a cell has, and the most slots that they can take. */
typedef struct cell_needs {
    uint32_t blocks, slots;
} cell_needs;

/* Drops all other blocks from the ordered list. Each primitive's are still in a row, and it gets a sort key,
 * with its rank over its first block. */
INLINE void keep_listed_blocks(tile_state *tile, uint64_t *keys, cell_needs *needs, sample_counts counts) {
    workspace *space = tile->space;
    layer_stack *const stack = tile->layers;
    covered_block *const ordered = space->ordered.items;
    const listed_primitive *const primitives = space->listed.items;

    size_t count = 0, key_count = 0;
    uint32_t last = UINT32_MAX;
    unsigned ways = WAY_NONE;
    bool plain = true;
    for (size_t i = 0, end = space->ordered.count; i < end; i += (size_t)counts.all) {
        const covered_block block = ordered[i];
        if (stack->cells[block.cell].way != WAY_LISTS || !lanes_of_cell(&ordered[i], counts))
            continue;

        const listed_primitive *primitive = &primitives[block.primitive];
        if (block.primitive != last) {
            keys[key_count++] = rank_key(primitive, (uint32_t)count);
            ways |= primitive->way;
            plain &= space->surfaces.items[primitive->surface].is_plain;
            last = block.primitive;
        }
        needs[block.cell].blocks += (uint32_t)counts.color;
        needs[block.cell].slots += is_thin(tile, primitive, counts) ? (uint32_t)counts.color : 1;
        copy_cell(&ordered[count], &ordered[i], counts);
        count += (size_t)counts.color;
    }
    stack->lists.ways = (cell_way)ways;
    stack->lists.are_plain = plain;
    space->ordered.count = count;
    space->sort_keys.count = key_count;
}

/* Leaves each bin's `end_of_blocks` at its first. False if a bin is too large. */
static bool lay_out_bins(cell_lists *lists, size_t cells, const cell_needs *needs) {
    uint32_t blocks = 0;
    for (uint32_t i = 0; i < cells; lists->bin_count++) {
        list_bin bin = {.end_of_blocks = blocks};
        for (; i < cells && bin.slots < BIN_SLOTS; i++) {
            const size_t cell = lists->cells[i];
            lists->slots[cell] = (cell_slots){
                .first = bin.slots, .end = bin.slots, .taken = ALL_LANES, .bin = (uint16_t)lists->bin_count};
            blocks += needs[cell].blocks;
            bin.slots += needs[cell].slots;
        }
        if (bin.slots >= MOST_SLOTS)
            return false;
        bin.end_of_cells = i;
        lists->bins[lists->bin_count] = bin;
    }
    return true;
}

INLINE void deal_to_bins(tile_state *tile, const uint64_t *keys, sample_counts counts) {
    const workspace *space = tile->space;
    layer_stack *const stack = tile->layers;
    const covered_block *const ordered = space->ordered.items, *const end = ordered + space->ordered.count;
    covered_block *const dealt = space->coverage.items;

    /* Neighbours mostly share a bin, so its end is kept at hand. */
    list_bin *const bins = stack->lists.bins;
    uint32_t bin = 0, place = bins[0].end_of_blocks;
    for (size_t i = 0; i < space->sort_keys.count; i++) {
        const covered_block *block = &ordered[(uint32_t)keys[i]];
        const uint32_t own = block->primitive;
        for (; block < end && block->primitive == own; block += counts.color) {
            if (stack->lists.slots[block->cell].bin != bin) {
                bins[bin].end_of_blocks = place;
                bin = stack->lists.slots[block->cell].bin;
                place = bins[bin].end_of_blocks;
            }
            copy_cell(&dealt[place], block, counts);
            place += (uint32_t)counts.color;
        }
    }
    bins[bin].end_of_blocks = place;
}

bool bin_lists(tile_state *tile) {
    workspace *space = tile->space;
    layer_stack *stack = tile->layers;
    const size_t cells = list_cells(stack);
    stack->lists.bin_count = 0;
    if (!cells)
        return true;
    if (!ARRAY_RESERVE(&space->sort_keys, 2 * space->listed.count + 2))
        return false;

    uint64_t *keys = space->sort_keys.items;
    cell_needs needs[MAX_CELLS];
    for (size_t i = 0; i < cells; i++)
        needs[stack->lists.cells[i]] = (cell_needs){0, 0};
    WITH_SAMPLE_COUNTS(keep_listed_blocks, tile, keys, needs);
    if (!lay_out_bins(&stack->lists, cells, needs) || !ARRAY_RESERVE(&space->coverage, space->ordered.count))
        return false;

    sort_by_upper_half(keys, keys + space->sort_keys.count, space->sort_keys.count);
    WITH_SAMPLE_COUNTS(deal_to_bins, tile, keys);
    return true;
}
