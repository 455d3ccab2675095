/* Lines on silhouettes, creases and the borders of objects, as in a technical drawing (Saito and Takahashi,
 * 1990). They are found between the texels of a finer image, and so owe nothing to the triangulation. */
#ifndef PIPELINE_EFFECTS_OUTLINES_H
#define PIPELINE_EFFECTS_OUTLINES_H

#include "pipeline/tile.h"

/* An edge depends on one texel before the two that it parts, and on one after. */
enum { EDGE_APRON = 2 };

/* A bit for each texel of a pass's region and each screen_axis. It is set if an edge parts the texel from the
 * next along that axis. */
typedef struct edge_marks {
    _Atomic uint64_t *words; /* a row after another, with the two axes in turn */
    size_t words_across;
} edge_marks;

static inline _Atomic uint64_t *edge_word(const edge_marks *marks, int x, int y, screen_axis axis) {
    return &marks->words[2 * ((size_t)y * marks->words_across + (size_t)x / 64) + axis];
}

/* outline_edges.simd.c: marks the edges of a tile's own texels. */
void mark_edges(const tile_state *tile, rastra_rect own) PER_ISA(mark_edges);

#endif
