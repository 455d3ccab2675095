/* Stages 5 to 7: from primitives on the screen to fragments that are ready to be shaded. */
#ifndef PIPELINE_RASTER_RASTER_H
#define PIPELINE_RASTER_RASTER_H

#include "pipeline/tile.h"

/* rasterize.simd.c: draws the meshlet in hand, and gives its visible primitives their attribute planes. */
void rasterize_meshlet(tile_state *tile) PER_ISA(rasterize_meshlet);

/* attribute_planes.simd.c: for the visible primitives on one side. */
void write_attribute_planes(tile_state *tile, face_side side) PER_ISA(write_attribute_planes);

/* What an alpha decides, and where. */
typedef enum alpha_rule {
    ALPHA_CUTS_OUT,     /* at each sample: from a half up it is solid */
    ALPHA_DITHERS,      /* the same, against a pattern; for the shadows of the meshlet in hand */
    ALPHA_SHOWS_CENTER, /* at the centre: it counts in the data planes if it can be seen at all */
    ALPHA_LEAVES_HOLES  /* at the centre: where it is 0, the lanes are dropped from the list, and nothing is
                           drawn */
} alpha_rule;

/* alpha_test.simd.c: draws listed blocks into the visibility buffer where they pass. */
void test_alpha(tile_state *tile, covered_block *blocks, size_t count, alpha_rule rule) PER_ISA(test_alpha);
/* The same for blocks that need no test, from that sample of each cell on. */
void draw_listed(tile_state *tile, const covered_block *blocks, size_t count, int first_sample)
    PER_ISA(draw_listed);

/* interpolate.simd.c: the first fills the x and y of the tile's batch from packed positions. The second fills
 * in the rest, for the primitives whose attribute planes start at these float4s. Normals get unit length. */
void place_fragments(tile_state *tile, const uint32_t *positions) PER_ISA(place_fragments);
void interpolate(tile_state *tile, const uint32_t *planes) PER_ISA(interpolate);
/* Only what the alpha depends on, and at the very samples. */
void interpolate_for_alpha(tile_state *tile, const uint32_t *planes) PER_ISA(interpolate_for_alpha);

/* The last of a batch's primitives or positions fills out its vector. */
INLINE void fill_out_vector(uint32_t *values, size_t count) {
    vi_store(&values[count], vi_splat((int32_t)values[count - 1]));
}

/* fragments.simd.c */
void shade_opaque(tile_state *tile) PER_ISA(shade_opaque);

#endif
