/* Stage 5 for the rectangle of a short line, as a wireframe has by the thousand. Finding spans would cost
 * more than testing every cell of its box against its four edges, in the manner of small_triangles.simd.c. */
#include "pipeline/raster/raster.h"
#include "pipeline/raster/see_through.h"

/* In subpixels, of the box. */
enum { LONGEST_SIDE = 32 * SUBPIXELS };

/* A point p, counted from the first vertex, is inside where gradient . p > threshold for every edge. */
typedef struct quadrilateral {
    packed_xy gradient[4];
    vint threshold[4];
    depth_plane plane;
    int left, top, right, bottom; /* its box, in subpixels of the tile */
} quadrilateral;

INLINE void set_up_edges(const screen_vertex *v, quadrilateral *shape) {
    UNROLLED
    for (int i = 0; i < 4; i++) {
        const screen_vertex *a = &v[i], *b = &v[(i + 1) % 4];
        const int x = a->y - b->y, y = b->x - a->x;
        const bool owns_ties = (x > 0) | ((x == 0) & (y > 0));
        shape->gradient[i].word = vi_splat((int32_t)((uint16_t)x | (uint32_t)y << 16));
        shape->threshold[i] = vi_splat(x * (a->x - v->x) + y * (a->y - v->y) - owns_ties);
    }
}

INLINE vmask fill_cells(tile_state *tile, const quadrilateral *shape, const screen_vertex *origin, vint id,
                        int samples, bool solid) {
    const int right = min_int(shape->right, tile->width * SUBPIXELS),
              bottom = min_int(shape->bottom, tile->height * SUBPIXELS);
    const int first_column = max_int(shape->left, 0) / CELL_SUBPIXELS_X;
    const float nearest = tile->binned->nearest;
    vmask passed = mask_from_bits(0);
    for (int row = max_int(shape->top, 0) / CELL_SUBPIXELS_Y; row * CELL_SUBPIXELS_Y < bottom; row++) {
        size_t cell = (size_t)row * (size_t)tile->columns + (size_t)first_column;
        packed_xy corner =
            pack_xy(vi_splat(tile->x * SUBPIXELS + first_column * CELL_SUBPIXELS_X - origin->x),
                    vi_splat(tile->y * SUBPIXELS + row * CELL_SUBPIXELS_Y - origin->y));
        for (int x = first_column * CELL_SUBPIXELS_X; x < right; x += CELL_SUBPIXELS_X, cell++) {
            for (int sample = 0; sample < samples; sample++) {
                const packed_xy point = packed_add(corner, tile->sample_offsets[sample]);
                vmask covered = mask_from_bits(ALL_LANES);
                UNROLLED
                for (int edge = 0; edge < 4; edge++)
                    covered &= vi_less(shape->threshold[edge], packed_dot(shape->gradient[edge], point));
                const vfloat depth =
                    depth_at(shape->plane, v_from_int(packed_x(point)), v_from_int(packed_y(point)), nearest);
                passed |= draw_sample(tile, tile->blocks, (sample_address){cell, sample, samples}, covered,
                                      depth, id, solid);
            }
            corner = packed_add(corner, packed_splat(CELL_SUBPIXELS_X, 0));
        }
    }
    return passed;
}

bool fill_line(tile_state *tile, const screen_polygon *rectangle, uint32_t id) {
    const screen_vertex *v = rectangle->vertices;
    quadrilateral shape;
    shape.left = min_int(min_int(v[0].x, v[1].x), min_int(v[2].x, v[3].x)) - tile->x * SUBPIXELS;
    shape.right = max_int(max_int(v[0].x, v[1].x), max_int(v[2].x, v[3].x)) - tile->x * SUBPIXELS;
    shape.top = min_int(min_int(v[0].y, v[1].y), min_int(v[2].y, v[3].y)) - tile->y * SUBPIXELS;
    shape.bottom = max_int(max_int(v[0].y, v[1].y), max_int(v[2].y, v[3].y)) - tile->y * SUBPIXELS;
    const int64_t area = twice_area(&v[0], &v[1], &v[2]);
    if (max_int(shape.right - shape.left, shape.bottom - shape.top) > LONGEST_SIDE || area <= 0 ||
        tile->pass->input->spans_only)
        return fill_polygon(tile, rectangle, id);

    set_up_edges(v, &shape);
    shape.plane = plane_through(&v[0], &v[1], &v[2], area);
    const vint ids = vi_splat((int32_t)id);
    const int samples = tile->pass->samples;
    if (tile->item->key.opacity != OPACITY_SOLID)
        return mask_any(fill_cells(tile, &shape, v, ids, samples, false));
    return mask_any(samples == 1 ? fill_cells(tile, &shape, v, ids, 1, true)
                                 : fill_cells(tile, &shape, v, ids, samples, true));
}
