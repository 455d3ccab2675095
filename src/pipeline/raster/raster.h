/* Stages 5 to 7: from primitives on the screen to fragments that are ready to be shaded. */
#ifndef PIPELINE_RASTER_RASTER_H
#define PIPELINE_RASTER_RASTER_H

#include "pipeline/tile.h"

/* small_triangles.simd.c: draws the meshlet's small triangles, and gives the lanes of each vector that
 * remain. */
enum { MESHLET_VECTORS = MESHLET_SIZE / LANES };
void draw_small_triangles(tile_state *tile, unsigned remaining[MESHLET_VECTORS])
    PER_ISA(draw_small_triangles);

/* spans.simd.c: true if a sample passed the depth test. */
bool fill_polygon(tile_state *tile, const screen_polygon *polygon, uint32_t id) PER_ISA(fill_polygon);
/* short_lines.simd.c: the same for a clockwise rectangle. */
bool fill_line(tile_state *tile, const screen_polygon *rectangle, uint32_t id) PER_ISA(fill_line);

/* points.simd.c: a point at one vertex of a primitive, and every primitive of a meshlet of points. */
void draw_point(tile_state *tile, size_t primitive, face_side side, uint32_t vertex) PER_ISA(draw_point);
void draw_points(tile_state *tile) PER_ISA(draw_points);

/* A primitive is drawn under the next free id. A tie in depth will ask whose that is. */
INLINE void begin_primitive(const tile_state *tile, size_t primitive) {
    quad *planes = &tile->space->attribute_planes.items[tile->next_planes];
    planes->f[PLANES_SOURCE] = float_from_bits(source_word(tile, primitive));
}

/* It keeps the id only if it is visible. */
INLINE void keep_visible(tile_state *tile, size_t primitive, face_side side, uint32_t corners,
                         const float barycentrics[BARY_FIELDS]) {
    visible_primitives *visible = &tile->visible[side];
    const size_t at = visible->other.count++;
#pragma GCC unroll 16
    for (int field = 0; field < BARY_FIELDS; field++)
        visible->barycentrics[field][at] = barycentrics[field];
    visible->other.corners[at] = corners;
    visible->other.planes[at] = tile->next_planes;
    visible->other.source[at] = source_word(tile, primitive);
    tile->next_planes += tile->plane_quads;
}

/* attribute_planes.simd.c: for the visible primitives of the meshlet in hand. */
void write_attribute_planes(tile_state *tile, face_side side) PER_ISA(write_attribute_planes);

/* interpolate.simd.c: the first fills the x and y of the tile's batch from packed positions. The second fills
 * in the rest, for the primitives whose attribute planes start at these quads. */
void place_fragments(tile_state *tile, const uint32_t *positions) PER_ISA(place_fragments);
void interpolate(tile_state *tile, const uint32_t *planes) PER_ISA(interpolate);
/* Only what the alpha depends on, and at the very samples if so asked. */
void interpolate_for_alpha(tile_state *tile, const uint32_t *planes, bool at_samples)
    PER_ISA(interpolate_for_alpha);

/* Lights that are all infinitely far away ask only which way the normal and the viewer lie. Then w, which
 * would just scale those, can be left at 1. */
INLINE bool needs_only_directions(const render_pass *pass, const shading_state *surface) {
    return pass->lighting->all_directional && !pass->settings->shadows && !pass->settings->occlusion &&
           surface->method != METHOD_SHADOW_ONLY && !surface->shader && !surface->lobes;
}

/* The last of a batch's primitives or positions fills out its vector. */
INLINE void fill_out_vector(uint32_t *values, size_t count) {
    vi_store(&values[count], vi_splat((int32_t)values[count - 1]));
}

/* fragments.simd.c */
void shade_opaque(tile_state *tile) PER_ISA(shade_opaque);

#endif
