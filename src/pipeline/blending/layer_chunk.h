/* Stages 7 and 8 for see-through layers. Their blocks are shaded a chunk at a time and a surface at a time,
 * so that every batch is full, however the surfaces take turns. The colours are then read back block by
 * block. */
#ifndef PIPELINE_BLENDING_LAYER_CHUNK_H
#define PIPELINE_BLENDING_LAYER_CHUNK_H

#include "pipeline/raster/coverage.h"

/* The counts of samples, which are passed along so that the compiler can know them. */
typedef struct sample_counts {
    int color, all;
} sample_counts;

/* Calls function(tile, ..., counts). The usual counts each get a copy of it. */
#define WITH_SAMPLE_COUNTS(function, tile, ...)                                      \
    ((tile)->pass->samples == 1 ? function(tile, __VA_ARGS__, (sample_counts){1, 1}) \
     : (tile)->pass->color_samples == 4                                              \
         ? function(tile, __VA_ARGS__, (sample_counts){4, (tile)->pass->samples})    \
         : function(tile, __VA_ARGS__, (sample_counts){(tile)->pass->color_samples, (tile)->pass->samples}))

enum {
    CHUNK_CELLS = 8 * BATCH_VECTORS,
    CHUNK_BLOCKS = CHUNK_CELLS * MAX_SAMPLES,
    CHUNK_FRAGMENTS = (CHUNK_CELLS * MAX_COLOR_SAMPLES + 3) * LANES
};

/* The lanes that were shaded for a block, and where the first of them is in the chunk's colours. */
typedef struct shaded_lanes {
    uint16_t lanes, at;
} shaded_lanes;

typedef struct layer_chunk {
    _Alignas(64) float color[4][CHUNK_FRAGMENTS];
    uint32_t planes[CHUNK_FRAGMENTS], position[CHUNK_FRAGMENTS];

    covered_block blocks[CHUNK_BLOCKS];
    size_t count;

    /* A primitive is shaded once for each pixel, and only the first of a cell's blocks says where. But the
     * varyings of a thin one may differ wildly within a pixel, so that is shaded for each sample. */
    shaded_lanes shaded[CHUNK_BLOCKS];
    bool is_thin[CHUNK_BLOCKS];
} layer_chunk;

/* layer_chunk.simd.c: from the blocks to the rest. */
void shade_chunk(tile_state *tile, layer_chunk *chunk) PER_ISA(shade_chunk);

/* The lanes that any of a cell's samples has. */
INLINE unsigned lanes_of_cell(const covered_block *blocks, sample_counts counts) {
    unsigned lanes = blocks[0].lanes;
    UNROLLED_BY_FOUR
    for (int sample = 1; sample < counts.color; sample++)
        lanes |= blocks[sample].lanes;
    return lanes;
}

INLINE void copy_cell(covered_block *to, const covered_block *from, sample_counts counts) {
    UNROLLED_BY_FOUR
    for (int sample = 0; sample < counts.color; sample++)
        to[sample] = from[sample];
}

/* Fills the chunk with the first of some blocks, as they are. Returns where it stopped. */
INLINE size_t take_blocks(layer_chunk *chunk, const covered_block *list, range blocks, sample_counts counts) {
    chunk->count = min_size(blocks.end - blocks.begin, CHUNK_CELLS * (size_t)counts.color);
    memcpy(chunk->blocks, &list[blocks.begin], chunk->count * sizeof *list);
    return blocks.begin + chunk->count;
}

INLINE bool is_thin(const tile_state *tile, const listed_primitive *primitive, sample_counts counts) {
    return counts.color > 1 && (int32_t)planes_word(tile, (uint32_t)primitive->id, PLANES_SURFACE) & THIN_BIT;
}

/* From 0 to 1, and back in the lanes that they came from. The other lanes have some colour too. */
INLINE v4 color_of_lanes(const layer_chunk *chunk, shaded_lanes shaded) {
    vfloat channels[4];
    UNROLLED
    for (size_t i = 0; i < 4; i++)
        channels[i] = v_expand_bits(shaded.lanes, &chunk->color[i][shaded.at]);
    return (v4){{channels[0], channels[1], channels[2]}, channels[3]};
}

#endif
