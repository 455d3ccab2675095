/* The see-through layers of a tile, as far as they have been blended. */
#ifndef PIPELINE_BLENDING_LAYER_STACK_H
#define PIPELINE_BLENDING_LAYER_STACK_H

#include "pipeline/blending/layer_chunk.h"

/* Layers from the nearest on, as one. The sums are floats, so that a hundred faint layers add up rightly. */
typedef struct blended_layers {
    v3 color;             /* the light that they send to the eye */
    vfloat transmittance; /* the share that they let through of what is behind */
} blended_layers;

INLINE blended_layers no_layers(void) {
    return (blended_layers){v3_zero(), v_splat(1)};
}

/* Adds a layer behind the others: Porter and Duff's "over" (1984), from near to far. The light that it stops
 * is what it gives back in its own colour. One that leaves less than `least` stops all the rest. An alpha of
 * 0 changes no bit. Returns the lanes that let nothing through. */
INLINE vmask blend_under(blended_layers *front, v3 color, vfloat alpha, vfloat least) {
    const vfloat through = front->transmittance * (1 - alpha);
    const vmask closed = v_less(through, least);
    const vfloat left = v_select(closed, v_splat(0), through);
    front->color = v3_madd(front->color, color, front->transmittance - left);
    front->transmittance = left;
    return closed;
}

/* A cell's way is the union of those that its fragments ask for. So two colour spaces make lists too. */
typedef enum cell_way {
    WAY_NONE = 0,
    WAY_SRGB_STREAM = 1,
    WAY_LINEAR_STREAM = 2,
    WAY_LISTS = WAY_SRGB_STREAM | WAY_LINEAR_STREAM
} cell_way;

typedef struct layered_cell {
    uint32_t first_wanted; /* its ordered blocks from this one on are shaded as they come */
    uint16_t passed_over;  /* how many primitives have come since it turned to lists, up to the most */
    uint8_t way;           /* a cell_way */
    bool is_split;         /* the sums of its samples may differ; until then the first stands for all */
} layered_cell;

/* Where a cell with lists has its fragments, in the slots of its bin. A slot holds one for each lane. */
typedef struct cell_slots {
    uint32_t first, end;
    uint16_t taken; /* the lanes of the last slot that have one */
    uint16_t bin;
    uint32_t surface; /* of the last slot, if the surfaces are plain */
} cell_slots;

/* Cells whose lists are made together. */
typedef struct list_bin {
    uint32_t end_of_cells;  /* among those that have lists */
    uint32_t end_of_blocks; /* in the coverage list */
    uint32_t slots;         /* that they may need */
} list_bin;

typedef struct cell_lists {
    uint16_t cells[MAX_CELLS + 1];
    cell_slots slots[MAX_CELLS]; /* by cell */
    list_bin bins[MAX_CELLS];
    size_t bin_count;
    cell_way ways;  /* the union of those that their fragments ask for */
    bool are_plain; /* all their surfaces; then a slot has one surface, and so needs just one colour */
} cell_lists;

/* What the tile's blended visits say of its layers, before any is drawn. */
typedef struct layer_survey {
    size_t layers_to_close;  /* about how many of the densest hide what is behind them */
    size_t most_passed_over; /* before a cell with lists starts to learn what it hides */
    bool has_even_alphas;    /* each has the opacity of its material all over */
} layer_survey;

/* Meshlets in a row whose layers all lie in front of those of the next slab. */
typedef struct depth_slab {
    float farthest;
    size_t end; /* in the coverage list */
} depth_slab;

enum { MOST_SLABS = 64 };

typedef struct layer_stack {
    layer_chunk chunk;
    cell_lists lists;
    layer_survey survey;
    layered_cell cells[MAX_CELLS];
    uint16_t touched[MAX_CELLS + 1]; /* the cells that have a way */
    size_t touched_count;

    depth_slab slabs[MOST_SLABS];
    size_t slab_count;
    cell_way ways;    /* the union of those that its meshlets ask for, in a pass without a stencil */
    bool is_in_order; /* as the slabs have shown; then `farthest` is not kept */

    size_t waiting;    /* the blocks that were left in the coverage list last time */
    float first_depth; /* a sample's farthest at the start; if nothing is behind it, every cell gets lists */
    bool has_lists;
    bool hides; /* some sample lets nothing through */

    bool is_counted;
    cell_way way; /* this and the next are of the layers that are counted */
    float color[4];

    /* In each, cell c has those from c * color_samples. */
    depth_and_rank *farthest; /* of the fragments so far */
    blended_layers sums[];
} layer_stack;

INLINE blended_layers *sums_of_cell(const tile_state *tile, size_t cell) {
    INVARIANT(cell < cell_count(tile));
    return &tile->layers->sums[cell * (size_t)tile->pass->color_samples];
}

/* A material that is lit in linear light is blended in it, and a classic one in sRGB, as OpenGL does. The
 * ground is black in either space, and darkens what is behind it as the scene's classic materials blend. */
INLINE cell_way stream_way(const render_pass *pass, const shading_state *surface) {
    const bool linear = surface->method == METHOD_SHADOW_ONLY ? pass->settings->linear : surface->linear;
    return linear ? WAY_LINEAR_STREAM : WAY_SRGB_STREAM;
}

/* slabs.simd.c. The first is for before a meshlet is drawn, and the second for after it has left any layers.
 * The third is for when all have been drawn. If it is true, it has started the cells. */
void start_slab(tile_state *tile) PER_ISA(start_slab);
void end_slab(tile_state *tile) PER_ISA(end_slab);
bool is_in_order(tile_state *tile) PER_ISA(is_in_order);

/* admission.simd.c: tests the depth and the order of some ordered blocks, and leaves them the lanes that are
 * seen. Returns the end of those that were not passed over. */
size_t admit_blocks(tile_state *tile, range blocks) PER_ISA(admit_blocks);

/* stream.simd.c: shades and blends the ordered blocks from `first` on. */
void stream_layers(tile_state *tile, size_t first) PER_ISA(stream_layers);

/* list_bins.simd.c: finds the cells that have lists, and deals their blocks into bins. False, here and below,
 * if memory ran out. */
bool bin_lists(tile_state *tile) PER_ISA(bin_lists);

/* lists.simd.c: shades the fragments of one bin, and gives them their slots. */
bool fill_lists(tile_state *tile, size_t bin) PER_ISA(fill_lists);
/* Lays one sample's layers over what is behind them, for a cell of that bin. */
v4 blend_list(const tile_state *tile, size_t cell, int sample, v4 behind) PER_ISA(blend_list);

/* counting.simd.c. The first sets `is_counted`, by the tile's blended visits. The second takes the coverage
 * list. */
bool choose_counting(tile_state *tile) PER_ISA(choose_counting);
void count_layers(tile_state *tile) PER_ISA(count_layers);
bool blend_counted(tile_state *tile) PER_ISA(blend_counted);

/* `color` is premultiplied, from 0 to 255. */
INLINE v3 convert_space(v4 color, bool to_linear) {
    const vfloat white = 255 * color.a;
    const v3 straight = v3_scale(color.rgb, 1 / v_at_least(white, TINY));
    return v3_scale(to_linear ? v3_srgb_to_linear(straight) : v3_linear_to_srgb(straight), white);
}

/* What is behind, like the result, is premultiplied sRGB from 0 to 255. A lane that has no layers keeps its
 * bits, and so resolves as it would in a cell that has none. `linear` has the lanes whose layers are in
 * linear light. */
INLINE v4 lay_over(blended_layers front, vmask linear, v4 behind) {
    const vfloat through = front.transmittance;
    linear &= v_less(through, v_splat(1));
    if (mask_any(linear))
        behind.rgb = v3_select(linear, convert_space(behind, true), behind.rgb);

    v4 both = {v3_madd(v3_scale(front.color, v_splat(255)), behind.rgb, through),
               1 - through * (1 - behind.a)};
    if (mask_any(linear))
        both.rgb = v3_select(linear, convert_space(both, false), both.rgb);
    return both;
}

#endif
