/* A triangle of the meshlet in hand in each lane. */
#ifndef PIPELINE_RASTER_TRIANGLE_VECTOR_H
#define PIPELINE_RASTER_TRIANGLE_VECTOR_H

#include "pipeline/tile.h"

/* A small triangle's box is under this many subpixels each way. Its edges, and its distance to any sample in
 * the cells of that box, then fit a packed_xy, and their dot products fit 31 bits. */
enum { SMALL_SIZE = 64 * SUBPIXELS };

typedef struct triangle_vector {
    vint x[3], y[3], outcode[3];
    vfloat depth[3];
} triangle_vector;

INLINE triangle_vector load_triangles(const tile_state *tile, vint corners) {
    triangle_vector triangles;
    UNROLLED
    for (int i = 0; i < 3; i++) {
        vfloat fields[4];
        load_corner(tile->vertices.screen, corners, i, fields);
        triangles.x[i] = (vint)fields[0];
        triangles.y[i] = (vint)fields[1];
        triangles.depth[i] = fields[2];
        triangles.outcode[i] = (vint)fields[3];
    }
    return triangles;
}

INLINE vint min_of_three(const vint values[3]) {
    return vi_min(vi_min(values[0], values[1]), values[2]);
}

INLINE vint max_of_three(const vint values[3]) {
    return vi_max(vi_max(values[0], values[1]), values[2]);
}

/* The cross product of two edges, dx1 dy2 - dx2 dy1. It is positive if clockwise. For small triangles. */
INLINE vint twice_areas(const triangle_vector *t) {
    const packed_xy dx = pack_xy(t->x[1] - t->x[0], t->x[2] - t->x[0]);
    const packed_xy crossed_dy = pack_xy(t->y[2] - t->y[0], t->y[0] - t->y[1]);
    return packed_dot(dx, crossed_dy);
}

/* The gradient of a value that rises by these amounts from the first corner to the others. It solves
 * gradient . edge = rise for the two edges by Cramer's rule, whose determinant is twice the area. */
INLINE void find_gradient(const triangle_vector *t, vfloat rise1, vfloat rise2, vfloat inverse_area,
                          vfloat gradient[2]) {
    const vfloat dx1 = v_from_int(t->x[1] - t->x[0]), dy1 = v_from_int(t->y[1] - t->y[0]);
    const vfloat dx2 = v_from_int(t->x[2] - t->x[0]), dy2 = v_from_int(t->y[2] - t->y[0]);
    gradient[0] = (rise1 * dy2 - rise2 * dy1) * inverse_area;
    gradient[1] = (rise2 * dx1 - rise1 * dx2) * inverse_area;
}

#endif
