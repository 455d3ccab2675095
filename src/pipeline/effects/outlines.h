/* Lines on silhouettes, creases and the borders of objects, as in a technical drawing (Saito and Takahashi,
 * 1990). They are found between the texels of a finer image, and so owe nothing to the triangulation. */
#ifndef PIPELINE_EFFECTS_OUTLINES_H
#define PIPELINE_EFFECTS_OUTLINES_H

#include "pipeline/tile.h"

/* An edge depends on one texel before the two that it parts, and on one after. */
enum { EDGE_APRON = 2 };

/* A bit for each of the texels along a side of a tile. */
typedef struct texel_bits {
    uint64_t words[MAX_TILE_SIZE / 64];
} texel_bits;

/* A texel's bit for a screen_axis is set if an edge parts it from the next along that axis. */
typedef struct marked_row {
    texel_bits along[2];
} marked_row;

/* The marks of a pass, tile by tile. They count from the corner of a tile's own texels. */
typedef struct edge_marks {
    texel_bits *rows_in_use; /* the others have no marks, and are not even cleared */
    marked_row (*rows)[MAX_TILE_SIZE];
} edge_marks;

static inline void set_mark(const edge_marks *marks, size_t tile, size_t x, size_t y, screen_axis axis) {
    uint64_t *in_use = &marks->rows_in_use[tile].words[y / 64];
    marked_row *row = &marks->rows[tile][y];
    if (!(*in_use >> y % 64 & 1))
        *row = (marked_row){0};
    *in_use |= (uint64_t)1 << y % 64;
    row->along[axis].words[x / 64] |= (uint64_t)1 << x % 64;
}

/* outline_edges.simd.c: marks the edges of a tile's own texels. */
void mark_edges(const tile_state *tile, rastra_rect own) PER_ISA(mark_edges);

#endif
