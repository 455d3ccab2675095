/* Stage 5. Four rasterizers give the same coverage and depth, to the bit, and each is the fastest for one
 * kind of primitive. All take a convex outline of three or four corners. */
#ifndef PIPELINE_RASTER_RASTERIZERS_H
#define PIPELINE_RASTER_RASTERIZERS_H

#include "pipeline/primitives/primitive_vector.h"
#include "pipeline/raster/coverage.h"

/* The cells of the tile under a box, along one axis. There are none if last < first. */
typedef struct cell_range {
    vint first, last;
} cell_range;

/* A primitive in each lane, as it lies in the tile. */
typedef struct placed_primitives {
    primitive_vector outline;
    vmask clockwise;
    cell_range columns, rows;
    vint tag; /* as in a drawn_primitive */
} placed_primitives;

INLINE drawn_primitive primitive_in_lane(const placed_primitives *placed, int lane) {
    const primitive_vector *outline = &placed->outline;
    return (drawn_primitive){{outline->plane[0][lane], outline->plane[1][lane], outline->plane[2][lane]},
                             outline->rank[lane],
                             placed->tag[lane]};
}

/* The gradient of an edge's function is the edge turned a quarter turn inwards. */
typedef struct edge_gradient {
    vint x, y;
    vmask owns_ties;
} edge_gradient;

/* The top-left rule gives a sample that lies exactly on an edge to the primitive on its right, or below it if
 * the edge is level. The gradient points inwards, so that is where x > 0, or x == 0 and y > 0. */
INLINE edge_gradient gradient_of_edge(const placed_primitives *placed, int from, int corners) {
    const int to = from + 1 < corners ? from + 1 : 0;
    const vint dx = placed->outline.x[to] - placed->outline.x[from];
    const vint dy = placed->outline.y[to] - placed->outline.y[from];
    const vint x = vi_select(placed->clockwise, -dy, dy);
    const vint y = vi_select(placed->clockwise, dx, -dx);
    return (edge_gradient){x, y, vi_less(vi_splat(0), x + x + vi_min(vi_max(y, vi_splat(0)), vi_splat(1)))};
}

/* The function of an edge from (x, y), over SUBPIXELS and rounded down, has two parts. This is the one for
 * the whole pixels to the tile's corner. It may wrap. */
INLINE vuint edge_at_tile(const tile_state *tile, edge_gradient gradient, vint x, vint y) {
    return (vuint)gradient.x * (vuint)(tile->x - (x >> SUBPIXEL_BITS)) +
           (vuint)gradient.y * (vuint)(tile->y - (y >> SUBPIXEL_BITS));
}

/* This is the one for the sample's place in its pixel, and for the fill rule. The whole products might not
 * fit 32 bits. So the gradient is split into a multiple of SUBPIXELS, which needs no rounding, and the rest.
 */
INLINE vint edge_at_sample(const tile_state *tile, edge_gradient gradient, vint x, vint y, int sample) {
    const vint across = tile->pass->sample_x[sample] - (x & (SUBPIXELS - 1));
    const vint down = tile->pass->sample_y[sample] - (y & (SUBPIXELS - 1));
    const vint whole = (gradient.x >> SUBPIXEL_BITS) * across + (gradient.y >> SUBPIXEL_BITS) * down;
    const packed_xy rest = pack_xy(gradient.x & (SUBPIXELS - 1), gradient.y & (SUBPIXELS - 1));
    const vint bias = vi_select(gradient.owns_ties, vi_splat(0), vi_splat(-1));
    return whole + ((packed_dot(rest, pack_xy(across, down)) + bias) >> SUBPIXEL_BITS);
}

/* How far every sample stays from the sides of its pixel, at least. Without MSAA they are in the very middle.
 */
INLINE int sample_inset(const render_pass *pass) {
    return pass->color_samples > 1 ? 0 : SUBPIXELS / 2;
}

/* The box is in subpixels of the tile. The fill rule lets it cover samples from `low` up to `high` - 1. Pixel
 * i has its samples from i * SUBPIXELS + inset to i * SUBPIXELS + last_sample. */
INLINE cell_range cells_under(vint low, vint high, int inset, int tile_size, int cell_size) {
    const int last_sample = min_int(SUBPIXELS - inset, SUBPIXELS - 1);
    const vint first_pixel = (low - last_sample + SUBPIXELS - 1) >> SUBPIXEL_BITS; /* rounded up */
    const vint last_pixel = (high - 1 - inset) >> SUBPIXEL_BITS;                   /* rounded down */
    const int shift = __builtin_ctz((unsigned)cell_size);
    return (cell_range){vi_max(first_pixel, vi_splat(0)) >> shift,
                        vi_min(last_pixel, vi_splat(tile_size - 1)) >> shift};
}

/* spans.simd.c, for large primitives. Returns the lanes that may be seen, as those below do. */
unsigned draw_spans(tile_state *tile, const placed_primitives *placed, unsigned lanes) PER_ISA(draw_spans);

/* slivers.simd.c, for those that are long and thinner than this. A wider one has spans that are long enough
 * to repay finding them. */
enum { SLIVER_WIDTH = 12 * SUBPIXELS };
unsigned draw_slivers(tile_state *tile, const placed_primitives *slivers, unsigned lanes)
    PER_ISA(draw_slivers);

/* needles.simd.c, for solid ones that are thinner still. */
enum { NEEDLE_WIDTH = 2 * SUBPIXELS };
unsigned draw_needles(tile_state *tile, const placed_primitives *needles, unsigned lanes)
    PER_ISA(draw_needles);

#endif
