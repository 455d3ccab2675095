/* The see-through layers of a tile, as far as they have been blended. */
#ifndef PIPELINE_BLENDING_LAYER_STACK_H
#define PIPELINE_BLENDING_LAYER_STACK_H

#include "pipeline/raster/listed_queue.h"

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
 * 0 changes no bit. */
INLINE void blend_under(blended_layers *front, v3 color, vfloat alpha, vfloat least) {
    const vfloat through = front->transmittance * (1 - alpha);
    const vfloat left = v_or_zero(v_at_most(least, through), through);
    front->color = v3_madd(front->color, color, front->transmittance - left);
    front->transmittance = left;
}

typedef struct layered_sample {
    blended_layers layers;
    depth_and_rank farthest; /* of the fragments so far */
} layered_sample;

/* A cell's way is the union of those that its fragments ask for. So two colour spaces make lists too. */
typedef enum cell_way {
    WAY_NONE = 0,
    WAY_SRGB_STREAM = 1,
    WAY_LINEAR_STREAM = 2,
    WAY_LISTS = WAY_SRGB_STREAM | WAY_LINEAR_STREAM
} cell_way;

/* Surfaces that take turns need not wait for one another. */
enum { LAYER_QUEUES = 4 };

typedef struct layered_cell {
    uint8_t way;             /* a cell_way */
    bool is_split;           /* the `layers` of its samples may differ; until then the first stands for all */
    uint32_t ticket;         /* of the queue that its last fragments went to */
    uint32_t streamed_until; /* the ordered blocks before this one were blended, and their colours not kept */
    uint32_t kept_count;
    uint32_t last_kept; /* its kept groups form a ring, in which the last leads to the first */
} layered_cell;

typedef struct layer_stack {
    listed_queue queues[LAYER_QUEUES];
    uint32_t tickets[LAYER_QUEUES]; /* each is its queue's number, plus LAYER_QUEUES for each time that was
                                       shaded */
    layered_cell cells[MAX_CELLS];
    cell_way first_way; /* that a cell starts with */
    size_t waiting;     /* the blocks that were left in the coverage list last time */

    bool is_counted;
    cell_way way; /* this and the next are of the layers that are counted */
    float color[4];

    layered_sample samples[]; /* cell c has those from c * color_samples */
} layer_stack;

INLINE layered_sample *samples_of_cell(const tile_state *tile, size_t cell, int color_samples) {
    INVARIANT(cell < cell_count(tile) && color_samples == tile->pass->color_samples);
    return &tile->layers->samples[cell * (size_t)color_samples];
}

/* A material that is lit in linear light is blended in it, and a classic one in sRGB, as OpenGL does. The
 * ground is black in either space, and darkens what is behind it as the scene's classic materials blend. */
INLINE cell_way stream_way(const render_pass *pass, const shading_state *surface) {
    const bool linear = surface->method == METHOD_SHADOW_ONLY ? pass->settings->linear : surface->linear;
    return linear ? WAY_LINEAR_STREAM : WAY_SRGB_STREAM;
}

/* stream.simd.c: shades and blends the ordered blocks from `first` on. */
void stream_layers(tile_state *tile, size_t first) PER_ISA(stream_layers);
/* Shades again what was blended in a cell before it turned to lists. */
void complete_lists(tile_state *tile) PER_ISA(complete_lists);

/* lists.simd.c: lays one sample's layers of such a cell over what is behind them. False if memory ran out. */
bool blend_list(tile_state *tile, size_t cell, int sample, v4 *behind) PER_ISA(blend_list);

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
