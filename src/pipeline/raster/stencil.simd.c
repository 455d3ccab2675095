/* The stencil test and its operations, by section 4.1.5 of OpenGL 2.1. */
#include "pipeline/raster/stencil.h"

#include "image/image.h"
#include "pipeline/raster/coverage.h"

typedef struct stencil_cell {
    vint values;
    depth_and_rank nearest; /* as the run has left it so far */
    uint32_t passed;        /* the lanes where the run has */
    bool in_run;            /* if not, those two mean nothing */
} stencil_cell;

INLINE stencil_cell *stencil_cells(const tile_state *tile) {
    return (stencil_cell *)tile->space->stencil.items;
}

/* Copies the values of the tile's pixels from or to the target. */
static void exchange_values(const tile_state *tile, bool loading) {
    const rastra_image *target = tile->pass->input->target;
    for (int y = 0; y < tile->height; y++) {
        uint8_t *row = &target->stencil[image_index(target, target_x(tile), target_y(tile) + y)];
        stencil_cell *cells = stencil_cells(tile) + (ptrdiff_t)(y / CELL_HEIGHT) * tile->columns;
        const size_t first_lane = (size_t)y % CELL_HEIGHT * CELL_WIDTH;
        for (size_t x = 0; x < (size_t)tile->width; x++) {
            int32_t *value = (int32_t *)&cells[x / CELL_WIDTH].values + first_lane + x % CELL_WIDTH;
            if (loading)
                *value = row[x];
            else
                row[x] = (uint8_t)*value;
        }
    }
}

bool load_stencil(tile_state *tile) {
    if (!RESERVE_VECTORS(&tile->space->stencil, cell_count(tile) * sizeof(stencil_cell)))
        return false;

    stencil_cell *cells = stencil_cells(tile);
    for (size_t i = 0; i < cell_count(tile); i++) {
        cells[i].values = vi_splat(0);
        cells[i].in_run = false;
    }
    if (keeps(tile->pass, RASTRA_PLANE_STENCIL) && tile->pass->input->target->stencil)
        exchange_values(tile, true);
    return true;
}

void store_stencil(const tile_state *tile) {
    if (tile->pass->input->target->stencil)
        exchange_values(tile, false);
}

INLINE vmask passes_test(const rastra_stencil *state, vint values) {
    const vint reference = vi_splat(state->reference & state->test_mask);
    const vint stored = values & state->test_mask;
    switch (state->test) {
    case RASTRA_NEVER: return mask_from_bits(0);
    case RASTRA_LESS: return vi_less(reference, stored);
    case RASTRA_LESS_OR_EQUAL: return mask_not(vi_less(stored, reference));
    case RASTRA_EQUAL: return vi_equal(reference, stored);
    case RASTRA_NOT_EQUAL: return mask_not(vi_equal(reference, stored));
    case RASTRA_GREATER_OR_EQUAL: return mask_not(vi_less(reference, stored));
    case RASTRA_GREATER: return vi_less(stored, reference);
    default: return mask_from_bits(ALL_LANES);
    }
}

INLINE vint operate(rastra_stencil_op operation, int reference, vint stored) {
    switch (operation) {
    case RASTRA_STENCIL_ZERO: return vi_splat(0);
    case RASTRA_STENCIL_REPLACE: return vi_splat(reference);
    case RASTRA_STENCIL_INVERT: return ~stored;
    case RASTRA_STENCIL_INCREMENT: return vi_min(stored + 1, vi_splat(UINT8_MAX));
    case RASTRA_STENCIL_DECREMENT: return vi_max(stored - 1, vi_splat(0));
    case RASTRA_STENCIL_INCREMENT_WRAP: return stored + 1;
    case RASTRA_STENCIL_DECREMENT_WRAP: return stored - 1;
    default: return stored;
    }
}

INLINE void update(const rastra_stencil *state, rastra_stencil_op operation, vmask lanes, vint *values) {
    if (operation == RASTRA_STENCIL_KEEP)
        return;
    const vint changes = (operate(operation, state->reference, *values) ^ *values) & state->write_mask;
    *values = vi_select(lanes, *values ^ changes, *values);
}

/* Under MSAA an edge reaches pixels whose centres it misses. Those go by the value that the run found. */
INLINE void enter_run(const tile_state *tile, const rastra_stencil *state, size_t number) {
    stencil_cell *cell = &stencil_cells(tile)[number];
    cell->nearest = center_block(tile, number)->nearest;
    cell->passed = mask_bits(passes_test(state, cell->values));
    cell->in_run = true;
}

INLINE void apply_to_cell(const rastra_stencil *state, stencil_cell *cell, vmask lanes,
                          depth_and_rank fragment) {
    const vmask passed = lanes & passes_test(state, cell->values);
    const vmask drawn = passed & is_in_front(fragment, cell->nearest);
    update(state, state->on_fail, lanes & mask_not(passed), &cell->values);
    update(state, state->on_depth_fail, passed & mask_not(drawn), &cell->values);
    update(state, state->on_pass, drawn, &cell->values);

    cell->passed |= mask_bits(passed);
    if (!state->invisible)
        cell->nearest = select_depth(drawn, fragment, cell->nearest);
}

void apply_stencil(tile_state *tile, const rastra_stencil *state, covered_block *blocks, size_t count) {
    const rastra_stencil own = *state;
    const int samples = tile->pass->samples, center = samples - 1;
    stencil_cell *const cells = stencil_cells(tile);
    for (const covered_block *block = blocks; block < blocks + count; block += samples) {
        if (!cells[block->cell].in_run)
            enter_run(tile, &own, block->cell);
        if (surface_of_listed(tile, block)->key.role == ROLE_OUTLINE)
            continue;

        const listed_primitive *primitive = &tile->space->listed.items[block->primitive];
        apply_to_cell(&own, &cells[block->cell], mask_from_bits(block[center].lanes),
                      listed_depth(tile, primitive, block->cell, center));
    }

    for (covered_block *block = blocks; block < blocks + count; block++) {
        block->lanes &= (uint16_t)cells[block->cell].passed;
        cells[block->cell].in_run = false;
    }
}
