/* Stages 4 and 5 for points. A point is a square at one depth. By the fill rule it has its left and top
 * sides, but not the others. */
#include "pipeline/raster/raster.h"
#include "pipeline/raster/see_through.h"

/* What all the points of an item share. */
typedef struct point_shape {
    int start, size; /* in subpixels; the first from the centre */
    float bias_step;
    bool perspective;
} point_shape;

INLINE point_shape shape_of_points(const tile_state *tile) {
    const double half = tile->item->width * (SUBPIXELS / 2.0);
    const int start = (int)floor(0.5 - half);
    return (point_shape){start, (int)floor(half + 0.5) - start,
                         bias_step(&tile->pass->view, tile->item->depth_bias), tile->pass->view.perspective};
}

/* As unsigned numbers, what lies before the box lies far beyond it. So one comparison tests both sides, for x
 * and y at once. */
INLINE vmask is_in_box(packed_xy from_corner, packed_xy size) {
    return vi_equal((vint)((vushort)from_corner.word < (vushort)size.word), vi_splat(-1));
}

/* The corner is in subpixels of the tile. True if a sample passed the depth test. */
INLINE bool fill_square(tile_state *tile, int corner_x, int corner_y, int side, float depth, uint32_t id,
                        int samples, bool solid) {
    const int left = max_int(corner_x, 0), right = min_int(corner_x + side, tile->width * SUBPIXELS);
    const int top = max_int(corner_y, 0), bottom = min_int(corner_y + side, tile->height * SUBPIXELS);
    if (right <= left || bottom <= top)
        return false;
    const packed_xy size = pack_xy(vi_splat(right - left), vi_splat(bottom - top));
    const int first_column = left / CELL_SUBPIXELS_X, first_row = top / CELL_SUBPIXELS_Y;
    const size_t columns = (size_t)tile->columns;
    visibility_block *const blocks = tile->blocks;

    vmask passed = mask_from_bits(0);
    for (int row = first_row; row * CELL_SUBPIXELS_Y < bottom; row++) {
        size_t cell = (size_t)row * columns + (size_t)first_column;
        packed_xy corner =
            pack_xy(vi_splat(first_column * CELL_SUBPIXELS_X - left), vi_splat(row * CELL_SUBPIXELS_Y - top));
        for (int x = first_column * CELL_SUBPIXELS_X; x < right; x += CELL_SUBPIXELS_X, cell++) {
            UNROLLED_BY_FOUR
            for (int sample = 0; sample < samples; sample++) {
                const vmask covered = is_in_box(packed_add(corner, tile->sample_offsets[sample]), size);
                passed |= draw_sample(tile, blocks, (sample_address){cell, sample, samples}, covered,
                                      v_splat(depth), vi_splat((int32_t)id), solid);
            }
            corner = packed_add(corner, packed_splat(CELL_SUBPIXELS_X, 0));
        }
    }
    return mask_any(passed);
}

INLINE void draw_point_with(tile_state *tile, point_shape shape, size_t primitive, face_side side,
                            uint32_t vertex, int samples, bool solid) {
    const screen_vertex *center = &tile->vertices.screen[vertex];
    if (center->outcode & (OUT_ANY_PLANE | OUT_UNPROJECTED))
        return;
    const float biased = center->depth + (shape.perspective ? center->depth : 1) * shape.bias_step;
    begin_primitive(tile, primitive);
    if (!fill_square(tile, center->x + shape.start - tile->x * SUBPIXELS,
                     center->y + shape.start - tile->y * SUBPIXELS, shape.size,
                     min_float(biased, tile->binned->nearest), next_id(tile, side), samples, solid))
        return;
    const float barycentrics[BARY_FIELDS] = {[BARY_X] = (float)center->x / SUBPIXELS,
                                             [BARY_Y] = (float)center->y / SUBPIXELS,
                                             [BARY_DEPTH] = center->depth,
                                             [BARY_INVERSE_W] = shape.perspective ? center->depth : 1};
    keep_visible(tile, primitive, side, vertex | vertex << CORNER_BITS | vertex << 2 * CORNER_BITS,
                 barycentrics);
}

void draw_point(tile_state *tile, size_t primitive, face_side side, uint32_t vertex) {
    draw_point_with(tile, shape_of_points(tile), primitive, side, vertex, tile->pass->samples,
                    tile->item->key.opacity == OPACITY_SOLID);
}

INLINE void draw_solid_points(tile_state *tile, int samples) {
    const point_shape shape = shape_of_points(tile);
    const uint32_t *words = tile->meshlet->primitives;
    for (size_t i = 0, count = tile->meshlet->count; i < count; i++)
        draw_point_with(tile, shape, i, SIDE_FRONT, primitive_corner(words[i], 0), samples, true);
}

/* The usual cases each get a copy of the loop, in which the compiler knows them. */
void draw_points(tile_state *tile) {
    const bool solid = tile->item->key.opacity == OPACITY_SOLID;
    if (solid && tile->pass->samples == 1)
        draw_solid_points(tile, 1);
    else if (solid && tile->pass->samples == 4)
        draw_solid_points(tile, 4);
    else if (solid)
        draw_solid_points(tile, tile->pass->samples);
    for (size_t i = 0; !solid && i < tile->meshlet->count; i++)
        draw_point(tile, i, SIDE_FRONT, primitive_corner(tile->meshlet->primitives[i], 0));
}
