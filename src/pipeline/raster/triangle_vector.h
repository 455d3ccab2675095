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

/* The cross product of two edges, which is positive if clockwise. The products may wrap, but the difference
 * is right wherever it fits, as it does for small triangles and slivers. */
INLINE vint twice_areas(const triangle_vector *t) {
    return (vint)((vuint)(t->x[1] - t->x[0]) * (vuint)(t->y[2] - t->y[0]) -
                  (vuint)(t->x[2] - t->x[0]) * (vuint)(t->y[1] - t->y[0]));
}

/* The same for any triangle, as a float, and how far that may be from the truth. */
INLINE vfloat rough_twice_areas(const triangle_vector *t, vfloat *error) {
    const vfloat along = v_from_int(t->x[1] - t->x[0]) * v_from_int(t->y[2] - t->y[0]);
    const vfloat against = v_from_int(t->x[2] - t->x[0]) * v_from_int(t->y[1] - t->y[0]);
    *error = (v_abs(along) + v_abs(against)) * 0x1p-22f;
    return along - against;
}

/* How far every sample stays from the sides of its pixel, at least. A single one is in the very middle. */
INLINE int sample_inset(const render_pass *pass) {
    return pass->samples == 1 ? SUBPIXELS / 2 : 0;
}

/* Along one axis of a cell: where its sample lies that is farthest along a gradient of that sign. */
INLINE vint innermost_sample(vint gradient, int cell_size, int inset) {
    return vi_select(vi_less(gradient, vi_splat(0)), vi_splat(inset), vi_splat(cell_size - inset));
}

/* The cells of the tile under a triangle's box, along one axis. There are none if last < first. */
typedef struct cell_range {
    vint first, last;
} cell_range;

/* The gradient of an edge's function is the edge turned a quarter turn inwards. */
typedef struct edge_gradient {
    vint x, y;
    vmask owns_ties;
} edge_gradient;

/* The top-left rule gives a sample that lies exactly on an edge to the triangle on its right, or below it if
 * the edge is level. The gradient points inwards, so that is where x > 0, or x == 0 and y > 0. */
INLINE edge_gradient gradient_of_edge(const triangle_vector *t, int from, vmask clockwise) {
    const int to = (from + 1) % 3;
    const vint dx = t->x[to] - t->x[from], dy = t->y[to] - t->y[from];
    const vint x = vi_select(clockwise, -dy, dy), y = vi_select(clockwise, dx, -dx);
    return (edge_gradient){x, y, vi_less(vi_splat(0), x + x + vi_min(vi_max(y, vi_splat(0)), vi_splat(1)))};
}

/* A quick test for large triangles, whose products only floats can hold: false where a triangle is surely
 * culled, or surely misses the tile. Along each edge's normal, the triangle reaches from 0 to twice its area.
 * If the tile lies wholly to one side of that, it is a separating axis. */
INLINE vmask may_be_drawn(const tile_state *tile, const triangle_vector *t) {
    const float half_width = (float)tile->width * (SUBPIXELS / 2.0f),
                half_height = (float)tile->height * (SUBPIXELS / 2.0f);
    const float pixel = SUBPIXELS; /* far more than any rounding here */
    vfloat x[3], y[3];             /* from the tile's centre */
    for (int i = 0; i < 3; i++) {
        x[i] = v_from_int(t->x[i] - tile->x * SUBPIXELS) - half_width;
        y[i] = v_from_int(t->y[i] - tile->y * SUBPIXELS) - half_height;
    }
    vfloat area_error;
    const vfloat area = rough_twice_areas(t, &area_error);

    vmask dropped = mask_from_bits(0);
    if (tile->item->cull != RASTRA_CULL_NONE) {
        const bool culls_clockwise = (tile->item->cull == RASTRA_CULL_BACK) != tile->item->mirrored;
        dropped = v_less(area_error, culls_clockwise ? area : -area);
    }
    UNROLLED
    for (int a = 0; a < 3; a++) {
        const int b = (a + 1) % 3;
        const vfloat dx = x[b] - x[a], dy = y[b] - y[a];
        const vfloat center = dy * x[a] - dx * y[a];
        const vfloat reach =
            v_abs(dy) * (half_width + pixel) + v_abs(dx) * (half_height + pixel) + area_error;
        dropped |=
            v_less(v_at_least(area, 0), center - reach) | v_less(center + reach, v_min(area, v_splat(0)));
    }
    return mask_not(dropped);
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
