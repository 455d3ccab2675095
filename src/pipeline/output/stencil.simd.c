/* The stencil test and its operations, by section 4.1.5 of OpenGL 2.1. The pass has kept every fragment as a
 * layer, so each pixel can go through its own in the order of drawing. */
#include "image/image.h"
#include "pipeline/output/output.h"

static bool compare(rastra_comparison test, unsigned reference, unsigned stored) {
    switch (test) {
    case RASTRA_NEVER: return false;
    case RASTRA_LESS: return reference < stored;
    case RASTRA_LESS_OR_EQUAL: return reference <= stored;
    case RASTRA_EQUAL: return reference == stored;
    case RASTRA_NOT_EQUAL: return reference != stored;
    case RASTRA_GREATER_OR_EQUAL: return reference >= stored;
    case RASTRA_GREATER: return reference > stored;
    default: return true;
    }
}

static int operate(rastra_stencil_op operation, int reference, int stored) {
    switch (operation) {
    case RASTRA_STENCIL_ZERO: return 0;
    case RASTRA_STENCIL_REPLACE: return reference;
    case RASTRA_STENCIL_INVERT: return ~stored;
    case RASTRA_STENCIL_INCREMENT: return min_int(stored + 1, UINT8_MAX);
    case RASTRA_STENCIL_DECREMENT: return max_int(stored - 1, 0);
    case RASTRA_STENCIL_INCREMENT_WRAP: return stored + 1;
    case RASTRA_STENCIL_DECREMENT_WRAP: return stored - 1;
    default: return stored;
    }
}

static int by_rank(const void *a, const void *b) {
    const uint64_t first = ((const ranked_fragment *)a)->rank, second = ((const ranked_fragment *)b)->rank;
    return (first > second) - (first < second);
}

/* Returns how many there are. */
static size_t collect_fragments(const tile_state *tile, size_t cell, int lane, ranked_fragment *fragments) {
    size_t count = 0;
    for (uint32_t number = 0; number < layer_count(tile, cell); number++) {
        const layer_block *layer = layer_at(tile, &tile->layer_lists[cell], number);
        uint32_t primitive = 0;
        const draw_item *item =
            layer->id[lane] ? source_of_id(tile, (uint32_t)layer->id[lane], &primitive) : NULL;
        if (item)
            fragments[count++] = (ranked_fragment){item->first_rank + primitive, layer->depth[lane]};
    }
    if (count > 1)
        qsort(fragments, count, sizeof *fragments, by_rank);
    return count;
}

static void update_pixel(const render_pass *pass, size_t at, const ranked_fragment *fragments, size_t count) {
    const rastra_stencil *state = pass->stencil;
    const rastra_image *target = pass->input->target;
    uint8_t *stored = &target->stencil[at];
    float nearest = keeps(pass, RASTRA_PLANE_DEPTH) ? kept_depth(pass, target->depth[at]) : NO_DEPTH;
    pass->passed[at] = false;
    for (const ranked_fragment *each = fragments; each < fragments + count; each++) {
        const bool passes =
            compare(state->test, state->reference & state->test_mask, *stored & state->test_mask);
        const bool in_front = each->depth > nearest;
        const rastra_stencil_op operation = !passes    ? state->on_fail
                                            : in_front ? state->on_pass
                                                       : state->on_depth_fail;
        const int result = operate(operation, state->reference, *stored);
        *stored = (uint8_t)((*stored & ~state->write_mask) | (result & state->write_mask));
        pass->passed[at] |= passes;
        if (passes && in_front && !state->invisible)
            nearest = each->depth;
    }
    /* Under MSAA an edge reaches pixels whose centres it misses. */
    if (!count)
        pass->passed[at] =
            compare(state->test, state->reference & state->test_mask, *stored & state->test_mask);
}

bool update_stencil(const tile_state *tile) {
    workspace *space = tile->space;
    for (size_t cell = 0; cell < (size_t)tile->columns * (size_t)tile->rows; cell++)
        if (!ARRAY_RESERVE(&space->ranked, layer_count(tile, cell) + 1u) || !space->ranked.items)
            return false;
    for (int y = 0; y < tile->height; y++)
        for (int x = 0; x < tile->width; x++) {
            const int cell = y / CELL_HEIGHT * tile->columns + x / CELL_WIDTH;
            const size_t count = collect_fragments(
                tile, (size_t)cell, y % CELL_HEIGHT * CELL_WIDTH + x % CELL_WIDTH, space->ranked.items);
            update_pixel(tile->pass,
                         image_index(tile->pass->input->target, target_x(tile) + x, target_y(tile) + y),
                         space->ranked.items, count);
        }
    return true;
}
