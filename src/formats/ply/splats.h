/* Gaussian splats (Kerbl et al. 2023), as points of their colour and opacity. */
#ifndef FORMATS_PLY_SPLATS_H
#define FORMATS_PLY_SPLATS_H

#include "formats/ply/header.h"

/* In PlayCanvas's compressed form, so many splats in a row share the bounds that their values lie within. */
enum { SPLATS_PER_CHUNK = 256 };

/* A sigmoid never reaches 1. Splats above this are drawn as opaque, which looks the same and needs no
 * blending. */
#define NEARLY_OPAQUE 0.95

typedef struct splat_chunk {
    double least[6], greatest[6]; /* x, y, z, red, green and blue */
} splat_chunk;

static inline bool holds_splats(const ply_element *vertices) {
    return ply_has(vertices, PLY_PACKED_POSITION) ||
           (ply_has(vertices, PLY_SPLAT_RED) && !ply_has(vertices, PLY_RED));
}

/* These take the values of a row, by their roles. The last two fill in its position, colour and alpha. */
splat_chunk read_splat_chunk(const ply_element *chunks, const double *row);
void decode_splat(const ply_element *vertices, double *row);
void decode_packed_splat(const splat_chunk *chunk, double *row);

#endif
